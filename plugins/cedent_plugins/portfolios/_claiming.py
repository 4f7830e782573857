"""Which bands' policies claim in each year, at a cost that follows the claims, not the policies."""

import math
from functools import cached_property, partial

import numpy as np

from cedent import kernels
from cedent.arrays import Array, Integers
from cedent.engine.losses import offsets_of
from cedent.kernels.bands import cap_by_band, lognormal_by_band, repeat_by_band
from cedent_plugins.distributions.counts import Binomial
from cedent_plugins.portfolios._policy_claims import PolicyClaims

_MOST_COUNTED_BANDS = 2000


class Claims:
    """Each claim's band, year after year."""

    cells: Integers | None = None
    """If claims stand band by band within a year, the offsets of each year's each band."""

    def __init__(self, band: Integers, offsets: Integers) -> None:
        self.band, self.offsets = band, offsets

    def costs(self, stream: kernels.Stream, terms: PolicyClaims) -> Array:
        """A draw of what each one costs."""
        return terms.draw(stream, self.band)


class _ClaimsInCells(Claims):
    """Their cells stand for their bands, which are listed only if someone asks."""

    cells: Integers

    def __init__(self, cells: Integers, bands: int) -> None:
        self.cells, self.offsets, self._bands = cells, cells[::bands].copy(), bands

    @cached_property
    def band(self) -> Integers:  # type: ignore[override]
        return repeat_by_band(np.arange(self._bands), self.cells)

    def costs(self, stream: kernels.Stream, terms: PolicyClaims) -> Array:
        if terms.deductible is not None:
            return super().costs(stream, terms)
        sampler, which = terms.sampler, terms.which
        cap = np.full(self._bands, math.inf) if terms.cap is None else terms.cap
        # The usual severity of a profile has a kernel that needs no list of the claims' bands.
        by_row = kernels.Stream.lognormal_by_row
        if isinstance(sampler, partial) and sampler.func is by_row and terms.scale is None:
            mu, sigma = (sampler.keywords[key][which] for key in ("mu", "sigma"))
            return lognormal_by_band(stream, self.cells, mu, sigma, cap)
        scale = np.ones(self._bands) if terms.scale is None else terms.scale
        return cap_by_band(
            sampler(stream, repeat_by_band(which, self.cells)), self.cells, scale, cap
        )


class CountedByBand:
    """A binomial count for each band and year."""

    def __init__(self, policies: Integers, probability: Array) -> None:
        pairs = zip(policies.tolist(), probability.tolist(), strict=True)
        tables = [Binomial(trials=n, probability=p).weights() for n, p in pairs]
        self.first = np.array([table[0] for table in tables if table])
        self.lookup = kernels.Lookup(*(table[1] for table in tables if table))

    def draw(self, stream: kernels.Stream, years: int) -> Claims:
        bands = len(self.first)
        counts = self.lookup.draw(stream, years).reshape(years, bands)
        counts += self.first
        return _ClaimsInCells(offsets_of(counts.ravel()), bands)


class SkippedThrough:
    """For many thin bands: leap from one claiming policy to the next.

    Policies with like probabilities form a pool. Geometric leaps through its policy-years find
    candidates at the pool's highest probability, and each is kept in proportion to its own.
    """

    def __init__(self, policies: Integers, probability: Array) -> None:
        self.probability = probability
        magnitude = np.where((probability > 0) & (policies > 0), np.frexp(probability)[1], 9)
        pools = (np.flatnonzero(magnitude == m) for m in np.unique(magnitude[magnitude < 9]))
        self.pools = [(bands, np.cumsum(policies[bands])) for bands in pools]

    def draw(self, stream: kernels.Stream, years: int) -> Claims:
        year, band = [np.empty(0, dtype=np.int64)], [np.empty(0, dtype=np.int64)]
        for bands, ends in self.pools:
            highest = float(self.probability[bands].max())
            found, policy = np.divmod(_successes(stream, years * int(ends[-1]), highest), ends[-1])
            single = len(bands) == ends[-1]
            candidates = bands[policy if single else np.searchsorted(ends, policy, "right")]
            kept = np.flatnonzero(
                stream.uniform(len(found)) * highest < self.probability[candidates]
            )
            year.append(found[kept])
            band.append(candidates[kept])
        order, offsets = kernels.order_by_year(np.concatenate(year), years)
        return Claims(np.concatenate(band)[order], offsets)


def _successes(stream: kernels.Stream, trials: int, probability: float) -> Integers:
    """Which of so many independent trials succeed."""
    rate = -float(kernels.log(1 - probability)) if probability > 1e-8 else probability
    found, last = [], -1.0
    while last < trials:
        expected = (trials - last) * probability
        gaps = np.floor(stream.exponential(int(expected + 4 * math.sqrt(expected)) + 1) / rate) + 1
        found.append(last + np.cumsum(gaps))
        last = found[-1][-1]
    positions = np.concatenate(found)
    return positions[: np.searchsorted(positions, trials)].astype(np.int64)


def claiming(policies: Integers, probability: Array) -> CountedByBand | SkippedThrough:
    expected = math.fsum(policies * probability)
    few_bands = len(policies) <= min(4 * expected + 64, _MOST_COUNTED_BANDS)
    return (CountedByBand if few_bands else SkippedThrough)(policies, probability)
