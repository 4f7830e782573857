"""The individual risk model, on bands of like policies or on single ones."""

import math
from collections.abc import Iterator, Sequence
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from cedent import kernels
from cedent.arrays import Array
from cedent.context import Context
from cedent.engine.losses import Block, Exposure, Level, Losses, offsets_of
from cedent.errors import Fault
from cedent.kinds.analysis import Findings
from cedent.kinds.distribution import Distribution
from cedent.kinds.evidence import Cover, Evidenced
from cedent.kinds.portfolio import Extremes, Sources
from cedent.kinds.stratified_portfolio import StratifiedPortfolio
from cedent.model import derived
from cedent.tables import Table
from cedent_plugins.distributions.counts import Poisson
from cedent_plugins.distributions.curve_tables import _CurveTable
from cedent_plugins.portfolios._bands import BandReader, Bands
from cedent_plugins.portfolios._by_row import SeverityByRow
from cedent_plugins.portfolios._claiming import Claims, CountedByBand, SkippedThrough, claiming
from cedent_plugins.portfolios._curve_doubts import curve_doubts
from cedent_plugins.portfolios._profile_strata import ProfileStrata
from cedent_plugins.portfolios._tails import huge_claims


class _Superposed:
    """Poisson claims: one count for the year, whose claims fall on the bands independently."""

    def __init__(self, expected: Array) -> None:
        self.count = Poisson(mean=math.fsum(expected))
        self.lookup = kernels.Lookup(expected if expected.any() else [1.0])

    def draw(self, stream: kernels.Stream, years: int) -> Claims:
        offsets = offsets_of(self.count.sample(stream, years))
        return Claims(self.lookup.draw(stream, int(offsets[-1])), offsets)


class RiskProfile(StratifiedPortfolio, Evidenced):
    """Bands of policies, or single ones, with their claims.

    One column says how many claims there are: claim_probability, for one a policy at most;
    claim_frequency, a policy's expected number; or loss_ratio, with premium. The others, if known,
    are: policies (1 by default); sum_insured, of one policy, or total_sum_insured, of the band;
    deductible, of each loss; premium, of the band; and fixed_loss, a certain loss that proportional
    and annual treaties share and per-claim layers do not see.

    With mbbefd, swiss_re or exposure_curve, a loss is a damage ratio times its sum insured.

    Example:
        type: risk_profile
        data:
          - {policies: 900, sum_insured: 2m, premium: 3m, claim_probability: 2%, mu: 10.5}
          - {policies: 40, sum_insured: 50m, premium: 2m, claim_probability: 5%, mu: 12.5}
        severity: {type: lognormal, mu: {column: mu}, sigma: 1.4}
    """

    data: Table
    """One row for each band or policy."""
    severity: SeverityByRow
    """The size of a loss from the ground up. `{column: NAME}` takes a parameter from the row."""
    cap_at_sum_insured: bool = True
    """Whether a claim stops at its policy's sum insured."""
    claims_per_policy: Literal["one", "several"] | None = None
    """At most `one` a year, or `several`, in Poisson numbers; by default one if that is enough."""
    sum_insured_includes_deductible: bool | None = None
    """If so, a policy pays at most their difference. By default it does for a damage ratio only."""
    claims_counted: Literal["ground_up", "above_deductible"] | None = None
    """Which losses claim_probability or claim_frequency counts; by default all: `ground_up`."""

    @model_validator(mode="after")
    def _read(self) -> Self:
        _ = self.bands.claims.sampler  # A severity that it cannot draw is refused early.
        return self

    @derived
    def bands(self) -> Bands:
        return BandReader(self).bands()

    @derived
    def _claiming(self) -> CountedByBand | SkippedThrough | _Superposed:
        if (bands := self.bands).several:
            return _Superposed(bands.expected_claims)
        return claiming(bands.policies, bands.frequency)

    def exposure(self) -> Exposure:
        return self.bands.exposure

    def rows_per_year(self) -> float:
        bands = self.bands
        return math.fsum(bands.expected_claims) + np.count_nonzero(bands.fixed_loss)

    def simulate(self, stream: kernels.Stream, years: int, level: Level) -> Block:
        claims = self._claiming.draw(stream, years)
        return self._block(stream, claims, claims.costs(stream, self.bands.claims), level)

    def simulate_given(self, stream: kernels.Stream, chances: Array, level: Level) -> Block:
        claims = self._claiming.draw(stream, len(chances))
        amount = claims.costs(stream, self.bands.claims)
        if self.bands.frequency.any():
            claims, amount = self._strata.given(stream, chances, claims, amount)
        return self._block(stream, claims, amount, level)

    @derived
    def _strata(self) -> ProfileStrata:
        return ProfileStrata(self.bands)

    def stratification_faults(self) -> Iterator[Fault]:
        return self._unless_drawn_as(RiskProfile)

    def expected_loss(self) -> float | None:
        bands = self.bands
        for kind in {type(each) for each in bands.claims.severities}:
            if kind.moment is Distribution.moment or kind.limited_mean is Distribution.limited_mean:
                return None
        claiming = bands.frequency > 0
        means = bands.expected_claims[claiming] * bands.claims.means[claiming]
        return math.fsum(means) + math.fsum(bands.fixed_loss)

    def _block(self, stream: kernels.Stream, claims: Claims, amount: Array, level: Level) -> Block:
        bands, years = self.bands, len(claims.offsets) - 1
        totals = kernels.sum_by_year(amount, claims.offsets) + np.sum(bands.fixed_loss)
        if level == "years":
            return Block(totals)
        if level == "bands" and claims.cells is not None:
            count = len(bands.policies)
            cells = kernels.sum_by_year(amount, claims.cells) + np.tile(bands.fixed_loss, years)
            band = np.tile(np.arange(count), years)
            return Block(totals, Losses(cells, np.arange(years + 1) * count, band))
        return Block(totals, self._in_order(stream, amount, claims))

    def _in_order(self, stream: kernels.Stream, amount: Array, claims: Claims) -> Losses:
        """Claims were drawn band by band, but use up an annual limit in random order."""
        losses = Losses(amount, claims.offsets, claims.band)
        year, years = losses.year, losses.years
        if len(fixed := np.flatnonzero(self.bands.fixed_loss)):
            band = np.tile(fixed, years)
            year = np.append(year, np.arange(years).repeat(len(fixed)))
            losses = Losses(
                np.append(amount, self.bands.fixed_loss[band]),
                claims.offsets,
                np.append(claims.band, band),
                claims=np.repeat([1, 0], [len(amount), len(band)]),
            )
        return losses.take(*kernels.order_by_year(year, years, stream.uniform(len(year))))

    def sources(self) -> Sources:
        bands = self.bands
        claiming = np.flatnonzero(bands.frequency).tolist()
        random = (bands.claims.source(bands.count(band), band) for band in claiming)
        return Sources(tuple(random), bands.fixed_loss)

    def evidence(self, covers: Sequence[Cover], context: Context) -> Findings:
        """That of tabulated curves, or of a fitted severity, which is the same for every band."""
        first = next(iter(self.bands.claims.severities), None)
        if isinstance(first, Evidenced) and not isinstance(first, _CurveTable):
            return first.evidence(covers, context)
        return Findings({}, warnings=curve_doubts(self.bands, covers))

    def extremes(self) -> list[Extremes]:
        claims = self.bands.claims
        if claims.cap is not None or not claims.severities:
            return []
        indices = np.array([severity.tail_index() for severity in claims.severities])
        return huge_claims(np.where(self.bands.frequency > 0, indices[claims.which], np.inf))
