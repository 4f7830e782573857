"""Years too rare for a run to expect even one of them, and what they may add to a figure.

The spread between simulated years says nothing of years that were not drawn. So the whole worth of
such years to a figure counts as one more error, independent of the rest.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cedent import kernels
from cedent.arrays import Array, Integers
from cedent.outcomes._replication import hadamard
from cedent.outcomes.estimate import GROUPS, Estimate
from cedent.outcomes.outcome import Function

_EDGES = np.concatenate((np.arange(0, 2, 0.5), np.arange(2, 10), np.arange(10, 31, 2.0)))
DEPTHS = (_EDGES[1:] + _EDGES[:-1]) / 2
"""A ladder of ever worse years. A run expects exp(-depth) years beyond each rung."""
EXPECTED = -np.diff(kernels.exp(-_EDGES))
"""How many years of a run each rung stands for. They add up to one."""

FIRST_YEARS = 1 << 14
"""A tail is extrapolated from so many years, which a streamed run also keeps."""
_TOP_YEARS = 32
# All figures put this error in one direction, so that it cancels in a difference as noise does.
_DIRECTION = hadamard((np.arange(GROUPS) == GROUPS - 1) / math.sqrt(GROUPS))


@dataclass(frozen=True, eq=False)
class Unseen:
    """One figure in an ordinary year, and then on some ladders. The ladder worth most counts."""

    values: Array
    ladders: tuple[Array, ...]
    """The chance of each rung. A ladder's rungs rise, and follow those of the one before."""

    def map(self, function: Function) -> Unseen | None:
        try:
            with np.errstate(all="ignore"):
                values = np.asarray(function(self.values), dtype=float)
        except (ValueError, IndexError):  # The function suits only the simulated years.
            return None
        return replace(self, values=values) if values.shape == self.values.shape else None

    @staticmethod
    def of_sum(parts: Sequence[Unseen | None]) -> Unseen | None:
        """Of a sum, in which one part has a rare year and the others ordinary ones."""
        if len(known := [part for part in parts if part]) < len(parts):
            return None
        ordinary = math.fsum(part.values[0] for part in known)
        rungs = [part.values[1:] + (ordinary - part.values[0]) for part in known]
        ladders = tuple(ladder for part in known for ladder in part.ladders)
        return Unseen(np.concatenate([[ordinary], *rungs]), ladders)

    def in_mean(self) -> float:
        """What they add to the mean."""
        return self._most(lambda values, chances: (values - self.values[0]) * chances)

    def in_distorted_mean(self, distortion: Callable[[Array], Array], worst: float) -> float:
        """What they add to a distorted mean, whose weights stop at the worst simulated year."""

        def added(values: Array, chances: Array) -> Array:
            order = np.argsort(-values, kind="stable")
            weights = np.diff(distortion(np.append(0, np.cumsum(chances[order]))))
            return np.maximum(values[order] - worst, 0) * weights

        return max(self.in_mean(), self._most(added), key=abs)

    def _most(self, added: Callable[[Array, Array], Array]) -> float:
        most, start = 0.0, 1
        for chances in self.ladders:
            values = self.values[start : (start := start + len(chances))]
            if math.isfinite(total := sum(added(values, chances).tolist())):
                most = max(most, total, key=abs)
        return most


def widened(estimate: Estimate, unseen: float) -> Estimate:
    """The estimate with one more independent error of this size."""
    if not unseen or not math.isfinite(estimate.value):
        return estimate
    noise = unseen * _DIRECTION
    return replace(estimate, noise=noise if estimate.noise is None else estimate.noise + noise)


def with_unseen(mean: Estimate, unseen: Unseen | None, function: Function) -> Estimate:
    """The simulated mean of a function, with the error that the unseen years add."""
    mapped = unseen and unseen.map(function)
    return widened(mean, mapped.in_mean()) if mapped else mean


def extrapolated(values: Array, years: int) -> tuple[Integers, Array] | None:
    """The worst of a run's first years, and a ladder that continues their exponential tail."""
    values = values[:FIRST_YEARS]
    if not (tail := _exponential_tail(values)):
        return None
    worst, threshold, excess = tail
    # The mean excess is itself an estimate, so it is taken two standard errors high.
    excess *= 1 + 2 / math.sqrt(len(worst))
    return worst, threshold + excess * (math.log(len(worst) * years / len(values)) + DEPTHS)


def expected_beyond(values: Array, amount: float) -> float:
    """How many such values their exponential tail puts beyond an amount that few of them pass."""
    if not (tail := _exponential_tail(values)):
        return 0.0
    worst, threshold, excess = tail
    return len(worst) * float(kernels.exp(min((threshold - amount) / excess, 0)))


def _exponential_tail(values: Array) -> tuple[Integers, float, float] | None:
    """The places of the largest values, the threshold that they pass, and their mean excess."""
    place = len(values) - 1 - min(_TOP_YEARS, len(values) // 8)
    threshold = np.partition(values, place)[place]
    if not len(worst := np.flatnonzero(values > threshold + 1e-9 * abs(threshold))):
        return None
    return worst, threshold, math.fsum((values[worst] - threshold).tolist()) / len(worst)
