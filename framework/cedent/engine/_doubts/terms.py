"""Terms of treaties that cannot be what was meant.

A treaty is judged by what it pays of made-up losses, so these checks serve those of any package.
"""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cedent._data.losses import Exposure, Losses
from cedent.arrays import Array
from cedent.engine._doubts.books import Book, amount, at_least
from cedent.engine._doubts.walk import as_written, is_percentage
from cedent.errors import listed
from cedent.fields import Named, parse_number
from cedent.kinds._programme.cession import Cession
from cedent.kinds._programme.placement import Placement
from cedent.kinds._programme.shown import amounts_in
from cedent.kinds.clauses import SwingRate
from cedent.kinds.evidence import Cover
from cedent.kinds.portfolio import HUGE
from cedent.kinds.treaty import Programme

_AMOUNT = re.compile(
    r"retention|limit|deductible|attachment|priority|franchise|capacity|excess|amount|^above$"
)
_SIZES = np.geomspace(1e-3, 1e15, 181)
_STEP = 1e-6
_DRAWS = 64
_NEGLIGIBLE = 1e-4
"""No cover is meant to be so small a part of the loss at which it starts, or of a usual claim."""
_LEAST_RATE_ON_LINE = 1e-5
_TOO_CHEAP = 20
"""No premium is meant to buy so many times itself in expected recoveries."""
_TOO_DEAR = 30
"""Nor is one meant to be so many times the losses of the whole book."""
_SAME_UNIT = "check that it is in the same unit as the claims"


