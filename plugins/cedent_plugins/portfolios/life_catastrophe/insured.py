"""How many of an event's dead were insured: the beta-binomial distribution."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cedent.arrays import Array, Integers
from cedent.kernels import Stream, exp, log

_TABULATED = 256
"""Events with fewer deaths than this are drawn from a table."""
_CELLS = 512
_PIECE = 1 << 14
"""So many events at a time stay in the processor's cache."""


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

    @cached_property
    def _table(self) -> tuple[Array, Array]:
        """By deaths, the chance of no claim; and deaths + cdf, row after row, which never falls."""
        deaths = np.arange(float(_TABULATED))
        odds = self.log_odds(deaths, _TABULATED)
        cdf = np.cumsum(exp(odds - odds.max(axis=1, keepdims=True)), axis=1)
        cdf /= cdf[:, -1:]
        return np.append(cdf[:, 0], 0), (deaths[:, None] + cdf).ravel()

    @cached_property
    def _guide(self) -> Integers:
        """The first place in the table that each narrow range of deaths + uniform can reach."""
        return np.searchsorted(self._table[1][:-1], np.arange(_TABULATED * _CELLS + 1) / _CELLS)

    def draw(self, stream: Stream, deaths: Array) -> tuple[Integers, Integers]:
        """Which events have any insured deaths, and how many each of those has."""
        if self.market_share == 1:
            return (events := np.flatnonzero(deaths)), deaths[events].astype(np.int64)
        none, table = self._table
        uniform = stream.uniform(len(deaths))
        has_claims = np.empty(len(deaths), dtype=bool)
        for first in range(0, len(deaths), _PIECE):
            piece = slice(first, first + _PIECE)
            chances = none.take(deaths[piece].astype(np.int64), mode="clip")
            np.greater(uniform[piece], chances, out=has_claims[piece])
        events = np.flatnonzero(has_claims)
        rows = np.minimum(deaths[events], _TABULATED).astype(np.int64)
        targets = rows + uniform[events]
        places = self._guide.take((targets * _CELLS).astype(np.int64), mode="clip")
        further = np.flatnonzero(table.take(places) < targets)
        places[further] = np.searchsorted(table, targets[further])
        insured = np.maximum(places - rows * _TABULATED, 1)
        if not len(large := np.flatnonzero(rows == _TABULATED)):
            return events, insured
        many = deaths[events[large]]
        insured[large] = _binomial(stream, many, _beta(stream, *self.shapes(many)))
        return events[insured > 0], insured[insured > 0]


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
