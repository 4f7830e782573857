"""What treaties can see of a portfolio's small claims.

A claim may be pooled with others if each treaty either sees only totals, takes a fixed part of it,
or covers none of it and is not moved by it. That is judged by what the treaty does to made-up
claims, and never by the names of its terms.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from cedent import kernels
from cedent._data.losses import Losses, offsets_of
from cedent.arrays import Array, Integers
from cedent.kinds._programme.cession import Cession
from cedent.kinds._programme.gauges import Gauge
from cedent.kinds._programme.placement import Placement, Stage
from cedent.kinds._programme.shown import amounts_in, made_up_years

__all__ = ["Sight"]

_RUNGS = kernels.exp(np.arange(-7, 32, 0.04))
_ON_ROWS = "claims", "events"
_MOST_TRIED = 2_000_000


@dataclass(frozen=True)
class Sight:
    """What some programmes need to know of a year. Sights are joined with `|`."""

    limits: tuple[float, ...]
    """For each band, the gross claim up to which only the year's total matters."""
    classes: tuple[int, ...]
    """A number for each band. No treaty tells apart the small claims of bands that share one."""
    needs_claims: bool = False
    """Whether the larger claims must come one by one."""
    needs_totals: bool = False
    """Whether a treaty or a gauge that looks inside the year also counts the small claims."""
    needs_largest: bool = False
    """Whether the year's largest claim is read."""
    obstacle: str | None = None
    """Why no claim can be pooled."""

    @classmethod
    def blind(cls, bands: int) -> "Sight":
        """That of treaties on annual totals."""
        return cls((math.inf,) * bands, (0,) * bands)

    @classmethod
    def of(cls, route: Sequence[Placement], line: str, bands: int, claims: float) -> "Sight":
        """That of the programmes which the losses of a `line` with so many `claims` a year pass.

        The first is on the line itself, and any others are on the combined books that hold it.
        """
        sight, kept = cls.blind(bands), np.ones(bands)
        for depth, places, stage in _stages(route, line, bands):
            left = kept
            for cession in stage:
                held = cession.scope.bands(cession.exposure)
                if cession.scope.labels or (held is not None and not held[places].any()):
                    continue
                if isinstance(cession.treaty, Gauge):
                    sight |= _of_gauge(cession.treaty, route[depth], bands)
                elif cession.shown.pro_rata_in_scope or cession.own_level not in _ON_ROWS:
                    own, taken = _on_totals(cession, places)
                    sight, left = sight | own, left - kept * taken
                else:
                    sight |= _on_claims(cession, places, kept, claims)
            kept = left
        if any(each.columns for each in route[1:]):  # A combined book is read part by part.
            return replace(sight, needs_claims=True, needs_totals=True)
        return sight

    def __or__(self, other: "Sight") -> "Sight":
        return Sight(
            tuple(map(min, self.limits, other.limits)),
            _numbered(list(zip(self.classes, other.classes, strict=True))),
            self.needs_claims or other.needs_claims,
            self.needs_totals or other.needs_totals,
            self.needs_largest or other.needs_largest,
            self.obstacle or other.obstacle,
        )


def _numbered(marks: Sequence[object]) -> tuple[int, ...]:
    numbers: dict[object, int] = {}
    return tuple(numbers.setdefault(mark, len(numbers)) for mark in marks)


def _stages(
    route: Sequence[Placement], line: str, bands: int
) -> Iterator[tuple[int, Integers, Stage]]:
    """The stages that run on rows, each with the places of the line's bands in its exposure."""
    last = max((depth for depth, each in enumerate(route) if each.columns), default=-1)
    for depth, placement in enumerate(route[: last + 1]):
        for stage in placement.stages[: len(placement.head) if depth == last else None]:
            places = np.flatnonzero(stage[0].exposure.parts[line]) if depth else np.arange(bands)
            yield depth, np.resize(places, bands), stage


def _of_gauge(gauge: Gauge, placement: Placement, bands: int) -> Sight:
    sight = replace(Sight.blind(bands), needs_claims=True)
    if gauge.statistic == "total":
        return replace(sight, needs_totals=True)
    if isinstance(gauge.of, str):
        if gauge.statistic == "largest":
            return replace(sight, needs_largest=True)
    elif (read := placement.cessions[gauge.of]).share is None and read.own_level in _ON_ROWS:
        return sight  # That treaty covers no small claim.
    return replace(sight, obstacle="the analysis reads every claim")


