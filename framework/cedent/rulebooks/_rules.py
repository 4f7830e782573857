"""A rulebook once it is read: its modules flattened and its amendments applied."""

from __future__ import annotations

import datetime
import math
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

from cedent.errors import Fault, Origin, SpecError
from cedent.formulas import Formula
from cedent.rulebooks._inputs import Input, Scalar, TableInput

Grade = Literal["confirmed", "secondary", "single_source", "unconfirmed"]
DOUBTS: dict[Grade | None, str] = {
    None: "",
    "confirmed": "",
    "secondary": "confirmed only in sources other than the legal text",
    "single_source": "not confirmed in the legal text, and found in one other source only",
    "unconfirmed": "not confirmed in any source",
}
"""From the firmest grade to the weakest."""
WARNED: tuple[Grade, ...] = ("single_source", "unconfirmed")


class Deferred(ABC):
    """A value that is read only once it is needed."""

    @abstractmethod
    def read(self) -> Any: ...


@dataclass(frozen=True)
class Dated:
    """What a constant or a formula is from one date on."""

    value: Any
    """A number, a `Lookup`, `Bands`, `Points`, a `Correlation` or a `Formula`; None if repealed."""
    since: datetime.date | None
    source: str | None
    grade: Grade | None
    origin: Origin
    parts: tuple[str, ...] = ()
    module: str = ""
    """What stands before each name in its formula and its parts, such as `life.`."""

    @property
    def doubt(self) -> str | None:
        """Why a result that rests on it needs a warning, if it does."""
        return DOUBTS[self.grade] if self.grade in WARNED else None

    def ready(self) -> Dated:
        """The same, with a value that a file holds read from it."""
        return replace(self, value=self.value.read()) if isinstance(self.value, Deferred) else self

    def reads(self) -> list[str]:
        names = self.value.names if isinstance(self.value, Formula) else ()
        return [self.module + name for name in names]


@dataclass(frozen=True)
class Rule:
    """A constant or a formula, through time."""

    kind: str
    """`formula`, or the type of the constant."""
    history: tuple[Dated, ...]
    feeds: Scalar | None = None
    """The input whose place it takes, and whose limits it must keep."""
    minimum: float | None = None
    maximum: float | None = None
    """The limits that the rulebook sets on its figure."""

    @property
    def limits(self) -> Scalar | None:
        """The terms that its figure must keep, if there are any."""
        if self.minimum is None and self.maximum is None:
            return self.feeds
        terms = self.feeds or Scalar()
        least = max(terms.minimum, -math.inf if self.minimum is None else self.minimum)
        most = min(terms.maximum, math.inf if self.maximum is None else self.maximum)
        return terms.model_copy(update={"minimum": least, "maximum": most})

    def on(self, date: datetime.date | None) -> Dated | None:
        """The version that began last on or before the date, even if it is a repeal."""
        begun = (d for d in reversed(self.history) if not d.since or (date and d.since <= date))
        return next(begun, None)

    def in_force(self, name: str, date: datetime.date) -> Dated:
        """That version, or a refusal: no value is never a zero."""
        dated = self.on(date)
        if dated is not None and dated.value is not None:
            return dated.ready()
        if dated is None:
            dated = self.history[0]
            reason = f"its first applies from {dated.since}; choose a later date, or add a value"
        else:
            reason = f"it is none from {dated.since}; choose another date, or add a value"
        raise SpecError(Fault(dated.origin, f"{name} has no value on {date}: {reason}"))

    def within(self, module: str) -> Rule:
        history = (replace(dated, module=module + dated.module) for dated in self.history)
        return replace(self, history=tuple(history))


@dataclass(frozen=True)
class Cell:
    """One figure of a supervisor's template."""

    template: str
    code: str
    item: str
    formula: Dated

    def within(self, module: str) -> Cell:
        return replace(self, formula=replace(self.formula, module=module + self.formula.module))


@dataclass(frozen=True, eq=False)
class Rules:
    name: str
    title: str | None
    origin: Origin
    inputs: Mapping[str, Input]
    rules: Mapping[str, Rule]
    capital: str | None
    results: tuple[str, ...]
    """The formulas that no other reads, and the capital. The rest are computed as needed."""
    notes: tuple[str, ...]
    stand_ins: Mapping[str, Rule]
    """For each input that has a module of its name, the formula of that module's capital."""
    cells: tuple[Cell, ...]
    warnings: tuple[str, ...]
    percentages: tuple[str, ...] = ()

    def given(self, names: Collection[str]) -> Rules:
        """The rules for one who gives these names: a module's inputs stand for its typed charge."""
        computed = {
            name: replace(rule, feeds=declared)
            for name, rule in self.stand_ins.items()
            if isinstance(declared := self.inputs.get(name), Scalar)
            and name not in names
            and any(each.startswith(f"{name}.") for each in names)
        }
        inputs = {name: each for name, each in self.inputs.items() if name not in computed}
        return replace(self, inputs=inputs, rules={**self.rules, **computed}) if computed else self

    @property
    def formulas(self) -> list[str]:
        return [name for name, rule in self.rules.items() if rule.kind == "formula"]


def readable(inputs: Mapping[str, Input]) -> dict[str, str]:
    """The names by which formulas read the inputs, each with its input."""
    return {
        read: name
        for name, each in inputs.items()
        for read in (
            (f"{name}.{column}" for column in each.columns)
            if isinstance(each, TableInput)
            else (name,)
        )
    }


def weakest(grades: Iterable[Grade | None]) -> Grade | None:
    return max(grades, key=list(DOUBTS).index)
