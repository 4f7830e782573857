"""The `company` analysis: what a validator adds to the terms, and the order of the work."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any, Self

from pydantic import Field, PrivateAttr, model_validator

from cedent.charts import Chart
from cedent.context import Context
from cedent.engine.common_years import CommonYears
from cedent.engine.runner import until_precise
from cedent.errors import Fault, SpecError, refuse
from cedent.kinds.analysis import Analysis, Findings, Row
from cedent.model import scope_of
from cedent_plugins.analyses._sweep_charts import charts_by_parameter
from cedent_plugins.analyses.company.answer import HEADINGS, summary
from cedent_plugins.analyses.company.charts import add_charts
from cedent_plugins.analyses.company.dependence import correlation_rows
from cedent_plugins.analyses.company.remarks import add_remarks
from cedent_plugins.analyses.company.run import Detail, Run, simulate
from cedent_plugins.analyses.company.standard import Comparison
from cedent_plugins.analyses.company.terms import CompanyTerms
from cedent_plugins.analyses.company.variants import BASE, Moves, Sensitivities, stress_rows, unread


class Company(Analysis, CompanyTerms):
    """One SCR from all of an insurer's risks, and its own funds in the years ahead.

    The table capital has the scr, which is a measure of the first year's discounted loss, and the
    ratio of own funds to it. The tables risks and lines have each part's standalone capital and
    its Euler contribution, and around_scr the make-up of the years near the SCR. The table
    projection has, by year, the chance of ruin so far, and the mean and quantiles of own funds.

    Example:
        type: company
        own_funds: 60m
        horizon: 3
        risks:
          this_year: {type: underwriting, portfolio: motor, expenses: 25%}
          shares: {type: investments, value: 80m, return: {mean: 6%, deviation: 18%}}
        copula: {type: gaussian, correlation: 25%}
        method: {type: monte_carlo, simulations: 20_000, seed: 1}
    """

    standard_formula: Comparison | None = None
    """Sets a capital analysis beside the company's own figures, module by module."""
    stresses: dict[str, Annotated[dict[str, Any], Field(min_length=1)]] = {}
    """By name, new values for some of the spec's parameters. Each runs on the base's years."""
    sensitivities: Sensitivities | None = None
    """Ranks the spec's parameters by how far they move the SCR. Write {} for the defaults."""

    _name: str | None = PrivateAttr(None)
    _reads: frozenset[str] = PrivateAttr(frozenset())

    @model_validator(mode="after")
    def _can_be_varied(self) -> Self:
        if current := scope_of(self).current():
            self._name, self._reads = current
            refuse(self._variant_faults())
        refuse(self.standard_formula.faults(self.risks) if self.standard_formula else ())
        return self

    def _variant_faults(self) -> Iterator[Fault]:
        for stress, changes in self.stresses.items():
            if stress == BASE:
                yield self.fault(f"a stress cannot be named {BASE}; rename it", "stresses", stress)
            for name in changes.keys() - self._reads:
                yield self.fault(unread(name, self._reads), "stresses", stress, name)
        yield from self.sensitivities.faults(self._reads) if self.sensitivities else ()

    def run(self, context: Context) -> Findings:
        return next(self.run_together([(self, context)]))

    @classmethod
    def run_together(cls, points: Sequence[tuple[Self, Context]]) -> Iterator[Findings]:
        points = CommonYears().shared_by(points)
        fixed = [(i, point) for i, point in enumerate(points) if not point[0].sampling.is_adaptive]
        studies = {i: _Study(*point) for i, point in fixed}
        simulate([run for study in studies.values() for run in study.runs])
        for i, (company, context) in enumerate(points):
            yield studies.pop(i).findings() if i in studies else company._until_precise(context)

    def _until_precise(self, context: Context) -> Findings:
        """Unless the method names figures, the precision is that of the SCR."""

        def findings_on(count: int) -> list[Findings]:
            method = self.sampling.model_copy(update={"simulations": count, "precision": None})
            found = self.model_copy(update={"method": method}).run(context)
            found.tables |= {row["name"]: [row] for row in found.tables["capital"]}
            return [found]

        (found,) = until_precise(self.sampling, findings_on, ["scr"])
        for row in found.tables["capital"]:
            del found.tables[row["name"]]
        return found

    def sweep_charts(self, tables: dict[str, list[Row]], swept: Sequence[str]) -> dict[str, Chart]:
        charts: dict[str, Chart] = {}
        for name, label in (("scr", "SCR"), ("expected_profit", "expected profit")):
            rows = [row for row in tables["capital"] if row["name"] == name]
            charts |= charts_by_parameter(rows, swept, "value", label, [])
        return charts


class _Study:
    """A company's own run, with those of its stresses and its sensitivities."""

    def __init__(self, company: Company, context: Context) -> None:
        self._company, self._context, modules = company, context, None
        if compared := company.standard_formula:
            compared.standard(context)  # Its faults come before any simulation.
            modules = compared.risks_by_module(company.risks)
        self._base = Run(company, context, "all", modules)
        self._stressed = {name: self._stress(name) for name in company.stresses}
        self._moves = None
        if company.sensitivities:
            values = {k: v for k, v in context.parameters.items() if k in company._reads}
            self._moves = Moves(company.sensitivities, values, self._vary)

    @property
    def runs(self) -> list[Run]:
        moved = self._moves.runs.values() if self._moves else ()
        return [self._base, *self._stressed.values(), *moved]

    def _vary(self, changes: Mapping[str, Any], detail: Detail) -> Run:
        if (name := self._company._name) is None:
            raise SpecError(self._company.fault("only a company in a spec has parameters to vary"))
        company, context = self._context.vary(name, changes)
        return Run(company.model_copy(update={"method": self._company.method}), context, detail)

    def _stress(self, name: str) -> Run:
        try:
            return self._vary(self._company.stresses[name], "ruin")
        except SpecError as error:
            problems = (f"under this stress the spec is refused ({each})" for each in error.faults)
            raise SpecError(
                *(self._company.fault(each, "stresses", name) for each in problems)
            ) from None

    def findings(self) -> Findings:
        company, base, capital = self._company, self._base, self._base.capital
        figures = [{"name": name, "value": value} for name, value in capital.figures.items()]
        found = Findings({"capital": figures, **capital.tables, "projection": base.projection})
        add_remarks(found, base)
        found.notes += capital.notes
        rows = correlation_rows(None, company.copula, company.outermost)
        for name, group in company.groups.items():
            rows += correlation_rows(name, group.copula, group.risks)
        found.tables |= {"correlations": rows} if rows else {}
        if company.standard_formula:
            company.standard_formula.report(found, capital, company.risks, self._context)
        if self._stressed:
            found.tables["stresses"] = stress_rows(base, self._stressed)
        if self._moves:
            self._moves.report(found, base)
        add_charts(found, company, capital, self._context.currency or "amount")
        for portfolio, programme in company._books():
            base.method._remark(found, portfolio, [programme])
        found.years, found.summary, found.columns = base.years, summary(found, capital), HEADINGS
        return found
