"""The losses of some whole years, as portfolios give them and treaties see them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import NDArray

from cedent import kernels
from cedent._data.calendar import Calendar
from cedent._ext.years import running_offsets
from cedent.arrays import Array, Integers

Level = Literal["claims", "events", "bands", "years"]
"""From finest to coarsest. A row of `bands` is one band's total in one year."""
_LEVELS: tuple[Level, ...] = get_args(Level)

Feature = Literal["sums insured", "premium", "events", "dates", "claims expenses", "random numbers"]


@dataclass(frozen=True, eq=False)
class Exposure:
    """What is known of a book before any loss."""

    sum_insured: Array | None = None
    """Of one risk in each band."""
    premium: Array | float | None = None
    """For a year: of each band, or of the whole book."""
    labels: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The values that each label of its losses takes, such as the names of perils."""
    parts: Mapping[str, NDArray[np.bool_]] = field(default_factory=dict)
    """For a book made of others, which bands belong to each."""
    expense_share: float | None = None
    """The part of every loss that is claims expenses, if that is known and the same for all."""
    calendar: Calendar | None = None
    """What the hours of its losses mean, if they tell where in its year each one falls."""

    @property
    def total_premium(self) -> float | None:
        return None if self.premium is None else float(np.sum(self.premium))

    def features(self) -> frozenset[Feature]:
        known: dict[Feature, object] = {"sums insured": self.sum_insured, "premium": self.premium}
        return frozenset(feature for feature, value in known.items() if value is not None)

    def part(self, share: Array | float) -> Exposure:
        """A share of each band. One premium for the whole book cannot be split by band."""
        known = self.premium is not None and np.ndim(self.premium) >= np.ndim(share)
        return replace(
            self,
            sum_insured=None if self.sum_insured is None else self.sum_insured * share,
            premium=self.premium * share if known else None,  # type: ignore[operator]
        )


@dataclass(frozen=True, eq=False)
class Losses:
    """Rows of loss, year after year. Within a year, claims stand in the order they occurred."""

    amount: Array
    offsets: Integers
    """Year y holds the rows from offsets[y] up to offsets[y + 1]."""
    band: Integers | None = None
    """Each row's place in the exposure's arrays."""
    claims: Integers | None = None
    """How many claims each row holds; None if each is one. A fixed loss holds 0."""
    event: Integers | None = None
    """Rows of one year that share this number are one event."""
    hour: Array | None = None
    """When each row occurred, in hours from any fixed moment."""
    exposure: Exposure = field(default_factory=Exposure)
    """As earlier treaties left it."""
    labels: Mapping[str, Integers] = field(default_factory=dict)
    """Each row's place among the exposure's values of each label, or -1 if it has none."""
    model_event: Integers | None = None
    """Which of a catastrophe model's events each row is an occurrence of."""
    expense_share: Array | None = None
    """The part of each row's amount that is claims expenses, if each row has its own."""
    _stream: kernels.Stream | None = None

    @classmethod
    def annual(cls, totals: Array) -> Losses:
        """One row for each year."""
        return cls(totals, np.arange(len(totals) + 1))

    @property
    def years(self) -> int:
        return len(self.offsets) - 1

    @cached_property
    def year(self) -> Integers:
        """Each row's year, counted from 0."""
        return np.repeat(np.arange(self.years), np.diff(self.offsets))

    @cached_property
    def sum_insured(self) -> Array:
        """Each row's sum insured, net of earlier proportional treaties."""
        if self.exposure.sum_insured is None or self.band is None:
            raise AttributeError('these losses have no sums insured: put "sums insured" in needs()')
        return self.exposure.sum_insured[self.band]

    @property
    def stream(self) -> kernels.Stream:
        """A treaty's own random numbers for these years. Drawing from it moves no other figure."""
        if self._stream is None:
            raise AttributeError('these losses have no stream: put "random numbers" in needs()')
        return self._stream

    def by_row(self, by_band: Array | float) -> Array | float:
        """Spread a value for each band over the rows. One value for all stays as it is."""
        return by_band[self.band] if isinstance(by_band, np.ndarray) and by_band.ndim else by_band

    def totals(self) -> Array:
        return kernels.sum_by_year(self.amount, self.offsets)

    def largest(self) -> Array:
        """Each year's largest row, or 0."""
        largest, held = np.zeros(self.years), np.diff(self.offsets) > 0
        if held.any():
            largest[held] = np.maximum.reduceat(self.amount, self.offsets[:-1][held])
        return largest

    def take(self, rows: Integers | slice, offsets: Integers) -> Losses:
        """These rows, in this order, as the years that `offsets` marks."""
        names = ("amount", "band", "claims", "event", "hour", "model_event", "expense_share")
        columns = {name: getattr(self, name) for name in names}
        taken = {name: column[rows] for name, column in columns.items() if column is not None}
        labels = {name: codes[rows] for name, codes in self.labels.items()}
        return replace(self, offsets=offsets, labels=labels, **taken)

    def only(self, rows: Integers) -> Losses:
        """The same years with just these rows, which are in order."""
        return self.take(rows, np.searchsorted(rows, self.offsets))

    def span(self, first: int, end: int) -> Losses:
        """The years from `first` up to `end`, without a copy."""
        offsets = self.offsets[first : end + 1]
        return self.take(slice(offsets[0], offsets[-1]), offsets - offsets[0])

    def of_years(self, years: Integers) -> Losses:
        """These years, in this order. One may come several times."""
        starts = self.offsets[years]
        counts = self.offsets[years + 1] - starts
        offsets = offsets_of(counts)
        return self.take(np.arange(offsets[-1]) + np.repeat(starts - offsets[:-1], counts), offsets)

    @cached_property
    def _views(self) -> dict[Any, Any]:
        """Selections and mergers of these rows, which the layers of a tower share."""
        return {}


@dataclass(frozen=True, eq=False)
class Block:
    """Some years of a portfolio. At the level of years, the totals are enough."""

    totals: Array
    losses: Losses | None = None
    gross: Array | None = None
    """Each row's amount before the treaties of a combined book's parts, if they have any."""
    weights: Array | None = None
    """For a history whose years are not equally likely, how much each counts. Their mean is 1."""
    samples: int | None = None
    """For a history that a model simulated, how many of its years are alternatives of one."""
    consecutive: bool = False
    """For a history, whether each year followed the last, so that a deficit carries over."""

    @classmethod
    def of(cls, losses: Losses) -> Block:
        return cls(losses.totals(), losses)


def finest(levels: Iterable[Level]) -> Level:
    return _LEVELS[min(map(_LEVELS.index, levels), default=-1)]


def offsets_of(counts: Array | Integers) -> Integers:
    """The offsets of years that hold these numbers of rows."""
    return running_offsets(np.asarray(counts).astype(np.int64, copy=False))
