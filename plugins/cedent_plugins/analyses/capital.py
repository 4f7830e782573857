"""One company's figures under a rulebook, and why they are what they are."""

from collections.abc import Sequence
from typing import Self

from pydantic import model_validator

from cedent.charts import Chart
from cedent.context import Context
from cedent.errors import listed
from cedent.kinds.analysis import Analysis, Findings, Heading, KeyFigure, Row, Summary, label_of
from cedent.model import derived, scope_of
from cedent.outcomes.estimate import Estimate
from cedent.rulebooks import Calculation, Case, PreparedCase
from cedent_plugins._figure import FigureOf
from cedent_plugins.analyses._answers import amount, figure_in_words, leaders, the_figure
from cedent_plugins.analyses._rulebook_model import RulebookModel
from cedent_plugins.analyses._sweep_charts import charts_by_parameter
from cedent_plugins.analyses._waterfall import waterfall

MOST_CHARTS = 16
_MOST_FIGURES = 5


class Capital(Analysis, Case):
    """Every figure of a rulebook for one company on one date, traced to inputs and sources.

    The table figures has each formula's value, or its text if it gives a word; a formula by
    segment or by row has a row for each group. The table build_up has the charges that a figure
    joins, and the diversification. The table templates lays the figures out by the rows of the
    supervisor's forms, if the rulebook has any. The tables formulas and trace show each formula,
    and what it read, with dates, grades and sources. In place of any number, inputs and replace
    take a figure of another analysis: {analysis, figure, table, where}. Its error carries through.

    Example:
        type: capital
        model: {type: rulebook, name: solvency2_premium_reserve}
        as_of: 2024-12-31
        inputs:
          volumes:
            - {segment: motor_liability, premium_volume: 18m, reserve_volume: 20m}
            - {segment: fire_property, premium_volume: 60m, reserve_volume: 21m}
    """

    model: RulebookModel
    """The rulebook."""
    figures: tuple[str, ...] = ()
    """The formulas wanted, if not all. Only what they read is computed, or needed."""

    @model_validator(mode="after")
    def _prepare_case(self) -> Self:
        if not self._case.awaited:
            _ = self._calculation  # Arithmetic is cheap, so `cedent check` finds its faults too.
        return self

    @derived
    def _case(self) -> PreparedCase:
        asked = {name: self.origin("figures", place) for place, name in enumerate(self.figures)}
        return self.model.rulebook.prepare(self, asked, scope_of(self), FigureOf)

    @derived
    def _calculation(self) -> Calculation:
        return self._case.calculate()

    def run(self, context: Context) -> Findings:
        case = self._case
        done = case.calculate(lambda f: f.estimate(context)) if case.awaited else self._calculation
        figures = list(done.figures())
        rows = [{"name": each.name, "group": each.group, **each.cells()} for each in figures]
        found = Findings({"figures": rows, "build_up": []})
        if templates := done.templates():
            found.tables["templates"] = templates
        # The outer modules come first, so that they are the ones charted.
        for name in sorted(dict.fromkeys(f.name for f in figures), key=lambda n: n.count(".")):
            if parts := done.parts(name):
                total = done.figure(name)
                steps = [*parts.items(), ("diversification", _saving(total, [*parts.values()]))]
                found.tables["build_up"] += (
                    {"figure": name, "part": part, "value": value}
                    for part, value in (*steps, ("total", total))
                )
                if len(found.charts) < MOST_CHARTS:
                    chart = self._build_up(name, steps, total, context)
                    found.charts[f"build_up_{name.replace('.', '_')}"] = chart
        found.tables |= {"formulas": done.formulas(), "trace": done.trace()}
        found.warnings, found.notes = list(done.warnings), list(done.notes)
        found.summary, found.columns = self._summary(found), self._headings()
        return found

    def _summary(self, found: Findings) -> Summary:
        """The figures asked for, or else the rulebook's results and its own percentages."""
        rules = self.model.rulebook
        cells = {
            r["name"]: r["value"] or r["text"]
            for r in found.tables["figures"]
            if r["group"] is None
        }
        own = [name for name in rules.percentages if "." not in name]
        names = self.figures or dict.fromkeys([*rules.headlines, *own, *rules.results])
        figures = {
            name: KeyFigure(
                label_of(figure_in_words(name)),
                cells[name],
                "percent" if name in rules.percentages else "amount",
            )
            for name in names
            if name in cells and not str(cells[name]).startswith("not needed")
        }
        said = listed(f"{the_figure(name)} is {figures[name]}" for name in [*figures][:3])
        text = f"Under {rules.name} on {self.as_of}, {said or 'each figure is given by group'}."
        chief = next(iter(names), "")
        parts = {r["part"]: r["value"] for r in found.tables["build_up"] if r["figure"] == chief}
        charges = {part: x for part, x in parts.items() if part not in ("diversification", "total")}
        if len(charges) > 1:
            first, *tied = leaders(charges, highest=True)
            tie = f", in a tie with {listed(map(_part, tied), 3)}" if tied else ""
            text += f" The largest charge is {amount(charges[first])}, for {_part(first)}{tie}."
        return Summary(
            text, [*figures.values()][:_MOST_FIGURES], f"build_up_{chief.replace('.', '_')}"
        )

    def _headings(self) -> dict[str, Heading]:
        """A figure keeps the name by which formulas read it."""
        return {
            **{name: Heading(name, "percent") for name in self.model.rulebook.percentages},
            "figures.value": Heading("Value", "amount", by="name"),
            "trace.value": Heading("Value", "amount", by="reads"),
            "value": Heading("Value", "amount"),
            "build_up.*": Heading("Build-up"),
        }

    def sweep_charts(self, tables: dict[str, list[Row]], swept: Sequence[str]) -> dict[str, Chart]:
        shown = self.figures or self.model.rulebook.headlines
        rows = [row for row in tables["figures"] if row["name"] in shown and row["group"] is None]
        is_percent = set(shown) <= set(self.model.rulebook.percentages)
        label = label_of(figure_in_words(shown[0])) if len(shown) == 1 else "Value"
        heading = Heading(label, "percent" if is_percent else "amount")
        return charts_by_parameter(rows, swept, "value", "capital", ["name"], heading)

    def _build_up(
        self, name: str, steps: list[tuple[str, Estimate]], total: Estimate, context: Context
    ) -> Chart:
        sizes = [(_part(part), size.value) for part, size in steps]
        title, unit = (
            f"Build-up of {figure_in_words(name)} on {self.as_of}",
            context.currency or "amount",
        )
        return waterfall(title, sizes, [("total", total.value)], unit)


def _part(name: str) -> str:
    return figure_in_words(name.removesuffix(".scr"))


def _saving(total: Estimate, parts: list[Estimate]) -> Estimate:
    saving = total - sum(parts, Estimate(0.0))
    is_rounding = abs(saving.value) + saving.error <= 1e-12 * abs(total.value)
    return Estimate(0.0) if is_rounding else saving
