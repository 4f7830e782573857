"""The treaties of a programme that look inside a year, applied to one loss at a time."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cedent.arrays import Array, Integers
from cedent.engine.cession import Cession
from cedent.engine.losses import Losses
from cedent.engine.placement import Placement
from cedent.kinds.portfolio import HUGE, Sources
from cedent_plugins._maths.piecewise import PiecewiseLinear


@dataclass(frozen=True)
class Slope:
    """How a function of an annual total rises."""

    steepest: float
    straight: bool
    rising: bool = True
    jumps: bool = False

    @classmethod
    def of(cls, cession: Cession) -> "Slope":
        """The slope of what a cession pays, as a function of its covered total."""
        return cls.along(cession.pay)

    @classmethod
    def along(cls, function: Callable[[Array], Array]) -> "Slope":
        if function(one := np.ones(1)) is one:
            return cls(1.0, True)
        line = PiecewiseLinear.trace(lambda x: function(x)[None], 1e-9, HUGE)
        if len(line.knots) == 2:
            return cls(float(function(one)[0]), True)
        wide = np.diff(line.knots) > 1e-9 * line.knots[1:]
        # Rounded, a slope is the share as it was written.
        steepest = min(round(float(line.slopes[0, wide].max()), 9), 1.0)
        steps, rounding = np.diff(line.values[0]), 1e-9 * line.knots[1:]
        sheer = 1e4 * np.diff(line.knots) + rounding + 1e-9 * abs(line.values[0, 1:])
        return cls(steepest, False, bool(np.all(steps >= -rounding)), bool(any(abs(steps) > sheer)))


class Head:
    def __init__(self, placement: Placement) -> None:
        self.stages = placement.stages[: len(placement.head)]
        self.cessions = [cession for stage in self.stages for cession in stage]

    @cached_property
    def slopes(self) -> dict[Cession, Slope]:
        return {cession: Slope.of(cession) for cession in self.cessions}

    @property
    def sees_events(self) -> bool:
        return any(cession.level == "events" for cession in self.cessions)

    def cover(
        self,
        amount: Array,
        band: int | Integers | None,
        claims: int | Integers = 1,
        labels: Mapping[str, int] | None = None,
    ) -> Array:
        """Rows: the amounts, and what each cession covers of them. Fixed losses have no claims."""
        return self._cover(_rows(amount, band, claims, labels or {}))

    def _cover(self, losses: Losses) -> Array:
        rows = [losses.amount]
        assert losses.claims is not None
        for stage in self.stages:
            left = losses.amount
            for cession in stage:
                if cession.share is None and not losses.claims.any():
                    rows.append(np.zeros_like(left))
                    continue
                rows.append(
                    cession.cede(losses if self.sees_events else replace(losses, claims=None))
                )
                if cession.scope:
                    rows[-1] = rows[-1] * cession.scope.rows(losses, cession.exposure)
                left = left - self.slopes[cession].steepest * rows[-1]
            losses = replace(losses, amount=np.maximum(left, 0))
        return np.array(rows)

    def obstacles(self, sources: Sources) -> Iterator[tuple[Cession, str]]:
        """Each cession whose year is not a sum over its losses, and why."""
        in_events = self.sees_events and any(source.events for source in sources.random)
        for stage in self.stages:
            later = self.stages[-1][0].name
            for cession in stage:
                shares = cession.shown.pro_rata_in_scope
                if obstacle := cession.shown.obstacle:
                    yield cession, obstacle
                elif mixed := _mixed_labels(cession, sources):
                    yield cession, f"selects by {mixed[0]}, whose values are not independent here"
                elif "dates" in cession.treaty.needs():
                    yield cession, "depends on the dates of losses"
                elif stage is not self.stages[-1] and not self.slopes[cession].straight:
                    yield (
                        cession,
                        f"has annual terms, so what {later} sees depends on the order of losses",
                    )
                elif not shares and cession.level in ("bands", "years"):
                    yield cession, "works on totals, but stands among treaties on single losses"
                elif not shares and cession.level == "claims" and in_events:
                    yield (
                        cession,
                        "works on single claims, in a programme that also has a treaty on events",
                    )
                elif not cession.shown.each_loss_alone:
                    yield cession, "covers a loss according to the others in its year"


def _mixed_labels(cession: Cession, sources: Sources) -> list[str]:
    """Those that it selects by, and of which some source has no one value."""
    return [x for x in cession.scope.labels if any(x not in s.labels for s in sources.random)]


def _rows(
    amount: Array, band: int | Integers | None, claims: int | Integers, labels: Mapping[str, int]
) -> Losses:
    """The amounts as losses, each in a year of its own."""
    zeros = np.zeros(len(amount), dtype=np.int64)
    bands = None if band is None else zeros + band
    codes = {name: zeros + code for name, code in labels.items()}
    return Losses(amount, np.arange(len(amount) + 1), bands, zeros + claims, labels=codes)
