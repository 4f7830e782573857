"""Upper truncation of any size."""

import math
from collections.abc import Collection
from typing import Self

import numpy as np
from pydantic import model_validator

from cedent.arrays import Array
from cedent.errors import SpecError
from cedent.fields import Positive
from cedent.kernels import Stream
from cedent.kinds.distribution import Distribution, Severity
from cedent.model import derived
from cedent_plugins._maths.truncated import WORTH_REJECTING, WORTH_SUBTRACTING


class Truncated(Distribution):
    """A distribution, given that it does not exceed a bound.

    Larger values never occur, and their probability is spread over the others in proportion. A cap
    differs: it keeps those claims, and pays the bound for each.

    Example:
        type: truncated
        distribution: {type: pareto, shape: 1.2, scale: 1m}
        above: 50m
    """

    distribution: Severity
    """The whole distribution, of any type."""
    above: Positive
    """The bound: no value lies above it."""

    @model_validator(mode="after")
    def _keeps_something(self) -> Self:
        name = self.distribution.type_name
        if not self.distribution.independent_draws():
            problem = f"the draws of this {name} share something within a year, so it cannot be cut"
            raise SpecError(self.fault(f"{problem}; for a fit, remove uncertainty", "distribution"))
        if not self._kept > 0:
            problem = f"this {name} has no value up to {self.above:,.10g}; raise the bound"
            raise SpecError(self.fault(problem, "above"))
        return self

    @derived
    def _kept(self) -> float:
        return float(self.distribution.cdf(np.array([self.above]))[0])

    @derived
    def _cut(self) -> float:
        return float(self.distribution.survival(np.array([self.above]))[0])

    def cdf(self, x: Array) -> Array:
        below = self.distribution.cdf(np.minimum(x, self.above)) / self._kept
        return np.where(x >= self.above, 1, np.minimum(below, 1))

    def survival(self, x: Array) -> Array:
        if self._kept < 0.5:
            return 1 - self.cdf(x)
        between = (self.distribution.survival(np.minimum(x, self.above)) - self._cut) / self._kept
        return np.where(x >= self.above, 0, np.where(x < self._lowest, 1, np.clip(between, 0, 1)))

    def log_density(self, x: Array) -> Array:
        density = self.distribution.log_density(x) - math.log(self._kept)
        return np.where(x <= self.above, density, -math.inf)

    def quantile(self, probability: Array) -> Array:
        size = self.distribution.quantile(np.asarray(probability) * self._kept)
        return np.minimum(size, self._highest)

    def upper_quantile(self, chance: Array) -> Array:
        if self._kept < 0.5:
            return self.quantile(1 - np.asarray(chance))
        beyond = np.minimum(self._cut + np.asarray(chance) * self._kept, 1)
        return np.minimum(self.distribution.upper_quantile(beyond), self._highest)

    @derived
    def _lowest(self) -> float:
        return self.distribution.lower_bound()

    @derived
    def _highest(self) -> float:
        return float(self.atoms()[-1]) if self.is_discrete() and len(self.atoms()) else self.above

    def sample(self, stream: Stream, size: int) -> Array:
        if self._kept < WORTH_REJECTING:
            return super().sample(stream, size)
        draws = self.distribution.sample(stream, size)
        waiting = np.flatnonzero(draws > self.above)
        while len(waiting):
            draws[waiting] = tries = self.distribution.sample(stream, len(waiting))
            waiting = waiting[tries > self.above]
        return draws

    def lower_bound(self) -> float:
        return self._lowest

    def is_discrete(self) -> bool:
        return self.distribution.is_discrete()

    def atoms(self) -> Array:
        atoms = self.distribution.atoms()
        return atoms[atoms <= self.above]

    def tail_index(self) -> float:
        return math.inf

    def has_heavy_tail(self) -> bool:
        return False

    def limited_mean(self, limit: Array) -> Array:
        if self._kept < WORTH_SUBTRACTING:
            return super().limited_mean(np.minimum(limit, self.above))
        within = np.minimum(limit, self.above)
        return (self.distribution.limited_mean(within) - within * self._cut) / self._kept

    def moment(self, order: int) -> float:
        return self.limited_moment(self.above, order)

    @classmethod
    def free_fields(cls, held: Collection[str]) -> list[str]:
        return [] if "distribution" in held else ["distribution"]
