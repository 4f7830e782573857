"""An outcome known by simulated years that are not equally likely."""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from operator import neg
from typing import NamedTuple

import numpy as np

from cedent.arrays import Array, Integers
from cedent.outcomes._replication import group_sizes, quantile_noise, with_error
from cedent.outcomes._strata import strata
from cedent.outcomes._unseen import Unseen, expected_beyond, widened, with_unseen
from cedent.outcomes.estimate import GROUPS, Estimate
from cedent.outcomes.groups import mean_of_groups, sum_by_group, sums_of_years
from cedent.outcomes.outcome import Function, Outcome
from cedent.outcomes.ranked import FEWEST_TAIL_YEARS, _beyond_an_atom, too_few_beyond

__all__ = ["WeightedSample", "Weights", "strata"]

_PILOT, _DRAWN, _TAIL = 1 << 11, 1 << 13, 0.005
_FEWEST_LOSSES = 100
"""The gross loss is a control only if its years are worth so many of equal size."""
_LIGHTER = 5 / 3
"""Weighted by the strata, a tail of index α has a finite variance from α = 6/5, not from 2."""


@dataclass(frozen=True, eq=False)
class Weights:
    """The years' weights, and by group the errors of figures whose true means are known."""

    of_year: Array
    controls: Array
    _known: Array | None = field(default=None, kw_only=True)
    """The values whose true mean is a control."""

    @classmethod
    def of(cls, weights: Array, gross: Array, expected_gross: float | None) -> "Weights":
        controls = [sum_by_group(weights - 1)]
        if expected_gross:
            parts = weights * gross / expected_gross
            # A regression on a handful of losses would explain their whole error away.
            if parts.sum() ** 2 > _FEWEST_LOSSES * np.einsum("i,i", parts, parts):
                controls.append(sum_by_group(parts - 1))
                return cls(weights, np.array(controls), _known=gross)
        return cls(weights, np.array(controls))

    @cached_property
    def _heavy_classes(self) -> list[tuple[Integers, float]]:
        """The years of three classes, each a quarter as heavy, with their mean squared weights."""
        bounds = self.of_year.max() / 4.0 ** np.arange(4)
        inside = ((self.of_year <= a) & (self.of_year > b) for a, b in pairwise(bounds))
        classes = (years for each in inside if len(years := np.flatnonzero(each)))
        return [(years, float(np.mean(self.of_year[years] ** 2))) for years in classes]

    def controlled(self, sums: Array) -> Array:
        """Group sums, less the part of their error that the controls explain."""
        sizes = group_sizes(len(self.of_year))
        slopes = np.linalg.lstsq(np.vstack((self.controls, sizes)).T, sums)[0]
        return sums - slopes[:-1] @ self.controls


class _Worst(NamedTuple):
    """The years that reach a cut, from the worst down."""

    cut: float
    years: Integers
    values: Array
    weights: Array
    chances: Array
    """The probability of each and all those before it."""

    def above(self, threshold: float) -> int:
        """How many of them exceed it."""
        return bisect_left(self.values, -threshold, key=neg)


