"""Losses that happened."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import model_validator

from cedent import kernels
from cedent.arrays import Array, Integers
from cedent.context import Context
from cedent.engine.losses import Block, Exposure, Feature, Level, Losses, offsets_of
from cedent.errors import Fault, SpecError, refuse
from cedent.fields import Integer, Positive
from cedent.kinds.analysis import Findings
from cedent.kinds.catalogued_portfolio import CataloguedPortfolio
from cedent.kinds.clauses import Calendar, later_term, make_way
from cedent.kinds.evidence import Cover, Evidenced
from cedent.model import derived, scope_of
from cedent.tables import Column, Rows, Table
from cedent_plugins._maths.large_claims import doubts_of_listed
from cedent_plugins._maths.period import Month, Period, years_of
from cedent_plugins._maths.unread import DEDUCTIBLE, SAMPLE, SHARE, WEIGHT
from cedent_plugins.portfolios._catalogue import Labels, label_columns, labels_of
from cedent_plugins.portfolios._events import ListedEvents, cut_by_new_year

_LONGEST_PERIOD = 10_000_000
_LAST_GREGORIAN_YEAR = 2399
_COLUMNS = {
    "loss": Column(minimum=0, money=True),
    "year": Column("integer", required=False),
    "date": Column("date", required=False),
    "sum_insured": Column(required=False, minimum=0, money=True),
    "event": Column("text", required=False, blanks=True),
}


@dataclass(frozen=True, eq=False)
class _Listed:
    losses: Losses
    period: Period
    events: ListedEvents | None


class LossListing(CataloguedPortfolio, Evidenced):
    """A history of claims by year or by date. A year of the period with no loss counts as a year.

    The table's columns are loss, and year or date; with both, year is the treaty year and date
    gives the order. sum_insured and event are optional; a claim with a blank event is an event of
    its own, and an event falls whole in the year in which it began. The method replay takes the
    years as they were; monte_carlo resamples whole years.

    Example:
        type: loss_listing
        data:
          - {year: 2021, loss: 1.2m}
          - {year: 2023, loss: 4.8m}
        last_year: 2025
    """

    data: Table
    """One row for each claim."""
    first_year: Integer | None = None
    """The period's first year; by default the table's first, whatever else where selects by."""
    last_year: Integer | None = None
    """The period's last year; by default the table's last."""
    year_starts: Month = 1
    """The month in which a year of dated losses starts, such as july. July 2024 starts 2024."""
    premium: Positive | None = None
    """The gross premium of one year."""
    missing: Literal["refuse", "skip"] = "refuse"
    """What to do with a row whose loss is blank."""
    labels: Labels = ()
    """The columns that treaties can select by, such as [peril]."""
    claims_expenses: str | None = None
    """The column that holds each claim's expenses, such as alae. They are added to its loss."""

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        make_way(cls, ["claims_expenses"])

    @model_validator(mode="after")
    def _readable(self) -> Self:
        assert self._losses
        return self

    @property
    def _losses(self) -> Losses:
        return self._read.losses

    @derived
    def _read(self) -> _Listed:
        rows = self._rows()
        year, period = self._years(rows)
        if (blank := np.isnan(rows["loss"])).any():
            rows, year = self._without(rows, blank), year[~blank]
        sum_insured, hour, event = rows.get("sum_insured"), None, None
        if sum_insured is not None:
            problem = "the sum insured is 0, but this row has a loss; fill it in"
            refuse(rows.faults((sum_insured == 0) & (rows["loss"] > 0), lambda _: problem))
        if "date" in rows:
            hour = rows["date"].astype("datetime64[s]").astype(np.int64) / 3600
        events = None
        if "event" in rows:
            events = ListedEvents.of(rows["event"], year, hour, may_move=self._goes_by_date(rows))
            event, year = events.number, events.year
            if self.catalogue is not None:
                event = events.in_catalogue(f"{self.origin().path} {rows['loss'].sum()!r}")
            if events.moved:
                scope_of(self).notes().append(
                    f"claims put in the year before, in which their event began: {events.moved:,}"
                )
        offsets = offsets_of(np.bincount(year, minlength=period.length))
        values, labels = labels_of(rows, self.labels)
        calendar = Calendar(self.year_starts) if self._goes_by_date(rows) else None
        exposure = Exposure(sum_insured, self.premium, values, calendar=calendar)
        amount, expense_share = self._with_expenses(rows)
        listed = Losses(amount, offsets, np.arange(rows.count), None, event, hour, exposure)
        listed = replace(listed, labels=labels, expense_share=expense_share)
        order = np.lexsort((year,) if hour is None else (hour, year))
        return _Listed(listed.take(order, offsets), period, events)

    def _with_expenses(self, rows: Rows) -> tuple[Array, Array | None]:
        """Each claim's whole cost, and the part of it that is expenses."""
        if (name := later_term(self, "claims_expenses")) is None:
            return rows["loss"], None
        expenses, blanks = np.nan_to_num(rows[name]), np.isnan(rows[name]).sum()
        if blanks == rows.count:
            problem = f"the column {name} is blank in every row; fill it in, or remove this"
            raise SpecError(self.fault(problem, "claims_expenses"))
        nil = f"; blanks taken as nil: {blanks:,}" if blanks else ""
        scope_of(self).notes().append(f"the losses of {self._title} include the column {name}{nil}")
        amount = rows["loss"] + expenses
        return amount, np.divide(expenses, amount, out=np.zeros_like(amount), where=amount > 0)

    def _expense_column(self) -> dict[str, Column]:
        if (name := later_term(self, "claims_expenses")) is None:
            return {}
        if name in (*_COLUMNS, *self.labels) or re.fullmatch(r"[\d.]+ ?%?", name):
            remedy = "for a ratio, use a portfolio of the type with_claims_expenses"
            problem = f"must name a column of its own, such as alae, got {name}; {remedy}"
            raise SpecError(self.fault(problem, "claims_expenses"))
        return {name: Column(minimum=0, money=True, blanks=True)}

    @property
    def _year_column(self) -> Column:
        # A period that runs beyond the calendar's years is one of simulated years.
        simulated = max(self.first_year or 0, self.last_year or 0) > _LAST_GREGORIAN_YEAR
        return replace(_COLUMNS["year"], calendar=not simulated)

    def _rows(self) -> Rows:
        columns = _COLUMNS | {
            "loss": replace(_COLUMNS["loss"], blanks=self.missing == "skip"),
            "year": self._year_column,
        }
        columns |= label_columns(self, self.labels, columns) | self._expense_column()
        try:
            return self.data.read(columns, (SAMPLE, WEIGHT, DEDUCTIBLE, SHARE))
        except SpecError as error:
            raise SpecError(*map(self._with_remedy, error.faults)) from None

    def _with_remedy(self, fault: Fault) -> Fault:
        blank = f"{self.data.columns.get('loss', 'loss')} is blank".casefold()
        if not fault.message.casefold().startswith(blank):
            return fault
        message = fault.message.replace("or remove the row", "or write missing: skip")
        return replace(fault, message=message)

    def _without(self, rows: Rows, blank: NDArray[np.bool_]) -> Rows:
        if blank.all():
            raise SpecError(self.fault("every loss is blank; give at least one", "data"))
        first = rows.origin(int(blank.argmax()))
        place = f" (first on line {first.line})" if first.line else ""
        scope_of(self).warnings().append(f"rows left out for a blank loss: {blank.sum():,}{place}")
        return rows.only(~blank)

    def _goes_by_date(self, rows: Rows) -> bool:
        """Whether each claim's year is that of its date, as an underwriting year is not."""
        if "date" not in rows:
            return False
        by_date = years_of(rows["date"], self.year_starts)
        return "year" not in rows or np.array_equal(rows["year"], by_date)

    def _years(self, rows: Rows) -> tuple[Integers, Period]:
        """Each row's year, counted from the period's first, and the period."""
        if "year" not in rows and "date" not in rows:
            remedy = "add one, or name it with columns: {year: HEADER}"
            raise SpecError(self.fault(f"has no column year or date; {remedy}", "data"))
        dates = rows["date"] if self._goes_by_date(rows) else None
        if dates is None and self.year_starts > 1:
            problem = "cuts dates into years, but here the column year gives them"
            remedy = "remove this, or give the table dates and ignore: [year]"
            raise SpecError(self.fault(f"{problem}; {remedy}", "year_starts"))
        year = rows["year"] if dates is None else years_of(dates, self.year_starts)
        ends, column = (self.first_year, self.last_year), self._year_column
        period = Period.of(
            self.data, year, dates, ends, self.year_starts, column if dates is None else None
        )
        span = f"the period {period.first} to {period.last}"
        if not 0 <= period.last - period.first < _LONGEST_PERIOD:
            problem = f"{span} must hold from 1 to {_LONGEST_PERIOD:,} years; check its ends"
            raise SpecError(self.fault(problem))
        remedy = "widen the period, or leave the row out with where"
        outside = (year < period.first) | (year > period.last)
        refuse(rows.faults(outside, lambda row: f"{year[row]} lies outside {span}; {remedy}"))
        if None in ends and (stray := period.stray_year()):
            raise SpecError(self.fault(stray, "data"))
        name = self.origin().path.removeprefix("portfolios.")
        listing = f"the listing {name}".strip()
        scope_of(self).notes().append(f"{listing} is taken to cover {period}")
        doubts = (type(doubt)(f"in {listing}, {doubt}") for doubt in period.doubts())
        scope_of(self).warnings().extend(doubts)
        return period.places(year), period

    def evidence(self, covers: Sequence[Cover], context: Context) -> Findings:
        """Labels matter only to a treaty that goes by them."""
        matter = any("events" in cover.treaty.needs() for cover in covers)
        events = self._read.events
        found = Findings({}, warnings=list(events.doubts) if events and matter else [])
        for cover in covers:
            hours, retention = (getattr(cover.treaty, k, 0) for k in ("hours_clause", "retention"))
            if hours and cut_by_new_year(self._losses, hours, retention):
                found.warnings.append(
                    f"claims either side of a year's end lie within the hours clause of "
                    f"{cover.name}, but count as two events; if they are one, give them one label "
                    "in a column event"
                )
                break
        small = doubts_of_listed(self._losses, covers, self._title)
        return replace(found, warnings=found.warnings + small.warnings, notes=small.notes)

    @property
    def _title(self) -> str:
        return f"the listing {self.origin().path.removeprefix('portfolios.')}".strip()

    def exposure(self) -> Exposure:
        return self._losses.exposure

    def features(self) -> frozenset[Feature]:
        known: dict[Feature, object] = {"events": self._losses.event, "dates": self._losses.hour}
        known["claims expenses"] = self._losses.expense_share
        return super().features() | {name for name, value in known.items() if value is not None}

    def rows_per_year(self) -> float:
        return len(self._losses.amount) / self._losses.years

    def history(self) -> Block:
        return replace(Block.of(self._losses), consecutive=self._year_column.calendar)

    def simulate(self, stream: kernels.Stream, years: int, level: Level) -> Block:
        listed = self._losses
        drawn = (stream.uniform(years) * listed.years).astype(np.int64)
        return Block.of(listed.of_years(drawn))

    def disagreements(self, other: CataloguedPortfolio) -> Iterator[str]:
        if not isinstance(other, LossListing):
            yield "only one is a loss listing; use tables of one type"
        elif not self._has_the_period_of(other):
            periods = f"{self._read.period}, and {other._read.period}"
            yield f"they cover {periods}; give both the same first_year and last_year"
        elif (self._losses.hour is None) != (other._losses.hour is None):
            yield "only one has dates, which put their claims in order; add them, or ignore them"

    def resembles(self, other: CataloguedPortfolio) -> bool:
        if not isinstance(other, LossListing) or not self._has_the_period_of(other):
            return False
        if not (ours := self._read.events) or not (theirs := other._read.events):
            return False
        first, second = ({*each.names.tolist()} - {""} for each in (ours, theirs))
        return 2 * len(first & second) > min(len(first), len(second))

    def _has_the_period_of(self, other: "LossListing") -> bool:
        ours, theirs = self._read.period, other._read.period
        same_ends = (ours.first, ours.last, ours.month) == (theirs.first, theirs.last, theirs.month)
        return same_ends and np.array_equal(ours.skipped, theirs.skipped)
