"""How an analysis states its answer, and says what its columns hold."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import get_args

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


def _check(unit: str) -> None:
    if unit not in get_args(Unit):
        raise ValueError(f"a unit must be one of {', '.join(get_args(Unit))}; got {unit!r}")
