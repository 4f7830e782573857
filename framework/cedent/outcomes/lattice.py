"""An outcome computed on ever finer grids, until each figure settles."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from cedent.arrays import Array
from cedent.outcomes._closures import frozen
from cedent.outcomes.cells import Cells
from cedent.outcomes.estimate import Estimate
from cedent.outcomes.outcome import Function, Outcome

__all__ = ["FIRST_LEVELS", "Lattice", "TooFine", "refine"]

FIRST_LEVELS = 3
"""It takes this many to judge an error, so they are never too fine."""
_MOST_LEVELS = 14
_ROUGH_CELLS, _PIECES = 32, 512
_ROUNDING = 1e-11
_DRAWN = np.geomspace(0.999, 1e-4, 120)
_ORDINARY = np.array([0.99, 0.01])


class TooFine(Exception):
    """The grid of this level would take too much time or memory."""


def refine(figure: Callable[[int], tuple[float, float, float]], tolerance: float) -> Estimate:
    """A figure at the first level where its error is within tolerance, or else with a caution.

    Each level halves the step. `figure` gives a value, any error that finer levels would not show,
    and the size that the tolerance is relative to.
    """
    values, slacks = list[float](), list[float]()
    with suppress(TooFine):
        for level in range(_MOST_LEVELS):
            value, slack, size = figure(level)
            values.append(value)
            slacks.append(slack)
            if not math.isfinite(value):
                return Estimate(value)
            if len(values) >= FIRST_LEVELS:
                change = _error(*values[-3:])
                error = change + slack + _ROUNDING * size
                if error <= tolerance * size:
                    return Estimate(value, tolerance=error)
                if level > FIRST_LEVELS and slack > max(10 * change, 0.9 * slacks[-2]):
                    break  # finer grids would not help
    return Estimate(value, tolerance=error).cautioned(
        f"the grid could not bring the error within {100 * tolerance:g}% of the figure; "
        "read its error, or raise the tolerance"
    )


def _error(coarse: float, middle: float, fine: float) -> float:
    """Changes shrink fourfold at best, so a smaller one is luck. Slow ones have more to come."""
    before, last = abs(middle - coarse), abs(fine - middle)
    ratio = min(last / before, 0.8) if before else 0.8
    return max(last, before / 4) * max(1, 1.5 * ratio / (1 - ratio))


def _itself(x: Array) -> Array:
    return x


@dataclass(eq=False)
class Lattice(Outcome):
    """A function of a variable that grids show. Nothing is computed until a figure is asked for."""

    grid: Callable[[int, float], Cells]
    """The cells of a level, or enough of them to show the value exceeded with a given chance."""
    tolerance: float
    tail_index: float = math.inf
    function: Callable[[Array], Array] = _itself
    rising: bool = True
    """Whether the function is known never to fall."""
    known_mean: Callable[[], Estimate] | None = None
    known_variance: Callable[[], Estimate] | None = None
    """Where there is a better way to them than through the grid."""
    negligible: float = 1e-6
    """Means below this part of the variable's mean or spread are held to that part's tolerance."""
    wrapped: float = 1e-9
    """The part of a mean that a transform's wrap-around may spoil, however fine the grid."""
    _finest: tuple[bool, int] = field(default=(False, -1), init=False)

    def mean(self) -> Estimate:
        return self.known_mean() if self.known_mean and self.tail_index > 1 else super().mean()

    def variance(self) -> Estimate:
        known = self.known_variance
        return known() if known and self.tail_index > 2 else super().variance()

    def quantile(self, level: float) -> Estimate:
        chance = np.array([1 - level])

        def figure(fineness: int) -> tuple[float, float, float]:
            cells = self._cells(fineness, 1 - level if self.rising else 0)
            if not (self.rising or _rises(self.function(cells.middles), cells.middles)):
                ranked = self._ranked(cells)
                around = ranked.cell_at(chance)[0] + np.array([-2, 0, 2])
                low, value, high = ranked.lows.take(around, mode="clip")
                return value, min(value - low, high - value), abs(value)
            x, cell = cells.upper_quantile(chance)[0], cells.cell_at(chance)[0]
            smear = min(1, cells.blur(np.array([x]))[0] / max(cells.masses[cell], 1e-300))
            slack = 3 * (cells.highs[cell] - cells.lows[cell]) * smear
            slack += cells.doubt * max(x - cells.cut, 0)
            low, value, high = self.function(np.array([max(x - slack, 0), x, x + slack])).tolist()
            return value, max(high - value, value - low), abs(value)

        return refine(figure, self.tolerance)

    def shortfall(self, level: float) -> Estimate:
        if self.tail_index <= 1:
            return Estimate(math.inf)
        # The sum is least at the true quantile, so an error in that hardly moves it.
        quantile, tail = self.quantile(level), 1 - level

        def excess(x: Array) -> Array:
            return np.maximum(x - quantile.value, 0) / tail

        def figure(fineness: int) -> tuple[float, float, float]:
            cells = self._cells(fineness)
            value, slack, size = self._integral(cells, excess, 1)
            values = self.function(cells.middles)
            near = cells.masses @ (abs(values - quantile.value) <= quantile.error) / tail
            slack += quantile.error * min(float(near), 1)
            return quantile.value + value, slack, abs(quantile.value) + size

        return refine(figure, self.tolerance)

    def _expectation(self, function: Function, growth: float) -> Estimate:
        return refine(lambda at: self._integral(self._cells(at), function, growth), self.tolerance)

    def _integral(
        self, cells: Cells, function: Function, growth: float
    ) -> tuple[float, float, float]:
        def at(x: Array) -> Array:
            return np.asarray(function(self.function(x.ravel())), dtype=float).reshape(x.shape)

        lows, highs, masses = cells.lows, cells.highs, cells.masses
        low, values, high = at(np.stack((lows, cells.middles, highs)))
        # A jump or a kink may lie anywhere in a cell, so the roughest are cut into pieces.
        bend = abs(low + high - 2 * values)
        rough = np.argpartition(-bend * masses, min(_ROUGH_CELLS, len(bend) - 1))[:_ROUGH_CELLS]
        pieces = (np.arange(_PIECES) + 0.5) / _PIECES
        values = values + (low + high - 2 * values) / 6
        values[rough] = at(lows[rough, None] + np.outer((highs - lows)[rough], pieces)).mean(axis=1)
        jumps = rough[bend[rough] > 0.9 * abs(high - low)[rough]]
        slack = bend[jumps] @ (
            np.minimum(4 * masses[jumps], cells.blur(lows[jumps])) + masses[jumps] / (2 * _PIECES)
        )
        value = masses @ values + _beyond(values, masses, growth, self.tail_index)
        slack += self._doubt(cells, values, masses)
        # A chance is not held to a part of itself however small it is.
        least = 0.01 * np.ptp(values)
        if growth:
            spread = float(np.ptp(cells.upper_quantile(_ORDINARY))) or math.inf
            least = (self.negligible * min(float(masses @ lows), spread)) ** growth
        size = float(max(masses @ abs(values), least))
        return float(value), float(slack) + self.wrapped * size, size

    def distorted_mean(self, distortion: Callable[[Array], Array], power: float = 1) -> Estimate:
        if self.tail_index * power <= 1:
            return Estimate(math.inf)

        def figure(fineness: int) -> tuple[float, float, float]:
            cells = self._cells(fineness)
            ranked = self._ranked(cells)
            values, weights = ranked.lows, -np.diff(distortion(np.append(1, ranked.above)))
            value = weights @ values + _beyond(values, weights, 1, self.tail_index * power)
            slack = self._doubt(ranked, values, weights) + self.wrapped * abs(float(value))
            return float(value), slack, float(weights @ abs(values))

        return refine(figure, self.tolerance)

    @staticmethod
    def _doubt(cells: Cells, values: Array, weights: Array) -> float:
        """What the tail beyond the grid may add to the error."""
        first = max(int(np.searchsorted(cells.lows, cells.cut, "right")), 1)
        return cells.doubt * float(weights[first:] @ abs(values[first:] - values[first - 1]))

    def map(self, function: Function, tail_index: float) -> "Lattice":
        function = frozen(function)

        def both(x: Array) -> Array:
            return np.asarray(function(self.function(x)), dtype=float)

        unknown = replace(self, known_mean=None, known_variance=None)
        return replace(unknown, tail_index=tail_index, function=both, rising=False)

    def masses(self) -> tuple[Array, Array]:
        """From the finest grid that the mean, or any figure before it, has needed."""
        self.expectation(_itself)
        ranked = self._ranked(self.grid(self._finest[1], 0))
        values, which = np.unique(ranked.lows, return_inverse=True)
        return values, np.bincount(which, ranked.masses).astype(float)

    def exceedance_curve(self) -> tuple[Array, Array]:
        if not self.rising:
            return super().exceedance_curve()
        # Coarser levels show a step where one grid gives way to a wider one.
        cells = self.grid(FIRST_LEVELS - 1, 0)
        return self.function(cells.upper_quantile(_DRAWN)), _DRAWN.copy()

    def _ranked(self, cells: Cells) -> Cells:
        """An atom for each cell's value, in rising order."""
        values = self.function(cells.middles)
        cut = self.function(np.array([min(cells.cut, cells.highs[-1])]))[0]
        if self.rising or _rises(values, cells.middles):
            values = np.maximum.accumulate(values)
            return replace(cells, lows=values, highs=values, cut=cut)
        order = np.argsort(values, kind="stable")
        above = np.append(np.minimum(np.cumsum(cells.masses[order][:0:-1])[::-1], 1), 0)
        return replace(cells, lows=values[order], highs=values[order], above=above, cut=cut)

    def _cells(self, level: int, chance: float = 0) -> Cells:
        cells = self.grid(level, chance)
        if (not chance, level) > self._finest:
            self._finest = not chance, level
            self.notes = (cells.note,) if cells.note else ()
        return cells


def _rises(values: Array, x: Array) -> bool:
    return bool(np.all(np.diff(values) >= -1e-14 * x[1:]))


def _beyond(values: Array, weights: Array, growth: float, tail_index: float) -> float:
    """The last value stands for all larger ones, which a power tail makes larger on average."""
    if not growth or math.isinf(tail_index):
        return 0.0
    last = np.isclose(values, values[-1], rtol=1e-9, atol=0)
    return float(values[-1] * weights[last].sum() * growth / (tail_index - growth))
