"""A risk profile built from listings of policies and claims."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from cedent.arrays import Array, Integers
from cedent.context import Context
from cedent.engine.losses import Block, Exposure, Level
from cedent.errors import Origin, SpecError, listed, refuse
from cedent.fields import Integer, Positive
from cedent.kernels import Stream
from cedent.kinds.analysis import Findings
from cedent.kinds.distribution import Distribution
from cedent.kinds.evidence import Cover, Evidenced
from cedent.kinds.portfolio import Extremes, Portfolio, Sources
from cedent.model import Scope, derived, scope_of
from cedent.tables import Rows, Table
from cedent_plugins._maths.fitting.candidate import Candidate
from cedent_plugins._maths.fitting.likelihood import maximise
from cedent_plugins._maths.fitting.maximum import Failure, Maximum
from cedent_plugins._maths.fitting.observations import Observations
from cedent_plugins.distributions._candidates import CandidateReader, WrittenCandidates
from cedent_plugins.distributions._evidence import Evidence, is_rejected
from cedent_plugins.portfolios._bands import Bands
from cedent_plugins.portfolios._by_row import SeverityByRow
from cedent_plugins.portfolios._listings import Listings, Risks
from cedent_plugins.portfolios.risk_profile import RiskProfile


@dataclass(frozen=True, eq=False)
class Band:
    label: str
    policies: int
    """In one year."""
    sum_insured: float
    premium: float | None
    losses: Array
    risks: Risks
    scale: Array
    """For each of those, its claims as a multiple of those of the band's mean sum insured."""
    fits: dict[str, Maximum | Failure]
    """Empty if it is too thin to fit."""


