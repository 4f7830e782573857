"""Rates of interest, and the discount factors of a yield curve."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Literal

import numpy as np
from numpy.typing import ArrayLike
from pydantic import AfterValidator

from cedent.arrays import Array
from cedent.errors import refuse
from cedent.fields import Number
from cedent.kernels import exp, log

if TYPE_CHECKING:
    from cedent.tables import Table

_LOWEST_RATE, _HIGHEST_RATE = -0.2, 1.0


def _implausible(rate: float) -> str:
    return (
        f"must be above {_LOWEST_RATE:.0%} and under {_HIGHEST_RATE:.0%} a year, got {rate:g}; "
        f"for {rate:g} per cent write {rate:g}% or {rate / 100:.12g}"
    )


def _plausible(rate: float) -> float:
    if not _LOWEST_RATE < rate < _HIGHEST_RATE:
        raise ValueError(_implausible(rate))
    return rate


Rate = Annotated[Number, AfterValidator(_plausible)]
"""A field for an annual rate of interest or return."""


@dataclass(frozen=True, eq=False)
class Curve:
    """Annual spot rates. Forward rates are level between terms; beyond the last, its rate holds."""

    terms: Array
    rates: Array
    mid_period: bool = False
    """Whether payments fall in the middle of each period, or else at its end."""
    source: Literal["none", "rate", "table"] = "rate"

    @classmethod
    def flat(cls, rate: float) -> "Curve":
        return cls(np.ones(1), np.array([rate]))

    def times(self, periods: int, periods_a_year: int) -> Array:
        """In years from now, when each period's payments fall."""
        return (np.arange(1, periods + 1) - self.mid_period / 2) / periods_a_year

    def discount(self, years: ArrayLike) -> Array:
        """What 1, due at each of these times, is worth today."""
        years, forces = np.asarray(years, dtype=float), log(1 + self.rates)
        within = np.interp(years, np.append(0, self.terms), np.append(0, forces * self.terms))
        return exp(-np.where(years > self.terms[-1], forces[-1] * years, within))

    @property
    def one_year(self) -> float:
        return float(self.discount(np.ones(1))[0])


def read_curve(given: "float | Table | None", mid_period: bool) -> Curve:
    # Every layer imports this module, and few specs with layers need the reader of tables.
    from cedent.tables import Column, Table, Unread

    if not isinstance(given, Table):
        source: Literal["none", "rate"] = "none" if given is None else "rate"
        return Curve(np.ones(1), np.array([given or 0.0]), mid_period, source)
    spreads = Unread(r"spread|(volatility|matching) adjustment|va", "no rate includes it")
    rows = given.read({"term": Column(minimum=0, maximum=1000), "rate": Column()}, [spreads])
    terms, rates = rows["term"], rows["rate"]
    _, order = np.unique(terms, return_index=True)
    wild = (rates <= _LOWEST_RATE) | (rates >= _HIGHEST_RATE)
    refuse(
        rows.faults(wild, lambda row: f"rate {_implausible(rates[row])}")
        + rows.faults(
            ~np.isin(np.arange(rows.count), order),
            lambda row: f"term {terms[row]:g} is given twice; keep one",
        )
    )
    return Curve(terms[order], rates[order], mid_period, "table")