@dataclass(eq=False)
class Terms:
    """A programme, and the portfolio that it is placed on if the analysis names one."""

    programme: Named[Programme]
    book: Book | None

    @cached_property
    def _placement(self) -> Placement | None:
        # Each trial may fail, as on a treaty that needs what only its analysis can supply. A true
        # fault is the analysis's to report.
        with suppress(Exception):
            return Placement(self.programme.value, self.book.exposure if self.book else Exposure())
        return None

    @cached_property
    def _layers(self) -> dict[Cession, tuple[float, float] | None]:
        layers = dict.fromkeys(self._placement.cessions if self._placement else [])
        for cession in layers:
            with suppress(Exception):
                layers[cession] = _layer(cession)
        return layers

    def covers(self) -> list[Cover]:
        # The evidence is of losses without any ratio of expenses.
        covers, kept = [], 1 / (1 - ((self.book and self.book.exposure.expense_share) or 0))
        for cession, layer in self._layers.items():
            on_claims = layer if cession.level == "claims" and kept > 0 else None
            gross = on_claims and (on_claims[0] / kept, on_claims[1] / kept)
            covers.append(Cover(f"{cession.name} of {self.programme.name}", cession.treaty, gross))
            if cession.share is not None:
                kept *= 1 - float(np.min(cession.share))
        return covers

    def doubts(self) -> list[str]:
        """One slip may show in several ways, so each treaty gives only its first."""
        found = list(self._stacked())
        for cession in self._layers:
            signs = (self._spelling, self._size, self._share, self._premium)
            with suppress(Exception):
                if doubt := next((each for sign in signs for each in sign(cession)), None):
                    found.append(doubt)
        return [f"in the programme {self.programme.name}, {doubt}" for doubt in found]

    def notes(self) -> list[str]:
        """What its treaties take for granted about the labels of the losses."""
        labels = self.book.exposure.labels if self.book else {}
        found = self._placement.notes() if self._placement else []
        for cession in self._layers:
            for each in cession.scope.conditions:
                known = labels.get(each.label, ())
                left = [
                    value for value, held in zip(known, each.places(known), strict=True) if not held
                ]
                if left:
                    name = cession.tower or cession.name
                    found.append(f"{name} leaves out the {each.label} {listed(left)}")
            if "dates" in cession.treaty.needs() and "peril" not in labels and self._is_modelled:
                found.append(f"{cession.name} may join events of any peril, as no label is peril")
        return [f"in the programme {self.programme.name}, {note}" for note in dict.fromkeys(found)]

    @property
    def _is_modelled(self) -> bool:
        glance = self.book.glance if self.book else None
        return bool(glance and glance.losses and glance.losses.model_event is not None)

    def _stacked(self) -> Iterator[str]:
        below: list[tuple[Cession, float, float]] = []
        for stage in self._placement.stages if self._placement else ():
            layers = [(each, *layer) for each in stage if (layer := self._layers[each])]
            for upper, start, _ in layers:
                for lower, bottom, top in below:
                    if _see_alike(lower, upper) and start >= 0.99 * top > 0.99 * bottom:
                        yield (
                            f"{upper.name} is written to start above {lower.name}, but it sees "
                            f"only what {lower.name} leaves, so it pays nothing until a loss of up "
                            f"to {amount(start + top - bottom)}, not {amount(start)}; if they are "
                            "meant as a stack, write them as a tower, or list the highest first"
                        )
                        return
            below = [] if any(each.share is not None for each in stage) else below + layers

    def _spelling(self, cession: Cession) -> Iterator[str]:
        treaty, written = cession.treaty, as_written(cession.treaty)
        slips = [
            f"{key}: {value} as {parse_number(value):g}"
            for key, value in written.items()
            if is_percentage(value) and _AMOUNT.search(key) and not _is_share(cession, key)
        ]
        if slips and "premium" not in treaty.needs() and not _is_scale_free(cession):
            yield (
                f"{cession.name} takes {listed(slips)} in money, since a percentage has nothing "
                "to refer to there; write the amount"
            )
        rates = written.get("reinstatements")
        if isinstance(rates, list) and len(rates) == 1 and type(rates[0]) is int and rates[0] > 1:
            yield (
                f"{cession.name} has one reinstatement at {rates[0]}00% of its premium; for "
                f"{rates[0]} reinstatements write [{', '.join(['100%'] * rates[0])}], or write "
                f"[{rates[0]}00%] to keep this"
            )

    def _size(self, cession: Cession) -> Iterator[str]:
        if not (layer := self._layers[cession]) or not cession.treaty.placed():
            return
        start, top = layer
        most = min(top - start, cession.annual_limit / cession.treaty.placed())
        glance = self.book and self.book.glance
        claims = glance.losses.amount if glance and glance.losses else np.zeros(0)
        middle = len(claims) // 2  # np.median would import numpy.ma, too.
        usual = float(np.partition(claims, middle)[middle]) if len(claims) else 0.0
        if most < _NEGLIGIBLE * max(start, usual):
            yield (
                f"{cession.name} pays at most {amount(most)} of losses of "
                f"{amount(max(start, usual))} or more, which is next to no cover; check that its "
                "limits are amounts, in the same unit as the claims"
            )
        elif 0 < start < _NEGLIGIBLE * min(usual, most):
            yield (
                f"{cession.name} starts at {amount(start)}, where a usual claim is "
                f"{amount(usual)}, so it takes nearly all of each; {_SAME_UNIT}"
            )

    def _share(self, cession: Cession) -> Iterator[str]:
        sums = self.book.exposure.sum_insured if self.book else None
        terms = amounts_in([v for key, v in cession.treaty if _AMOUNT.search(key)])
        if not isinstance(cession.share, np.ndarray) or sums is None or not terms:
            return
        least, most = float(sums[sums > 0].min()), float(sums.max())
        if min(terms) > 100 * most or max(terms) < least / 100:
            yield (
                f"{cession.name} shares risks from {amount(min(terms))}, but the sums insured run "
                f"from {amount(least)} to {amount(most)}; check that both are in the same unit"
            )

    def _premium(self, cession: Cession) -> Iterator[str]:
        premium = cession.swing[1] if cession.swing else cession.premium
        if cession.treaty.premium is None or not premium:
            return
        terms = cession.treaty.premium
        is_amount = isinstance(terms.maximum if isinstance(terms, SwingRate) else terms, float)
        if not is_amount and self.book and self.book.unit_doubts:
            return  # The portfolio's own premium is the cause.
        said = (
            f"the {'maximum ' * bool(cession.swing)}premium of {cession.name} is {amount(premium)}"
        )
        remedy = _SAME_UNIT if is_amount else "check its rate"
        whole = self.book.usual_loss if self.book else None
        if (paid := self._paid.get(cession)) is not None and at_least(paid) > _TOO_CHEAP * premium:
            yield f"{said}, but it pays about {amount(paid.mean())} a year; {remedy}"
        elif premium < _LEAST_RATE_ON_LINE * cession.line < math.inf and (
            not whole or premium < _NEGLIGIBLE * whole
        ):
            yield f"{said}, for a limit of {amount(cession.line)}; {remedy}"
        elif premium > 10 * cession.annual_limit > 0:
            yield f"{said}, but it can pay only {amount(cession.annual_limit)} a year; {remedy}"
        elif whole and premium > _TOO_DEAR * whole:
            yield f"{said}, but the whole book loses about {amount(whole)} a year; {remedy}"

    @cached_property
    def _paid(self) -> dict[Cession, Array]:
        placement, glance = self._placement, self.book.glance if self.book else None
        if not (placement and glance):
            return {}
        paid = placement.apply(glance.totals, placement.cover(glance)).paid
        return dict(zip(placement.cessions, paid, strict=True))


