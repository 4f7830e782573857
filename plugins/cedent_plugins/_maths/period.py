"""The period that a listing of claims covers."""

import calendar
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator, Field, WithJsonSchema

from cedent.arrays import Array, Integers
from cedent.errors import listed
from cedent.tables import Column, Table

Dates = NDArray[np.datetime64]

_MONTHS = "january february march april may june july august september october november december"
_YEAR = 365.25
_SHORTEST_GAP = 45
"""In days. A year that lacks less than this at one end counts as whole."""
_CHANCE = 0.002
_FEWEST_IN_ONE_YEAR = 30
_BUSY = 5
"""A book with fewer claims in a usual year may have years with none."""
_MOST_CUT = 0.1


def _month(given: Any) -> Any:
    if not isinstance(given, str) or given.isdecimal():
        return given
    for number, name in enumerate(_MONTHS.split(), 1):
        if given.lower() in (name, name[:3]):
            return number
    raise ValueError(f"must be a month, got {given}; write one such as july or 7")


Month = Annotated[
    int,
    Field(ge=1, le=12),
    BeforeValidator(_month),
    WithJsonSchema({"type": ["integer", "string"]}),
]


def years_of(dates: Dates, month: int = 1) -> Integers:
    """Each date's year. One that starts in a later month is named by the year that it starts in."""
    return (dates.astype("datetime64[M]").astype(np.int64) - (month - 1)) // 12 + 1970


def _starts(years: Any, month: int) -> Any:
    months = (np.asarray(years) - 1970) * 12 + month - 1
    return months.astype("datetime64[M]").astype("datetime64[D]")


class PartYears(str):
    """The doubt that part years count as whole ones. An analysis may allow for them."""


