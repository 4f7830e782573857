"""A risk profile's table, read into bands with their claims."""

from dataclasses import dataclass
from typing import Any, Literal, Protocol, cast

import numpy as np

from cedent.arrays import Array, Integers
from cedent.engine.losses import Exposure
from cedent.engine.terms import HIGHEST_LOSS_RATIO
from cedent.errors import SpecError, listed, refuse
from cedent.kinds.distribution import Distribution
from cedent.model import Model, scope_of
from cedent.tables import Column, Rows, Table, Unread
from cedent_plugins._maths.unread import DEDUCTIBLE, LIMIT, SHARE
from cedent_plugins.distributions.counts import Binomial, Poisson
from cedent_plugins.distributions.mbbefd import is_damage_ratio
from cedent_plugins.portfolios._by_row import SeverityByRow
from cedent_plugins.portfolios._policy_claims import PolicyClaims

Basis = Literal["claim_probability", "loss_ratio", "claim_frequency"]
_BASES: tuple[Basis, ...] = ("claim_probability", "loss_ratio", "claim_frequency")
"""The columns that may say how many claims there are. The first that a table has is used."""

_OPTIONAL_AMOUNT = Column(required=False, blanks=True, minimum=0, money=True)
_COLUMNS = {
    "policies": Column("integer", required=False, minimum=0, maximum=1e9),
    "claim_probability": Column(required=False, minimum=0, maximum=1),
    "loss_ratio": Column(required=False, minimum=0),
    "sum_insured": Column(required=False, minimum=0, money=True),
    "total_sum_insured": Column(required=False, minimum=0, money=True),
    "premium": Column(required=False, minimum=0, money=True),
    "fixed_loss": _OPTIONAL_AMOUNT,
}
_ONE_EACH = "a row is one policy (columns: {policies: HEADER} reads their number)"
_COUNTS = (
    Unread(r"^(risks|count)$|(number|no) of (risks|policies)|policy count", _ONE_EACH),
    Unread(".*", _ONE_EACH, of_counts=True),
)
_MOST_CLAIMS_A_POLICY = 100
"""A loss ratio that takes more is more likely to be in other units than the severity."""


@dataclass(frozen=True, eq=False)
class Bands:
    """A profile's table as read: one entry for each band."""

    policies: Integers
    frequency: Array
    """A policy's expected claims in a year. Losses within a deductible are not among them."""
    several: bool
    """Whether a policy's claims are Poisson. If not, it has one or none."""
    claims: PolicyClaims
    fixed_loss: Array
    exposure: Exposure
    basis: Basis

    @property
    def expected_claims(self) -> Array:
        return self.policies * self.frequency

    def count(self, band: int) -> Distribution:
        """The number of a band's claims in a year."""
        policies, frequency = int(self.policies[band]), float(self.frequency[band])
        if self.several:
            return Poisson(mean=policies * frequency)
        return Binomial(trials=policies, probability=frequency)


class _Terms(Protocol):
    """The keys of a risk profile."""

    data: Table
    severity: SeverityByRow
    cap_at_sum_insured: bool
    claims_per_policy: str | None
    sum_insured_includes_deductible: bool | None
    claims_counted: str | None


