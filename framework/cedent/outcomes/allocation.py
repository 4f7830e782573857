"""Euler allocation: how fast a measure of the whole grows as each part grows."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from cedent.arrays import Array, Integers
from cedent.outcomes.estimate import GROUPS, Estimate
from cedent.outcomes.groups import mean_of_groups, sum_by_group, sums_of_years
from cedent.outcomes.joined import Joined
from cedent.outcomes.outcome import LeftOut, Outcome
from cedent.outcomes.sample import Sample

__all__ = ["allocate"]

Measure = Callable[[Outcome], Estimate]

_STEP = 1e-6
_FEWEST_TIES = 30


def allocate(measure: Measure, whole: Joined) -> dict[str, Estimate]:
    """Each part's contribution to a measure, such as a risk measure's `evaluate`.

    The contributions add up to the measure of the whole. Raises `LeftOut` if there are none such.
    """
    total = measure(whole)
    if not math.isfinite(total.value):
        raise LeftOut("the total is infinite")
    slopes = _slopes(measure, whole)
    size = math.fsum(abs(slope.value) for slope in slopes.values())
    gap = total.value - math.fsum(slope.value for slope in slopes.values())
    if not abs(gap) <= 1e-3 * size + 1e-7 * float(np.abs(whole.values).mean()):
        raise LeftOut(
            "it does not double when every loss doubles, so Euler contributions do not add up to it"
        )
    twins = _slopes(measure, whole.twin) if whole.twin else {}
    contributions = {}
    for name, slope in slopes.items():
        # What is left is the rounding of a numerical derivative.
        value = slope.value + gap * (abs(slope.value) / size if size else 1 / len(slopes))
        contributions[name] = whole.wider(
            Estimate(value, slope.noise, 0, total.cautions), twins.get(name)
        )
    return contributions


def _slopes(measure: Measure, whole: Joined) -> dict[str, Estimate]:
    years = _Years(whole.values, whole.tail_index)
    before = measure(_Grown(years, np.zeros_like(whole.values)))
    return {
        name: (measure(_Grown(years, part)) - before) / _STEP for name, part in whole.parts.items()
    }


class _Years(Sample):
    """The whole, with what every part asks of it kept."""

    def __init__(self, values: Array, tail_index: float) -> None:
        super().__init__(values, tail_index)
        self._near: dict[float, tuple[Estimate, Integers]] = {}
        self._order: Integers | None = None

    def order(self) -> Integers:
        if self._order is None:
            self._order = np.argsort(self.values, kind="stable")
        return self._order

    def near(self, level: float) -> tuple[Estimate, Integers]:
        """The quantile, and the years at it if it is an atom, or else those around it."""
        if level not in self._near:
            count, quantile = len(self.values), self.quantile(level)
            found = np.flatnonzero(abs(self.values - quantile.value) <= 1e-9 * abs(quantile.value))
            reach = math.ceil((count * min(level, 1 - level)) ** 0.85)
            if len(found) < min(reach + 1, _FEWEST_TIES):
                rank = math.ceil(level * count) - 1
                first, last = max(rank - reach, 0), min(rank + reach, count - 1)
                low, high = self._largest(count - first)[[first - count, last - count]]
                found = np.flatnonzero((self.values >= low) & (self.values <= high))
            self._near[level] = quantile, found
        return self._near[level]


class _Grown(Sample):
    """The whole with one part a little larger, so that any measure can be differentiated.

    The slope of a sample's quantile is that of a single year. So the figures that rest on ranks
    move by estimates of their true slopes instead, which carry errors of their own.
    """

    def __init__(self, whole: _Years, part: Array) -> None:
        super().__init__(whole.values + _STEP * part, whole.tail_index)
        self.whole, self.part = whole, part

    def quantile(self, level: float) -> Estimate:
        return self.whole.near(level)[0] + _STEP * self._at_quantile(level)

    def _at_quantile(self, level: float) -> Estimate:
        """E[part | whole = quantile], from a line through the years nearby. The lines add up."""
        quantile, near = self.whole.near(level)
        whole, part = self.whole.values[near], self.part[near]
        distance, centre = whole - whole.mean(), quantile.value - whole.mean()
        flat = np.ptp(whole) <= 2e-9 * abs(quantile.value)
        tilt = np.zeros(len(near)) if flat else distance / np.sum(distance**2)
        weights, slope = 1 / len(near) + tilt * centre, float(np.sum(tilt * part))
        residuals = part - part.mean() - slope * distance
        noise = np.bincount(near % GROUPS, weights * residuals, minlength=GROUPS).astype(float)
        fitted = Estimate(float(np.sum(weights * part)), noise)
        return Estimate.linear(fitted.value, (1, fitted), (slope, quantile))

    def shortfall(self, level: float) -> Estimate:
        # Years at the quantile fill what those beyond it leave of the tail.
        edge = self._at_quantile(level).value
        beyond, _ = self.whole._beyond(self.whole.near(level)[0].value)
        sums = sums_of_years(beyond, self.part[beyond] - edge)
        slope = mean_of_groups(sums, len(self.part)) / (1 - level) + edge
        return self.whole.shortfall(level) + _STEP * slope

    def distorted_mean(self, distortion: Callable[[Array], Array], power: float = 1) -> Estimate:
        order, count = self.whole.order(), len(self.part)
        part = self.part[order]
        # Equal years share their weights.
        starts = np.flatnonzero(np.diff(self.whole.values[order], prepend=-math.inf))
        ties = np.diff(starts, append=count)
        distorted = distortion(1 - np.append(starts, count) / count)
        weights = np.repeat(-np.diff(distorted) * count / ties, ties)
        # A year counts by its own weight, and lowers that of each year below it.
        below = np.repeat(np.add.reduceat(part, starts) / ties, ties)[:-1] * np.diff(weights)
        influence = np.empty(count)
        influence[order] = part * weights - np.append(0, np.cumsum(below))
        slope = mean_of_groups(sum_by_group(influence), count)
        slope = replace(slope, value=float(np.mean(part * weights)))
        return self.whole.distorted_mean(distortion, power) + _STEP * slope
