"""Bars that take only a part of their place's width, and may be open at the top."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Polygon

from cedent._output.labels import wrapped
from cedent.arrays import Array
from cedent.charts import Series

_WIDTH = 0.8
_LETTERS = 115
"""How many fit across the axes."""
_TOOTH = 0.04
"""The width of a tooth of an open top, as a part of the distance between places."""


class Blocks:
    """The axis is settled first, since an open block ends where the axis does."""

    def __init__(self, axes: Axes, series: Sequence[Series], places: int) -> None:
        self._axes, self._span = axes, max(places, 1.6)
        axes.set_xlim((places - 1 - self._span) / 2, (places - 1 + self._span) / 2)
        ends = np.concatenate([np.r_[each.y, _bottoms(each)] for each in series])
        ends = ends[np.isfinite(ends)]
        if axes.get_yscale() == "log":
            axes.set_ylim(ends[ends > 0].min(), 2.5 * ends.max())
        else:
            axes.set_ylim(ends.min(initial=0), 1.3 * ends.max(initial=0) or 1)
        if not ends.any():  # nothing has an amount, so any figure on the axis would mislead
            axes.set_yticks([0])
        axes.grid(visible=False)

    def draw(self, series: Series, x: Array, colour: Any) -> Artist:
        assert series.across
        start, end = (_WIDTH * (part - 0.5) for part in series.across)
        block = Polygon([(0, 0)], facecolor=colour)
        for number, (place, low, high) in enumerate(
            zip(x, _bottoms(series), series.y, strict=True)
        ):
            left, right, bottom = place + start, place + end, self._height(low)
            top = self._top(left, right, high)
            block = Polygon(
                [(right, bottom), (left, bottom), *top],
                transform=self._axes.get_xaxis_transform(),
                facecolor=colour,
                edgecolor="white",
                linewidth=0.8,
            )
            self._axes.add_patch(block)
            if series.names:
                self._name(series.names[number], left, right, (bottom + top[0][1]) / 2)
        return block

    def _height(self, amount: float) -> float:
        """As a part of the axis."""
        to_part = self._axes.transScale + self._axes.transLimits
        return float(to_part.transform((0, amount))[1])

    def _top(self, left: float, right: float, high: float) -> list[tuple[float, float]]:
        if np.isfinite(high):
            return [(left, self._height(high)), (right, self._height(high))]
        # Teeth stand at the same places for every block, so that open blocks hide each other's.
        steps = np.arange(np.ceil(2 * left / _TOOTH), 2 * right / _TOOTH)
        across = np.r_[left, steps * _TOOTH / 2, right]
        return list(zip(across, 0.97 + 0.04 * np.abs(across / _TOOTH % 1 - 0.5), strict=True))

    def _name(self, name: str, left: float, right: float, y: float) -> None:
        room = max(int(_LETTERS * (right - left) / self._span), 12)
        plate = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 1.5}
        where: dict[str, Any] = {
            "ha": "center",
            "va": "center",
            "transform": self._axes.get_xaxis_transform(),
        }
        self._axes.text(
            (left + right) / 2, y, wrapped(name, room), fontsize=7.5, bbox=plate, **where
        )


def _bottoms(series: Series) -> Array:
    return np.zeros(len(series.y)) if series.low is None else np.asarray(series.low, dtype=float)