def _on_totals(cession: Cession, places: Integers) -> tuple[Sight, Array | float]:
    """The sight of a treaty that needs no single claim, and the least part that it takes."""
    sight = replace(Sight.blind(len(places)), needs_totals=True)
    if not cession.shown.pro_rata_in_scope:
        apart = tuple(range(len(places))) if cession.own_level == "bands" else sight.classes
        return replace(sight, classes=apart), 0.0
    share = cession.share
    shares = share[places] if isinstance(share, np.ndarray) else np.full(len(places), share)
    sight = replace(sight, classes=_numbered(shares.tolist()))
    if not (cession.shown.acts_on_totals or cession.readings):
        return sight, shares * cession.pay(np.ones(1))[0]
    if cession.level in _ON_ROWS:
        sight = replace(sight, obstacle=f"{cession.name} uses up its terms claim by claim")
    return sight, 0.0


def _on_claims(cession: Cession, places: Integers, kept: Array, claims: float) -> Sight:
    """That of a treaty which sees at most the part `kept` of each band's claims."""
    sight = replace(Sight.blind(len(places)), needs_claims=True)
    terms = np.array(amounts_in(cession.treaty)) * cession.scale * (1 - 1e-12)
    rungs = np.unique(np.concatenate((_RUNGS, terms, terms * (1 + 1e-9))))
    limits = np.zeros(len(places))
    shown = cession.shown
    if _may_be_blind(cession):
        alone = _rows(np.tile(rungs, len(places)), places.repeat(len(rungs)))
        limits = _below_first(rungs, cession.cede(alone).reshape(len(places), -1) > 0)
        if not shown.declared("each_loss_alone"):
            limits[:] = _among_others(cession, rungs[rungs <= limits.min()], places, claims)
    # No trial could show this of a treaty that looks at the rest of the year, so it must say so.
    declared = shown.declared("each_loss_alone") or shown.declared("ignores_uncovered")
    if not (limits.any() and (declared or shown.each_loss_alone)):
        problem = "may cover the smallest claims, or depend on them"
        if limits.any() and shown.declared("ignores_uncovered") is None:
            problem += (
                "; if claims that it never covers have no bearing on it, declare "
                "ignores_uncovered on its cede with depends_on_terms"
            )
        return replace(sight, obstacle=f"{cession.name} {problem}")
    gross = np.divide(limits, kept, out=np.full_like(kept, math.inf), where=kept > 0)
    return replace(sight, limits=tuple(gross.tolist()))


def _may_be_blind(cession: Cession) -> bool:
    """Whether claims that it does not cover could have no bearing on those that it does."""
    if cession.share is not None or cession.draws:
        return False
    return cession.own_level != "events" or cession.shown.additive


def _below_first(rungs: Array, covered: NDArray[np.bool_]) -> Array:
    """For each row, the last rung before any that is covered, or 0."""
    first = np.where(covered.any(axis=-1), covered.argmax(axis=-1), len(rungs))
    return np.append(0, rungs)[first]


def _among_others(cession: Cession, rungs: Array, places: Integers, claims: float) -> float:
    """The highest of the rungs up to which claims recover nothing and change nothing, or 0."""
    stream, known = kernels.Stream("trial"), made_up_years(cession.treaty, cession.exposure)

    def years(amount: Array, offsets: Integers | None = None) -> Losses:
        band = places[(stream.uniform(len(amount)) * len(places)).astype(np.int64)]
        if offsets is not None:
            return _rows(amount, band, offsets)
        order = np.argsort(stream.uniform(len(amount)))
        return _rows(amount[order], band, offsets_of(np.array([len(amount)])))

    trials = [years(known.amount, known.offsets), years(np.tile(np.append(rungs, _RUNGS), 4))]
    least = min(each.amount[cession.cede(each) > 0].min(initial=math.inf) for each in trials)
    if math.isinf(least) or not (limit := float(rungs[rungs < least].max(initial=0))):
        return 0.0
    # Small claims may matter only when they are many, or add up to much.
    for count in (30, 1000, int(min(3 * claims + 10_000, _MOST_TRIED))):
        small = limit * stream.uniform(count)
        trials += [years(np.append(small, limit * large)) for large in (2, _RUNGS[180:400:10])]
    for each in trials:
        large, without = np.flatnonzero(each.amount > limit), np.zeros(len(each.amount))
        without[large] = cession.cede(each.only(large))
        if not np.allclose(cession.cede(each), without, rtol=1e-12, atol=0):
            return 0.0
    return limit


def _rows(amount: Array, band: Integers, offsets: Integers | None = None) -> Losses:
    """Claims that are each an event and, without `offsets`, each a year."""
    rows = np.arange(len(amount) + 1)
    return Losses(amount, rows if offsets is None else offsets, band, event=rows[:-1])
