"""Events with annual rates, and a beta for the loss from each."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from hashlib import blake2b
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from cedent import kernels
from cedent.arrays import Array, Integers
from cedent.engine.losses import Block, Exposure, Level, Losses, offsets_of
from cedent.errors import Fault, SpecError, refuse
from cedent.fields import NonNegative
from cedent.kinds.catalogued_portfolio import CataloguedPortfolio
from cedent.kinds.distribution import Distribution
from cedent.kinds.portfolio import Source, Sources
from cedent.kinds.stratified_portfolio import StratifiedPortfolio
from cedent.model import derived
from cedent.tables import Column, Unread
from cedent_plugins._maths.families import special
from cedent_plugins._maths.largest_claim import Ladder
from cedent_plugins._maths.unread import SAMPLE
from cedent_plugins.distributions.counts import NegativeBinomial, Poisson
from cedent_plugins.portfolios._catalogue import as_number, as_uniform, labels_of, mixed
from cedent_plugins.portfolios.catastrophe._event_sizes import EventMixture, Sizes
from cedent_plugins.portfolios.catastrophe.occurrences import Occurrences, repeated
from cedent_plugins.portfolios.catastrophe.slips import Excerpt
from cedent_plugins.portfolios.catastrophe.table import CatastropheTable, Reading

_REPAIRED = 0.99
"""The part of the greatest possible variance that an impossible one is lowered to."""
_SINGLE_PRECISION = 1e-6
_MOST_A_YEAR = 5000
_MANY_EVENTS, _HIGHEST_USUAL_RATE = 100, 0.1
_AMOUNT = Column(required=False, minimum=0, money=True)
_COLUMNS = {
    "rate": Column(minimum=0),
    "mean": Column(minimum=0, money=True),
    "independent_deviation": _AMOUNT,
    "correlated_deviation": _AMOUNT,
    "maximum": _AMOUNT,
}
_HEADERS = {
    "rate": ("eventrate", "event rate", "annual rate"),
    "mean": ("perspvalue", "meanloss", "mean loss", "loss"),
    "independent_deviation": ("stddevi", "sdloss"),
    "correlated_deviation": ("stddevc",),
    "maximum": ("expvalue", "maxloss"),
}
_SPREAD = Unread(r"sd\w?|std ?dev\w*|stdev|deviation", "the losses of an event vary too little")


@dataclass(frozen=True, eq=False)
class _Events:
    """The events in order of their numbers. Each has a row for each combination of its labels."""

    numbers: Integers
    rates: Array
    first_rows: Integers
    sizes: Sizes
    labels: Mapping[str, Integers]
    exposure: Exposure
    names: Mapping[int, str]

    @property
    def have_one_row(self) -> bool:
        return len(self.sizes.mean) == len(self.numbers)


class EventLossTable(CatastropheTable, StratifiedPortfolio):
    """Events that each occur at an annual rate, with a beta distribution for the loss.

    The columns are event, rate and mean; independent_deviation, correlated_deviation and maximum
    are optional. The headers of Moody's RMS-style tables and of ORD's moment event loss tables need
    no mapping. The beta's standard deviation is the sum of the two deviations.

    Example:
        type: event_loss_table
        data:
          - {event: 1, rate: 0.2, mean: 3m, independent_deviation: 2m, maximum: 40m}
          - {event: 2, rate: 0.01, mean: 60m, independent_deviation: 25m, maximum: 200m}
    """

    clustering: Annotated[NonNegative, Field(le=5)] = 0.0
    """The coefficient of variation of a factor on all of a year's rates, such as 40%.

    With it the number of events is negative binomial, and without it Poisson.
    """

    @model_validator(mode="after")
    def _readable(self) -> Self:
        if (rate := self._events.rates.sum()) > _MOST_A_YEAR:
            problem = (
                f"its rates add up to {rate:,.0f} events a year, and the limit is {_MOST_A_YEAR:,}"
            )
            raise SpecError(self.fault(f"{problem}; check that they are annual rates", "data"))
        if len(rates := self._events.rates) >= _MANY_EVENTS and rates.mean() > _HIGHEST_USUAL_RATE:
            self._warn(
                f"its rates add up to {rate:,.0f} events a year; check that they are annual rates, "
                "and not percentages"
            )
        return self

    @derived
    def _events(self) -> _Events:
        found = {name: self._header(name, *others) for name, others in _HEADERS.items()}
        table = self._read(found, _COLUMNS, (SAMPLE, _SPREAD))
        numbers, first, event = np.unique(table.events, return_index=True, return_inverse=True)
        rate, rates = table["rate"], table["rate"][first]
        refuse(
            table.rows.faults(
                ~np.isclose(rate, rates[event], _SINGLE_PRECISION, 0),
                lambda row: (
                    f"the event {table.name_of(row)} has the rates {rates[event[row]]:g} and "
                    f"{rate[row]:g}; give all its rows one rate"
                ),
            )
        )
        values, labels = labels_of(table.rows, self.labels)
        for slip in Excerpt(table.events, table.events, table["mean"], values).slips():
            self._warn(slip)
        keys = np.column_stack((event, *labels.values()))
        _, first, merged = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        if len(first) < len(event):
            self._note(f"added up the {len(event):,} rows by event, to {len(first):,}")
        return _Events(
            numbers,
            rates,
            offsets_of(np.bincount(event[first])),
            self._sizes(table, merged.ravel()),
            {name: codes[first] for name, codes in labels.items()},
            Exposure(premium=self.premium, labels=values),
            table.names,
        )

    def _sizes(self, table: Reading, merged: Integers) -> Sizes:
        """Independent deviations add up in squares, and all else plainly."""
        mean = table["mean"]
        independent, correlated = (
            table.get(name, np.zeros_like(mean))
            for name in ("independent_deviation", "correlated_deviation")
        )
        if "maximum" not in table and (independent.any() or correlated.any()):
            remedy = "add the column maximum, or name it with columns: {maximum: HEADER}"
            raise SpecError(
                self.fault(f"a deviation needs a maximum for its beta; {remedy}", "data")
            )
        maximum = table.get("maximum", mean)
        refuse(
            table.rows.faults(
                mean > maximum * (1 + _SINGLE_PRECISION),
                lambda row: (
                    f"the mean of {mean[row]:,.10g} is above the maximum of {maximum[row]:,.10g}; "
                    "correct one of them"
                ),
            )
        )
        mean, maximum, correlated, squares = (
            np.bincount(merged, each).astype(float)
            for each in (mean, np.maximum(maximum, mean), correlated, independent**2)
        )
        deviation, bound = correlated + np.sqrt(squares), mean * (maximum - mean)
        deviation[deviation < _SINGLE_PRECISION * mean] = 0
        share = np.divide(correlated, deviation, out=np.zeros_like(mean), where=deviation > 0)
        if (impossible := (deviation > 0) & (deviation**2 >= bound)).any():
            self._warn(
                f"no beta has the deviation on {table.rows.name_rows(impossible[merged])}, since "
                "its square is not under mean × (maximum − mean), so the square is lowered to "
                f"{_REPAIRED:.0%} of that; means are kept, but check the deviations and maxima"
            )
            deviation = np.where(impossible, np.sqrt(_REPAIRED * bound), deviation)
        return Sizes(mean, deviation, maximum, share)

    def _excerpt(self) -> Excerpt:
        events = self._events
        numbers = events.numbers.repeat(np.diff(events.first_rows))
        return Excerpt(numbers, numbers, events.sizes.mean, events.exposure.labels)

    def event_names(self) -> Mapping[int, str]:
        return self._events.names

    def exposure(self) -> Exposure:
        return self._events.exposure

    def rows_per_year(self) -> float:
        return float(np.sum(self._events.rates * np.diff(self._events.first_rows)))

    @derived
    def _own_key(self) -> str:
        """Tables of one catalogue get the same stream, but each draws its losses by itself."""
        content = blake2b(self._events.sizes.mean.tobytes(), digest_size=8).hexdigest()
        return f"{self.origin().path} {content}" if self.catalogue else ""

    def simulate(self, stream: kernels.Stream, years: int, level: Level) -> Block:
        events = self._events
        occurring = Occurrences.draw(stream, years, events.numbers, events.rates, self.clustering)
        alone = self.catalogue is None and events.have_one_row
        shared = None if alone else as_uniform(mixed(occurring.bits, 1))
        return Block.of(self._losses(stream, occurring, shared))

    def simulate_given(self, stream: kernels.Stream, chances: Array, level: Level) -> Block:
        events, (chief, scale, ladder) = self._events, self._ranking
        occurring = Occurrences.draw(
            stream, len(chances), events.numbers, events.rates, self.clustering
        )
        first = ladder.search.first_claims(chances, occurring.speeds)
        years, exceeded = ladder.found(stream, first)
        occurring, added = occurring.adding(stream, years, first.source[years])
        leading, shared = events.sizes.take(chief[first.source[years]]), None
        if not events.have_one_row:
            # The other rows of the largest event are tied to its chief row as in any occurrence.
            shared, tie = as_uniform(mixed(occurring.bits, 1)), leading.correlated
            own = stream.normal(len(years)) * np.sqrt(1 - tie**2)
            shared[added] = special().ndtr(own - tie * special().ndtri(exceeded))
        losses = self._losses(stream, occurring, shared)
        counts = np.diff(events.first_rows)[occurring.event]
        rows = offsets_of(counts)[:-1] + (chief - events.first_rows[:-1])[occurring.event]
        losses.amount[rows[added]] = leading.exceeded_with(exceeded)
        # Poisson occurrences are independent, so those that would outrank it are simply dropped.
        year, rank = losses.year[rows], losses.amount[rows] * scale[occurring.event]
        dropped = ladder.come_earlier(stream, first, year, occurring.event, rank)
        dropped[added] = False
        return Block.of(losses.only(np.flatnonzero(~dropped.repeat(counts))))

    @derived
    def _ranking(self) -> tuple[Integers, Array, Ladder]:
        """An occurrence is ranked by its event's chief row, scaled up to the event's mean."""
        events, starts = self._events, self._events.first_rows[:-1]
        event = repeated(np.diff(events.first_rows))[0]
        chief = np.lexsort((-events.sizes.mean, event))[starts]
        sizes, means = events.sizes.take(chief), np.add.reduceat(events.sizes.mean, starts)
        scale = np.divide(means, sizes.mean, out=np.ones_like(means), where=sizes.mean > 0)
        high = float(np.max(scale * np.minimum(sizes.mean + 20 * sizes.deviation, sizes.maximum)))
        ends = max(float(means.min()) / 2, 1e-6 * high), high
        ladder = Ladder(lambda x: sizes.above(x[:, None] / scale), ends, events.rates)
        return chief, scale, ladder

    def stratification_faults(self) -> Iterator[Fault]:
        return self._unless_drawn_as(EventLossTable)

    def expected_loss(self) -> float:
        events = self._events
        return math.fsum(events.rates.repeat(np.diff(events.first_rows)) * events.sizes.mean)

    def _losses(
        self, stream: kernels.Stream, occurring: Occurrences, shared: Array | None
    ) -> Losses:
        """The rows of each occurrence, which may have a `shared` uniform."""
        events = self._events
        counts = np.diff(events.first_rows)[occurring.event]
        which, within = repeated(counts)
        event, bits = occurring.event[which], occurring.bits[which]
        rows = events.first_rows[event] + within
        shared = None if shared is None else shared[which]
        return Losses(
            events.sizes.take(rows).draw(stream.spawn("sizes", self._own_key), shared),
            offsets_of(counts)[occurring.offsets],
            event=as_number(bits),
            hour=occurring.time[which],
            labels={name: codes[rows] for name, codes in events.labels.items()},
            model_event=events.numbers[event],
        )

    def sources(self) -> Sources | None:
        return self._sources

    @derived
    def _sources(self) -> Sources | None:
        """One for each combination of labels, unless clustering ties them all together."""
        events = self._events
        if not events.have_one_row:
            return None
        labels = {} if self.clustering else events.labels
        rows = np.flatnonzero((events.rates > 0) & (events.sizes.mean > 0))
        keys = np.column_stack((np.zeros_like(events.numbers), *labels.values()))[rows]
        kinds, kind = np.unique(keys, axis=0, return_inverse=True)
        sources = []
        for number, codes in enumerate(kinds.tolist()):
            own = rows[kind.ravel() == number]
            rate = float(events.rates[own].sum())
            size = EventMixture(sizes=events.sizes.take(own), chances=events.rates[own] / rate)
            known = dict(zip(labels, codes[1:], strict=True))
            sources.append(Source(self._count(rate), size, labels=known))
        return Sources(tuple(sources))

    def _count(self, rate: float) -> Distribution:
        if self.clustering:
            return NegativeBinomial(mean=rate, size=self.clustering**-2)
        return Poisson(mean=rate)

    def _shared_rates(self, other: "EventLossTable") -> tuple[Integers, Array, Array]:
        ours, theirs = self._events, other._events
        numbers, here, there = np.intersect1d(ours.numbers, theirs.numbers, True, True)
        return numbers, ours.rates[here], theirs.rates[there]

    def disagreements(self, other: CataloguedPortfolio) -> Iterator[str]:
        if not isinstance(other, EventLossTable):
            yield "only one is an event loss table; use tables of one type"
            return
        if self.clustering != other.clustering:
            yield "their clustering differs; give both the same"
        numbers, ours, theirs = self._shared_rates(other)
        for at in np.flatnonzero(~np.isclose(ours, theirs, _SINGLE_PRECISION, 0))[:1]:
            event = f"the event {self._events.names.get(numbers[at], numbers[at])}"
            yield f"{event} has the rates {ours[at]:g} and {theirs[at]:g}; give it one rate"

    def resembles(self, other: CataloguedPortfolio) -> bool:
        if not isinstance(other, EventLossTable):
            return False
        _, ours, theirs = self._shared_rates(other)
        fewer = min(len(self._events.rates), len(other._events.rates))
        return bool(2 * np.isclose(ours, theirs, _SINGLE_PRECISION, 0).sum() > fewer)
