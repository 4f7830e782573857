"""How many of an event's dead were insured: the beta-binomial distribution."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from cedent.arrays import Array, Integers
from cedent.kernels import Lookup, Stream, exp, log
from cedent.kernels.bands import lookup_by_row

_TABULATED = 256
"""Events with fewer deaths than this are drawn from a table."""


@dataclass(frozen=True)
class InsuredDeaths:
    """Binomial(X, p) of X deaths, with p ~ Beta(dq, d(1 - q)) and d = theta ln X."""

    market_share: float
    theta: float

    def shapes(self, deaths: Array) -> tuple[Array, Array]:
        """Those of the beta. One death is insured with chance q whatever d is, and ln 1 is 0."""
        spread = self.theta * log(np.maximum(deaths, 2))
        return spread * self.market_share, spread * (1 - self.market_share)

    def log_odds(self, deaths: Array, counts: int) -> Array:
        """ln(P(k) / P(0)) for each k under `counts`, in a row for each number of deaths."""
        x, k = deaths[:, None], np.arange(counts - 1.0)
        a, b = self.shapes(x)
        ratio = np.maximum(x - k, 0) * (k + a) / ((k + 1) * (np.maximum(x - k - 1, 0) + b))
        return np.hstack((np.zeros_like(x), np.cumsum(log(ratio), axis=1)))

    def draw(self, stream: Stream, deaths: Array) -> tuple[Integers, Integers]:
        """Which events have any insured deaths, and how many each of those has."""
        if self.market_share == 1:
            return (events := np.flatnonzero(deaths)), deaths[events].astype(np.int64)
        rows = deaths.astype(np.int64)
        np.minimum(rows, _TABULATED, out=rows)
        insured = lookup_by_row(_tables(self), stream, rows)
        events = np.flatnonzero(insured > 0)
        insured = insured[events]
        if not len(large := np.flatnonzero(insured == _TABULATED)):
            return events, insured
        many = deaths[events[large]]
        insured[large] = _binomial(stream, many, _beta(stream, *self.shapes(many)))
        return events[insured > 0], insured[insured > 0]


@lru_cache(maxsize=16)
def _tables(insured: InsuredDeaths) -> Lookup:
    """By deaths, the law of the insured ones. The last table only marks an event as larger."""
    odds = insured.log_odds(np.arange(float(_TABULATED)), _TABULATED)
    weights = exp(odds - odds.max(axis=1, keepdims=True))
    mark = np.arange(_TABULATED + 1) == _TABULATED
    return Lookup(*(row[: deaths + 1] for deaths, row in enumerate(weights)), mark)


def _beta(stream: Stream, a: Array, b: Array) -> Array:
    # In logarithms, because a gamma draw of a small shape underflows.
    first, second = (
        log(stream.gamma(len(shape), shape + 1)) - stream.exponential(len(shape)) / shape
        for shape in (a, b)
    )
    return 1 / (1 + exp(second - first))


def _binomial(stream: Stream, trials: Array, chance: Array) -> Array:
    """How many uniforms fall below `chance`. Drawing only their median halves what is unknown."""
    successes = np.zeros(len(trials))
    places: Integers = np.arange(len(trials))
    while len(places):
        rank = np.ceil(trials / 2)
        lower = stream.gamma(len(rank), rank)
        median = lower / (lower + stream.gamma(len(rank), trials + 1 - rank))
        below = median < chance
        successes[places] += rank * below
        trials = np.where(below, trials - rank, rank - 1)
        chance = (chance - median * below) / np.where(below, 1 - median, median)
        left = trials > 0
        places, trials, chance = places[left], trials[left], chance[left]
    return successes
