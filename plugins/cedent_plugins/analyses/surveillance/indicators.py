"""Indicators beside premium over surplus, each with its own bands and its own bad side."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from cedent.arrays import Array, Integers
from cedent.errors import SpecError
from cedent.fields import Probability
from cedent.formulas import Formula
from cedent.kinds.analysis import Row
from cedent.model import Model, scope_of
from cedent_plugins.analyses.regression.periods import Label
from cedent_plugins.analyses.regression.reading import Use
from cedent_plugins.analyses.regression.returns import FUNCTIONS, Computed, Returns
from cedent_plugins.analyses.regression.terms import Expression
from cedent_plugins.analyses.surveillance.bands import NamedBands


@dataclass(frozen=True)
class Reading:
    """One indicator of one company."""

    indicator: str
    period: Label
    value: float | None
    band: str | None
    points: int
    """The number of bands between it and the nearest that is not watched."""
    standing: float
    """The share of the market that it is no better than, toward the bad side."""
    reason: str | None

    def row(self) -> Row:
        return {key: cell for key, cell in vars(self).items() if key not in ("standing", "reason")}


class Indicator(Model):
    """A figure of each return, and the values of it that put a company on the list."""

    value: Expression
    """A column or a formula."""
    bad: Literal["low", "high"] | None = None
    """The side that is a danger. It is needed unless some of the bands are watched."""
    bands: NamedBands | None = None
    """iris_1 to iris_13, or your own. If none is watched, that at the bad end is."""
    worst: Probability | None = None
    """Without bands, the share of the market at the bad end that is listed; by default 10%."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        marked = [band.watch for band in self.bands.ranges] if self.bands else []
        for wrong, key, problem in (
            (self.bands and self.worst, "worst", "excludes bands; keep one"),
            (
                len(marked) == 1 or (marked and all(marked)),
                "bands",
                "has no usual band beside a watched one; add one",
            ),
            (
                not self.bad and not any(marked),
                "value",
                "has no bad side; add bad: low or bad: high",
            ),
            (
                self.bad and any(marked) and not marked[0 if self.bad == "low" else -1],
                "bad",
                f"is {self.bad}, but the band at that end is not watched; correct one of them",
            ),
        ):
            if wrong:
                raise SpecError(self.fault(problem, key))
        return self

    def uses(self, variables: Mapping[str, Formula]) -> list[Use]:
        """Its value, and then each of its denominators."""
        below = (
            Formula(each, scope_of(self), FUNCTIONS) for each in self.value.divisors(variables)
        )
        return [Use(each, self.origin("value")) for each in (self.value, *below)]

    def readings(
        self,
        name: str,
        returns: Returns,
        value: Computed,
        below: Sequence[Computed],
        filing: Integers,
    ) -> Iterator[Reading]:
        """Each company's, from its latest return that gives one, against those still `filing`."""
        least = np.fmin.reduce([np.ones(len(returns)), *(each.values for each in below)])
        # A negative denominator turns the sign round, so that the gravest case looks the best.
        grave = (least < 0) | ((least == 0) & self._watches_high)
        last = np.flatnonzero(np.append(np.diff(returns.entity) > 0, True))
        rows, known = np.full(len(last), -1), np.flatnonzero(~np.isnan(value.values) | grave)
        np.maximum.at(rows, returns.entity[known], known)
        usable = rows[filing][(rows[filing] >= 0) & ~grave[rows[filing]]]
        market = np.sort(value.values[usable])
        for row, latest in zip(rows.tolist(), last.tolist(), strict=True):
            period, reasons = returns.key(latest if row < 0 else row)["period"], []
            figure, band, points, standing = None, None, 0, 0.0
            if row >= 0:
                number, when = float(value.values[row]), f" in {period}" * (row != latest)
                figure = None if np.isnan(number) else number
                if grave[row]:
                    band = f"{'negative' if least[row] else 'zero'} denominator"
                    points, standing = self._most_points, 1.0
                    reasons.append(f"{name} has a {band}{when}")
                else:
                    band, points, standing = self._judge(number, market)
                    reasons += [f"{name} is {_shown(number)}{when} ({band})"] * bool(points)
            if row != latest:
                gap = f"{returns.key(latest)['period']}, as {value.reasons[latest]}"
                reasons.append(f"it has no {name} for {gap}")
            yield Reading(name, period, figure, band, points, standing, "; ".join(reasons) or None)

    @property
    def _watches_high(self) -> bool:
        return self.bad == "high" or bool(self.bands and self.bands.ranges[-1].watch)

    @property
    def _usual(self) -> list[int]:
        """The places of the bands that are not watched."""
        ranges = self.bands.ranges if self.bands else []
        if any(band.watch for band in ranges):
            return [place for place, band in enumerate(ranges) if not band.watch]
        return list(range(len(ranges)))[slice(1, None) if self.bad == "low" else slice(-1)]

    @property
    def _most_points(self) -> int:
        return max(map(self._points, range(len(self.bands.ranges)))) if self.bands else 1

    def _points(self, place: int) -> int:
        return min(abs(place - usual) for usual in self._usual)

    def _judge(self, figure: float, market: Array) -> tuple[str | None, int, float]:
        count = max(len(market), 1)
        as_low = np.searchsorted(market, figure, side="right") / count
        as_high = (len(market) - np.searchsorted(market, figure)) / count
        if self.bands is None:
            share, worst = as_low if self.bad == "low" else as_high, self.worst or 0.1
            is_worst = bool(share <= worst + 1e-12)
            band = f"among the {self.bad}est {100 * worst:g}%" if is_worst else None
            return band, int(is_worst), float(1 - share)
        place = self.bands.ranges.index(found := self.bands.of(figure))
        share = as_low if place < self._usual[0] else as_high
        return found.name, self._points(place), float(1 - share)


def _shown(figure: float) -> str:
    return f"{figure:,.0f}" if abs(figure) >= 1000 else f"{figure:.4g}"
