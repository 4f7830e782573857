"""The loss from each event, given that it occurs, and their mixture by rate."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from pydantic import InstanceOf

from cedent.arrays import Array, Integers
from cedent.kernels import Stream
from cedent.kinds.distribution import Distribution
from cedent.model import derived
from cedent_plugins._maths import betas
from cedent_plugins._maths.bisection import least_float
from cedent_plugins._maths.families import special

_MOST_SUMMED = 64
"""With more betas than this, their survival function is tabulated once."""
_CELLS_AT_ONCE = 1 << 19


@dataclass(frozen=True, eq=False)
class Sizes:
    """Each is its maximum times a beta or, where the deviation is 0, just its mean."""

    mean: Array
    deviation: Array
    maximum: Array
    correlated: Array
    """The part of each deviation that an event's losses have in common."""

    def take(self, rows: Integers) -> "Sizes":
        return Sizes(
            self.mean[rows], self.deviation[rows], self.maximum[rows], self.correlated[rows]
        )

    @cached_property
    def shapes(self) -> tuple[Array, Array]:
        """Only for sizes that all have a deviation."""
        return betas.shapes(self.mean / self.maximum, self.deviation / self.maximum)

    def above(self, amounts: Array) -> Array:
        """The chance that each exceeds its amount, for any number of rows of amounts."""
        chances = (amounts < self.mean).astype(float)
        row, column = np.nonzero((self.deviation > 0) & (amounts < self.maximum))
        own = self.take(column)
        chances[row, column] = special().betaincc(*own.shapes, amounts[row, column] / own.maximum)
        return chances

    def exceeded_with(self, chances: Array) -> Array:
        """The loss that each exceeds with its chance."""
        amount, random = self.mean.copy(), self.take(rows := np.flatnonzero(self.deviation > 0))
        amount[rows] = random.maximum * special().betainccinv(*random.shapes, chances[rows])
        return amount

    def draw(self, stream: Stream, shared: Array | None = None) -> Array:
        """One loss for each. Those of one occurrence may have a `shared` uniform.

        Then a Gaussian copula ties two of them with the product of their correlated parts, which
        makes the correlated deviations add up, and the others add up in squares.
        """
        amount, random = self.mean.copy(), self.deviation > 0
        if shared is not None and len(rows := np.flatnonzero(random & (self.correlated > 0))):
            tied, random[rows] = self.take(rows), False
            own = stream.normal(len(rows)) * np.sqrt(1 - tied.correlated**2)
            score = tied.correlated * special().ndtri(shared[rows]) + own
            amount[rows] = tied.maximum * special().betaincinv(*tied.shapes, special().ndtr(score))
        free = self.take(rows := np.flatnonzero(random))
        amount[rows] = free.maximum * betas.draw(stream, len(rows), *free.shapes)
        return amount


class EventMixture(Distribution):
    """The loss from one event, when each is picked by its chance."""

    sizes: InstanceOf[Sizes]
    chances: InstanceOf[np.ndarray]

    @derived
    def _certain(self) -> tuple[Array, Array, Array]:
        """The fixed losses, rising; the chance of each or a larger; and the mean below each."""
        rows = np.flatnonzero(self.sizes.deviation == 0)
        rows = rows[np.argsort(self.sizes.mean[rows], kind="stable")]
        values, chances = self.sizes.mean[rows], self.chances[rows]
        above = np.append(np.cumsum(chances[::-1])[::-1], 0)
        return values, above, np.append(0, np.cumsum(chances * values))

    @derived
    def _random(self) -> tuple[Sizes, Array]:
        rows = np.flatnonzero(self.sizes.deviation > 0)
        return self.sizes.take(rows), self.chances[rows]

    def _summed(self, x: Array, *, limited: bool = False) -> Array:
        """What the betas add to the survival function or to the limited mean."""
        sizes, chances = self._random
        a, b = sizes.shapes
        total = np.zeros(len(x))
        step = max(_CELLS_AT_ONCE // max(len(chances), 1), 1)
        for first in range(0, len(x), step):
            at = x[first : first + step, None]
            u = np.clip(at / sizes.maximum, 0, 1)
            terms = special().betainc(b, a, 1 - u)
            # Near zero, 1 - u has lost the digits that a small first shape makes much of.
            row, column = np.nonzero(u < 1e-6)
            terms[row, column] = special().betaincc(a[column], b[column], u[row, column])
            if limited:
                terms = u * sizes.maximum * terms + sizes.mean * special().betainc(a + 1, b, u)
            total[first : first + step] = np.einsum("ij,j", terms, chances)
        return total

    @derived
    def _curves(self) -> tuple[Callable[[Array], Array], Callable[[Array], Array]]:
        """The betas' part of the survival function, and of the limited mean."""
        sizes, chances = self._random
        if len(chances) <= _MOST_SUMMED:
            return self._summed, self._summed_limited
        from scipy.interpolate import PchipInterpolator

        top, count = float(sizes.maximum.max()), int(np.clip(4e6 / len(chances), 300, 4000))
        middle = min(float(np.average(sizes.mean, weights=chances)) / 100, top / 2)
        small = np.geomspace(1e-9 * middle, middle, count // 6, endpoint=False)
        marks = [np.zeros(1), small, np.geomspace(middle, top, count)]
        # The few events that weigh most in the mean leave a mark at their own bends.
        chief = sizes.take(np.argsort(-chances * sizes.mean, kind="stable")[: count // 40])
        marks += [chief.maximum, *(chief.mean + k * chief.deviation for k in (-3, -1, 0, 1, 3))]
        x = np.unique(np.clip(np.concatenate(marks), 0, top))
        survival = PchipInterpolator(x, np.minimum.accumulate(self._summed(x)))
        return survival, survival.antiderivative()

    def _summed_limited(self, x: Array) -> Array:
        return self._summed(x, limited=True)

    def _of_betas(self, which: int, x: Array) -> Array:
        top = self._random[0].maximum.max(initial=0)
        inside, places = np.unique(np.clip(x, 0, top), return_inverse=True)
        found = np.maximum(self._curves[which](inside), 0)
        return np.where((inside < top) | bool(which), found, 0)[places].reshape(np.shape(x))

    def survival(self, x: Array) -> Array:
        values, above, _ = self._certain
        both = above[np.searchsorted(values, x, "right")] + self._of_betas(0, x)
        return np.where(x < 0, 1, np.minimum(both, 1))

    def limited_mean(self, limit: Array) -> Array:
        values, above, below = self._certain
        place = np.searchsorted(values, limit := np.minimum(limit, self._top), "right")
        return below[place] + limit * above[place] + self._of_betas(1, limit)

    def cdf(self, x: Array) -> Array:
        return 1 - self.survival(x)

    def upper_quantile(self, chance: Array) -> Array:
        ends: Any = (np.full(np.shape(chance), end) for end in (0.0, self._top))
        return least_float(lambda x: self.survival(x) <= chance, *ends)

    def quantile(self, probability: Array) -> Array:
        return self.upper_quantile(1 - probability)

    @property
    def _top(self) -> float:
        return float(np.where(self.sizes.deviation > 0, self.sizes.maximum, self.sizes.mean).max())

    def sample(self, stream: Stream, size: int) -> Array:
        picked = np.searchsorted(np.cumsum(self.chances)[:-1], stream.uniform(size))
        return self.sizes.take(picked).draw(stream)

    def atoms(self) -> Array:
        return np.unique(self._certain[0])

    def lower_bound(self) -> float:
        return 0.0

    def is_discrete(self) -> bool:
        return False

    def tail_index(self) -> float:
        return math.inf

    def has_heavy_tail(self) -> bool:
        return False
