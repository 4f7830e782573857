"""What a book can lose, gross and net."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field

from cedent.charts import Axis, Chart, Series
from cedent.context import Context
from cedent.engine.book_analysis import BookAnalysis
from cedent.engine.reinsured import Reinsured
from cedent.errors import listed
from cedent.fields import Named, Number
from cedent.kinds.analysis import Findings, Heading, Row, label_of
from cedent.kinds.catalogued_portfolio import CataloguedPortfolio
from cedent.kinds.risk_measure import RiskMeasure
from cedent.kinds.treaty import Programme
from cedent.outcomes.joined import Joined
from cedent.outcomes.outcome import LeftOut, Outcome
from cedent_plugins.analyses._allocation import add_allocation
from cedent_plugins.analyses._losses_answer import COLUMNS, described, summary
from cedent_plugins.analyses._return_periods import ReturnPeriods, layer_cells, split, with_gauges
from cedent_plugins.analyses._sweep_charts import charts_by_parameter
from cedent_plugins.analyses._treaty_rows import TOO_FEW_PAY, treaty_row
from cedent_plugins.risk_measures.moments import Mean, StandardDeviation
from cedent_plugins.risk_measures.tail import ExpectedShortfall, ValueAtRisk

_MOST_NOTES = 3
_LAYER_TERMS = ("retention", "limit")


class Losses(BookAnalysis):
    """Risk measures of the annual loss: gross, and ceded and net under each programme.

    The table measures has a row for each view and measure. The table treaties has one for each
    treaty or layer: its expected loss; its pure premium, which is less where reinstatements are
    paid for; and the chances that in a year it pays anything, and that it pays its annual limit.
    For a combined portfolio, the table allocation splits each measure among the parts. With
    return_periods there are also the tables return_periods and, for a catastrophe table, drivers.

    Example:
        type: losses
        portfolio: property
        programmes: [working]
        method: {type: monte_carlo, simulations: 200_000, seed: 1}
        measures:
          var: {type: value_at_risk, level: 99.5%}
    """

    measures: Annotated[dict[str, RiskMeasure], Field(min_length=1)] = Field(
        default_factory=lambda: {
            "mean": Mean(),
            "standard_deviation": StandardDeviation(),
            "value_at_risk_99.5%": ValueAtRisk(level=0.995),
            "expected_shortfall_99%": ExpectedShortfall(level=0.99),
        }
    )
    """By the names that the results give them; by default four common ones."""
    return_periods: tuple[Annotated[Number, Field(gt=1, le=1e7)], ...] = ()
    """In years, such as [100, 200]: for the loss of the year, and of its largest event."""

    def _asked(self) -> Sequence[Named[Programme]]:
        if not self.return_periods:
            return self.programmes
        return with_gauges(self.programmes, _drivers().label_gauges(self.portfolio.value))

    @classmethod
    def run_together(cls, points: Sequence[tuple[Self, Context]]) -> Iterator[Findings]:
        """A swept parameter has a column of its own, so a layer's term of that name gives way."""
        values = {key: {repr(c.parameters.get(key)) for _, c in points} for key in _LAYER_TERMS}
        names = {key: f"layer_{key}" for key in values if len(values[key]) > 1}
        for found in super().run_together(points):
            rows = found.tables.get("treaties", [])
            rows[:] = [{names.get(key, key): cell for key, cell in row.items()} for row in rows]
            yield found

    def assess(
        self, gross: Outcome, programmes: Iterator[tuple[str, Reinsured]], context: Context
    ) -> Findings:
        found, left_out = Findings({"measures": []}, columns=COLUMNS), dict[str, list[str]]()
        priced = []
        measure = partial(self._measure, found, left_out)
        measure(None, "gross", gross)
        notes = {"gross": gross.notes}
        curves = [Series("gross", *gross.exceedance_curve())]
        amounts, periods = f"Loss ({context.currency})" if context.currency else "Loss", None
        if self.return_periods:
            wanted = [int(x) if x.is_integer() else x for x in dict.fromkeys(self.return_periods)]
            _, bare = next(programmes)
            periods = ReturnPeriods(wanted, gross, split(bare)[1], amounts)
        for name, gauged in programmes:
            reinsured, readings = split(gauged)
            rows = [{"programme": name, **treaty_row(each)} for each in reinsured.treaties]
            cessions = (each.cession for each in reinsured.treaties)
            priced += [name] * any(each.is_priced and each.premium is None for each in cessions)
            if periods:
                periods.add(name, reinsured, readings)
                # The treaties of a combined portfolio's parts come before the programme's own.
                own = next(each.value for each in self.programmes if each.name == name)
                first = sum(len(treaty.parts()) for treaty in own) - len(rows)
                for place, (each, row) in enumerate(
                    zip(reinsured.treaties, rows, strict=True), first
                ):
                    row |= layer_cells(each, row, place, readings)
            measure(name, "ceded", reinsured.ceded)
            self._doubt_if_unreached(rows, found.tables["measures"][-len(self.measures) :])
            measure(name, "net", reinsured.net)
            notes |= {f"{name} ceded": reinsured.ceded.notes, f"{name} net": reinsured.net.notes}
            found.tables.setdefault("treaties", []).extend(rows)
            with suppress(LeftOut):
                curves.append(Series(f"net of {name}", *reinsured.net.exceedance_curve()))
        for reason, labels in left_out.items():
            verb = "are" if len(labels) > 1 else "is"
            found.warnings.append(f"{listed(labels, _MOST_NOTES)} {verb} left out: {reason}")
        found.notes += _by_view(notes)
        values = (row["value"] for row in found.tables["measures"])
        if gross.tail_index < math.inf and any(v and math.isinf(v.value) for v in values):
            found.notes.append(
                "some figures are infinite, because the losses have a power tail of index "
                f"{gross.tail_index:.3g}; use a value at risk, or cap the claims"
            )
        found.charts["exceedance"] = Chart(
            f"Annual loss of {self.portfolio.name}",
            Axis(amounts, _scale(curves)),
            Axis("Chance of a loss at least this large", "log", percent=True),
            curves,
        )
        if periods:
            periods.report(found)
            if shortfalls := periods.gross_shortfalls():
                _drivers().add_drivers(
                    found, self.portfolio.value, shortfalls, gross, bare.treaties
                )
        period = max(self.return_periods, default=None)
        found.summary = summary(found, self.measures, period, priced)
        return found

    def _doubt_if_unreached(self, treaties: Sequence[Row], ceded: Sequence[Row]) -> None:
        """If no simulated year recovers anything, a ceded figure of zero is not yet an answer.

        One with no error stands where the book's claims are all known, since none could reach.
        """
        means = [row["expected_loss"] for row in treaties if row["expected_loss"]]
        if any(mean.value for mean in means) or all(TOO_FEW_PAY not in m.cautions for m in means):
            return
        book = self.portfolio.value
        sources = None if isinstance(book, CataloguedPortfolio) else book.sources()
        is_known = book.history() or (sources and not any(each.events for each in sources.random))
        for row in ceded:
            if (figure := row["value"]) and (figure.error or not is_known):
                row["value"] = figure.cautioned(TOO_FEW_PAY)

    def _measure(
        self,
        found: Findings,
        left_out: dict[str, list[str]],
        programme: str | None,
        view: str,
        outcome: Outcome,
    ) -> None:
        """Add the view's rows. A figure that the method cannot give is filed under its reason."""
        for name, measure in self.measures.items():
            row: Row = {"programme": programme, "view": view, "measure": name}
            try:
                row["value"] = measure.evaluate(outcome)
            except LeftOut as reason:
                row |= {"value": None, "error": None}
                label = " ".join(filter(None, (programme, view, name)))
                left_out.setdefault(str(reason), []).append(label)
            found.tables["measures"].append(row)
        if isinstance(outcome, Joined) and outcome.parts:
            keys = {"programme": programme, "view": view}
            add_allocation(found, keys, outcome, self.measures, "part")

    def sweep_charts(self, tables: dict[str, list[Row]], swept: Sequence[str]) -> dict[str, Chart]:
        charts: dict[str, Chart] = {}
        for column in ("premium", "rate_on_line"):
            rows = [row for row in tables.get("treaties", []) if column in row]
            label = f"treaty {column.replace('_', ' ')}"
            charts |= charts_by_parameter(
                rows, swept, column, label, ["programme", "treaty"], COLUMNS[column]
            )
        of_treaties, charts = charts, {}
        for name, measure in self.measures.items():
            rows = [row for row in tables["measures"] if row["measure"] == name]
            shown = Heading(label_of(described(name, measure)))
            charts |= charts_by_parameter(rows, swept, "value", name, ["programme", "view"], shown)
        # A price that moves is what the sweep is about, so its chart comes first.
        moves = any(np.ptp(line.y) for c in of_treaties.values() for line in c.series)
        return of_treaties | charts if moves else charts | of_treaties


def _drivers() -> Any:
    """That module loads combined portfolios, which a run without return periods may not need."""
    from cedent_plugins.analyses import _drivers

    return _drivers


def _by_view(notes: Mapping[str, Sequence[str]]) -> list[str]:
    """Each note once, after the views that it holds for. Many programmes give only the first."""
    views: dict[str, list[str]] = {}
    for view, said in notes.items():
        for note in said:
            views.setdefault(note, []).append(view)
    lines = [f"{listed(names, _MOST_NOTES)}: {note}" for note, names in views.items()]
    if len(lines) <= _MOST_NOTES + 1:
        return lines
    rest = f"{len(lines) - _MOST_NOTES} such notes on other views are left out"
    return [*lines[:_MOST_NOTES], f"{rest}; each figure's error allows for its own grid"]


def _scale(curves: Sequence[Series]) -> Literal["linear", "log"]:
    """A heavy tail would press the body of every curve against the axis."""
    lowest = min(float(curve.x[0]) for curve in curves)
    return "log" if 0 < 30 * lowest < float(curves[0].x[-1]) else "linear"
