"""What a treaty has been shown to do, and so which shortcuts give the same answer as `cede`.

A property holds if the treaty's class guarantees it or declares it, or else if it holds in a trial
on made-up years. Where it does not, the caller takes the slow path or refuses the treaty by name.
"""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from cedent._data.losses import Exposure, Losses, offsets_of
from cedent.arrays import Array
from cedent.kernels import Stream, sum_by_year
from cedent.kinds._programme.placed import CLAUSE_OF
from cedent.kinds.portfolio import HUGE
from cedent.kinds.treaty import ProportionalTreaty, Treaty
from cedent.model import Model

if TYPE_CHECKING:
    from cedent.kinds._programme.cession import Cession

_SCALES = np.geomspace(1e-3, 1e12, 22)
_COUNTS = (*range(13), 20, 50, 200)
_BUSY_COUNTS = (10_000, 100_000)
_MOST_CLAIMS, _MOST_TERMS = 50_000, 24
_TOTALS = np.append(0, np.geomspace(1e-9, HUGE, 80))


class Shown:
    """Each property is worked out when it is first asked for."""

    def __init__(self, cession: Cession) -> None:
        self._cession, self._family = cession, type(cession.treaty)

    @property
    def obstacle(self) -> str | None:
        """What keeps its year from being a function of the sizes of its losses, in words."""
        if self._cession.draws:
            return "draws random numbers"
        return next((f"has {CLAUSE_OF[each]}" for each in self._cession.readings), None)

    @cached_property
    def pro_rata(self) -> bool:
        """It covers just its `share` of every loss, so it may be applied to totals."""
        return not self._cession.scope and self.pro_rata_in_scope

    @cached_property
    def pro_rata_in_scope(self) -> bool:
        """The same of the losses that it applies to."""
        if (share := self._cession.share) is None or self._cession.draws:
            return False
        if self._family.cede is ProportionalTreaty.cede:
            return True
        if (declared := self.declared("pro_rata")) is not None:
            return declared
        losses = self._made_up
        return self._agrees(sum_by_year(losses.amount * losses.by_row(share), losses.offsets))

    @cached_property
    def each_loss_alone(self) -> bool:
        """What it covers of a claim or an event does not depend on the year's others."""
        if self.pro_rata_in_scope:
            return True
        if self.obstacle:
            return False
        level, declared = self._cession.own_level, self.declared("each_loss_alone")
        if level not in ("claims", "events") or "dates" in self._cession.treaty.needs():
            return False
        return self._keeps_events() and (self.tried_alone() if declared is None else declared)

    @cached_property
    def additive(self) -> bool:
        """What it covers in a year is the sum of what it would cover of unrelated books apart."""
        if self._cession.draws or (self._cession.readings and self.acts_on_totals):
            return False
        if self._cession.own_level != "years":
            by_event = bool(self.declared("each_event_alone")) and self._keeps_events()
            return self.each_loss_alone or by_event
        return _is_straight(self._cession.cover_years(_TOTALS))

    @cached_property
    def acts_on_totals(self) -> bool:
        """It has terms on a year's or a band's total, beyond taking a fixed part of it."""
        if not self.pro_rata_in_scope and self._cession.own_level in ("bands", "years"):
            return True
        paid = self._cession.pay(_TOTALS)
        return paid is not _TOTALS and not _is_straight(paid)

    def declared(self, name: str) -> bool | None:
        """What its `cede` declares of a property, if anything. Chance voids them all."""
        if self._cession.draws:
            return False
        declared = getattr(self._family.cede, name, None)
        return declared(self._cession.treaty) if callable(declared) else declared

    @cached_property
    def sums_by_year(self) -> bool:
        """Its `cede_by_year` was written for this `cede`, and not for a parent's."""
        if self._cession.draws:  # The two would draw differently.
            return False
        names = (vars(each) for each in self._family.__mro__)
        return "cede_by_year" in next(own for own in names if {"cede", "cede_by_year"} & own.keys())

    def tried_alone(self) -> bool:
        """Whether the made-up years cede what their rows would, each in a year of its own."""
        rows = self._rows
        alone = self._cession.cede(replace(rows, offsets=np.arange(len(rows.amount) + 1)))
        return self._agrees(sum_by_year(alone, rows.offsets))

    def _keeps_events(self) -> bool:
        """Whether it takes the portfolio's events as they are."""
        treaty = self._cession.treaty
        if self._cession.own_level != "events" or self._family.events is Treaty.events:
            return True
        losses = self._made_up
        own, given = np.asarray(treaty.events(losses)), losses.event
        if np.array_equal(own, given):  # type: ignore[arg-type]
            return True
        pairs = np.unique([losses.year, own, given], axis=1)
        counts = {np.unique(pairs[rows], axis=1).shape[1] for rows in ([0, 1], [0, 2], [0, 1, 2])}
        return len(counts) == 1 and bool(own.min() >= 0)

    @cached_property
    def _made_up(self) -> Losses:
        return made_up_years(self._cession.treaty, self._cession.exposure)

    @cached_property
    def _rows(self) -> Losses:
        return self._cession.at_own_level(self._made_up)[0]

    def _agrees(self, by_year: Array) -> bool:
        """Whether the slow path covers just this in each made-up year."""
        rows = self._rows
        slow = sum_by_year(self._cession.cede(rows), rows.offsets)
        return bool(np.all(np.abs(slow - by_year) <= 1e-9 * self._made_up.totals()))


def _is_straight(answers: Array) -> bool:
    """Whether a function, which gave these at the trial's totals, takes a fixed part of each."""
    return np.allclose(answers, _TOTALS * (answers[-1] / HUGE), rtol=1e-9, atol=0)


def amounts_in(model: object) -> list[float]:
    """The positive numbers among its terms, near which it is likely to change behaviour."""
    if isinstance(model, Model):
        model = [getattr(model, name) for name in type(model).model_fields]
    if isinstance(model, list | tuple):
        return [amount for each in model for amount in amounts_in(each)]
    return [float(model)] if isinstance(model, int | float) and 0 < model < math.inf else []


def made_up_years(treaty: Treaty, exposure: Exposure) -> Losses:
    """Years of few claims and of many, at every scale and around each of the treaty's terms.

    Any whole number among the terms may count claims, so some years hold more than that.
    """
    terms = sorted(set(amounts_in(treaty)))[:_MOST_TERMS]
    scales = [*_SCALES, *terms]
    years = [(count, scale) for scale in scales for count in _COUNTS]
    counts = [2 * int(term) for term in terms if term.is_integer() and term <= _MOST_CLAIMS]
    years += [(max([1000, *counts]), scale) for scale in (1.0, max([1e6, *terms]))]
    years += [(1, HUGE), (2, HUGE), *((count, max([1e6, *terms])) for count in _BUSY_COUNTS)]
    sizes, typical = map(np.array, zip(*years, strict=True))
    stream, rows = Stream("trial"), int(sizes.sum())
    amount = typical.repeat(sizes) * stream.lognormal(rows, 0, 1.5)
    amount[::37] = typical.repeat(sizes)[::37]  # Some claims tie, and some fall on a term.
    band = None
    if (sums := exposure.sum_insured) is not None:
        band = (stream.uniform(rows) * len(sums)).astype(np.int64).clip(max=len(sums) - 1)
    # Events hold one claim or a few, and in every third year many.
    begins = stream.uniform(rows) < np.resize([0.5, 0.5, 0.05], len(sizes)).repeat(sizes)
    event = np.cumsum(begins.astype(np.int64))
    hour = np.multiply(event, 100, dtype=float)
    return Losses(amount, offsets_of(sizes), band, None, event, hour, exposure)
