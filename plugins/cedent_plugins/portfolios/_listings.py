"""A listing of policies, joined to one of their claims."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from cedent.arrays import Array, Integers
from cedent.errors import Fault, SpecError, refuse
from cedent.tables import Column, Rows, Table, Unread
from cedent_plugins._maths.unread import DEDUCTIBLE, SAMPLE, SHARE, WEIGHT

_AMOUNT = Column(minimum=0, money=True)
_OPTIONAL = Column(required=False, minimum=0, money=True)
_COUNT = Unread(r"policies|(number|no) of risks|policy count", "each row is one policy")
_WOULD_MATTER = (SAMPLE, WEIGHT, DEDUCTIBLE, SHARE, _COUNT)
_KEYS = {"policy": Column("text", required=False), "year": Column("integer", required=False)}
_POLICIES = {
    "sum_insured": _AMOUNT,
    "premium": _OPTIONAL,
    **_KEYS,
}
_CLAIMS = {
    "loss": _AMOUNT,
    "sum_insured": _OPTIONAL,
    "truncated_below": Column(required=False, blanks=True, minimum=0, money=True),
    **_KEYS,
}
_MOST_SUMS, _POOL_WIDTH = 500, 1.02
_FEWEST_FOR_A_SLOPE = 10
ERRORS_FOR_A_SLOPE = 2.5


@dataclass(frozen=True, eq=False)
class Risks:
    """Policies by their sum insured, which rises. Each figure is for the whole period."""

    sum_insured: Array
    count: Integers
    premium: Array | None
    loss: Array


@dataclass(frozen=True, eq=False)
class Listings:
    sums_insured: Array
    premiums: Array | None
    losses: Array
    sums_insured_of_claims: Array
    years: int
    """How many the policies name; 1 if they name none."""
    years_of_claims: int
    truncation: Array
    """For each claim, the least that would have been listed."""
    least: float
    """The claims that are modelled are those of at least this size."""
    has_repeats: bool
    """Whether some policy has more than one claim in a year."""

    @classmethod
    def read(cls, policy_table: Table, claim_table: Table, truncated_below: float | None) -> Self:
        read: list[Rows] = []
        faults: list[Fault] = []
        for table, columns in ((policy_table, _POLICIES), (claim_table, _CLAIMS)):
            try:
                read.append(rows := table.read(columns, _WOULD_MATTER))
            except SpecError as error:
                faults += error.faults
                continue
            for name in rows.keys() & {"sum_insured", "loss"}:
                problem = f"{name} is 0, but must be above zero; correct or remove the row"
                faults += rows.faults(rows[name] == 0, lambda _: problem)  # noqa: B023
        refuse(faults)
        policies, claims = read
        if "sum_insured" not in claims and not ("policy" in claims and "policy" in policies):
            remedy = "add it, or give both tables the column policy"
            raise SpecError(claim_table.fault(f"has no column sum_insured; {remedy}"))
        years = np.unique(policies.get("year", [0]))
        if "year" in policies and "year" in claims:
            problem = (
                "no policy is listed in this claim's year; add them, or leave it out with where"
            )
            refuse(claims.faults(~np.isin(claims["year"], years), lambda _: problem))
        truncation = np.nan_to_num(claims.get("truncated_below", np.zeros(claims.count)))
        problem = "the loss lies under its own truncated_below; give it from the ground up"
        refuse(claims.faults(claims["loss"] < truncation, lambda _: problem))
        least = float(truncation.min()) if truncated_below is None else truncated_below
        if not (kept := claims["loss"] >= least).any():
            problem = f"has no loss as large as truncated_below, {least:,.10g}; lower that"
            raise SpecError(claim_table.fault(problem))
        claims, truncation = claims.only(kept), np.maximum(truncation[kept], least)
        insured = claims["sum_insured"] if "sum_insured" in claims else _joined(policies, claims)
        premiums = policies.get("premium")
        claimed = len(np.unique(claims.get("year", [0])))
        keys = list(zip(*(claims[name].tolist() for name in _KEYS if name in claims), strict=True))
        repeats = "policy" in claims and ("year" in claims or len(years) == 1)
        repeats = repeats and len(set(keys)) < len(keys)
        sizes = policies["sum_insured"], premiums, claims["loss"], insured
        return cls(*sizes, len(years), claimed, truncation, least, repeats)

    @cached_property
    def is_pooled(self) -> bool:
        """Whether there are so many sums insured that close ones must be taken together."""
        return len(np.unique(self.sums_insured)) > _MOST_SUMS

    def growth(self, band_of_claim: Integers) -> float:
        """The power of the sum insured that claims grow with inside their bands, from 0 to 1.

        It is the least-squares slope of log loss on log sum insured, or 0 if chance could explain
        that slope.
        """
        _, band, counts = np.unique(band_of_claim, return_inverse=True, return_counts=True)
        logs = np.log(self.sums_insured_of_claims), np.log(self.losses)
        x, y = (each - (np.bincount(band, each) / counts)[band] for each in logs)
        if (freedom := len(x) - len(counts) - 1) < _FEWEST_FOR_A_SLOPE or x @ x < 1e-12:
            return 0.0
        slope = float(x @ y / (x @ x))
        error = math.sqrt(np.sum((y - slope * x) ** 2) / freedom / (x @ x))
        return min(slope, 1.0) if slope > ERRORS_FOR_A_SLOPE * error else 0.0

    def risks(self, policies: NDArray[np.bool_], claims: NDArray[np.bool_]) -> Risks:
        sums = self.sums_insured[policies]
        keys = np.floor(np.log(sums) / np.log(_POOL_WIDTH)) if self.is_pooled else sums
        _, which, count = np.unique(keys, return_inverse=True, return_counts=True)
        means = np.bincount(which, sums) / count
        premium = None if self.premiums is None else _sums(which, self.premiums[policies])
        nearest = np.searchsorted((means[1:] + means[:-1]) / 2, self.sums_insured_of_claims[claims])
        return Risks(means, count, premium, _sums(nearest, self.losses[claims], len(means)))


def _sums(group: Integers, values: Array, groups: int = 0) -> Array:
    return np.bincount(group, values, groups).astype(float)


def _joined(policies: Rows, claims: Rows) -> Array:
    """The sum insured of each claim's policy."""
    names = [name for name in _KEYS if name in policies and name in claims]

    def keys(rows: Rows) -> list[tuple[Any, ...]]:
        return list(zip(*(rows[name].tolist() for name in names), strict=True))

    known: dict[tuple[Any, ...], set[float]] = {}
    for key, size in zip(keys(policies), policies["sum_insured"].tolist(), strict=True):
        known.setdefault(key, set()).add(size)
    found = [known.get(key, set()) for key in keys(claims)]

    def problem(row: int) -> str:
        policy = f"the policy {' of '.join(str(claims[name][row]) for name in names)}"
        if found[row]:
            return (
                f"{policy} has several sums insured; give both tables a year, or this one its own"
            )
        return f"{policy} is not among the policies; add it there, or remove this row"

    refuse(claims.faults([len(each) != 1 for each in found], problem))
    return np.array([min(each) for each in found])
