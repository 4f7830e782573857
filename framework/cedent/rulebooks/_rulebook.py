"""The public face of a rulebook."""

from __future__ import annotations

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

from pydantic import model_validator

from cedent._spec.registry import installed
from cedent.errors import Fault, Origin, SpecError, suggest
from cedent.model import Scope, derived, scope_of
from cedent.rulebooks._calculation import Calculation
from cedent.rulebooks._case import Case, PreparedCase
from cedent.rulebooks._format import Link
from cedent.rulebooks._load import load
from cedent.rulebooks._rules import Dated, Rules


@dataclass(frozen=True, eq=False)
class Rulebook:
    """A rulebook that has been read and checked. Every refusal is a `SpecError`."""

    _rules: Rules

    @classmethod
    def shipped(cls, name: str, scope: Scope) -> Rulebook:
        """A shipped rulebook, whose name and hash go into the provenance of the scope's run."""
        return cls(load(Link(name=name), Origin(), scope, {})[0])

    @property
    def name(self) -> str:
        return self._rules.name

    @property
    def capital(self) -> str | None:
        """The formula that gives required capital, if the rulebook names one."""
        return self._rules.capital

    @property
    def headlines(self) -> tuple[str, ...]:
        """The capital or, without one, the formulas that no other reads."""
        return (self.capital,) if self.capital else self._rules.results

    @property
    def results(self) -> tuple[str, ...]:
        """The capital, and the formulas that no other reads."""
        return self._rules.results

    @property
    def percentages(self) -> tuple[str, ...]:
        """The figures that reports show in percent."""
        return self._rules.percentages

    def constant(self, name: str, as_of: datetime.date) -> Dated:
        """A constant's value on a date, with its source and grade. Show its `doubt`, if any."""
        constants = {n: rule for n, rule in self._rules.rules.items() if rule.kind != "formula"}
        if name not in constants:
            problem = f"{self.name} has no constant {name}; {suggest(name, constants)}"
            raise SpecError(Fault(self._rules.origin, problem))
        return constants[name].in_force(name, as_of)

    def prepare(
        self, case: Case, figures: Mapping[str, Origin], scope: Scope, later: Any = None
    ) -> PreparedCase:
        """Check a case, to compute some `figures`, each with the line that asks for it, or all.

        A mapping in the place of a number is validated as the type `later`, and is then awaited.
        """
        return case._prepare(self._rules, figures, scope, later)

    def evaluate(
        self,
        as_of: datetime.date,
        inputs: Mapping[str, Any],
        figures: Sequence[str] = (),
        origin: Origin | None = None,
    ) -> Calculation:
        """Some figures, or all, for inputs made in Python. Their faults are put at `origin`.

        A table is a `Table` or a list of rows. Any number may be an `Estimate`.
        """
        scope, origin = Scope(installed()), origin or Origin()
        case = scope.validate(Case, {"as_of": as_of, "inputs": inputs}, origin)
        return self.prepare(case, dict.fromkeys(figures, origin), scope).calculate()


class RulebookChoice(Link):
    """The part of a spec that names a rulebook, which is read as the spec is validated."""

    @model_validator(mode="after")
    def _load(self) -> Self:
        _ = self.rulebook
        return self

    @derived
    def rulebook(self) -> Rulebook:
        origin = self.origin("name" if self.file is None else "file")
        return Rulebook(load(self, origin, scope_of(self), {})[0])
