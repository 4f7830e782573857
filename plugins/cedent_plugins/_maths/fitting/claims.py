"""The table of a fit, as read and indexed."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from cedent.arrays import Array, Integers
from cedent.errors import refuse
from cedent.tables import Column, Rows, Table
from cedent_plugins._maths.fitting.grouped import Grouped, band_edges, middles
from cedent_plugins._maths.fitting.observations import Observations
from cedent_plugins._maths.period import Dates, years_of
from cedent_plugins._maths.unread import DEDUCTIBLE, LIMIT, SAMPLE, WEIGHT

YEAR = Column("integer", required=False, minimum=-9999, maximum=9999)
_IN_PLACE_OF = {
    "weight": WEIGHT,
    "truncated_below": replace(DEDUCTIBLE, effect="claims under it are taken not to have happened"),
    "censored": replace(LIMIT, effect="a claim that reached it is taken to have stopped there"),
}
"""The columns that matter where a table lacks one of ours."""
_EDGE = Column(blanks=True, minimum=0, maximum=1e100, money=True)
_BY_BAND = {"lower": _EDGE, "upper": _EDGE, "count": Column(minimum=0, maximum=1e15)}


@dataclass(frozen=True, eq=False)
class Claims:
    """One entry for each row. A blank value is NaN."""

    values: Array
    weights: Array
    censored: NDArray[np.bool_]
    truncation: Array
    """The least value that would have been listed: one for each row, or one for all."""
    years: Integers | None = None
    dates: Dates | None = None
    """If the years were taken from them."""
    edges: tuple[Array, Array] | None = None
    """If rows are bands of size, the lower and upper edge of each. A value is then a stand-in."""

    @classmethod
    def complete(cls, values: Array) -> Self:
        return cls(values, np.ones(len(values)), np.zeros(len(values), dtype=bool), np.zeros(1))

    @classmethod
    def read(cls, table: Table, *, dated: bool) -> tuple[Self, Rows]:
        columns = {
            "value": Column(blanks=True, minimum=0, maximum=1e100, money=True),
            "weight": Column(required=False, minimum=0, maximum=1e15),
            "censored": Column("boolean", required=False, blanks=True),
            "truncated_below": Column(required=False, blanks=True, minimum=0, money=True),
        }
        is_listed = table.has("value") or "value" in table.columns
        if by_band := not is_listed and any(map(table.has, ("lower", "upper"))):
            columns = dict(_BY_BAND)
        if dated or table.columns.keys() & {"year", "date"}:
            columns["year"] = YEAR
            if "date" in table.columns or not table.has("year"):
                columns["date"] = Column("date", required=False)
        unread = [each for name, each in _IN_PLACE_OF.items() if not table.has(name)]
        rows = table.read(columns, [SAMPLE, *unread])
        years, dates = rows.get("year"), None
        if "date" in rows and "year" not in table.columns:
            years = years_of(dates := rows["date"])
        if by_band:
            edges, censored = band_edges(rows), np.zeros(rows.count, dtype=bool)
            return cls(
                middles(*edges), rows["count"], censored, np.zeros(1), years, dates, edges
            ), rows
        values = rows["value"]
        truncation = np.nan_to_num(rows.get("truncated_below", np.zeros(1)))
        remedy = "give the value from the ground up, before any deductible"
        refuse(
            rows.faults(
                values < truncation,
                lambda row: f"{values[row]:.10g} lies under its own truncated_below; {remedy}",
            )
        )
        weights = rows.get("weight", np.ones(rows.count))
        censored = rows.get("censored", np.zeros(rows.count, dtype=bool))
        return cls(values, weights, censored, truncation, years, dates), rows

    def indexed(self, factors: Array) -> Self:
        truncation = self.truncation * factors if self.truncation.any() else self.truncation
        return replace(self, values=self.values * factors, truncation=truncation)

    def splits_a_band(self, amount: float) -> bool:
        if self.edges is None:
            return False
        lower, upper = self.edges
        return bool(np.any((lower * (1 + 1e-12) < amount) & (amount < upper * (1 - 1e-12))))

    def kept(self, least: float, threshold: float | None, discrete: bool) -> NDArray[np.bool_]:
        """The rows at or above `least`, and above the threshold; for counts, at it too."""
        kept = (self.values >= least) & (self.weights > 0)
        if threshold is not None:
            kept &= self.values >= threshold if discrete else self.values > threshold
        return kept

    def observations(self, least: float, threshold: float | None, discrete: bool) -> Observations:
        floors = floor_of(np.maximum(self.truncation, least), threshold, discrete)
        if self.edges:
            kept, (lower, upper) = self.kept(least, threshold, False), self.edges
            return Grouped.of(lower[kept], upper[kept], self.weights[kept], floors)
        values = self.values - self.censored if discrete else self.values
        every = Observations(values, self.weights, self.censored, floors, discrete)
        kept = self.kept(least, threshold, discrete)
        rows = every if kept.all() else every.take(kept)
        return (
            replace(rows, floors=rows.floors[:1])
            if np.all(rows.floors == rows.floors[:1])
            else rows
        )


def floor_of(least: Any, threshold: float | None, discrete: bool) -> Array:
    """What a value had to exceed to be kept."""
    floor = np.maximum(
        np.where(least > 0, least, -np.inf), -np.inf if threshold is None else threshold
    )
    return np.ceil(floor) - 1 if discrete else floor
