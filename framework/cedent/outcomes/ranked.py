"""Quantiles and shortfalls of equally likely years, with their errors."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cedent.arrays import Array, Integers
from cedent.outcomes._replication import quantile_noise, with_error
from cedent.outcomes._unseen import Unseen, with_unseen
from cedent.outcomes.estimate import Estimate
from cedent.outcomes.groups import mean_of_groups

FEWEST_TAIL_YEARS = 20


def too_few_beyond(level: float) -> str:
    return (
        f"fewer than {FEWEST_TAIL_YEARS} simulated years lie beyond {100 * level:g}%, so "
        "the figure and its error are unreliable; simulate more years"
    )


def _beyond_an_atom(figure: Estimate, part: float, relative_error: float) -> Estimate:
    """A shortfall, or its excess, where only this `part` of the tail lies beyond the quantile.

    A run that draws too few such years understates both the figure and its error. So the error
    is raised by twice the `relative_error` of their number, in proportion to the atom's part.
    """
    return Estimate.linear(figure.value, (1 + 2 * relative_error * (1 - part), figure))


class Ranked(ABC):
    """Equally likely years, known well enough around a level to give its quantile and shortfall."""

    years: int
    tail_index: float
    exact = False
    _unseen: Unseen | None = None

    @abstractmethod
    def _order_statistics(self, ranks: Sequence[int]) -> list[float]:
        """The values of these ranks; the smallest has rank 1."""

    @abstractmethod
    def _counts_beyond(self, threshold: float) -> Array:
        """By group, how many years exceed the threshold."""

    @abstractmethod
    def _excess_beyond(self, threshold: float) -> Array:
        """By group, the sum of what they exceed it by."""

    def _between(self, low: float, high: float) -> tuple[Array, Integers]:
        """The values and groups of the years strictly between these two."""
        return np.empty(0), np.empty(0, dtype=np.int64)

    def quantile(self, level: float) -> Estimate:
        _, low, _, high, _ = ranks = self._ranks(level)
        least, below, value, above, most = self._order_statistics(ranks)
        if self.exact or least == most:
            return self._checked(Estimate(value), level)
        # The order statistics two deviations either side bound the quantile whatever its law.
        error = (above - below) / (high - low) * math.sqrt(self.years * level * (1 - level))
        # Four errors must also reach across a gap or a kink that lies just beyond those two.
        error = max(error, (most - value) / 4, (value - least) / 4)
        values, groups = self._between(least, most)
        order = np.argsort(-values, kind="stable")
        falling = np.concatenate(([most], values[order], [least]))
        top = self._counts_beyond(math.nextafter(most, -math.inf))
        noise = quantile_noise(level, self.years, falling, groups[order], top)
        return self._checked(with_error(value, error, noise), level)

    def shortfall(self, level: float) -> Estimate:
        if self.tail_index <= 1:
            return Estimate(math.inf)
        ranks = self._ranks(level)
        quantile = self._order_statistics(ranks)[2]
        excess = self._average(self._excess_beyond(quantile), 1)
        beyond = float(self._counts_beyond(quantile + 1e-9 * abs(quantile)).sum())
        if 0 < beyond < (tail := self.years - ranks[2]):
            excess = _beyond_an_atom(excess, beyond / tail, 1 / math.sqrt(beyond))
        excess = with_unseen(excess, self._unseen, lambda x: np.maximum(x - quantile, 0))
        return self._checked(excess / (1 - level) + quantile, level)

    def _ranks(self, level: float) -> list[int]:
        """The quantile's rank, between those two and three binomial deviations either side."""
        rank = max(math.ceil(level * self.years * (1 - 1e-14)), 1)
        deviation = math.sqrt(self.years * level * (1 - level))
        near, far = math.ceil(2 * deviation), math.ceil(3 * deviation)
        return [min(max(rank + step, 1), self.years) for step in (-far, -near, 0, near, far)]

    def _average(self, sums: Array, growth: float) -> Estimate:
        mean = mean_of_groups(sums, self.years, self.tail_index / (growth or 1e-300), growth)
        return Estimate(mean.value) if self.exact else mean

    def _checked(self, estimate: Estimate, level: float) -> Estimate:
        years = self.years
        if self.exact and years * (1 - level) < 1 - 1e-9:
            return estimate.cautioned(
                f"{years} years cannot show a level of {100 * level:g}%; this is the worst of them"
            )
        if not self.exact and years * min(level, 1 - level) < FEWEST_TAIL_YEARS - 1e-6:
            return replace(estimate, cautions=(too_few_beyond(level),))
        return estimate
