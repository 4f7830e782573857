"""An outcome known by its value in each of many equally likely years."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from cedent.arrays import Array, Integers
from cedent.outcomes._unseen import EXPECTED, Unseen, extrapolated, widened, with_unseen
from cedent.outcomes.estimate import GROUPS, Estimate
from cedent.outcomes.groups import sum_by_group, sums_of_years
from cedent.outcomes.outcome import Function, Outcome
from cedent.outcomes.ranked import Ranked

_PILOT = 8192
_BODY = np.geomspace(0.999, 0.02, 50)


class Sample(Ranked, Outcome):
    """Simulated years or, if `exact`, all the years there are, such as a history."""

    def __init__(self, values: Array, tail_index: float = math.inf, *, exact: bool = False) -> None:
        self.values, self.years = values, len(values)
        self.tail_index, self.exact = tail_index, exact
        self._top: Array = np.empty(0)
        self._searched = math.inf, np.empty(0, dtype=np.int64), np.empty(0)

    def _expectation(self, function: Function, growth: float) -> Estimate:
        mean = self._average(sum_by_group(np.asarray(function(self.values))), growth)
        return with_unseen(mean, self._unseen, function)

    def distorted_mean(self, distortion: Callable[[Array], Array], power: float = 1) -> Estimate:
        if self.tail_index * power <= 1:
            return Estimate(math.inf)
        order = np.argsort(self.values, kind="stable")
        ordered, years = self.values[order], len(order)
        distorted = distortion(np.arange(years, -1, -1) / years)
        weights = -np.diff(distorted)
        value = float(np.sum(ordered * weights))
        # A year's influence is the distortion's slope, integrated up to that year's value.
        influence = np.empty(years)
        influence[order] = np.cumsum(np.diff(ordered, prepend=ordered[0]) * weights * years)
        growth = max(1 + self.tail_index * (1 - power), 0) if math.isfinite(self.tail_index) else 1
        mean = Estimate.linear(value, (1, self._average(sum_by_group(influence), growth)))
        if self.exact:
            return mean
        # A distortion weighs the years beyond the worst most, whether or not their law is known.
        tails = [self._unseen] if self._unseen else []
        if found := extrapolated(self.values, years):
            tails.append(Unseen(np.append(ordered[years // 2], found[1]), (EXPECTED / years,)))
        added = (tail.in_distorted_mean(distortion, ordered[-1]) for tail in tails)
        return widened(mean, max(added, key=abs, default=0))

    def map(self, function: Function, tail_index: float) -> "Sample":
        values = np.asarray(function(self.values), dtype=float)
        mapped = Sample(values, tail_index, exact=self.exact)
        mapped._unseen = self._unseen and self._unseen.map(function)
        return mapped

    def masses(self) -> tuple[Array, Array]:
        return np.sort(self.values), np.full(len(self.values), 1 / len(self.values))

    def exceedance_curve(self) -> tuple[Array, Array]:
        years, pilot = len(self.values), self._pilot
        if years == len(pilot):
            return super().exceedance_curve()
        # The first years draw the body as well as all of them would; the tail needs all.
        ranks = np.unique(np.geomspace(max(10, years // 100_000), years // 60, 70).astype(int))[
            ::-1
        ]
        tail = self._largest(years // 60)[-ranks]
        values = np.minimum(pilot[((1 - _BODY) * len(pilot)).astype(int)], tail[0])
        return np.concatenate((values, tail)), np.concatenate((_BODY, ranks / years))

    def _order_statistics(self, ranks: Sequence[int]) -> list[float]:
        top = self._largest(self.years - min(ranks) + 1)
        return [float(top[rank - self.years - 1]) for rank in ranks]

    def _counts_beyond(self, threshold: float) -> Array:
        return sums_of_years(self._beyond(threshold)[0])

    def _excess_beyond(self, threshold: float) -> Array:
        years, values = self._beyond(threshold)
        return sums_of_years(years, values - threshold)

    def _between(self, low: float, high: float) -> tuple[Array, Integers]:
        years, values = self._beyond(low)
        inside = np.flatnonzero(values < high)
        return values[inside], years[inside] % GROUPS

    def _beyond(self, threshold: float) -> tuple[Integers, Array]:
        """The years above it, and their values. The last search may hold them all already."""
        lowest, years, values = self._searched
        if threshold >= lowest:
            beyond = np.flatnonzero(values > threshold)
            return years[beyond], values[beyond]
        years = np.flatnonzero(self.values > threshold)
        values = self.values[years]
        if 8 * len(years) < self.years:
            self._searched = threshold, years, values
        return years, values

    @cached_property
    def _pilot(self) -> Array:
        return np.sort(self.values[:_PILOT])

    def _largest(self, count: int) -> Array:
        """At least the `count` largest values, rising. A pilot finds a cut, to sort only those."""
        if len(self._top) < count:
            share = max(count / len(self.values), 1 / 60) * len(self._pilot)
            place = len(self._pilot) - math.ceil(share + 4 * math.sqrt(share))
            cut = self._pilot[max(place, 0)]
            top = np.sort(self._beyond(cut)[1])
            if (short := count - len(top)) > 0:
                ties = np.count_nonzero(self.values == cut)
                top = np.append(np.full(short, cut), top) if ties >= short else np.sort(self.values)
            self._top = top
        return self._top
