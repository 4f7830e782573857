"""The distribution of the number of claims in one event, for the exact methods."""

import math
from functools import cached_property

import numpy as np

from cedent.arrays import Array, Integers
from cedent.kinds.distribution import Distribution
from cedent.kinds.portfolio import Events
from cedent_plugins._maths.families import special
from cedent_plugins.portfolios.life_catastrophe.insured import InsuredDeaths

MOST_DEATHS = 1e15
_ONE_BY_ONE = 1024
"""Beyond this many, deaths and claims are thinned out to a grid, in a way that keeps the mean."""


class EventSizes(Events):
    """They are worked out when first read, since a simulation needs only their mean."""

    def __init__(self, deaths: Distribution, insured: InsuredDeaths) -> None:
        self._insured, self._grid = insured, _grid(deaths)
        self._by_deaths = _thinned_deaths(deaths, self._grid)

    @cached_property
    def _on_grid(self) -> Array:
        if self._insured.market_share == 1:
            return self._by_deaths
        return _insured_chances(self._insured, self._grid, self._by_deaths)

    @cached_property
    def claims(self) -> Integers:
        return self._grid[self._on_grid > 0].astype(np.int64)

    @cached_property
    def chances(self) -> Array:
        return self._on_grid[self._on_grid > 0] / math.fsum(self._on_grid)

    def mean_claims(self) -> float:
        deaths = math.fsum(self._grid * self._by_deaths) / math.fsum(self._by_deaths)
        return self._insured.market_share * deaths


def _grid(deaths: Distribution) -> Array:
    """Whole numbers: all at first, then 1% apart, then 4% apart, with the atoms of a short list."""
    top = min(float(deaths.upper_quantile(np.array([1e-16]))[0]), MOST_DEATHS)
    thinned = _ONE_BY_ONE * np.exp(np.cumsum(np.repeat([0.01, 0.04], [500, 600])))
    atoms = deaths.atoms()
    if len(atoms) > 2000:  # quantiles, so that a narrow distribution stays narrow
        atoms = deaths.quantile(np.linspace(0.005, 0.995, 100))
    grid = np.unique(np.round(np.concatenate((np.arange(_ONE_BY_ONE + 1), thinned, atoms))))
    return np.append(grid[grid < top], top)


def _shared_out(first: float, survivals: Array) -> Array:
    """Chances on a grid, from that of reaching it and the mean survival between its points."""
    return np.maximum(-np.diff(np.concatenate(([first], survivals, [0]))), 0)


def _thinned_deaths(deaths: Distribution, grid: Array) -> Array:
    between = np.floor(grid[:-1, None] + np.diff(grid)[:, None] * (np.arange(8) + 0.5) / 8)
    chances = _shared_out(1, deaths.survival(between.ravel()).reshape(-1, 8).mean(axis=1))
    # What a power tail adds beyond the grid to the highest finite moment is put at its end.
    if 1 < (index := deaths.tail_index()) < math.inf:
        order = 2 if index > 2 else 1
        chances[-1] += deaths.survival(grid[-1:])[0] * order / (index - order)
    return chances


def _insured_chances(insured: InsuredDeaths, grid: Array, by_deaths: Array) -> Array:
    deaths, weights = grid[by_deaths > 0], by_deaths[by_deaths > 0]
    a, b = insured.shapes(deaths)
    counts = min(len(grid), _ONE_BY_ONE + 1)
    none = special().betaln(a, deaths + b) - special().betaln(a, b)
    exact = np.exp(none[:, None] + insured.log_odds(deaths, counts))
    chances = np.append(weights @ exact, np.zeros(len(grid) - counts))
    if len(far := grid[counts:]):
        # Further out, a beta of the same mean and variance stands in for the insured part.
        many = deaths > _ONE_BY_ONE
        beyond = weights[many] * np.maximum(1 - exact[many].sum(axis=1), 0)
        x, a, b = deaths[many, None], a[many, None], b[many, None]
        shrink = (x - 1) / (x + a + b)
        ends = np.append(_ONE_BY_ONE + 0.5, (far[1:] + far[:-1]) / 2)
        survival = special().betainc(b * shrink, a * shrink, np.maximum(1 - ends / x, 0))
        given = survival[:, 1:] / np.maximum(survival[:, :1], 1e-300)
        chances[counts:] = _shared_out(beyond.sum(), beyond @ given)
    return chances