class FittedProfile(Portfolio, Evidenced):
    """Policies cut into bands by sum insured, with the claims of each band fitted on their own.

    It then runs as a risk_profile, in which each policy keeps its own sum insured. Where claims
    grow with the sum insured inside a band, so do the model's. One family serves all bands: the
    candidate with the lowest total AIC. A band that is too thin to fit enters as a certain loss,
    which per-claim layers do not see. The analysis band_fits shows the fits.

    Example:
        type: fitted_profile
        policies: [{sum_insured: 1m}, {sum_insured: 2m}, {sum_insured: 2m}, {sum_insured: 9m}]
        claims:
          - {sum_insured: 1m, loss: 20k}
          - {sum_insured: 2m, loss: 45k}
          - {sum_insured: 2m, loss: 300k}
        bands: [5m]
        fewest_claims: 3
    """

    policies: Table
    """A row for each policy in each year: sum_insured and, if known, premium, policy and year."""
    claims: Table
    """A row for each claim: loss, and either sum_insured or the policy (and year) that has it."""
    bands: Annotated[tuple[Positive, ...], Field(max_length=1000)]
    """The sums insured at which bands end, rising. The last band holds all above."""
    years: Positive | None = None
    """How many years the listings cover; by default as many as the policies name, or else 1."""
    candidates: WrittenCandidates = ("lognormal", "gamma", "weibull", "exponential")
    """The families to try, written as in a fit."""
    fewest_claims: Annotated[Integer, Field(ge=3)] = 10
    """A band with fewer is too thin to fit."""
    cap_at_sum_insured: bool = True
    """Whether a claim stops at its sum insured. A listed one that reaches it is then censored."""

    @model_validator(mode="after")
    def _build(self) -> Self:
        if any(low >= high for low, high in itertools.pairwise(self.bands)):
            raise SpecError(self.fault("must rise; sort them, and give each once", "bands"))
        _ = self.profile
        return self

    @derived
    def _listings(self) -> Listings:
        return Listings.read(self.policies, self.claims)

    @property
    def period(self) -> float:
        return self.years or self._listings.years

    @derived
    def _growth(self) -> float:
        listings = self._listings
        return listings.growth(np.searchsorted(self.bands, listings.sums_insured_of_claims))

    @derived
    def cut_bands(self) -> list[Band]:
        candidates = CandidateReader(scope_of(self)).read_all(self.candidates, self)
        refuse(
            self.fault(f"{each.name} is for counts; choose a family of sizes", "candidates", i)
            for i, each in enumerate(candidates)
            if each.discrete
        )
        return self._cut(self._listings, self.period, candidates)

    @derived
    def profile(self) -> RiskProfile:
        bands, years, scope = self.cut_bands, self.period, scope_of(self)
        notes = scope.notes()
        notes.append(f"the listings are taken to cover {years:g} year{'' if years == 1 else 's'}")
        for band in bands:
            if fit := self.fit_of(band):
                notes.append(f"the band {band.label} has {len(band.losses):,} claims: {fit}")
                notes += [f"the band {band.label}: {doubt}" for doubt in fit.cautions()]
            elif len(band.losses):
                notes.append(
                    f"the band {band.label} has no fit to its {len(band.losses):,} claims, so they "
                    "enter as a certain loss, which per-claim layers do not see"
                )
            else:
                notes.append(f"the band {band.label} has had no claim, so it never has one")
        if self._growth:
            notes.append(
                f"claims grow as the sum insured to the power {self._growth:.2f}, and each band's "
                "fit is that of a policy with its mean sum insured"
            )
        if self._listings.is_pooled:
            notes.append("policies whose sums insured lie within 2% of each other take their mean")
        if self.years is None and self._listings.years == 1 < self._listings.years_of_claims:
            scope.warnings().append(
                f"the claims are of {self._listings.years_of_claims} years, but the policies name "
                "none, so all count as one year's and the losses may be far too high; give years, "
                "and list each policy once for each year"
            )
        fits = [self.fit_of(band) for band in bands]
        sizes = [len(band.risks.count) for band in bands]
        which = np.repeat(np.cumsum([fit is not None for fit in fits]) - 1, sizes).clip(0)
        severity = _ByBand(([fit.member for fit in fits if fit], which))
        terms: dict[str, Any] = {"data": [row for band in bands for row in self._rows(band)]}
        terms["severity"] = severity
        terms["cap_at_sum_insured"] = self.cap_at_sum_insured
        terms["scales"] = np.concatenate([band.scale for band in bands]) if self._growth else None
        return scope.validate(_ScaledProfile, terms, self.origin())

    def _cut(self, listings: Listings, years: float, candidates: list[Candidate]) -> list[Band]:
        of_policy = np.searchsorted(self.bands, listings.sums_insured)
        of_claim = np.searchsorted(self.bands, listings.sums_insured_of_claims)
        bands, faults = [], []
        for number, (low, high) in enumerate(itertools.pairwise((0, *self.bands, math.inf))):
            label = f"{low:,.10g} to {high:,.10g}" if high < math.inf else f"above {low:,.10g}"
            policies, claims = of_policy == number, of_claim == number
            count, losses = int(policies.sum()), listings.losses[claims]
            if len(losses) > count:
                problem = f"the band {label} has {len(losses):,} claims on {count:,} policies"
                remedy = "list each policy once a year, with one claim at most"
                faults.append(self.fault(f"{problem}; {remedy}", "claims"))
            elif count:
                paid = None if listings.premiums is None else listings.premiums[policies].sum()
                size = float(listings.sums_insured[policies].mean())
                yearly = max(round(count / years), math.ceil(len(losses) / years), 1)
                insured = listings.sums_insured_of_claims[claims]
                at_mean = losses * (size / insured) ** self._growth
                fits = self._fits(at_mean, losses >= insured, candidates)
                risks = listings.risks(policies, claims)
                scale = (risks.sum_insured / size) ** self._growth
                premium = paid and paid / years
                bands.append(Band(label, yearly, size, premium, losses, risks, scale, fits))
        refuse(faults)
        return bands

    def _fits(
        self, losses: Array, is_total: Any, candidates: list[Candidate]
    ) -> dict[str, Maximum | Failure]:
        if len(losses) < self.fewest_claims or losses.min() == losses.max():
            return {}
        total = is_total & self.cap_at_sum_insured
        rows = Observations(losses, np.ones(len(losses)), total, np.array([-math.inf]), False)
        return {each.name: maximise(each, rows) for each in candidates}

    @derived
    def _family(self) -> str:
        """Of the candidates that fit every band that any fits, the best."""
        bands = self.cut_bands
        scores = [
            {name: fit.aic for name, fit in band.fits.items() if isinstance(fit, Maximum)}
            for band in bands
        ]
        scores = [each for each in scores if each]
        if scores and (names := [name for name in scores[0] if all(name in s for s in scores)]):
            return min(names, key=lambda name: sum(each[name] for each in scores))
        reasons = [
            f"for {name} in the band {band.label}, {fit.reason}"
            for band in bands
            for name, fit in band.fits.items()
            if isinstance(fit, Failure)
        ]
        if not reasons:
            problem = f"no band has {self.fewest_claims} claims that differ"
            raise SpecError(self.fault(f"{problem}; widen them, or lower fewest_claims", "bands"))
        problem = f"no candidate fits all bands: {'; '.join(reasons[:4])}"
        raise SpecError(self.fault(f"{problem}; try another, or widen the bands", "candidates"))

    def fit_of(self, band: Band) -> Maximum | None:
        fit = band.fits.get(self._family)
        return fit if isinstance(fit, Maximum) else None

    def row_of(self, band: Band) -> dict[str, Any]:
        """The band as a whole, in the columns of a risk profile."""
        fitted = self.fit_of(band) is not None
        return {
            "policies": band.policies,
            "sum_insured": band.sum_insured,
            **({} if band.premium is None else {"premium": band.premium}),
            "claim_probability": len(band.losses) / self.period / band.policies if fitted else 0.0,
            "fixed_loss": 0.0 if fitted else float(band.losses.sum()) / self.period,
        }

    def _rows(self, band: Band) -> list[dict[str, Any]]:
        """A row of the risk profile for each sum insured. Every policy is as likely to claim."""
        risks, years, fitted = band.risks, self.period, self.fit_of(band) is not None
        claims = risks.count * (len(band.losses) / risks.count.sum() / years)
        policies = np.maximum(np.round(risks.count / years), np.ceil(claims)).clip(1)
        columns = {
            "policies": policies.astype(np.int64),
            "sum_insured": risks.sum_insured,
            **({} if risks.premium is None else {"premium": risks.premium / years}),
            "claim_probability": claims / policies * fitted,
            "fixed_loss": risks.loss / years * (not fitted),
        }
        cells = zip(*(column.tolist() for column in columns.values()), strict=True)
        return [dict(zip(columns, row, strict=True)) for row in cells]

    def expected_loss_of(self, band: Band) -> float:
        """In one year."""
        if (fit := self.fit_of(band)) is None:
            return float(band.losses.sum()) / self.period
        means = band.scale * fit.member.limited_mean(self._caps(band) / band.scale)
        return float(np.average(means, weights=band.risks.count)) * len(band.losses) / self.period

    def _caps(self, band: Band) -> Array:
        return band.risks.sum_insured * (1 if self.cap_at_sum_insured else np.inf)

    def evidence(self, covers: Sequence[Cover], context: Context) -> Findings:
        fits = [(band, fit) for band in self.cut_bands if (fit := self.fit_of(band))]

        def expected(x: Array) -> Array:
            counts = np.zeros_like(x)
            for band, fit in fits:
                sizes = x[:, None] / band.scale
                chances = fit.member.survival(sizes.ravel()).reshape(sizes.shape)
                chances = chances * (x[:, None] < self._caps(band))
                counts += len(band.losses) * np.average(chances, 1, band.risks.count)
            return counts

        losses, remedy = self._listings.losses, "try other bands or candidates"
        evidence = Evidence("the fit by band", losses, np.ones(len(losses)), expected, remedy)
        found = evidence.findings(covers)
        if not found.warnings and (wrong := [b.label for b, fit in fits if is_rejected(fit)]):
            found.warnings.append(
                f"the {self._family} is rejected by the claims of the band {listed(wrong, 3)} "
                f"(Anderson-Darling test), so every figure that rests on it is in doubt; {remedy}"
            )
        return found

    def simulate(self, stream: Stream, years: int, level: Level) -> Block:
        return self.profile.simulate(stream, years, level)

    def rows_per_year(self) -> float:
        return self.profile.rows_per_year()

    def exposure(self) -> Exposure:
        return self.profile.exposure()

    def extremes(self) -> list[Extremes]:
        return self.profile.extremes()

    def sources(self) -> Sources:
        return self.profile.sources()


class _ScaledProfile(RiskProfile):
    """A risk profile in which each row's claims are a multiple of its severity."""

    type_name = "risk_profile"

    scales: tuple[float, ...] | None

    @derived
    def bands(self) -> Bands:
        bands, scale = super().bands, None if self.scales is None else np.array(self.scales)
        return replace(bands, claims=replace(bands.claims, scale=scale))


class _ByBand(SeverityByRow):
    """Ready-made severities, one for each band that has a fit, and which is each row's."""

    def columns(self) -> list[str]:
        return []

    def members(
        self, rows: Rows, needed: Any, scope: Scope, origin: Origin
    ) -> tuple[list[Distribution], Integers]:
        severities, which = self.written
        return severities, which
