"""The generalised Pareto distribution on whole numbers."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Self

import numpy as np

from cedent.arrays import Array, Integers
from cedent.fields import Count, Number, Positive
from cedent.kernels import Stream
from cedent.kinds.distribution import Distribution, Sampler
from cedent.model import derived
from cedent_plugins.distributions.pareto import GeneralizedPareto, power_hazard

_TERMS = 1 << 12
"""Sums take this many counts one by one. Further out, rounding no longer moves them."""


class DiscreteGeneralizedPareto(Distribution):
    """Counts with a power tail, such as the deaths in a disaster.

    A generalised Pareto size that starts at threshold - ½ is rounded to the nearest whole number,
    so P(X ≥ k) = (1 + shape (k - threshold) / scale)^(-1 / shape).

    Example:
        {type: discrete_generalized_pareto, threshold: 4, scale: 3.8451, shape: 0.2166}
    """

    shape: Number
    """From 1/2 the variance is infinite, and from 1 the mean. Below 0 there is a largest count."""
    scale: Positive
    """That of the size before it is rounded."""
    threshold: Count = 0
    """The smallest count."""

    @derived
    def _unrounded(self) -> GeneralizedPareto:
        """The count is this size, rounded down."""
        return GeneralizedPareto(shape=self.shape, scale=self.scale, threshold=self.threshold)

    def cdf(self, x: Array) -> Array:
        return self._unrounded.cdf(np.floor(x) + 1)

    def survival(self, x: Array) -> Array:
        return self._unrounded.survival(np.floor(x) + 1)

    def quantile(self, probability: Array) -> Array:
        count = self._count_below(self._unrounded.quantile(probability))
        return count + (self.cdf(count) < probability)

    def upper_quantile(self, chance: Array) -> Array:
        count = self._count_below(self._unrounded.upper_quantile(chance))
        return count + (self.survival(count) > chance)

    def _count_below(self, size: Array) -> Array:
        """The quantile, or the count before it where the size is all but whole."""
        return np.maximum(np.floor(size - 0.5), self.threshold)

    def sample(self, stream: Stream, size: int) -> Array:
        draws = self._unrounded.sample(stream, size)
        return np.floor(draws, out=draws)

    @classmethod
    def sampler(cls, members: Sequence[Self]) -> Sampler:
        return partial(_rounded_down, GeneralizedPareto.sampler([m._unrounded for m in members]))

    def log_survival(self, x: Array) -> Array:
        # A fit asks this of thousands of members, so it makes no second model for each.
        return -power_hazard(np.floor(x) + 1, self.shape, self.scale, self.threshold)

    def log_density(self, x: Array) -> Array:
        reached, passed = self.log_survival(np.array([x - 1, x]))
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.fmax(reached + np.log(-np.expm1(passed - reached)), -math.inf)

    @classmethod
    def first_guess(cls, excesses: Array, weights: Array) -> dict[str, float]:
        return GeneralizedPareto.first_guess(excesses + 0.5, weights)

    def lower_bound(self) -> float:
        return float(self.threshold)

    def is_discrete(self) -> bool:
        return True

    def tail_index(self) -> float:
        return self._unrounded.tail_index()

    def has_heavy_tail(self) -> bool:
        return self._unrounded.has_heavy_tail()

    @derived
    def _near(self) -> tuple[Array, Array]:
        """The first counts, and the chance of exceeding each."""
        counts = self.threshold + np.arange(float(_TERMS))
        return counts, self.survival(counts)

    def moment(self, order: int) -> float:
        if order >= self.tail_index():
            return math.inf
        counts, beyond = self._near
        total = self.threshold**order + math.fsum(((counts + 1) ** order - counts**order) * beyond)
        if not beyond[-1]:
            return total
        last = counts[-1] + 1
        scale = self.scale + self.shape * _TERMS
        far = GeneralizedPareto(shape=self.shape, scale=scale, threshold=last - 0.5)
        return float(total + beyond[-1] * (far.moment(order) - last**order))

    def limited_mean(self, limit: Array) -> Array:
        counts, beyond = self._near
        means = self.threshold + np.append(0, np.cumsum(beyond))
        near = np.interp(limit, np.append(counts, counts[-1] + 1), means)
        edge = np.array([counts[-1] + 1.5])
        far = self._unrounded.limited_mean(np.maximum(limit + 0.5, edge))
        far -= self._unrounded.limited_mean(edge)
        return np.minimum(limit, near + far)


def _rounded_down(sampler: Sampler, stream: Stream, which: Integers) -> Array:
    return np.floor(sampler(stream, which))
