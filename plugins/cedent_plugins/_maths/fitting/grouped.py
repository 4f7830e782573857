"""Claims that are known only by the band of size in which they fall."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from cedent.arrays import Array
from cedent.errors import refuse
from cedent.kinds.distribution import Distribution
from cedent.tables import Rows
from cedent_plugins._maths.families import special
from cedent_plugins._maths.fitting.observations import Observations

_FEWEST_EXPECTED = 5
"""Cochran's rule for a cell of the chi-squared test."""


def band_edges(rows: Rows) -> tuple[Array, Array]:
    """Each row's lower and upper edge. Bands may repeat, but may not overlap or leave gaps."""
    lower, upper = np.nan_to_num(rows["lower"]), np.where(rows["upper"] >= 0, rows["upper"], np.inf)
    problem = "lower must be below upper; swap them, or leave upper blank in an open band"
    refuse(rows.faults(lower >= upper, lambda _: problem))
    ends, band = np.unique(upper, return_inverse=True)
    starts = np.append(lower.min(), ends[:-1])[band]
    # Printed bands often start one unit above the last, as in 1,001 to 2,000.
    joins = (lower >= starts) & (lower <= starts * 1.011)

    def fault(row: int) -> str:
        where = f"this band starts at {lower[row]:,.10g}, but another ends at {starts[row]:,.10g}"
        if lower[row] < starts[row]:
            return f"{where}; bands may not overlap"
        return f"{where}; start it there, or add the band between them, even with a count of 0"

    refuse(rows.faults(~joins, fault))
    return starts, upper


def middles(lower: Array, upper: Array) -> Array:
    """A value inside each band. It serves for first guesses, and enters no estimate."""
    return np.where(upper < math.inf, (lower + upper) / 2, 2 * lower + (lower == 0))


def log_chances(law: Distribution, lower: Array, upper: Array) -> Array:
    """ln P(lower < X ≤ upper), from whichever tail keeps more digits."""
    closed = upper < math.inf
    top = np.where(closed, upper, lower)
    with np.errstate(all="ignore"):
        below, beyond = law.cdf(top), law.log_survival(lower)
        inside = beyond + np.log(-np.expm1(law.log_survival(top) - beyond))
        inside = np.where(below < 0.5, np.log(below - law.cdf(lower)), inside)
    return np.where(closed & (beyond > -math.inf), inside, beyond)


@dataclass(frozen=True, eq=False)
class Grouped(Observations):
    """One entry for each band that holds claims, rising. All share one floor."""

    lower: Array
    upper: Array

    @classmethod
    def of(cls, lower: Array, upper: Array, counts: Array, floors: Array) -> Self:
        lower, first, band = np.unique(lower, return_index=True, return_inverse=True)
        upper, weights = upper[first], np.bincount(band, counts).astype(float)
        censored = np.zeros(len(lower), dtype=bool)
        return cls(middles(lower, upper), weights, censored, floors, False, lower, upper)

    def take(self, rows: Any) -> Self:
        names = ("values", "weights", "censored", "lower", "upper")
        return replace(self, **{name: getattr(self, name)[rows] for name in names})

    def less(self, shift: float) -> Self:
        return replace(super().less(shift), lower=self.lower - shift, upper=self.upper - shift)

    @cached_property
    def survival(self) -> tuple[Array, Array]:
        """Each band's lower edge, and the share of the claims that lie in higher bands."""
        return self.lower, 1 - np.cumsum(self.weights) / self.total

    def cells(self, law: Distribution) -> tuple[Array, Array, Array]:
        """Edges from the floor to infinity, and the claims observed and expected between them."""
        edges = np.unique([max(self.floors[0], 0), *self.lower, *self.upper, math.inf])
        observed = np.bincount(np.searchsorted(edges, self.lower), self.weights, len(edges) - 1)
        expected = self.total * np.exp(log_chances(law, edges[:-1], edges[1:]))
        return edges, observed.astype(float), expected

    def chi_squared(self, law: Distribution, parameters: int) -> tuple[float, int, float | None]:
        """Pearson's statistic, its degrees of freedom and, if there are any, its p-value.

        From the top down, a cell that expects too few claims is joined to the next.
        """
        _, observed, expected = self.cells(law)
        pooled = [np.zeros(2)]
        for cell in np.column_stack((observed, expected))[::-1]:
            if pooled[-1][1] >= _FEWEST_EXPECTED:
                pooled.append(np.zeros(2))
            pooled[-1] += cell
        if pooled[1:] and pooled[-1][1] < _FEWEST_EXPECTED:
            pooled[-2:] = [pooled[-2] + pooled[-1]]
        statistic = float(sum((seen - due) ** 2 / due for seen, due in pooled))
        freedom = max(len(pooled) - 1 - parameters, 0)
        return statistic, freedom, float(special().chdtrc(freedom, statistic)) if freedom else None
