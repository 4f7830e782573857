"""Parameters that are worked out from others, such as a limit from a tower's top."""

import math
from collections.abc import Mapping
from typing import Any

from cedent._base.located import origin_of
from cedent._base.parameters import formula_of
from cedent._base.scope import Scope
from cedent.errors import Fault, Origin, SpecError, suggest
from cedent.fields import parse_number


def derive(
    scope: Scope, name: str, parameters: Mapping[str, Any], within: tuple[str, ...] = ()
) -> tuple[Any, set[str]]:
    """A parameter's value, and the others that it reads, directly or not."""
    if (text := formula_of(written := parameters[name])) is None:
        return written, set()
    from cedent.formulas import Formula, FormulaError

    def refusal(problem: str) -> SpecError:
        return SpecError(Fault(origin_of(written, ["derived"], Origin()), problem))

    if name in within:
        circle = " -> ".join((*within[within.index(name) :], name))
        raise refusal(f"{name} is derived from itself ({circle}); break the circle")
    try:
        formula = Formula(text.replace("$", ""), scope)
        read, numbers = set(formula.names), {}
        for other in formula.names:
            if other not in parameters:
                raise refusal(f"there is no parameter named {other}; {suggest(other, parameters)}")
            value, further = derive(scope, other, parameters, (*within, name))
            read |= further
            try:
                numbers[other] = [parse_number(value)]
            except ValueError as error:
                raise refusal(f"the parameter {other} {error}") from None
        result = formula.evaluate(numbers)
    except FormulaError as error:
        raise refusal(str(error)) from None
    if result.is_text or not math.isfinite(number := float(result.array[0])):
        raise refusal(f"{text} gives no finite number; check the parameters that it reads")
    return number, read
