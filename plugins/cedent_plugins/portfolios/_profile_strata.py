"""Years of a risk profile, given how large the largest claim of each is."""

import numpy as np

from cedent import kernels
from cedent.arrays import Array, Integers
from cedent.engine.losses import offsets_of
from cedent_plugins._maths.largest_claim import FirstClaims, Ladder
from cedent_plugins.portfolios._bands import Bands
from cedent_plugins.portfolios._claiming import Claims


class ProfileStrata:
    """Turns ordinary years into those whose largest claim had a given chance of being exceeded."""

    def __init__(self, bands: Bands) -> None:
        self._bands, self._costs = bands, bands.claims
        claiming, expected = np.flatnonzero(bands.frequency), bands.expected_claims
        chances = np.minimum(np.array([4, 1e-5]) / expected.sum(), 0.99)
        low, high = (self._exceeded_with(claiming, np.full(len(claiming), x)) for x in chances)
        ends = max(low.min(), 1e-9 * high.max()), high.max()
        trials = None if bands.several else bands.policies.astype(float)
        self._ladder = Ladder(self._above, ends, expected, trials)

    def given(
        self, stream: kernels.Stream, chances: Array, claims: Claims, amount: Array
    ) -> tuple[Claims, Array]:
        """The claims and their amounts, with each year's largest last."""
        first = self._ladder.search.first_claims(chances)
        years, exceeded = self._ladder.found(stream, first)
        band, kept = first.source[years], np.ones(len(amount), dtype=bool)
        if not self._bands.several:
            kept[self._displaced(stream, claims, first, years)] = False
        self._keep_below(stream, first, claims, amount, kept)

        counts = np.diff(claims.offsets)
        lost = np.searchsorted(claims.offsets, np.flatnonzero(~kept), "right") - 1
        counts -= np.bincount(lost, minlength=len(counts))
        ends = np.cumsum(counts)[years]
        counts[years] += 1
        amount = np.insert(amount[kept], ends, self._exceeded_with(band, exceeded))
        return Claims(np.insert(claims.band[kept], ends, band), offsets_of(counts)), amount

    def _displaced(
        self, stream: kernels.Stream, claims: Claims, first: FirstClaims, years: Integers
    ) -> Integers:
        """The rows of the policies that get the largest claim, since they can have no other."""
        rows = np.flatnonzero(claims.band == first.source.repeat(np.diff(claims.offsets)))
        starts = np.searchsorted(rows, claims.offsets)
        policy = stream.uniform(len(years)) * self._bands.policies[first.source[years]]
        places = starts[years] + policy.astype(np.int64)
        return rows[places[places < starts[years + 1]]]

    def _keep_below(
        self,
        stream: kernels.Stream,
        first: FirstClaims,
        claims: Claims,
        amount: Array,
        kept: np.ndarray,
    ) -> None:
        """Drop a Poisson claim that would outrank the largest. Any other policy is drawn again."""
        rows = kernels.rows_reaching(amount, claims.offsets, self._ladder.bars(first))
        rows = rows[kept[rows]]
        while len(rows):
            year, band = np.searchsorted(claims.offsets, rows, "right") - 1, claims.band[rows]
            rows = rows[self._ladder.come_earlier(stream, first, year, band, amount[rows])]
            again = 0 if self._bands.several else self._bands.frequency[claims.band[rows]]
            kept[rows] = stream.uniform(len(rows)) < again
            rows = rows[kept[rows]]
            amount[rows] = self._costs.draw(stream, claims.band[rows])

    def _above(self, amounts: Array) -> Array:
        """For each amount, each band's chance that a claim exceeds it."""
        costs = self._costs
        draws = np.array([costs.draw_for(each) for each in amounts.tolist()])
        for severity, rows in costs.by_severity():
            own = draws[:, rows]
            draws[:, rows] = severity.survival(own.ravel()).reshape(own.shape)
        chances = np.minimum(draws / np.maximum(costs.reaching, 1e-300), 1)
        if costs.cap is not None:
            chances *= amounts[:, None] < costs.cap
        return np.where(self._bands.frequency > 0, chances, 0)

    def _exceeded_with(self, bands: Integers, chances: Array) -> Array:
        """The cost that a claim of each band exceeds with its chance."""
        costs = self._costs
        amount, which = chances * costs.reaching[bands], costs.which[bands]
        order = np.argsort(which, kind="stable")
        for rows in np.split(order, np.flatnonzero(np.diff(which[order])) + 1):
            if len(rows):
                amount[rows] = costs.severities[which[rows[0]]].upper_quantile(amount[rows])
        if costs.scale is not None:
            amount *= costs.scale[bands]
        if costs.deductible is not None:
            amount = np.maximum(amount - costs.deductible[bands], 0)
        return amount if costs.cap is None else np.minimum(amount, costs.cap[bands])
