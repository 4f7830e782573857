"""Years that a catastrophe model simulated."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from cedent import kernels
from cedent.arrays import Array, Integers
from cedent.engine.losses import Block, Exposure, Feature, Level, Losses
from cedent.errors import SpecError, listed, refuse
from cedent.fields import PositiveCount
from cedent.kinds.catalogued_portfolio import CataloguedPortfolio
from cedent.kinds.clauses import Calendar
from cedent.model import derived
from cedent.outcomes.estimate import GROUPS
from cedent.tables import Column, Unread
from cedent_plugins._maths.unread import SAMPLE, WEIGHT
from cedent_plugins.portfolios._catalogue import labels_of, number_of_pair
from cedent_plugins.portfolios.catastrophe.slips import ENOUGH, Excerpt
from cedent_plugins.portfolios.catastrophe.table import WHOLE, CatastropheTable, Reading

_MOST_YEARS = 50_000_000
_ROUNDING = 5.0001e-7
"""ORD writes weights to six decimals."""
_MEAN = -1
_LOSSES = ("meanloss", "grounduploss", "grossloss", "netofprecatloss", "postcatnetloss")
_OPTIONAL = replace(WHOLE, required=False)
_COLUMNS = {
    "year": WHOLE,
    "loss": Column(minimum=0, money=True),
    "sample": _OPTIONAL,
    "weight": Column(required=False, minimum=0, maximum=1),
    "day": Column(required=False, minimum=0, maximum=367),
    "year of date": _OPTIONAL,
    "month": replace(_OPTIONAL, minimum=0, maximum=12),
    "hour": Column(required=False, minimum=0, maximum=24),
    "minute": Column(required=False, minimum=0, maximum=60),
}
_SPREAD = Unread(r"sd ?loss", "each event costs just its mean, and the tail is too light")
_DATE = Unread(r"(event |loss )?date", "an event that recurs in a year counts as one occurrence")


class YearLossTable(CatastropheTable):
    """The years that a catastrophe model simulated, with a row for each loss.

    The columns are year, event and loss; sample, day and weight are optional. The headers of ORD's
    period loss tables and of Verisk-style tables need no mapping. Rows with the same year, sample,
    event and day are one occurrence. replay takes each year once; monte_carlo resamples them.

    Example:
        type: year_loss_table
        years: 1000
        data:
          - {year: 17, event: 4021, loss: 12m}
          - {year: 640, event: 977, loss: 85m}
    """

    years: Annotated[PositiveCount, Field(le=_MOST_YEARS)]
    """How many the model simulated, numbered from 1. The table omits those with no loss."""
    samples: PositiveCount | None = None
    """How many samples of each year it drew, if the table has a column of them."""

    @model_validator(mode="before")
    @classmethod
    def _states_its_years(cls, data: Any) -> Any:
        if isinstance(data, dict) and "years" not in data:
            raise ValueError(
                "needs years, since a year with no loss has no row and the table cannot show how "
                "many were simulated; add the model's number, as in years: 10_000"
            )
        return data

    @model_validator(mode="after")
    def _readable(self) -> Self:
        if self.years * (self.samples or 1) > _MOST_YEARS:
            problem = f"years times samples must be at most {_MOST_YEARS:,}; use fewer samples"
            raise SpecError(self.fault(problem, "samples"))
        for slip in self._excerpt().slips():
            self._warn(slip)
        return self

    @derived
    def _contents(self) -> tuple[Block, Mapping[int, str]]:
        table, sample = self._samples(self._reading())
        year, samples = self._years(table), self.samples or 1
        weights = self._weights(table, year)
        if samples > 1:
            places = _places(self.years * samples)
            year = places[year * samples + sample]
            weights = None if weights is None else weights.repeat(samples)[np.argsort(places)]
        values, labels = labels_of(table.rows, self.labels)
        hour = _hours(table)
        order, offsets = _in_order(year, self.years * samples, hour)
        # Its days count from 1, and without a year of their own they lie in 1970.
        has_year = "month" in table and "year of date" in table
        calendar = None if hour is None else Calendar(1, 24, np.inf if has_year else 364)
        exposure = Exposure(premium=self.premium, labels=values, calendar=calendar)
        losses = Losses(
            table["loss"], offsets, None, None, None, hour, exposure, labels, table.events
        ).take(order, offsets)
        event = losses.model_event
        if event is not None and losses.hour is not None:
            event = number_of_pair(event, np.rint(60 * losses.hour).astype(np.int64))
        block = Block.of(replace(losses, event=event))
        return replace(block, weights=weights, samples=samples), table.names

    def _reading(self) -> Reading:
        # In ORD the simulated year is Period, and Year is part of a date.
        is_ord = "year" not in self.data.columns and self.data.has("period")
        found = {name: self._header(name) for name in ("day", "month", "hour", "minute")} | {
            "year": "period" if is_ord else self._header("year", "yearid", "year id"),
            "year of date": self._header("year") if is_ord else None,
            "loss": self._loss_header(),
            "sample": self._header("sample", "sampleid", "sample id", "sidx"),
            "weight": self._header("weight", "periodweight", "period weight"),
        }
        if not found["day"]:
            found |= dict.fromkeys(("year of date", "month", "hour", "minute"))
        doubts = (SAMPLE, WEIGHT, _SPREAD, *(() if found["day"] else (_DATE,)))
        # ORD's statistics, which are then left out, may be negative.
        signed = {"loss": Column(money=True)} if found["sample"] else {}
        return self._read(found, _COLUMNS | signed, doubts)

    def _loss_header(self) -> str | None:
        if own := self._header("loss"):
            return own
        found = [name for name in _LOSSES if self.data.has(name)]
        if found[1:]:
            headers = [h for h in self.data.headers if h.casefold() in found] or found
            problem = f"holds the losses of more than one perspective ({listed(headers)})"
            remedy = f"pick one, as in columns: {{loss: {headers[0]}}}"
            raise SpecError(self.fault(f"{problem}; {remedy}", "data"))
        return found[0] if found else None

    def _samples(self, table: Reading) -> tuple[Reading, Integers | int]:
        """The rows that are losses and not statistics, and the sample of each, from 0."""
        if "sample" not in table:
            if (self.samples or 1) > 1:
                remedy = "remove this, or name the column with columns: {sample: HEADER}"
                raise SpecError(self.fault(f"the table has no samples; {remedy}", "samples"))
            return table, 0
        if table["sample"].max() < 0:
            if self.samples or _MEAN not in table["sample"]:
                problem = "its sample numbers are all negative, and those mark statistics"
                remedy = "use a table with samples, or the means (-1) alone without samples"
                raise SpecError(self.fault(f"{problem}; {remedy}", "data"))
            self._warn("each event costs just its mean (sample -1), so the tail is too light")
            table = table.only(table["sample"] == _MEAN)
        elif (statistics := table["sample"] < 0).any():
            self._note(f"left out {statistics.sum():,} rows of statistics, with negative samples")
            table = table.only(~statistics)
        sample, loss = table["sample"], table["loss"]
        refuse(table.rows.faults(loss < 0, lambda r: f"a loss must be at least 0, got {loss[r]:g}"))
        if self.samples is None:
            if np.ptp(sample) or not (sample[0] in (_MEAN, 0, 1) or self.data.where):
                problem = "needs samples, since a sample with no loss has no row"
                remedy = f"add the model's number, which is at least {sample.max()}"
                raise SpecError(self.fault(f"{problem}; {remedy}"))
            return table, 0
        if self.samples > 1 and self.data.where and not np.ptp(sample):
            self._warn(
                f"where keeps only sample {sample[0]}, so the others count as years with no loss; "
                "remove samples to take this one alone"
            )
        return table, self._counted(table, "sample", self.samples)

    def _years(self, table: Reading) -> Integers:
        return self._counted(table, "year", self.years)

    def _counted(self, table: Reading, name: str, count: int) -> Integers:
        """Each row's year or sample, from 0."""
        numbers = table[name]
        least, most = numbers.min(), numbers.max()
        first = 0 if least == 0 and most < count else 1
        if not first:
            self._note(f"took the {name}s to be numbered from 0")
        if least < first or most >= count + first:
            remedy = f"correct {name}s, or leave the row out with where"
            refuse(
                table.rows.faults(
                    (numbers < first) | (numbers >= count + first),
                    lambda row: (
                        f"{name} {numbers[row]} is not among the {count:,} stated; {remedy}"
                    ),
                )
            )
        if not self.data.where and _stops_short(numbers, int(most) + 1 - first, count, name):
            self._warn(
                f"its last {name} is {most:,} of the {count:,} stated, and the rest count as free "
                f"of loss; check {name}s"
            )
        # Number 0 comes last, so that a table which happens to lack it still lines up.
        return numbers - 1 if first else (numbers - 1) % count

    def _weights(self, table: Reading, year: Integers) -> Array | None:
        """Those of all the years, with a mean of 1; or None if they are equal."""
        if "weight" not in table:
            return None
        given, weights = table["weight"], np.full(self.years, np.nan)
        weights[year[::-1]] = given[::-1]
        refuse(
            table.rows.faults(
                np.abs(given - weights[year]) > 1e-9 * given,
                lambda row: (
                    f"year {table['year'][row]} has the weights {weights[year[row]]:g} and "
                    f"{given[row]:g}; give all its rows one weight"
                ),
            )
        )
        lossless = np.isnan(weights)
        if np.nanmax(np.abs(weights - 1 / self.years)) <= _ROUNDING:
            return None
        total, slack = float(np.nansum(weights)), _ROUNDING * np.count_nonzero(~lossless)
        if total > 1 + slack or not total:
            problem = f"the years' weights add up to {total:.6g}, but they are probabilities"
            raise SpecError(self.fault(f"{problem}; scale them to add up to at most 1", "data"))
        if lossless.any():
            weights[lossless] = max(1 - total, 0) / lossless.sum()
            left = f"the years with no loss share the weight that is left, {max(1 - total, 0):.6g}"
            if total <= 0.01 + slack and lossless.mean() < 0.5:
                self._warn(f"{left}, though they are few; check that the weights are probabilities")
            else:
                self._note(left)
        elif total < 1 - slack:
            self._warn(
                f"the weights of all {self.years:,} years add up to {total:.6g}, and are scaled to "
                "1; if the rest is the chance of no loss, raise years by one"
            )
        return weights / weights.mean()

    @property
    def _losses(self) -> Losses:
        losses = self.history().losses
        assert losses is not None
        return losses

    def history(self) -> Block:
        return self._contents[0]

    def event_names(self) -> Mapping[int, str]:
        return self._contents[1]

    def exposure(self) -> Exposure:
        return self._losses.exposure

    def features(self) -> frozenset[Feature]:
        return super().features() | frozenset(() if self._losses.hour is None else {"dates"})

    def rows_per_year(self) -> float:
        return len(self._losses.amount) / self._losses.years

    def simulate(self, stream: kernels.Stream, years: int, level: Level) -> Block:
        history, places = self.history(), stream.uniform(years) * self._losses.years
        drawn = places.astype(np.int64)
        if history.weights is not None:
            drawn = np.searchsorted(self._cumulative_weights, places, "right")
        losses = None if level == "years" else self._losses.of_years(drawn)
        return Block(history.totals[drawn], losses)

    @derived
    def _cumulative_weights(self) -> Array:
        return np.cumsum(np.asarray(self.history().weights))[:-1]

    def disagreements(self, other: CataloguedPortfolio) -> Iterator[str]:
        if not isinstance(other, YearLossTable):
            yield "only one is a year loss table; use tables of one type"
        elif self.years != other.years:
            yield f"they have {self.years:,} and {other.years:,} years; give both the same"
        elif (samples := self.samples or 1) != (others := other.samples or 1):
            yield f"they have {samples:,} and {others:,} samples; give both the same"
        elif (self._losses.hour is None) != (other._losses.hour is None):
            yield "only one has days, which tell occurrences apart; add them, or ignore them"
        elif not np.allclose(_weights_of(self), _weights_of(other), rtol=1e-9, atol=0):
            yield "their years have different weights; list each year in both, if only with 0"

    def resembles(self, other: CataloguedPortfolio) -> bool:
        if not isinstance(other, YearLossTable) or self._losses.years != other._losses.years:
            return False
        first, second = self._first_occurrences, other._first_occurrences
        return 2 * len(np.intersect1d(first, second, True)) > min(len(first), len(second))

    @derived
    def _first_occurrences(self) -> Integers:
        first = self._first_years()
        assert first.model_event is not None
        return np.unique(number_of_pair(first.model_event, first.year))

    def _first_years(self) -> Losses:
        return self._losses.span(0, min(self._losses.years, 2000))

    def _excerpt(self) -> Excerpt:
        first = self._first_years()
        assert first.model_event is not None
        assert first.event is not None
        dated = number_of_pair(first.event, first.year)
        return Excerpt(first.model_event, dated, first.amount, self.exposure().labels)


