"""How an analysis states its answer, and says what its columns hold."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, get_args

from cedent._data.rounding import Unit, written
from cedent.outcomes.estimate import Estimate


@dataclass(frozen=True)
class KeyFigure:
    """One figure of an answer. In an f-string it reads as on the page, with its error."""

    label: str
    """The same at every point of a sweep, since the points are compared by it."""
    value: Estimate | float | str
    """Text, such as the name of the best programme, is shown as it is."""
    unit: Unit = "number"

    def __post_init__(self) -> None:
        _check(self.unit)

    def __str__(self) -> str:
        return self.value if isinstance(self.value, str) else written(self.value, self.unit)

    def ties_with(self, other: "KeyFigure") -> bool:
        """Whether they differ by no more than two errors of their difference."""
        if isinstance(self.value, str) or isinstance(other.value, str):
            return self.value == other.value
        own, others = as_estimate(self.value), as_estimate(other.value)
        if math.isinf(own.value) or math.isinf(others.value):
            return own.value == others.value
        gap = own - others
        return abs(gap.value) <= 2 * gap.error + 1e-10 * abs(own.value)


@dataclass(frozen=True)
class Summary:
    """An analysis's answer, with which the page, the terminal and the workbook open."""

    text: str
    """A sentence or two."""
    figures: Sequence[KeyFigure] = ()
    """A few, with the chief one first. A sweep reports how they move from point to point."""
    chart: str | None = None
    """The name of the chart to show with it. If there is none of that name, the first is shown."""
    points: Mapping[str, "Summary"] = field(default_factory=dict, kw_only=True)
    """In the result of a sweep, the answer at each point. An analysis leaves it empty."""


@dataclass(frozen=True)
class Heading:
    """How a column is shown to people. JSON, CSV and DataFrames keep its name and its values."""

    label: str
    unit: Unit = "number"
    by: str | None = None
    """For a table that mixes units by row, the column that names each row's figure.

    A name that is declared as if it were a column gives its row that label and that unit.
    """

    def __post_init__(self) -> None:
        _check(self.unit)


Headings = Mapping[str, Heading]


def heading_of(headings: Headings, table: str, column: str) -> Heading | None:
    return headings.get(f"{table}.{column}") or headings.get(column)


def heading_in(
    headings: Headings, table: str, column: str, row: Mapping[str, Any]
) -> Heading | None:
    """That of one cell, by its row's name, its column or its table, in that order."""
    if (own := heading_of(headings, table, column)) is None:
        whole = headings.get(f"{table}.*")
        return whole and Heading(label_of(column), whole.unit)
    name = row.get(own.by) if own.by else None
    return (heading_of(headings, table, name) if isinstance(name, str) else None) or own


def label_of(key: str) -> str:
    """A key as words, such as "Net retention"."""
    return key[:1].upper() + key[1:].replace("_", " ")


def as_estimate(value: Estimate | float) -> Estimate:
    return value if isinstance(value, Estimate) else Estimate(float(value))


def _check(unit: str) -> None:
    if unit not in get_args(Unit):
        raise ValueError(f"a unit must be one of {', '.join(get_args(Unit))}; got {unit!r}")
