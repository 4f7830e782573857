"""Descriptions of charts. An analysis returns them; only the output layer draws."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from cedent.arrays import Array

Values = Sequence[float] | Array


@dataclass(frozen=True)
class Axis:
    label: str
    scale: Literal["linear", "log"] = "linear"
    percent: bool = False


@dataclass(frozen=True)
class Series:
    """Points, lines or bars. Text in `x` makes categories; an empty label stays out of the key."""

    label: str
    x: Values | Sequence[str]
    y: Values
    style: Literal["line", "dashed", "steps", "points", "bars"] = "line"
    low: Values | None = None
    """With `high`, a band around a line or whiskers on points. Bars start at `low`."""
    high: Values | None = None
    names: Sequence[str] | None = None
    """Text beside each point, or inside each bar."""
    colour: int | None = None
    """Series with the same number share a colour. By default each has its own."""
    across: tuple[float, float] | None = None
    """The part of its category's width, from 0 to 1, that each bar takes. Such bars are blocks of
    a diagram: later ones cover earlier ones, and an infinite `y` is drawn as an open top."""

    @property
    def has_categories(self) -> bool:
        return any(isinstance(x, str) for x in self.x)


@dataclass(frozen=True)
class Chart:
    title: str
    x: Axis
    y: Axis
    series: Sequence[Series]

    def at(self, place: str) -> "Chart":
        """The same chart, saying which point of a sweep it shows."""
        return replace(self, title=f"{self.title} ({place})")