def _covered(cession: Cession, sizes: Array) -> Array:
    """What it covers of years with one loss each; for a treaty on the year, what it pays.

    Of a treaty that draws random numbers, this is the most that it covers in several draws.
    """
    draws = _DRAWS if cession.draws else 1
    sizes = np.tile(sizes, draws)
    rows, sums = np.arange(len(sizes)), cession.exposure.sum_insured
    losses = Losses(
        sizes,
        np.arange(len(sizes) + 1),
        None if sums is None else np.full(len(sizes), sums.argmax()),
        np.full(len(sizes), 1_000_000) if cession.level == "events" else None,
        rows,
        np.zeros(len(sizes)),
    )
    covered = cession.cede(losses).reshape(draws, -1).max(axis=0)
    return cession.pay(covered) if cession.level == "years" else covered


def _layer(cession: Cession) -> tuple[float, float] | None:
    """The losses at which it starts to pay and stops paying more, if it acts as a layer."""
    if cession.share is not None:
        return None
    terms = np.array(amounts_in(cession.treaty))
    if cession.scale != 1:  # Rounding must not lift a stretched retention into the layer.
        terms = terms * cession.scale * (1 - 1e-12)
    premium = cession.exposure.total_premium or 1.0
    # np.unique would import numpy.ma, which takes longer than all of these doubts.
    sizes = np.array(sorted(set(np.concatenate(([0], _SIZES, terms, terms * premium)).tolist())))
    covered = _covered(cession, sizes)
    if not covered.any():
        return None
    start = float(sizes[max(int(np.argmax(covered > 0)) - 1, 0)])
    step = max(start, _SIZES[0]) * _STEP
    first, most = _covered(cession, np.array([start + step, HUGE])).tolist()
    # A cover that falls as losses grow, by design or by chance, has no top to be read off.
    falls = np.any(np.append(covered[1:], most) < covered * (1 - 1e-3))
    if falls or not 0 < first <= 1.001 * step:
        return None
    return start, start + float(f"{most * step / first:.7g}") if most < HUGE * 1e-9 else math.inf


def _see_alike(lower: Cession, upper: Cession) -> bool:
    return lower.level == upper.level and lower.scope.key == upper.scope.key


def _is_share(cession: Cession, key: str) -> bool:
    """Whether the term is declared to stop at 100%, or is named as a ratio."""
    field = type(cession.treaty).model_fields.get(key)
    declared = repr(field and (field.metadata, field.annotation))
    return bool(re.search(r"\bl[et]=1\b", declared) or re.search(r"rat(e|io)|share", key))


def _is_scale_free(cession: Cession) -> bool:
    """Whether it pays one part of a loss of any size, so that none of its terms is an amount."""
    parts = cession.pay(_covered(cession, _SIZES)) / _SIZES
    return not isinstance(cession.share, np.ndarray) and bool(np.ptp(parts) < 1e-9 < parts[0])
