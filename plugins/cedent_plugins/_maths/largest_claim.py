"""Years of several sources of claims, drawn with the largest claim chosen first.

A ladder of falling amounts cuts each source's claims into cells. Searching the cells from the top,
rung by rung and source by source, the hazard passed before the first claim is found is a standard
exponential. So a chance fixes that claim's cell, and the cells before it are known to be empty.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cedent import kernels
from cedent.arrays import Array, Integers

_LOG_COUNTS = np.linspace(-11, 1, 49)
_MOST_HAZARD = 4
"""Years without a claim above a lower rung would be too rare to draw by rejection."""


def amounts_exceeded(
    expected_above: Callable[[Array], Array], low: float, high: float, logs: Array = _LOG_COUNTS
) -> Array:
    """Falling amounts between the two, which about exp(`logs`) claims a year exceed."""
    ends = kernels.log(np.clip([high, low], 1e-30, 1e30))
    places = np.linspace(ends[0], ends[1], 48)
    counts = kernels.log(np.maximum(expected_above(kernels.exp(places)), 1e-30))
    return kernels.exp(np.interp(logs, np.maximum.accumulate(counts), places))


def _hazard_of(chances: Array) -> Array:
    """-ln(1 - chance). Strata reach chances so small that subtracting them from 1 loses them."""
    return np.where(chances < 1e-6, chances * (1 + chances / 2), -kernels.log(1 - chances))


class FirstClaims(NamedTuple):
    """Where the search of each year stopped."""

    rung: Integers
    """Counted from 0. If it found nothing, this is the last rung."""
    source: Integers
    """If it found nothing, this is the number of sources."""
    hazard: Array
    """How much of that cell's hazard it had passed."""


class Search:
    """`hazards[k, s]` is -ln P(source s has no claim above the kth amount)."""

    def __init__(self, hazards: Array) -> None:
        self.passed = np.maximum.accumulate(np.insert(hazards, 0, 0, axis=0), axis=0)
        """Each source's hazard in no rung, in the first, in the first two, and so on."""
        self._ends = np.append(0, np.cumsum(np.diff(self.passed, axis=0)))

    def first_claims(self, chances: Array, speeds: Array | float = 1.0) -> FirstClaims:
        """For years in which the search had these chances of stopping sooner.

        `speeds` multiply all the hazards of a year.
        """
        hazard = _hazard_of(chances) / np.maximum(speeds, 1e-300)
        cell = np.searchsorted(self._ends, hazard, "right") - 1
        rungs, sources = self.passed.shape
        rung = np.minimum(cell // sources, rungs - 2)
        return FirstClaims(rung, cell - rung * sources, hazard - self._ends[cell])

    def hazards(self, chances: Array) -> tuple[Array, NDArray[np.bool_]]:
        """By year and source, the hazard that was passed, and whether the search stopped there."""
        if self.passed.shape == (2, 1):
            hazard = _hazard_of(chances)[:, None]
            return np.minimum(hazard, self._ends[1]), hazard < self._ends[1]
        first, sources = self.first_claims(chances), np.arange(self.passed.shape[1])
        stopped, before = sources == first.source[:, None], sources < first.source[:, None]
        passed = self.passed[first.rung[:, None] + before, sources]
        return passed + stopped * first.hazard[:, None], stopped


class Ladder:
    """A search for the largest claim of sources whose counts are Poisson or binomial.

    `above` gives, for some amounts, a row of each source's chance that a claim exceeds it. Within a
    cell, claims are found in random order.
    """

    def __init__(
        self,
        above: Callable[[Array], Array],
        ends: tuple[float, float],
        expected: Array,
        trials: Array | None = None,
    ) -> None:
        self._expected, self._trials = expected, trials
        amounts = amounts_exceeded(lambda x: np.einsum("ks,s", above(x), expected), *ends)
        chances = np.maximum.accumulate(np.insert(above(amounts), 0, 0, axis=0), axis=0)
        hazards = chances * expected
        if trials is not None:
            hazards = -trials * kernels.log(np.maximum(1 - hazards / trials.clip(1), 1e-300))
        # The first rung is infinite, so that there is one however soon the hazard mounts.
        rungs = np.count_nonzero(hazards.sum(axis=1) <= _MOST_HAZARD)
        self._amounts = np.append([np.inf, np.inf], amounts)[: rungs + 1]
        self._chances = np.insert(chances[:rungs], 0, 0, axis=0)
        self.search = Search(hazards[:rungs])

    def found(self, stream: kernels.Stream, first: FirstClaims) -> tuple[Integers, Array]:
        """The years that have a first claim, and the chance that one of its source exceeds it."""
        years = np.flatnonzero(first.source < len(self._expected))
        rung, source = first.rung[years], first.source[years]
        top, bottom = self._chances[rung, source], self._chances[rung + 1, source]
        return years, top + (bottom - top) * stream.uniform(len(years))

    def bars(self, first: FirstClaims) -> Array:
        """For each year, the amount up to which no claim comes before its first."""
        return self._amounts[first.rung + 1]

    def come_earlier(
        self,
        stream: kernels.Stream,
        first: FirstClaims,
        year: Integers,
        source: Integers,
        amount: Array,
    ) -> NDArray[np.bool_]:
        """Which of these claims the search would have found before their year's first."""
        rung, stopped_at = first.rung[year], first.source[year]
        hazard = self.search.passed[rung, source] + first.hazard[year]
        if self._trials is not None:
            hazard = -self._trials[source] * kernels.expm1(-hazard / self._trials[source])
        top, bottom = self._chances[rung, source], self._chances[rung + 1, source]
        place = (top + (bottom - top) * stream.uniform(len(year))) * self._expected[source]
        sooner = (source < stopped_at) | ((source == stopped_at) & (place < hazard))
        return (amount > self._amounts[rung]) | ((amount > self._amounts[rung + 1]) & sooner)
