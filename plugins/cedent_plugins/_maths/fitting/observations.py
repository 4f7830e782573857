"""Values with their weights, censoring and truncation."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from cedent.arrays import Array, Integers


@dataclass(frozen=True, eq=False)
class Observations:
    """One entry for each row. Bounds are values that were exceeded: for a count, one less."""

    values: Array
    """The value, or in a censored row one that it exceeds."""
    weights: Array
    censored: NDArray[np.bool_]
    floors: Array
    """What the value had to exceed to be seen: one for each row, or one for all."""
    discrete: bool

    @cached_property
    def total(self) -> float:
        return float(self.weights.sum())

    @property
    def listed(self) -> Array:
        """The values as the table has them."""
        return self.values + self.censored if self.discrete else self.values

    def take(self, rows: Any) -> Self:
        floors = self.floors if len(self.floors) == 1 else self.floors[rows]
        return type(self)(
            self.values[rows], self.weights[rows], self.censored[rows], floors, self.discrete
        )

    def less(self, shift: float) -> Self:
        if not shift:
            return self
        return replace(self, values=self.values - shift, floors=self.floors - shift)

    def exact(self) -> tuple[Array, Array]:
        """The uncensored values and their weights."""
        return self._exact

    @cached_property
    def _exact(self) -> tuple[Array, Array]:
        rows = self.take(~self.censored) if self.censored.any() else self
        return tally(rows.values, rows.weights) if self.discrete else (rows.values, rows.weights)

    def entries(self) -> tuple[Array, Array]:
        """The distinct floors and their weights."""
        if len(self.floors) == 1:
            return self.floors, np.array([self.total])
        return tally(self.floors, self.weights)

    def thinned(self, most: int) -> Self:
        """About `most` rows, with both extremes, so that a fit to them leaves no value out."""
        if (count := len(self.values)) <= most:
            return self
        # Steps of the golden ratio fall in with no pattern in the order of the rows.
        rows = (np.arange(most) * 0.6180339887498949 % 1 * count).astype(np.int64)
        exact = np.argmin(self.censored)
        return self.take(np.append(rows, [self.values.argmin(), self.values.argmax(), exact]))

    @cached_property
    def _order(self) -> Integers:
        return np.argsort(self.values)

    def singles(self, count: int) -> Self:
        """`count` rows of weight 1, at evenly spaced ranks."""
        order, ranks = self._order, (np.arange(count) + 0.5) * (self.total / count)
        rows = order[np.searchsorted(np.cumsum(self.weights[order]), ranks)]
        return replace(self.take(rows), weights=np.ones(count))

    @cached_property
    def survival(self) -> tuple[Array, Array]:
        """The distinct uncensored values, and the Kaplan-Meier chance of exceeding each."""
        values, ended = self.exact() if self.discrete else tally(*self.exact())
        at_risk = np.cumsum(ended[::-1])[::-1]
        if self.censored.any():
            at_risk += _at_or_above(values, self.values[self.censored], self.weights[self.censored])
        if len(self.floors) > 1:
            unseen = values if self.discrete else np.nextafter(values, np.inf)
            at_risk = np.maximum(at_risk - _at_or_above(unseen, *self.entries()), ended)
            # Rows that enter later must not find the curve already at zero.
            at_risk[:-1] += at_risk[:-1] <= ended[:-1] * (1 + 1e-9)
        return values, np.cumprod(1 - ended / at_risk, dtype=np.float64)


def tally(values: Array, weights: Array) -> tuple[Array, Array]:
    """The distinct values, rising, and the weight of each."""
    if len(weights) < 2:
        return values, weights.astype(float)
    if weights.min() == weights.max():
        distinct, counts = np.unique(values, return_counts=True)
        return distinct, np.asarray(counts * weights[0], dtype=np.float64)
    distinct, which = np.unique(values, return_inverse=True)
    return distinct, np.bincount(which, weights).astype(float)


def _at_or_above(points: Array, values: Array, weights: Array) -> Array:
    distinct, weight = tally(values, weights)
    return np.append(np.cumsum(weight[::-1])[::-1], 0)[np.searchsorted(distinct, points)]