@dataclass(frozen=True, eq=False)
class Period:
    """Whole years, taken from all of a table, whatever `where` keeps of its claims.

    A year without a fire is still a year of fire cover. Only a condition on the years themselves
    shortens the period.
    """

    first: int
    last: int
    month: int
    seen: Integers
    """The year of each row that shows the period."""
    dates: Dates | None
    skipped: Integers
    """The years between the first and the last that `where` leaves out."""
    is_certain: bool
    """False if the rows that `where` leaves out could not be dated."""
    cut: float = 0.0
    """The share of its own years' rows that a `where` on some other kind of year leaves out."""
    left_out: tuple[int, ...] = ()
    """All the years of the table's rows that `where` leaves out by their year or their date."""

    @classmethod
    def of(
        cls,
        table: Table,
        years: Integers,
        dates: Dates | None,
        ends: tuple[int | None, int | None],
        month: int,
        year_column: Column | None,
    ) -> Self:
        """From the kept rows' years. They were read from `year_column`, or else from the dates."""
        others, is_certain = np.zeros(0, dtype=np.int64), True
        if table.where:
            name, column = ("year", year_column) if year_column else ("date", Column("date"))
            whole = table.whole_column(name, column)
            is_certain = whole is not None or None not in ends
            if whole is not None:
                values, chosen = whole
                every = values.astype(np.int64) if year_column else years_of(values, month)
                years = np.append(every[chosen], np.setdiff1d(years, every[chosen]))
                others = every[~chosen]
                dates = None if year_column else values[chosen]
        first = int(years.min()) if ends[0] is None else ends[0]
        last = int(years.max()) if ends[1] is None else ends[1]
        skipped = np.setdiff1d(others[(first < others) & (others < last)], years)
        cut = np.count_nonzero(np.isin(others[(first <= others) & (others <= last)], years))
        share, left_out = cut / (cut + len(years)), tuple(np.unique(others).tolist())
        return cls(first, last, month, years, dates, skipped, is_certain, share, left_out)

    @property
    def length(self) -> int:
        return self.last - self.first + 1 - len(self.skipped)

    def places(self, years: Integers) -> Integers:
        """Each of these years, counted from the period's first."""
        return years - self.first - np.searchsorted(self.skipped, years)

    def holds(self, years: Integers) -> NDArray[np.bool_]:
        return (self.first <= years) & (years <= self.last)

    def counts(self, years: Integers, weights: Array | None = None) -> NDArray[Any]:
        """How many of these fall in each of its years."""
        inside = self.holds(years)
        weights = None if weights is None else weights[inside]
        return np.bincount(self.places(years[inside]), weights, self.length)

    def __str__(self) -> str:
        count = f"{self.length:,} year{'s' * (self.length != 1)}"
        span = f"{self.first} to {self.last}" if self.last > self.first else f"{self.first}"
        if self.month > 1:
            start, end = (calendar.month_name[each] for each in (self.month, self.month - 1))
            span = f"{start} {self.first} to {end} {self.last + 1}"
        without = f", without {listed(self.skipped)}" if len(self.skipped) else ""
        return f"{count}, {span}{without}"

    def stray_year(self) -> str | None:
        """The fault of years whose span is nearly all one gap, as a mistyped year makes it."""
        known = np.union1d(self.seen, self.skipped)
        gaps = np.diff(known, prepend=known[0])
        at = int(gaps.argmax())
        if gaps[at] <= max(50, (known[-1] - known[0]) / 2):
            return None
        problem = (
            f"has no claim between {known[at - 1]} and {known[at]}, which dilutes every figure"
        )
        return f"{problem}; correct the stray year, or give both first_year and last_year"

    def doubts(self, trim: str = "leave out the claims of a part year") -> Iterator[str]:
        """`trim` says how its reader can drop a part year."""
        if not self.is_certain:
            yield (
                "some rows that where leaves out have no readable year, so the period is that of "
                "the rows kept and may be too short; give first_year and last_year"
            )
        else:
            yield from self._empty_years()
        if (dates := self._days) is None or not (lacking := sum(self.part_years.values())):
            if self.cut > _MOST_CUT:
                yield (
                    f"where selects years of another kind, and leaves out {self.cut:.0%} of the "
                    f"rows of {self}, so yearly figures may be too low; name that column with "
                    "columns: {year: HEADER}"
                )
            return
        start, remedy = dates.min().astype(object).month, trim
        if round(self.length - lacking) < self.length and start != self.month:
            remedy = f"write year_starts: {_MONTHS.split()[start - 1]}, or {remedy}"
        yield PartYears(
            f"the claims run only from {dates.min()} to {dates.max()}, but count as {self}, so "
            f"yearly figures may be about {lacking / self.length:.0%} too low; {remedy}"
        )

    def _empty_years(self) -> Iterator[str]:
        """A run of empty years is doubted if the other years make it too unlikely.

        Their counts are taken as negative binomial. The claims of one week count once, so that a
        few catastrophes do not pass for a busy book.
        """
        years = self.seen
        if self._days is not None:
            _, firsts = np.unique(self._days.astype("datetime64[W]"), return_index=True)
            years = years_of(self._days[firsts], self.month)
        busy = np.flatnonzero(counts := self.counts(years))
        if len(busy) in (0, self.length) or (mean := counts[busy].mean()) < _BUSY:
            return
        if self._days is None and len(busy) < 3:  # So few years say nothing of their spread.
            return
        excess = max(counts[busy].var() / mean - 1, 1e-9)
        runs = np.diff(busy, prepend=-1, append=self.length) - 1
        at = int(runs.argmax())
        if self.length * math.exp(-runs[at] * mean * math.log1p(excess) / excess) >= _CHANCE:
            return
        every = np.setdiff1d(np.arange(self.first, self.last + 1), self.skipped)
        run = every[busy[at - 1] + 1 if at else 0 :][: runs[at]]
        remedy = "add their claims, or select the years on one side of the gap with where"
        if at in (0, len(busy)):
            remedy = f"write {'last' if at else 'first'}_year: {every[busy[-1 if at else 0]]}"
        span = f"from {run[0]} to {run[-1]}" if len(run) > 1 else f"in {run[0]}"
        yield (
            f"there is no claim {span}, though other years have many, so yearly figures may be "
            f"about {1 - len(busy) / self.length:.0%} too low; if the data do not cover that "
            f"time, {remedy}"
        )

    @cached_property
    def _days(self) -> Dates | None:
        """The dates within the period, if they are what its years go by."""
        if self.dates is None:
            return None
        years = years_of(self.dates, self.month)
        inside = self.dates[self.holds(years)]
        return inside.astype("datetime64[D]") if len(inside) else None

    @cached_property
    def part_years(self) -> dict[int, float]:
        """The share that is missing of its first year and of its last, if any is.

        An empty stretch is missing if the other years hold too many claims in those same months
        for chance to explain it. So a peril with a season draws no doubt.
        """
        if (dates := self._days) is None:
            return {}
        years = years_of(dates, self.month)
        since_start = (dates - _starts(years, self.month)).astype(np.int64)
        until_end = (_starts(years + 1, self.month) - dates).astype(np.int64)
        lacking: dict[int, float] = {}
        for end, days in ((self.first, since_start), (self.last, until_end)):
            if not (own := years == end).any() or (gap := days[own].min()) < _SHORTEST_GAP:
                continue
            if self.length > 1:
                chance = math.pow(1 - 1 / self.length, np.count_nonzero(days < gap))
            elif len(dates) >= _FEWEST_IN_ONE_YEAR:
                chance = math.pow(max(1 - gap / _YEAR, 0), len(dates))
            else:
                continue
            if chance < _CHANCE:
                lacking[end] = lacking.get(end, 0.0) + gap / _YEAR
        return lacking