class BandReader:
    """Reads a profile's table, and notes each convention that moves a figure."""

    def __init__(self, profile: Model) -> None:
        self.model, self.profile, scope = profile, cast(_Terms, profile), scope_of(profile)
        self.notes, self.warnings = scope.notes(), scope.warnings()
        self.basis = self._basis()
        self.rows = rows = self._rows()
        self.policies = rows.get("policies", np.ones(rows.count, dtype=np.int64))
        self.given = self._expected_losses() if self.basis == "loss_ratio" else rows[self.basis]
        self.has_claims = (self.policies > 0) & (self.given > 0)

    def bands(self) -> Bands:
        profile, rows = self.profile, self.rows
        severities, which = profile.severity.members(
            rows, self.has_claims, scope_of(self.model), self.model.origin("severity")
        )
        ratios = any(map(is_damage_ratio, severities))
        sum_insured = self._sum_insured(ratios)
        claims = PolicyClaims(severities, which, *self._terms(sum_insured, ratios))
        frequency = self._frequency(claims)
        fixed_loss = np.nan_to_num(rows.get("fixed_loss", np.zeros(rows.count)))
        exposure = Exposure(sum_insured, rows.get("premium"))
        several = self._has_several(frequency)
        return Bands(self.policies, frequency, several, claims, fixed_loss, exposure, self.basis)

    def _error(self, message: str, key: str = "data") -> SpecError:
        return SpecError(self.model.fault(message, key))

    def _refuse_rows(self, wrong: Any, problem: str) -> None:
        refuse(self.rows.faults(wrong & self.has_claims, lambda _: problem))

    def _basis(self) -> Basis:
        data = self.profile.data
        given = [name for name in _BASES if data.has(name) or name in data.columns]
        if given[1:]:
            self.notes.append(f"{given[1]} is not used, as {given[0]} is given")
        return given[0] if given else _BASES[0]

    def _rows(self) -> Rows:
        data, columns = self.profile.data, dict(_COLUMNS)
        parameters = dict.fromkeys(self.profile.severity.columns(), Column(blanks=True))
        converted = data.exchange_rates or data.scale not in (None, 1)
        if converted and parameters.keys() - _COLUMNS.keys() and not isinstance(data.scale, dict):
            problem = f"the severity reads {listed(parameters)}, which may or may not be amounts"
            remedy = "name every column of amounts, as in scale: {sum_insured: 1000}"
            raise self._error(f"{problem}; {remedy}")
        if self.basis == "claim_frequency" or "claim_frequency" in data.columns:
            columns["claim_frequency"] = Column(required=False, minimum=0)
        if "deductible" in parameters:
            self.notes.append("the severity reads the column deductible, so it is not taken off")
        else:
            columns["deductible"] = _OPTIONAL_AMOUNT
        # Under a loss ratio, Poisson claims do not depend on the number of policies.
        by_premium = self.basis == "loss_ratio" and self.profile.claims_per_policy == "several"
        counts = () if data.has("policies") or by_premium else _COUNTS
        rows = data.read(parameters | columns, [DEDUCTIBLE, LIMIT, SHARE, *counts])
        if self.basis not in rows:
            problem = "has no column claim_probability or loss_ratio, nor claim_frequency"
            remedy = "add one, or name it with columns: {claim_probability: HEADER}"
            raise self._error(f"{problem}; {remedy}")
        return rows

    def _expected_losses(self) -> Array:
        if "premium" not in (rows := self.rows):
            raise self._error("has a loss_ratio but no column premium; add one")
        losses, premium = rows["loss_ratio"] * rows["premium"], rows["premium"].sum()
        if losses.sum() > HIGHEST_LOSS_RATIO * premium:
            problem = f"has an overall loss_ratio of {losses.sum() / premium:,.0%}"
            raise self._error(f"{problem}; write 60% or 0.6 for sixty per cent")
        return losses

    def _sum_insured(self, ratios: bool) -> Array | None:
        rows, policies = self.rows, self.policies
        each, total = rows.get("sum_insured"), rows.get("total_sum_insured")
        if total is not None:
            mean = total / np.maximum(policies, 1)
            if each is not None:
                differs = (policies > 0) & ~np.isclose(each, mean, rtol=1e-3)
                problem = "sum_insured is not total_sum_insured / policies; correct or remove one"
                refuse(rows.faults(differs, lambda _: problem))
            each = mean
        if each is None:
            problem = "has no column sum_insured or total_sum_insured"
            if ratios:
                remedy = "add one, or give the severity as a distribution of amounts"
                raise self._error(f"{problem} for the damage ratio; {remedy}")
            if self.profile.cap_at_sum_insured:
                remedy = "add one, name it with columns, or write cap_at_sum_insured: false"
                raise self._error(f"{problem} to cap claims at; {remedy}")
            return None
        self._refuse_rows(each == 0, "the sum insured is 0, but this row has claims; fill it in")
        return each

    def _deductible(self) -> Array | None:
        profile = self.profile
        if "deductible" in self.rows and "deductible" not in profile.severity.columns():
            deductible = np.nan_to_num(self.rows["deductible"])
            return deductible if deductible.any() else None
        for key in ("sum_insured_includes_deductible", "claims_counted"):
            if getattr(profile, key) is not None:
                raise self._error(
                    "the table has no column deductible; add one, or remove this", key
                )
        return None

    def _terms(
        self, sum_insured: Array | None, ratios: bool
    ) -> tuple[Array | None, Array | None, Array | None]:
        """Each row's scale, cap and deductible."""
        capped, deductible = self.profile.cap_at_sum_insured, self._deductible()
        # A row with no claims may have no sum insured, and must still be safe to divide by.
        value = limit = None if sum_insured is None else np.where(sum_insured > 0, sum_insured, 1)
        if deductible is not None and value is not None and (capped or ratios):
            stated = self.profile.sum_insured_includes_deductible
            if includes := ratios if stated is None else stated:
                self._refuse_rows(
                    deductible >= value,
                    "the deductible is not below the sum insured, so nothing is ever paid; if the "
                    "cover lies above it, write sum_insured_includes_deductible: false",
                )
                limit = np.maximum(value - deductible, 0)
            else:
                value = value + deductible
            self.notes.append(_said_of_limits(includes, ratios))
            if (shares := (deductible > 0) & (deductible < 1) & (value >= 1000)).any():
                self.warnings.append(
                    f"the deductible is an amount, but is under 1 on {self.rows.name_rows(shares)}"
                    ", so almost nothing is taken off; if it is a percentage, give the amount"
                )
        elif deductible is not None:
            if self.profile.sum_insured_includes_deductible is not None:
                problem = "claims are not capped, so this changes nothing; remove it"
                raise self._error(problem, "sum_insured_includes_deductible")
            self.notes.append("the deductible comes off each loss, and the rest is paid in full")
        return value if ratios else None, limit if capped else None, deductible

    def _frequency(self, claims: PolicyClaims) -> Array:
        given, counted = np.where(self.has_claims, self.given, 0), self.profile.claims_counted
        if self.basis == "loss_ratio" and counted:
            raise self._error("a loss_ratio counts no claims; remove this", "claims_counted")
        if claims.deductible is not None:
            if self.basis != "loss_ratio" and counted != "above_deductible":
                self.notes.append(
                    f"{self.basis} counts losses from the ground up, including those within the "
                    "deductible; if it counts only paid claims, write claims_counted: "
                    "above_deductible"
                )
                return given * claims.reaching
            self._refuse_rows(
                claims.reaching < 1e-9,
                "this row has claims, but the severity almost never exceeds its deductible; check "
                "that both are in the same unit",
            )
        if self.basis != "loss_ratio":
            return given
        if claims.deductible is not None:
            self.notes.append("loss_ratio is of what the policies pay, net of their deductibles")
        endless = (
            "a loss_ratio needs claims with a finite mean; cap them, or give claim_probability"
        )
        self._refuse_rows(np.isinf(claims.means), endless)
        self._refuse_rows(
            claims.means == 0, "a loss_ratio needs claims above 0; check the severity"
        )
        return np.divide(given, self.policies * claims.means, out=given, where=given > 0)

    def _has_several(self, frequency: Array) -> bool:
        """As the key or the column says, or else if one claim a policy is too few for some row."""
        rows, stated = self.rows, self.profile.claims_per_policy
        if self.basis != "loss_ratio":
            several = self.basis == "claim_frequency"
            if stated and (stated == "several") != several:
                column = "claim_probability" if several else "claim_frequency"
                problem = f"{stated} needs the column {column}, and the table has {self.basis}"
                raise self._error(f"{problem}; rename it, or remove this", "claims_per_policy")
            return several
        if stated == "one":
            refuse(
                rows.faults(
                    frequency > 1,
                    lambda row: (
                        f"this loss_ratio takes {frequency[row]:.3g} claims a policy, and each has "
                        "at most one; check the premium, the policies and the severity"
                    ),
                )
            )
        several = stated == "several" or bool(frequency.max() > 1)
        if "policies" in rows:
            if several and not stated:
                self._say_of_several(frequency)
        elif several and "sum_insured" not in rows and "total_sum_insured" in rows:
            problem = "has total_sum_insured but no policies, so the size of one risk is unknown"
            raise self._error(f"{problem}; add policies, or give each band's mean as sum_insured")
        elif several and not stated:
            self.notes.append(
                "there is no column policies, so each row's claims are Poisson, and as many as its "
                "premium and loss_ratio pay for"
            )
        elif not stated:
            self.notes.append(
                "there is no column policies, so each row is one policy with at most one claim a "
                "year; if rows are bands, write claims_per_policy: several"
            )
        return several

    def _say_of_several(self, frequency: Array) -> None:
        most = frequency.max()
        fact = f"loss_ratio takes up to {most:,.3g} claims a policy, on "
        fact += self.rows.name_rows(frequency > 1)
        if most > _MOST_CLAIMS_A_POLICY:
            self.warnings.append(
                f"{fact}; check that the premium and the severity are in the same unit and, if "
                "they are, write claims_per_policy: several"
            )
        else:
            self.notes.append(f"{fact}, so every policy may have several, in Poisson numbers")


def _said_of_limits(includes: bool, ratios: bool) -> str:
    if includes:
        fact = "includes the deductible, so a policy pays at most their difference"
    else:
        fact = "is paid in full above the deductible"
        fact += ", and a damage ratio is a part of the two together" * ratios
    other = str(not includes).lower()
    return f"the sum insured {fact}; sum_insured_includes_deductible: {other} says otherwise"
