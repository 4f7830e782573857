"""What to search, for what, and under which constraints."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Annotated, Self

from pydantic import Field, ValidationInfo, model_validator

from cedent.charts import Axis, Chart
from cedent.context import Context
from cedent.errors import SpecError, refuse
from cedent.kinds.analysis import Analysis, Findings, NamedAnalysis, Row
from cedent.model import scope_of
from cedent_plugins._figure import Figure, Short, locate_names
from cedent_plugins.analyses._sweep_charts import charts_by_parameter
from cedent_plugins.analyses.optimise import exploration
from cedent_plugins.analyses.optimise.checks import faults_of
from cedent_plugins.analyses.optimise.constraint import Constraint
from cedent_plugins.analyses.optimise.frontier import Frontier
from cedent_plugins.analyses.optimise.goal import Goal
from cedent_plugins.analyses.optimise.ranges import Range
from cedent_plugins.analyses.optimise.report import report
from cedent_plugins.analyses.optimise.valuer import Valuer
from cedent_plugins.analyses.optimise.verdict import Verdict
from cedent_plugins.analyses.performance import Performance
from cedent_plugins.analyses.performance.sheet import SMALL_CAPITAL


class Optimise(Analysis):
    """The values of some parameters that give another analysis its best figure, under constraints.

    Each of that analysis's programmes is searched, all on the same random numbers, and its winner
    is valued again on fresh ones. The table best ranks the winners; frontier holds the points that
    no other beats on both reward and risk. Warnings say when the best points cannot be told apart,
    or none is feasible. The other analysis's own sweep plays no part.

    Example:
        type: optimise
        analysis: review
        search:
          retention: {minimum: 500k, maximum: 5m, step: 100k}
        maximise: raroc
        constraints:
          - {figure: car, at_least: 140%}
    """

    analysis: NamedAnalysis
    """The name of the analysis that values a point, such as a performance."""
    search: Annotated[dict[str, Range], Field(min_length=1, max_length=8)]
    """For each parameter, {minimum, maximum} with an optional step, or {values}."""
    maximise: Short | None = None
    """A figure's name, such as raroc or return; or {figure, analysis, table, where}."""
    minimise: Short | None = None
    """In place of maximise: such as variance, capital or the name of a measure."""
    constraints: tuple[Constraint, ...] = ()
    """Each a figure with at_least, at_most or both."""
    frontier: Frontier | None = None
    """{maximise, minimise}; by default the objective and a constraint, or return and capital."""

    @model_validator(mode="after")
    def _can_be_searched(self, info: ValidationInfo) -> Self:
        self.one_of(["maximise"], ["minimise"])
        locate_names(self, info, "maximise", "minimise")
        refuse(faults_of(self, self.analysis, self.search, self._figures(), scope_of(info)))
        return self

    @property
    def _goal(self) -> Goal:
        objective = self.maximise or self.minimise
        assert objective is not None
        return Goal(objective, -1 if self.maximise else 1, self.constraints, bool(self.constraints))

    def _is_performance(self, figure: Figure) -> bool:
        return isinstance((figure.analysis or self.analysis).value, Performance)

    def _beside_objective(self, figure: str, **where: None) -> Figure:
        return Figure(figure=figure, analysis=self._goal.objective.analysis, where=where)

    @property
    def _is_ratio_to_capital(self) -> bool:
        figure = self.maximise
        return bool(figure and figure.figure in ("raroc", "car") and self._is_performance(figure))

    def _frontier(self) -> Frontier | None:
        if self.frontier:
            return self.frontier
        # The objective is traded against the first constraint that holds it back.
        rewards = [self.maximise, *(c for c in self.constraints if c.at_least is not None)]
        risks = [self.minimise, *(c for c in self.constraints if c.at_most is not None)]
        if self._is_performance(self._goal.objective):
            usual = self._beside_objective("return"), self._beside_objective("capital")
            if self._is_ratio_to_capital:
                rewards, risks = [], []
            rewards = [*(f for f in rewards if f and f.figure not in ("raroc", "car")), usual[0]]
            risks.append(usual[1])
        reward, risk = (next(filter(None, figures), None) for figures in (rewards, risks))
        return Frontier(maximise=reward, minimise=risk) if reward and risk else None

    def _figures(self) -> list[Figure]:
        """All that the results show, the objective first."""
        frontier = self._frontier()
        traded = [frontier.maximise, frontier.minimise] if frontier else []
        return [self._goal.objective, *self.constraints, *traded]

    def run(self, context: Context) -> Findings:
        goal, frontier, ranges = self._goal, self._frontier(), exploration.ordered(self.search)
        capital = self._beside_objective("capital")
        gross_capital = self._beside_objective("capital", programme=None)
        guarded = self._is_ratio_to_capital and not any(
            each.label == capital.label and each.at_least is not None for each in self.constraints
        )
        figures = self._figures() + ([capital, gross_capital] if guarded else [])
        valuer = Valuer(self.analysis.name, ranges, figures, context)
        valuer.value(exploration.opening(ranges))
        if not (candidates := valuer.candidates()):
            raise SpecError(*next(iter(valuer.invalid.values())))
        free = goal
        if guarded:
            grosses = (c.value(gross_capital) for each in candidates.values() for c in each)
            floor = SMALL_CAPITAL * min(filter(math.isfinite, grosses), default=0.0)
            least = Constraint.on(capital, at_least=floor)
            goal = replace(goal, constraints=[*self.constraints, least])
        settled = exploration.pursue(valuer, [(goal, programme) for programme in candidates])
        if frontier and len(exploration.sides(ranges)) > 1:
            along = [
                (g, name) for name, c in valuer.candidates().items() for g in frontier.goals(c)
            ]
            exploration.pursue(valuer, along, rough=True)

        verdicts = [Verdict(goal, self.search, each) for each in valuer.candidates().values()]
        shown = list(dict.fromkeys(figure.label for figure in self._figures()))
        found = report(verdicts, valuer, frontier, shown)
        found.warnings += self._doubts(verdicts, valuer, free)
        if not settled:
            found.warnings.append(
                "the search was still improving when it stopped; narrow the bounds"
            )
            if found.summary:
                text = f"{found.summary.text} The search had not settled."
                found.summary = replace(found.summary, text=text)
        return found

    def _doubts(self, verdicts: Sequence[Verdict], valuer: Valuer, free: Goal) -> Iterator[str]:
        for verdict in verdicts:
            if verdict.is_feasible and free.best(verdict.candidates) is not verdict.best:
                yield (
                    f"{verdict.name}: {free.objective.label} keeps rising as the capital nears "
                    f"zero, so points with under {SMALL_CAPITAL:.0%} of the gross book's capital "
                    "were left out; set your own least capital in constraints"
                )
        for name in self.search:
            if all(name in verdict.idle for verdict in verdicts):
                yield f"{name} changes none of the figures within its bounds"
        if valuer.invalid:
            first = next(iter(valuer.invalid.values()))[0]
            count = f"{len(valuer.invalid):,} of {len(valuer.valued):,}"
            yield f"{count} points were left out because the spec is refused there, as in {first}"

    def sweep_charts(self, tables: dict[str, list[Row]], swept: Sequence[str]) -> dict[str, Chart]:
        charts: dict[str, Chart] = {}
        # A parameter whose best value never moves makes a poor first chart.
        columns = [*self.search, self._goal.objective.label]
        for column in sorted(columns, key=lambda c: len({row[c] for row in tables["best"]}) < 2):
            if not any(isinstance(row[column], str) for row in tables["best"]):
                label = f"best {column}"
                drawn = charts_by_parameter(tables["best"], swept, column, label, ["programme"])
                # Named for its column, the axis takes that column's label and unit.
                charts |= {
                    name: replace(
                        chart, title="At the best point of each programme", y=Axis(column)
                    )
                    for name, chart in drawn.items()
                }
        return charts
