"""One treaty in its place in a programme."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from hashlib import blake2b

import numpy as np

from cedent import kernels
from cedent._data.losses import Level, Losses, finest
from cedent.arrays import Array, Integers
from cedent.kinds._programme import readings
from cedent.kinds._programme.answers import checked, ratio
from cedent.kinds._programme.placed import PlacedTerms
from cedent.kinds._programme.shown import Shown


@dataclass(frozen=True, eq=False)
class Cession(PlacedTerms):
    """A treaty or one layer, with the exposure that earlier treaties left to it.

    Every call to a treaty passes through here, and its answer is checked.
    """

    @cached_property
    def draws(self) -> bool:
        """Whether what it covers is random."""
        return "random numbers" in self.treaty.needs()

    @cached_property
    def _at_each_payment(self) -> list["Cession"]:
        return [replace(self, indexation=each.indexation) for each in self.clauses.discounted]

    @cached_property
    def shown(self) -> Shown:
        """What it has been shown to do. Every shortcut asks here first."""
        return Shown(self)

    @cached_property
    def level(self) -> Level:
        is_one_share = isinstance(self.share, float) and self.shown.pro_rata
        if self.scope or self.draws:  # Only rows know their labels, and have a stream.
            return finest([self.own_level, "bands"])
        return "years" if is_one_share else self.own_level

    @cached_property
    def own_level(self) -> Level:
        """What one row is when the treaty's `cede` is called."""
        return self.treaty._row_level()

    def cover(self, losses: Losses, totals: Array) -> Array:
        """Each year's covered total, which is at most its total loss."""
        seen, _ = self._view(losses)
        covered = self.treaty.cede_by_year(self._given(seen)) if self.shown.sums_by_year else None
        if covered is not None:
            return self._scaled(checked(covered, totals, "cede_by_year", self.treaty))
        return kernels.sum_by_year(self.cede(seen), seen.offsets)

    def read(self, losses: Losses) -> Iterator[Array]:
        """Each year's value of each of its readings."""
        if not self.readings:
            return
        seen, _ = self._view(losses)
        rows = self.cede(seen)
        if "expenses" in self.readings:
            yield readings.expenses(self, seen, rows)
        if "reinstated" in self.readings:
            yield readings.reinstated(self, seen, rows)
        if "discounted" in self.readings:
            if self.shown.declared("each_loss_alone"):  # What misses a layer missed it all along.
                seen = seen.only(np.flatnonzero(rows > 0))
            dates = (
                (then, then.cede(replace(seen, amount=seen.amount * x.so_far)), x.discount)
                for then, x in zip(self._at_each_payment, self.clauses.discounted, strict=True)
            )
            yield readings.discounted(seen, dates)

    def cover_years(self, totals: Array) -> Array:
        """The same from the years' totals, for a cession at the level of years."""
        if isinstance(self.share, float) and self.shown.pro_rata:
            return totals * self.share
        return self.cede(Losses.annual(totals))

    def covered_rows(self, losses: Losses) -> Losses:
        """What it covers of each claim or event that it sees."""
        seen, _ = self._view(losses)
        return replace(seen, amount=self.cede(seen))

    def cover_and_pay(self, losses: Losses) -> tuple[Array, Array]:
        """Each year's covered total, and what is paid on each row, for a later treaty to see."""
        seen, merged_into = self._view(losses)
        rows = self.cede(seen)
        covered = kernels.sum_by_year(rows, seen.offsets)
        if (paid := self.pay(covered)) is not covered:
            if self.level in ("claims", "events"):
                # Annual terms are used up in the order that the losses occur.
                rows = readings.steps(self.pay, rows, seen.offsets).clip(0, rows)
            else:
                rows = rows * ratio(paid, covered)[seen.year]
        if "expenses" in self.readings:
            rows = rows + readings.expenses_on(rows, seen)
        if merged_into is not None:
            rows = losses.amount * np.append(ratio(rows, seen.amount), 0)[merged_into]
        return covered, rows

    def cede(self, losses: Losses) -> Array:
        """What is covered of each row, which must be at the treaty's level."""
        given = self._given(losses)
        return self._scaled(checked(self.treaty.cede(given), given.amount, "cede", self.treaty))

    def _given(self, losses: Losses) -> Losses:
        """The losses in the money of its terms, without any expenses that it shares pro rata."""
        amount = losses.amount.view() if self.scale == 1 else losses.amount / self.scale
        if "expenses" in self.readings and losses.expense_share is not None:
            kept = 1 - losses.expense_share
            amount = np.multiply(amount, kept, out=kept)
        amount.flags.writeable = False  # other programmes see the same losses
        stream = self._stream(losses) if self.draws else None
        return replace(losses, amount=amount, exposure=self.exposure, _stream=stream)

    def _stream(self, losses: Losses) -> kernels.Stream:
        """A fresh one for each call. Years that no run has simulated name their own."""
        root = losses._stream or kernels.Stream(blake2b(losses.amount.tobytes()).hexdigest())
        return root.spawn("cede", *self.key)

    def _view(self, losses: Losses) -> tuple[Losses, Integers | None]:
        """The rows at this level, and which of them each given row went into (-1 for none)."""
        seen, merged_into = self._in_scope(losses)
        if seen._stream is not losses._stream:
            seen = replace(seen, _stream=losses._stream)
        return seen, merged_into

    def _in_scope(self, losses: Losses) -> tuple[Losses, Integers | None]:
        if not self.scope:
            return self._at_needed_level(losses)
        if (key := self.scope.key) not in losses._views:
            rows = np.flatnonzero(self.scope.rows(losses, self.exposure))
            losses._views[key] = rows, losses.only(rows)
        rows, inside = losses._views[key]
        return _of_some(self._at_needed_level(inside), rows, losses)

    def _at_needed_level(self, losses: Losses) -> tuple[Losses, Integers | None]:
        if self.shown.pro_rata_in_scope or (self.own_level == "claims" and losses.claims is None):
            return losses, None  # a share is the same however rows are merged
        return self.at_own_level(losses)

    def at_own_level(self, losses: Losses) -> tuple[Losses, Integers]:
        """The same at the level that the treaty declares, whatever it has been shown to do."""
        level = self.own_level
        if level == "years":
            return Losses.annual(losses.totals()), losses.year
        if level == "bands":
            return merge(losses, losses.year if losses.band is None else losses.band, losses.band)
        # A fixed loss is no claim and no event, but a proportional treaty shares it all the same.
        if self.share is None and losses.claims is not None and not losses.claims.all():
            rows = np.flatnonzero(losses.claims)
            return _of_some(self.at_own_level(losses.only(rows)), rows, losses)
        if level == "claims":
            seen = losses if self.share is not None else replace(losses, claims=None)
            return seen, np.arange(len(losses.amount))
        events = self.treaty.events(self._given(losses))
        if events is losses.event and "events" in losses._views:
            return losses._views["events"]
        if len(events) and events.min() < 0:  # these rows are in no event, and recover nothing
            rows = np.flatnonzero(events >= 0)
            return _of_some(merge(losses.only(rows), events[rows]), rows, losses)
        merged = merge(losses, events)
        if events is losses.event:
            losses._views["events"] = merged
        return merged