class WeightedSample(Outcome):
    _unseen: Unseen | None = None

    def __init__(self, values: Array, tail_index: float, weights: Weights) -> None:
        self._values, self.tail_index, self._weights = values, tail_index, weights
        self._years, self._weight = len(values), weights.of_year
        self._worst = _Worst(math.inf, np.empty(0, dtype=np.int64), *np.zeros((3, 1)))

    def _expectation(self, function: Function, growth: float) -> Estimate:
        values = np.asarray(function(self._values), dtype=float)
        lowest, highest = float(values.min()), float(values.max())
        if lowest == highest:
            return with_unseen(Estimate(lowest, np.zeros(GROUPS)), self._unseen, function)
        sums = self._weights.controlled(sum_by_group(values * self._weight))
        mean = mean_of_groups(
            sums, self._years, _LIGHTER * self.tail_index / (growth or 1e-300), growth
        )
        mean = Estimate.linear(min(max(mean.value, lowest), highest), (1, mean))
        is_known = values is self._weights._known
        return mean if is_known else with_unseen(mean, self._unseen, function)

    def _from_the_top(self, chance: float = math.inf) -> _Worst:
        """Those that reach past this chance. The first years find a cut, to sort no others."""
        for margin in (1.2 * chance + 0.001, 1.5 * chance + 0.008, math.inf):
            if self._worst.chances[-1] > chance or len(self._worst.years) == self._years:
                break
            cut = -math.inf
            if margin < 0.5 and self._years > _PILOT:
                cut = self._pilot._exceeded_with(margin)
            years = np.flatnonzero(~(self._values < cut))
            years = years[np.argsort(-self._values[years])]
            weights = self._weight[years]
            chances = np.cumsum(weights) / self._years
            self._worst = _Worst(cut, years, self._values[years], weights, chances)
        return self._worst

    @cached_property
    def _pilot(self) -> "WeightedSample":
        return self._first(_PILOT)

    def _first(self, years: int) -> "WeightedSample":
        """They give quantiles, and no means."""
        weights = replace(self._weights, of_year=self._weight[:years])
        return WeightedSample(self._values[:years], self.tail_index, weights)

    def _exceeded_with(self, chance: float) -> float:
        worst = self._from_the_top(chance)
        return float(worst.values[np.searchsorted(worst.chances[:-1], chance, "right")])

    def _chance_beyond(self, threshold: float) -> Estimate:
        worst = self._worst
        if math.nextafter(threshold, math.inf) >= worst.cut:
            beyond = slice(worst.above(threshold))
            sums = sums_of_years(worst.years[beyond], worst.weights[beyond])
        else:
            sums = sum_by_group(self._weight * (self._values > threshold))
        return mean_of_groups(sums, self._years)

    def _heavy_years_lacking(self, threshold: float) -> float:
        """What the chance beyond it would gain in error if the run had its due of heavy years.

        A run that happens to draw too few of them beyond it shows a low figure and a small error.
        So where a class has few there, its own tail says how many it should have had.
        """
        variance = 0.0
        for years, square in self._weights._heavy_classes:
            values = self._values[years]
            if (seen := np.count_nonzero(values > threshold)) < FEWEST_TAIL_YEARS:
                variance += square * max(expected_beyond(values, threshold) - seen, 0)
        return math.sqrt(variance) / self._years

    def quantile(self, level: float) -> Estimate:
        value = self._exceeded_with(1 - level)
        sides = value, math.nextafter(value, -math.inf)
        edges = [*map(self._chance_beyond, sides)]
        beyond, reaching = map(self._worst.above, sides)
        # On an atom, the edge that lies nearer the level is the one that might cross it.
        chance = min(edges, key=lambda edge: (not edge.error, abs(edge.value - 1 + level)))
        chance = widened(chance, self._heavy_years_lacking(value))
        # One year is no atom, however heavy, so its own weight is in doubt too.
        doubt = max(chance.error, edges[1].error * (reaching == beyond + 1))
        estimate = self._with_error(value, level, chance, doubt)
        # Unequal years are worth as many equal ones as would give the same relative error.
        roughness = doubt / max(chance.value, min(level, 1 - level))
        years = min(reaching, self._years - beyond, 1 / (roughness**2 or 1e-300))
        return estimate.cautioned(too_few_beyond(level)) if years < FEWEST_TAIL_YEARS else estimate

    def _with_error(self, value: float, level: float, chance: Estimate, doubt: float) -> Estimate:
        """A quantile, from the chance beyond it. Four errors also span three times the `doubt`."""
        # Stratified years lie close, so a slope needs a wider window than two errors.
        reach = min(4 * chance.error, level / 2, (1 - level) / 2) or math.inf
        high, low = self._exceeded_with(1 - level - reach), self._exceeded_with(1 - level + reach)
        estimate = Estimate.linear(value, ((high - low) / (2 * reach), chance))
        steps = -min(3 * doubt, 0.75 * (1 - level)), 3 * doubt
        ends = (self._exceeded_with(1 - level + step) for step in steps)
        if not (error := max(estimate.error, *(abs(end - value) / 4 for end in ends))):
            return estimate
        noisy = with_error(value, error, self._noise(level, low, high))
        return replace(noisy, cautions=estimate.cautions)

    def shortfall(self, level: float) -> Estimate:
        shortfall, value = super().shortfall(level), self._exceeded_with(1 - level)
        rounding = 1e-9 * abs(value)
        is_atom = np.count_nonzero(abs(self._worst.values - value) <= rounding) > 1
        if not is_atom or not (chance := self._chance_beyond(value + rounding)).value:
            return shortfall
        roughness = chance.error / chance.value
        return _beyond_an_atom(shortfall, chance.value / (1 - level), roughness)

    def _noise(self, level: float, low: float, high: float) -> Array:
        worst = self._worst
        top = slice(worst.above(math.nextafter(high, -math.inf)))
        inside = slice(top.stop, worst.above(low))
        falling = np.concatenate(([high], worst.values[inside], [low]))
        above, groups = sums_of_years(worst.years[top], worst.weights[top]), worst.years[inside]
        return quantile_noise(
            level, self._years, falling, groups % GROUPS, above, worst.weights[inside]
        )

    def distorted_mean(self, distortion: Callable[[Array], Array], power: float = 1) -> Estimate:
        if self.tail_index * power <= 1:
            return Estimate(math.inf)
        _, order, falling, _, chances = self._from_the_top()
        survival = np.append(0, chances / chances[-1])
        weights = np.diff(distortion(survival))
        # A year's influence is the distortion's slope, integrated up to that year's value.
        slopes = weights / np.maximum(np.diff(survival), 1e-300)
        influence = np.empty(self._years)
        influence[order] = np.cumsum((-np.diff(falling, append=falling[-1]) * slopes)[::-1])[::-1]
        influence -= np.average(influence, weights=self._weight)
        tail = (
            self.tail_index / (1 + self.tail_index * (1 - power)) if power < 1 else self.tail_index
        )
        tail = _LIGHTER * tail if math.isfinite(self.tail_index) else math.inf
        noise = mean_of_groups(sum_by_group(influence * self._weight), self._years, tail)
        mean = Estimate.linear(float(np.sum(falling * weights)), (1, noise))
        unseen = self._unseen.in_distorted_mean(distortion, falling[0]) if self._unseen else 0
        return widened(mean, unseen)

    def map(self, function: Function, tail_index: float) -> "WeightedSample":
        values = np.asarray(function(self._values), dtype=float)
        mapped = WeightedSample(values, tail_index, self._weights)
        mapped._unseen = self._unseen and self._unseen.map(function)
        return mapped

    def masses(self) -> tuple[Array, Array]:
        worst = self._from_the_top()
        return worst.values[::-1].copy(), worst.weights[::-1] / self._weight.sum()

    def exceedance_curve(self) -> tuple[Array, Array]:
        if self._years <= _DRAWN:
            return super().exceedance_curve()
        # The first years draw the body as well as all of them would; the tail needs all.
        body, chances = self._first(_DRAWN).exceedance_curve()
        _, _, falling, _, beyond = self._from_the_top(_TAIL)
        picked = np.unique(np.searchsorted(beyond, np.geomspace(1e-4, _TAIL, 60)))[::-1]
        tail, held = falling[picked], chances > beyond[picked[0]]
        body = np.minimum(body[held], tail[0])
        return np.append(body, tail), np.append(chances[held], beyond[picked])
