"""The years that happened, as a sample of the years that could have."""

import math
from dataclasses import replace

import numpy as np

from cedent.arrays import Array
from cedent.outcomes.estimate import Estimate
from cedent.outcomes.groups import mean_of_groups
from cedent.outcomes.joined import Joined
from cedent.outcomes.outcome import Function, Outcome
from cedent.outcomes.weighted import WeightedSample


class History(Joined):
    """Its figures have the errors of a sample of so many years, and no more can be simulated.

    A single year shows no spread, so its figures have no error.
    """

    def __init__(self, values: Array, tail_index: float = np.inf) -> None:
        super().__init__(values, tail_index)
        self.exact = len(values) < 2

    def map(self, function: Function, tail_index: float) -> "History":
        return type(self)(np.asarray(function(self.values), dtype=float), tail_index)

    def _average(self, sums: Array, growth: float) -> Estimate:
        return replace(super()._average(sums, growth), cautions=())

    def _checked(self, estimate: Estimate, level: float) -> Estimate:
        if self.years * (1 - level) >= 1 - 1e-9:
            return estimate
        return estimate.cautioned(
            f"{self.years:,} years cannot show a level of {100 * level:g}%, so the figure is only "
            "the worst of them and is probably too low; fit a model to the claims"
        )


class SampledHistory(History):
    """A model's years, each with several samples that share its events and one group of years."""

    def quantile(self, level: float) -> Estimate:
        """Woodruff's interval: the quantiles at two errors of the chance either side of it."""
        plain, rank = super().quantile(level), self._ranks(level)[2]
        chance = mean_of_groups(self._counts_beyond(plain.value), self.years)
        reach = math.ceil(2 * chance.error * self.years)
        low, high = self._order_statistics([max(rank - reach, 1), min(rank + reach, self.years)])
        if (error := (high - low) / 4) <= plain.error:
            return plain
        wider = Estimate.linear(plain.value, (error / chance.error, chance))
        return replace(wider, cautions=plain.cautions)


class WeightedHistory(WeightedSample):
    """A model's years that are not equally likely."""

    def exceedance_curve(self) -> tuple[Array, Array]:
        """From all of them, since a table's first years need not be typical."""
        return Outcome.exceedance_curve(self)
