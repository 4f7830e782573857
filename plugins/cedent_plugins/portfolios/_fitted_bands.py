"""Listings cut into bands by sum insured, and what a fit says of a band's claims."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cedent.arrays import Array, Integers
from cedent.kinds.distribution import Distribution
from cedent_plugins._maths.fitting.candidate import Candidate
from cedent_plugins._maths.fitting.likelihood import maximise
from cedent_plugins._maths.fitting.maximum import Failure, Maximum
from cedent_plugins._maths.fitting.observations import Observations, tally
from cedent_plugins.portfolios._listings import ERRORS_FOR_A_SLOPE, Listings, Risks

_POWERS = np.linspace(0, 1, 11)
_MOST_LEVELS = 10


@dataclass(frozen=True, eq=False)
class Band:
    label: str
    sum_insured: float
    premium: float | None
    losses: Array
    truncation: Array
    """For each of those, the least that would have been listed."""
    least: float
    """The claims that are modelled are those of at least this size."""
    risks: Risks
    scale: Array
    """For each of those, its claims as a multiple of those of the band's mean sum insured."""
    caps: Array
    fits: dict[str, Maximum | Failure]
    """Empty if it is too thin to fit."""

    def _reaching(self, fit: Maximum, amounts: Array) -> Array:
        """For each amount and sum insured, the policies times the chance that a loss reaches it."""
        sizes = amounts[:, None] / self.scale
        chances = fit.member.survival(sizes.ravel()).reshape(sizes.shape)
        return self.risks.count * chances * (amounts[:, None] <= self.caps)

    def _levels(self) -> tuple[Array, Array]:
        """The reporting levels and the claims listed from each. Very many are taken in groups."""
        levels, claims = tally(self.truncation, np.ones(len(self.truncation)))
        if len(levels) <= _MOST_LEVELS:
            return levels, claims
        groups = np.array_split(np.sort(self.truncation), min(5 * _MOST_LEVELS, len(levels)))
        return np.array([each.mean() for each in groups]), np.array([*map(len, groups)], float)

    def _rates(self, fit: Maximum) -> tuple[Array, Array]:
        """The reporting levels, and the losses a policy from the ground up that each stands for.

        This is the estimate of Horvitz and Thompson: a claim counts as one over its chance of
        being listed.
        """
        levels, claims = self._levels()
        reaching = self._reaching(fit, levels).sum(axis=1)
        return levels, np.divide(claims, reaching, out=0 * claims, where=reaching > 0)

    def claims(self, fit: Maximum | None, years: float = 1) -> Array:
        """Those expected of each sum insured. From the ground up, all policies claim alike."""
        if fit is None or not self.truncation.any():
            return self.risks.count * (len(self.losses) / self.risks.count.sum() / years)
        return self._rates(fit)[1].sum() * self._reaching(fit, np.array([self.least]))[0] / years

    def listed_above(self, fit: Maximum, amounts: Array) -> Array:
        """How many of the listed claims the fit expects above each amount."""
        levels, rates = self._rates(fit)
        above = self._reaching(fit, np.nextafter(amounts, math.inf)).sum(axis=1)
        return np.minimum(above[:, None], self._reaching(fit, levels).sum(axis=1)) @ rates

    def severities(self, fit: Maximum | None) -> tuple[list[Distribution], Integers]:
        """The laws of the claims before they are scaled, and which is that of each sum insured."""
        if fit is None or not self.least:
            return [fit.member] if fit else [], np.zeros(len(self.scale), dtype=np.int64)
        # A sum insured that has no claims borrows the law of the one with the most.
        claims = self.claims(fit)
        scale = np.where(claims > 0, self.scale, self.scale[claims.argmax()])
        floors, which = np.unique(self.least / scale, return_inverse=True)
        return [fit.law(floor) for floor in floors.tolist()], which


