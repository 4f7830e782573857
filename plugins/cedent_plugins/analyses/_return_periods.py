"""Loss by return period, for the year's total and for its largest event."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Literal

import numpy as np

from cedent.charts import Axis, Chart, Series
from cedent.engine.gauges import Gauge, gauged
from cedent.engine.reinsured import Recoveries, Reinsured
from cedent.errors import listed
from cedent.fields import Named
from cedent.kinds.analysis import Findings, Row
from cedent.kinds.treaty import Programme
from cedent.outcomes.estimate import Estimate
from cedent.outcomes.outcome import LeftOut, Outcome
from cedent_plugins.treaties._layer import Layer
from cedent_plugins.treaties.stop_loss import StopLoss

Readings = Mapping[tuple[str | int, str], Outcome]

_COLOURS = 7
_ACROSS_A_COPULA = "annual terms make it depend on the order of losses across a copula"


def with_gauges(
    programmes: Sequence[Named[Programme]], on_gross: Sequence[Gauge]
) -> list[Named[Programme]]:
    """An empty programme that reads the gross, and then these, with gauges at their ends."""
    asked = [Named("", gauged((), [Gauge(of="gross"), *on_gross]))]
    for each in programmes:
        gauges = [Gauge(of="ceded"), Gauge(of="net")]
        for place, part in enumerate(part for treaty in each.value for part in treaty.parts()):
            if isinstance(part, Layer):
                gauges += [Gauge(of=place), Gauge(of=place, statistic="count")]
        asked.append(Named(each.name, gauged(each.value, gauges)))
    return asked


def split(reinsured: Reinsured) -> tuple[Reinsured, Readings]:
    """The losses without the gauges, and the readings of those."""
    treaties, readings = [], dict[tuple[str | int, str], Outcome]()
    for each in reinsured.treaties:
        if isinstance(gauge := each.cession.treaty, Gauge):
            readings[gauge.of, gauge.statistic] = each.covered
        else:
            treaties.append(each)
    return replace(reinsured, treaties=treaties), readings


def loss_at(outcome: Outcome, period: float) -> Estimate:
    """The largest x with P(loss ≥ x) ≥ 1 / period, which is a quantile at a hair's more."""
    return outcome.quantile(1 - 1 / period + max(1e-11, 1e-9 / period))


class ReturnPeriods:
    """Collects the table and the charts, a programme at a time."""

    def __init__(
        self, periods: Sequence[float], gross: Outcome, readings: Readings, amounts: str
    ) -> None:
        self._periods, self._amounts = periods, amounts
        self.rows: list[Row] = []
        self._charts: dict[str, Chart] = {}
        self._left_out: dict[str, dict[str, None]] = {}
        self._with_windows: list[str] = []
        self._gross = self._add(None, "gross", gross, readings)

    def add(self, programme: str, reinsured: Reinsured, readings: Readings) -> None:
        if any("dates" in each.cession.treaty.needs() for each in reinsured.treaties):
            self._with_windows.append(programme)
        self._add(programme, "ceded", reinsured.ceded, readings)
        curves = self._gross + self._add(programme, "net", reinsured.net, readings)
        chart = self._chart(f"Loss by return period under {programme}", curves, reinsured.treaties)
        self._charts[f"return_periods_{programme}"] = chart

    def gross_shortfalls(self) -> dict[float, Estimate]:
        """The finite ones of the annual loss, by return period."""
        rows = self.rows[: len(self._periods)]
        known = {row["return_period"]: row["shortfall"] for row in rows if row["shortfall"]}
        return {period: each for period, each in known.items() if math.isfinite(each.value)}

    def report(self, found: Findings) -> None:
        found.tables["return_periods"] = self.rows
        gross = {"return_periods": self._chart("Loss by return period", self._gross, ())}
        found.charts |= self._charts or gross
        found.notes += [
            f"the return periods of {listed(views, 3)} are left out: {reason}"
            for reason, views in self._left_out.items()
        ]
        if self._with_windows:
            found.notes.append(
                f"under {listed(self._with_windows)}, an occurrence is still one event of the "
                "portfolio and not a window of the hours clause; events share a window's recovery"
            )

    def _add(
        self, programme: str | None, view: str, annual: Outcome, readings: Readings
    ) -> list[Series]:
        curves = []
        for basis, outcome in (("annual", annual), ("occurrence", readings.get((view, "largest")))):
            for period in self._periods:
                row: Row = {"programme": programme, "view": view, "basis": basis}
                self.rows.append(row := row | {"return_period": period})
                try:
                    if outcome is None:
                        raise LeftOut(_ACROSS_A_COPULA)
                    row["value"] = loss_at(outcome, period)
                    row["shortfall"] = outcome.shortfall(1 - 1 / period)
                except LeftOut as reason:
                    row |= {"value": None, "error": None, "shortfall": None}
                    label = " ".join(filter(None, (programme, view, basis)))
                    self._left_out.setdefault(str(reason), {})[label] = None
            with suppress(LeftOut):
                if outcome and view != "ceded":
                    curves.append(self._curve(view, basis, outcome))
        return curves

    def _curve(self, view: str, basis: str, outcome: Outcome) -> Series:
        values, chances = outcome.exceedance_curve()
        shown = chances >= 0.999 / max(1000, *self._periods)
        style: Literal["line", "dashed"] = "line" if basis == "annual" else "dashed"
        label, colour = f"{view}, {basis}", int(view == "net")
        return Series(label, 1 / chances[shown], values[shown], style, colour=colour)

    def _chart(self, title: str, curves: list[Series], treaties: Sequence[Recoveries]) -> Chart:
        top = max(float(np.max(curve.y, initial=0)) for curve in curves)
        ends = [1.0, max(float(np.max(curve.x, initial=1)) for curve in curves)]
        layers = [
            Series(name, ends, [low] * 2, "line", [low] * 2, [min(high, max(top, low))] * 2)
            for name, low, high in _spans(treaties)
        ]
        layers = [replace(x, colour=2 + i % (_COLOURS - 2)) for i, x in enumerate(layers)]
        return Chart(
            title, Axis("Return period (years)", "log"), Axis(self._amounts), layers + curves
        )


