"""A risk profile built from listings of policies and claims."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from cedent.arrays import Array, Integers
from cedent.context import Context
from cedent.engine.losses import Block, Exposure, Level
from cedent.errors import Origin, SpecError, listed, refuse
from cedent.fields import Integer, NonNegative, Positive
from cedent.kernels import Stream
from cedent.kinds.analysis import Findings
from cedent.kinds.distribution import Distribution
from cedent.kinds.evidence import Cover, Evidenced
from cedent.kinds.portfolio import Extremes, Sources
from cedent.kinds.stratified_portfolio import StratifiedPortfolio
from cedent.model import Scope, derived, scope_of
from cedent.tables import Rows, Table
from cedent_plugins._maths.fitting.maximum import Failure, Maximum
from cedent_plugins._maths.large_claims import abrupt_start, missing_from_totals
from cedent_plugins.distributions._candidates import CandidateReader, WrittenCandidates
from cedent_plugins.distributions._evidence import Evidence, is_rejected
from cedent_plugins.portfolios._bands import Bands
from cedent_plugins.portfolios._by_row import SeverityByRow
from cedent_plugins.portfolios._fitted_bands import Band, Cutter
from cedent_plugins.portfolios._listings import Listings
from cedent_plugins.portfolios.risk_profile import RiskProfile


class FittedProfile(StratifiedPortfolio, Evidenced):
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
    """A row for each claim: loss, and either sum_insured or the policy (and year) that has it.

    A column truncated_below gives each row's own reporting level.
    """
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
    truncated_below: NonNegative | None = None
    """Claims were listed only from this size up. The fits allow for that, and model just those."""
    claims_per_policy: Literal["one", "several"] | None = None
    """At most `one` a year, or `several`, in Poisson numbers; by default one if that is enough."""

    @model_validator(mode="after")
    def _build(self) -> Self:
        if any(low >= high for low, high in itertools.pairwise(self.bands)):
            raise SpecError(self.fault("must rise; sort them, and give each once", "bands"))
        _ = self.profile
        return self

    @derived
    def _listings(self) -> Listings:
        return Listings.read(self.policies, self.claims, self.truncated_below)

    @property
    def period(self) -> float:
        return self.years or self._listings.years

    @derived
    def _cutter(self) -> Cutter:
        reader = CandidateReader(scope_of(self), truncated_below=self._listings.least or None)
        candidates = reader.read_all(self.candidates, self)
        refuse(
            self.fault(f"{each.name} is for counts; choose a family of sizes", "candidates", i)
            for i, each in enumerate(candidates)
            if each.discrete
        )
        terms = self.period, self.fewest_claims, self.cap_at_sum_insured
        return Cutter(self._listings, self.bands, candidates, *terms)

    @derived
    def cut_bands(self) -> list[Band]:
        remedy = "list its policies, or check the claims' sums insured"
        refuse(
            self.fault(f"the band {label} has {count:,} claims on 0 policies; {remedy}", "claims")
            for label, count in self._cutter.orphans().items()
        )
        return self._cutter.bands()

    @derived
    def several(self) -> bool:
        """Whether a policy may have several claims a year."""
        crowded = [band for band in self.cut_bands if self._is_crowded(band)]
        if self.claims_per_policy == "one":
            refuse(
                self.fault(
                    f"the band {band.label} has {self._claims_of(band).sum():,.0f} claims on "
                    f"{band.risks.count.sum():,} policies; list each policy once a year, or remove "
                    "claims_per_policy: one",
                    "claims",
                )
                for band in crowded
            )
        return self.claims_per_policy == "several" or bool(crowded)

    def _is_crowded(self, band: Band) -> bool:
        return bool(np.any(self._claims_of(band) > band.risks.count * (1 + 1e-9)))

    def _claims_of(self, band: Band) -> Array:
        """Those that are expected of each sum insured over the whole period."""
        return band.claims(self.fit_of(band))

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
        if growth := self._cutter.growth:
            notes.append(
                f"claims grow as the sum insured to the power {growth:.2f}, and each band's "
                "fit is that of a policy with its mean sum insured"
            )
        notes += self._said_of_counts()
        if self._listings.is_pooled:
            notes.append("policies whose sums insured lie within 2% of each other take their mean")
        if self.years is None and self._listings.years == 1 < self._listings.years_of_claims:
            scope.warnings().append(
                f"the claims are of {self._listings.years_of_claims} years, but the policies name "
                "none, so all count as one year's and the losses may be far too high; give years, "
                "and list each policy once for each year"
            )
        severities, which = list[Distribution](), list[Integers]()
        for band in bands:
            own, of_risk = band.severities(self.fit_of(band))
            which.append(len(severities) + of_risk if own else 0 * of_risk)
            severities += own
        terms: dict[str, Any] = {"data": [row for band in bands for row in self._rows(band)]}
        terms["severity"] = _ByBand((severities, np.concatenate(which)))
        terms["cap_at_sum_insured"] = self.cap_at_sum_insured
        terms["scales"] = np.concatenate([band.scale for band in bands]) if growth else None
        return scope.validate(_ScaledProfile, terms, self.origin())

    def _said_of_counts(self) -> Iterator[str]:
        listings = self._listings
        if self.several and not self.claims_per_policy:
            yield "a band has more claims than policies, so a policy may have several (Poisson)"
        elif listings.has_repeats and not self.claims_per_policy:
            yield (
                "some policies have several claims in a year, but the model gives each at most "
                "one; claims_per_policy: several keeps the mean and widens the spread"
            )
        if listings.truncation.any():
            which = (
                f"only claims of {listings.least:,.10g} or more" if listings.least else "all claims"
            )
            yield f"the fits allow for claims too small to list, and {which} are modelled"
        if listings.truncation.max() > listings.least:
            whole = sum(self._claims_of(band).sum() for band in self.cut_bands)
            yield (
                f"some rows have a higher truncated_below, so by the fits the "
                f"{len(listings.losses):,} listed claims stand for {whole:,.0f}"
            )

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

    @property
    def _rate_column(self) -> str:
        return "claim_frequency" if self.several else "claim_probability"

    def row_of(self, band: Band) -> dict[str, Any]:
        """The band as a whole, in the columns of a risk profile."""
        fitted, years = self.fit_of(band) is not None, self.period
        claims = round(float(self._claims_of(band).sum()), 9) / years
        policies = max(round(band.risks.count.sum() / years), 1)
        policies = policies if self.several else max(policies, math.ceil(claims))
        return {
            "policies": policies,
            "sum_insured": band.sum_insured,
            **({} if band.premium is None else {"premium": band.premium}),
            self._rate_column: claims / policies if fitted else 0.0,
            "fixed_loss": 0.0 if fitted else float(band.losses.sum()) / years,
        }

    def _rows(self, band: Band) -> list[dict[str, Any]]:
        """A row of the risk profile for each sum insured."""
        risks, years, fit = band.risks, self.period, self.fit_of(band)
        claims, fitted = band.claims(fit, years), fit is not None
        fewest = 1 if self.several else np.ceil(claims)
        policies = np.maximum(np.round(risks.count / years), fewest).clip(1)
        columns = {
            "policies": policies.astype(np.int64),
            "sum_insured": risks.sum_insured,
            **({} if risks.premium is None else {"premium": risks.premium / years}),
            self._rate_column: claims / policies * fitted,
            "fixed_loss": risks.loss / years * (not fitted),
        }
        cells = zip(*(column.tolist() for column in columns.values()), strict=True)
        return [dict(zip(columns, row, strict=True)) for row in cells]

    def expected_loss_of(self, band: Band) -> float:
        """In one year."""
        first = sum(len(each.scale) for each in self.cut_bands[: self.cut_bands.index(band)])
        bands, rows = self.profile.bands, slice(first, first + len(band.scale))
        if self.fit_of(band) is None:
            return float(band.losses.sum()) / self.period
        return float(bands.expected_claims[rows] @ bands.claims.means[rows])

    def evidence(self, covers: Sequence[Cover], context: Context) -> Findings:
        fits = [(band, fit) for band in self.cut_bands if (fit := self.fit_of(band))]

        def expected(x: Array) -> Array:
            return sum((band.listed_above(fit, x) for band, fit in fits), np.zeros_like(x))

        losses, remedy = self._listings.losses, "try other bands or candidates"
        if not self._listings.truncation.any() and (start := abrupt_start(losses)):
            remedy = f"the claims begin abruptly at {start:,.0f}, so give truncated_below"
            remedy += " if smaller ones were not listed"
        evidence = Evidence("the fit by band", losses, np.ones(len(losses)), expected, remedy)
        found = evidence.findings(covers)
        if not found.warnings and (wrong := [b.label for b, fit in fits if is_rejected(fit)]):
            found.warnings.append(
                f"the {self._family} is rejected by the claims of the band {listed(wrong, 3)} "
                f"(Anderson-Darling test), so every figure that rests on it is in doubt; {remedy}"
            )
        least, source = self._listings.least, "the fitted profile"
        if under := [c.name for c in covers if c.layer and c.layer[0] < least * (1 - 1e-9)]:
            found.warnings.append(
                f"the layer {under[0]} starts below {least:,.10g}, and {source} knows no smaller "
                "claim, so the layer's price is too low; list the claims from its retention up"
            )
        else:
            missing = missing_from_totals(least, float(losses.mean()), covers, source)
            found.warnings += missing.warnings
            found.notes += missing.notes
        return found

    def simulate(self, stream: Stream, years: int, level: Level) -> Block:
        return self.profile.simulate(stream, years, level)

    def simulate_given(self, stream: Stream, chances: Array, level: Level) -> Block:
        return self.profile.simulate_given(stream, chances, level)

    def expected_loss(self) -> float | None:
        return self.profile.expected_loss()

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