def _stops_short(numbers: Integers, reached: int, count: int, name: str) -> bool:
    """Whether too many years or samples at the end lack a row for chance to explain it."""
    if name == "sample":
        return reached < count <= len(numbers) / ENOUGH
    return 2 * reached <= count and len(np.unique(numbers)) >= ENOUGH


def _weights_of(table: YearLossTable) -> Array | float:
    return 1.0 if (weights := table.history().weights) is None else weights


def _places(count: int) -> Integers:
    """Where each year stands, so that the samples of one period fall in one group of years.

    They share their events, and errors come from the spread between groups.
    """
    return np.argsort((np.arange(count) % GROUPS).astype(np.uint16), kind="stable")


def _hours(table: Reading) -> Array | None:
    if "day" not in table:
        return None
    day, hour, minute = (table.get(name, 0) for name in ("day", "hour", "minute"))
    if "month" in table:
        years = table["year of date"] - 1970 if "year of date" in table else 0
        months = (12 * years + table["month"] - 1).astype("datetime64[M]")
        day = day + months.astype("datetime64[D]").astype(np.int64)
    return np.asarray(24.0 * day + (hour + minute / 60))


def _in_order(year: Integers, years: int, hour: Array | None) -> tuple[Integers | slice, Integers]:
    """The order of the rows by year, then by time and then as listed; and the years' offsets."""
    times = year
    if hour is not None:
        minutes = np.rint(60 * (hour - hour.min())).astype(np.int64)
        times = year * (minutes.max() + 1) + minutes
    if np.all(times[1:] >= times[:-1]):
        return slice(None), np.searchsorted(year, np.arange(years + 1))
    if hour is None:
        return kernels.order_by_year(year, years)
    order = np.argsort(times, kind="stable")
    return order, np.searchsorted(year[order], np.arange(years + 1))