def _terms(each: Recoveries) -> tuple[float, float] | None:
    """A layer's retention and limit."""
    treaty, premium = each.cession.treaty, each.cession.exposure.total_premium
    if isinstance(treaty, StopLoss):
        return treaty.attachment(premium), treaty.line(premium)
    return (treaty.retention, treaty.limit) if isinstance(treaty, Layer) else None


def _spans(treaties: Sequence[Recoveries]) -> Iterator[tuple[str, float, float]]:
    for each in treaties:
        if terms := _terms(each):
            yield each.cession.name, each.cession.scale * terms[0], each.cession.scale * sum(terms)


def layer_cells(each: Recoveries, row: Row, place: int, readings: Readings) -> Row:
    """What a broker's sheet says of a layer, beside its `row`. A figure not known is blank."""
    if not (terms := _terms(each)):
        return {}
    (retention, limit), mean = terms, row["expected_loss"]
    cells: Row = {
        "retention": retention,
        "limit": limit,
        "attachment_return_period": _once_in(row["attachment_probability"]),
        "exhaustion_return_period": None,
        "standard_deviation": None,
        "expected_number": None,
        "loss_on_line": mean / line
        if mean and 0 < (line := each.cession.line) < math.inf
        else None,
    }
    with suppress(LeftOut):
        cells["standard_deviation"] = each.paid.variance().sqrt()
        if isinstance(each.cession.treaty, StopLoss):
            cells["exhaustion_return_period"] = _once_in(row["exhaustion_probability"])
        if (largest := readings.get((place, "largest"))) and math.isfinite(limit):
            full = limit * each.cession.scale
            whole = largest.expectation(lambda x: x >= full * (1 - 1e-9), growth=0)
            cells["exhaustion_return_period"] = _once_in(whole)
        if count := readings.get((place, "count")):
            cells["expected_number"] = count.mean()
    is_whole = each.cession.borne == 1  # Otherwise the row has only the insurer's part.
    if mean and is_whole and (premium := row.get("premium")) and 0 < premium.value < math.inf:
        cells["loss_ratio"] = mean / (premium + (row["reinstatement_premium"] or 0))
    # The row's own figures already say so if the layer pays too seldom.
    return {k: replace(x, cautions=()) if isinstance(x, Estimate) else x for k, x in cells.items()}


def _once_in(chance: Estimate | None) -> Estimate | None:
    return 1 / chance if chance and chance.value > 0 else None
