"""The table of past years, and which of them are rated."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from cedent.arrays import Array, Integers
from cedent.errors import SpecError, listed, refuse
from cedent.tables import Column, Rows, Table, Unread

ON_LEVEL = ("on_level", "rate_index", "rate_change")

_FACTOR = Column(required=False, blanks=True, minimum=0)
_COLUMNS = {
    "year": Column("integer", minimum=-9999, maximum=9999),
    "premium": Column(blanks=True, minimum=0, money=True),
    "trend": _FACTOR,
    "on_level": _FACTOR,
    "rate_index": Column(required=False, blanks=True, minimum=1e-9),
    "rate_change": Column(required=False, blanks=True),
    "development": _FACTOR,
    "months": Column(required=False, blanks=True, minimum=0.1, maximum=12),
    "reporting_threshold": Column(required=False, blanks=True, minimum=0, money=True),
}
_ADJUSTMENT = Unread(
    r"factors?|index|inflation|trend|[lc]df|ibne?r|develop\w*|dev|level\w*|olf|rate|change"
    r"|months?|threshold",
    "nothing is adjusted by it (columns: {OURS: HEADER} reads it as one of ours)",
    of_figures=True,
)
_MOST = {"trend": 50, "on_level": 50, "development": 1000}
_LEAST_FACTOR = 0.25
_MOST_CHANGE = 0.9
_LEAST_PERCENTAGE = 50


def changes_are_rates(rows: Rows) -> None:
    """A factor, or a change without its per cent sign, would multiply the premiums."""
    change = rows["rate_change"]
    problem = "a rate_change must lie between -90% and 90%"
    refuse(
        rows.faults(
            np.abs(change) > _MOST_CHANGE,
            lambda i: f"{problem}, got {change[i]:g}; write one such as 5%, or give a rate_index",
        )
    )


def in_percent(factors: Array) -> str | None:
    """The fault of factors of which even the least is near 100."""
    if not len(factors) or factors.min() < _LEAST_PERCENTAGE:
        return None
    most = factors.max()
    return f"these factors look like percentages; for {most:g} write {most / 100:g} or {most:g}%"


def once_each(rows: Rows) -> None:
    year = rows["year"]
    again = ~np.isin(np.arange(rows.count), np.unique(year, return_index=True)[1])
    refuse(rows.faults(again, lambda i: f"{year[i]} is given twice; keep one row for it"))


@dataclass(frozen=True, eq=False)
class YearTable:
    """A row for each year, in any order. Years that are not rated may have blank cells."""

    table: Table
    rows: Rows

    @classmethod
    def read(cls, table: Table) -> Self:
        rows = table.read(_COLUMNS, [_ADJUSTMENT])
        once_each(rows)
        if "rate_change" in rows:
            changes_are_rates(rows)
        for name in [name for name in _MOST if name in rows]:
            if problem := in_percent(rows[name][~np.isnan(rows[name])]):
                raise SpecError(table.fault(f"in the column {name}, {problem}"))
            factor, bounds = rows[name], f"from {_LEAST_FACTOR} to {_MOST[name]:,}"
            problem = f"{name} is a factor {bounds}, such as 1.05 to add 5%; correct this"
            wrong = (factor < _LEAST_FACTOR) | (factor > _MOST[name])
            refuse(rows.faults(wrong, lambda i: f"{problem} {factor[i]:g}"))  # noqa: B023
        return cls(table, rows)

    @property
    def with_premium(self) -> Integers:
        return np.sort(self.rows["year"][self.rows["premium"] > 0])

    def column(self, name: str, years: Integers, blank: float | None = None) -> Array:
        """Its values in these years. `blank` stands for an empty cell or column, if one may be."""
        if name not in self.rows:
            return np.full(len(years), blank, dtype=float)
        known = self.rows["year"]
        if lacking := np.setdiff1d(years, known).tolist():
            problem = f"has no row for {listed(lacking)}, whose {name} is needed"
            raise SpecError(self.table.fault(f"{problem}; add it, with a blank premium if none"))
        values = self.rows[name]
        if blank is None:
            empty = np.isnan(values) & np.isin(known, years)
            refuse(self.rows.faults(empty, lambda i: f"{known[i]} has no {name}; fill it in"))
        order = np.argsort(known)
        return np.nan_to_num(values[order][np.searchsorted(known[order], years)], nan=blank or 0)

    def rate_levels(self, years: Integers) -> Array:
        """The level of premium rates in each of these years, which rise, from any base."""
        if "rate_index" in self.rows:
            return self.column("rate_index", years)
        changes = self.column("rate_change", np.arange(years[0] + 1, years[-1] + 1))
        return np.cumprod(np.append(1, 1 + changes))[years - years[0]]