def _of_some(
    view: tuple[Losses, Integers | None], rows: Integers, losses: Losses
) -> tuple[Losses, Integers]:
    """A view of some rows, as one of all the `losses`."""
    seen, into = view
    merged_into = np.full(len(losses.amount), -1)
    merged_into[rows] = np.arange(len(rows)) if into is None else into
    return seen, merged_into


def merge(losses: Losses, keys: Integers, band: Integers | None = None) -> tuple[Losses, Integers]:
    """One row for each key in each year, in order of first occurrence."""
    if keys.dtype.kind not in "ib":
        keys = np.unique(keys, return_inverse=True)[1]
    counts = None if losses.claims is None else losses.claims.astype(np.int64, copy=False)
    if keys.shape == losses.amount.shape and (keys[1:] > keys[:-1]).all():
        # No two rows share a key, as where each is a whole event already.
        amount, offsets = losses.amount.astype(float), losses.offsets
        first = merged_into = np.arange(len(amount))
        claims = np.ones_like(first) if counts is None else counts
    else:
        amount, claims, first, offsets, merged_into = kernels.merge_by_year(
            losses.amount, losses.offsets, keys, counts
        )
    hour = None if losses.hour is None else losses.hour[first]
    merged = Losses(amount, offsets, None if band is None else band[first], claims, hour=hour)
    if losses.expense_share is not None:
        expenses = np.bincount(merged_into, losses.amount * losses.expense_share, len(amount))
        merged = replace(merged, expense_share=ratio(expenses.astype(float), amount).clip(max=1))
    return merged, merged_into
