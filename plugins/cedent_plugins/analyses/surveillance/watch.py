"""Each return judged, and the companies to watch in order, with the reasons in words."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import takewhile
from operator import itemgetter

from cedent.errors import listed
from cedent.kinds.analysis import Row
from cedent_plugins.analyses.regression.periods import Label
from cedent_plugins.analyses.surveillance.indicators import Reading


class Concern(IntEnum):
    """From the gravest."""

    NO_SURPLUS = 0
    BAND_AND_PEERS = 1
    BAND = 2
    PEERS = 3
    INCOMPLETE = 4
    PAST = 5


_POINTS: dict[Concern | None, int] = {Concern.BAND_AND_PEERS: 2, Concern.BAND: 1, Concern.PEERS: 1}


@dataclass(frozen=True)
class Judged:
    """One company in one period. A figure that has no value is None."""

    entity: str
    period: Label
    premium: float | None
    surplus: float | None
    ratio: float | None
    band: str | None
    predicted: float | None
    predicted_error: float | None
    standardised_residual: float | None
    in_watched_band: bool
    far_above: bool
    gap: str | None
    """Why it has no ratio or no prediction."""
    number: int
    """Its period, counted so that the next is 1 more."""

    @property
    def no_surplus(self) -> bool:
        return self.surplus is not None and self.surplus <= 0

    @property
    def concern(self) -> Concern | None:
        if self.no_surplus:
            return Concern.NO_SURPLUS
        if self.in_watched_band:
            # Only a company that its peers are known to excuse ranks lower.
            excused = self.predicted is not None and not self.far_above
            return Concern.BAND if excused else Concern.BAND_AND_PEERS
        return Concern.PEERS if self.far_above else None

    def row(self) -> Row:
        inner = ("in_watched_band", "far_above", "gap", "number")
        return {name: cell for name, cell in vars(self).items() if name not in inner}


def standing(history: Sequence[Judged]) -> Judged:
    """The return that a company is judged on: its latest that can be given a band."""
    return next((each for each in reversed(history) if each.band is not None), history[-1])


@dataclass(frozen=True)
class Company:
    """All that is known of one company."""

    name: str
    last_period: Label
    still_files: bool
    history: Sequence[Judged]
    """Its returns judged on the ratio of premium to surplus, if that was asked for."""
    readings: Sequence[Reading]

    def entry(self) -> tuple[tuple[bool, int, float, float, str], Row]:
        """What ranks it, and its row. The reason is None if there is nothing to say."""
        row: Row = {"entity": self.name, "period": self.last_period}
        concern, reasons, gravity = None, list[str](), 0.0
        if self.history:
            judged = standing(self.history)
            concern, reasons = _reasons(self.history, judged)
            size = {
                Concern.NO_SURPLUS: -(judged.surplus or 0),
                Concern.PEERS: judged.standardised_residual,
            }
            gravity = (size.get(concern, judged.ratio) if concern is not None else 0) or 0
            row = {k: cell for k, cell in judged.row().items() if k not in ("premium", "surplus")}
        points = _POINTS.get(concern, 0) + sum(each.points for each in self.readings)
        if self.readings:
            row["points"] = points
        gravest = sorted(self.readings, key=lambda each: (-each.points, -each.standing))
        reasons += filter(None, (each.reason for each in gravest))
        insolvent = concern == Concern.NO_SURPLUS
        if self.readings and points and not insolvent:
            place = -max((each.standing for each in gravest if each.points), default=0.0)
        else:
            place = float(len(Concern) if concern is None else concern)
        order = not insolvent, -points * (not insolvent), place, -gravity, self.name
        return order, row | {"reason": "; ".join(reasons) or None}


def watch_list(companies: Sequence[Company]) -> list[Row]:
    """Those that still file and give some concern, from the gravest."""
    entries = sorted((each.entry() for each in companies if each.still_files), key=itemgetter(0))
    listed_ = (row for _, row in entries if row["reason"])
    return [{"rank": rank, **row} for rank, row in enumerate(listed_, 1)]


def no_longer_filing(companies: Sequence[Company]) -> list[Row]:
    """The others, in the order in which they would have been listed."""
    entries = sorted(((*c.entry(), c) for c in companies if not c.still_files), key=itemgetter(0))
    return [
        {"entity": each.name, "last_period": each.last_period, "reason": row["reason"]}
        for _, row, each in entries
    ]


def percent(ratio: float) -> str:
    return "infinite" if math.isinf(ratio) else f"{100 * ratio:,.0f}%"


def _reasons(history: Sequence[Judged], judged: Judged) -> tuple[Concern | None, list[str]]:
    concerns, reasons, last = [], [], history[-1]
    if judged.concern is not None:
        concerns.append(judged.concern)
        reasons += _present(judged)
        back = enumerate(each for each in reversed(history) if each.number <= judged.number)
        run = takewhile(
            lambda e: e[1].number == judged.number - e[0] and e[1].concern is not None, back
        )
        if (since := list(run)[-1][1].period) != judged.period:
            reasons.append(f"flagged in every period since {since}")
    if last.band is None:
        concerns.append(Concern.INCOMPLETE)
        reasons.append(f"its return for {last.period} gives no ratio, as {last.gap}")
    if not judged.no_surplus and (past := [str(e.period) for e in history if e.no_surplus]):
        concerns.append(Concern.PAST)
        reasons.append(f"it had no surplus in {listed(past)}")
    return min(concerns, default=None), reasons


def _present(judged: Judged) -> list[str]:
    if judged.no_surplus or judged.ratio is None:
        return [
            f"its surplus is negative, {judged.surplus:,.10g}"
            if judged.surplus
            else "its surplus is zero"
        ]
    reason = f"premium is {percent(judged.ratio)} of surplus"
    if judged.in_watched_band:
        reason += f" ({judged.band})"
    if judged.predicted is None:
        return [reason, f"it has no prediction, as {judged.gap}"]
    comparison = "far above" if judged.far_above else "against"
    return [f"{reason}, {comparison} the {percent(judged.predicted)} predicted for its kind"]