@dataclass(frozen=True, eq=False)
class Cutter:
    listings: Listings
    ends: Sequence[float]
    candidates: list[Candidate]
    years: float
    fewest_claims: int
    capped: bool

    @cached_property
    def _of_policy(self) -> Integers:
        return np.searchsorted(self.ends, self.listings.sums_insured)

    @cached_property
    def _of_claim(self) -> Integers:
        return np.searchsorted(self.ends, self.listings.sums_insured_of_claims)

    def _size(self, number: int) -> float:
        return float(self.listings.sums_insured[self._of_policy == number].mean())

    @cached_property
    def growth(self) -> float:
        """The power of the sum insured that claims grow with inside their bands, from 0 to 1."""
        if not self.listings.truncation.any():
            return self.listings.growth(self._of_claim)
        # Truncation flattens a least-squares slope, so the likelihood is profiled instead.
        best = np.max([self._profile(candidate) for candidate in self.candidates], axis=0)
        is_clear = best.max() > best[0] + ERRORS_FOR_A_SLOPE**2 / 2 > -math.inf
        return float(_POWERS[best.argmax()]) if is_clear else 0.0

    def _profile(self, candidate: Candidate) -> Array:
        """At each power, minus half the total AIC of the listed amounts."""
        scores, sums = np.zeros(len(_POWERS)), self.listings.sums_insured_of_claims
        for number in np.intersect1d(self._of_claim, self._of_policy).tolist():
            insured = sums[self._of_claim == number]
            for i, power in enumerate(_POWERS.tolist()):
                if (rows := self._observations(number, power)) is None or scores[i] == -math.inf:
                    continue
                fit = maximise(candidate, rows, quick=i > 0)
                jacobian = power * np.log(self._size(number) / insured[~rows.censored]).sum()
                scores[i] += jacobian - fit.aic / 2 if isinstance(fit, Maximum) else -math.inf
        return scores

    def _observations(self, number: int, growth: float) -> Observations | None:
        """A band's claims as those of its mean sum insured; None if they are too few to fit."""
        listings, claims = self.listings, self._of_claim == number
        losses, insured = listings.losses[claims], listings.sums_insured_of_claims[claims]
        factors = (self._size(number) / insured) ** growth
        if len(losses) < self.fewest_claims or np.ptp(at_mean := losses * factors) == 0:
            return None
        floors = np.where((levels := listings.truncation[claims]) > 0, levels * factors, -math.inf)
        floors = floors[:1] if np.all(floors == floors[0]) else floors
        is_total = (losses >= insured) & self.capped
        return Observations(at_mean, np.ones(len(losses)), is_total, floors, False)

    def bands(self) -> list[Band]:
        """Those that have policies."""
        return [self._band(number) for number in np.unique(self._of_policy).tolist()]

    def orphans(self) -> dict[str, int]:
        """The claims of each band that has no policy."""
        numbers = np.setdiff1d(self._of_claim, self._of_policy).tolist()
        return {self._labels[each]: int(np.sum(self._of_claim == each)) for each in numbers}

    @cached_property
    def _labels(self) -> list[str]:
        return [
            f"{low:,.10g} to {high:,.10g}" if high < math.inf else f"above {low:,.10g}"
            for low, high in itertools.pairwise((0, *self.ends, math.inf))
        ]

    def _band(self, number: int) -> Band:
        listings, size = self.listings, self._size(number)
        policies, claims = self._of_policy == number, self._of_claim == number
        paid = None if listings.premiums is None else listings.premiums[policies].sum()
        rows, risks = self._observations(number, self.growth), listings.risks(policies, claims)
        return Band(
            self._labels[number],
            size,
            paid and paid / self.years,
            listings.losses[claims],
            listings.truncation[claims],
            listings.least,
            risks,
            (risks.sum_insured / size) ** self.growth,
            risks.sum_insured * (1 if self.capped else np.inf),
            {each.name: maximise(each, rows) for each in self.candidates} if rows else {},
        )
