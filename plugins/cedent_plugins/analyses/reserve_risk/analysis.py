"""The `reserve_risk` analysis: its terms, their checks, and the order of its work."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from cedent.charts import Chart
from cedent.context import Context
from cedent.engine.runner import until_precise
from cedent.errors import Fault, SpecError, refuse
from cedent.fields import ByShape
from cedent.kinds.analysis import Analysis, Findings, Row
from cedent.kinds.bootstrap import Bootstrap
from cedent.kinds.copula import Copula
from cedent.kinds.risk_measure import RiskMeasure
from cedent.model import derived, scope_of
from cedent.outcomes.outcome import Outcome
from cedent.tables import Table
from cedent.years import Years
from cedent_plugins._maths.discounting import Rate, read_curve
from cedent_plugins._maths.triangles.hindsight import Hindsight
from cedent_plugins._maths.triangles.line import Line, read_line
from cedent_plugins._maths.triangles.terms import LineTerms
from cedent_plugins.analyses._standard_formula import Standard, StandardFormula
from cedent_plugins.analyses._sweep_charts import charts_by_parameter
from cedent_plugins.analyses.reserve_risk import remarks
from cedent_plugins.analyses.reserve_risk.answer import HEADINGS, summary
from cedent_plugins.analyses.reserve_risk.back_test import BackTest
from cedent_plugins.analyses.reserve_risk.book import Book, about, add_measures
from cedent_plugins.analyses.reserve_risk.capital import Capital, capital_rows
from cedent_plugins.analyses.reserve_risk.charts import one_year_chart
from cedent_plugins.analyses.reserve_risk.margins import RiskAdjustment, RiskMargin, yearly_losses
from cedent_plugins.analyses.reserve_risk.standard import standard
from cedent_plugins.analyses.reserve_risk.views import (
    TOTAL,
    Views,
    bootstrap_faults,
    joined,
    kept_years,
    line_views,
    total_views,
    view_of,
)
from cedent_plugins.bootstraps._resampling import Resampling
from cedent_plugins.risk_measures.moments import Mean, StandardDeviation
from cedent_plugins.risk_measures.tail import ValueAtRisk
from cedent_plugins.risks.liabilities import ClaimsReserves

_SIMULATED = {"measures", "copula", "capital", "risk_margin", "risk_adjustment", "back_test"}


class ReserveRisk(Analysis, LineTerms):
    """Claims reserves, their risk to ultimate and over one year, and the capital it needs.

    Give one line's terms here, or several under lines. The table reserves has Mack's and Merz and
    Wüthrich's deviations. With a bootstrap, the table measures has the views ultimate, which is
    all future payments, and one_year, which is the year's payments and the new best estimate less
    today's. The table scr has the capital by each variant.

    Example:
        type: reserve_risk
        triangle:
          - {origin: 2021, 1: 100, 2: 152, 3: 170, 4: 174}
          - {origin: 2022, 1: 110, 2: 160, 3: 183}
          - {origin: 2023, 1: 118, 2: 182}
          - {origin: 2024, 1: 125}
        cumulative: true
        bootstrap: {type: calibrated, simulations: 10_000, seed: 1}
    """

    lines: Annotated[dict[str, LineTerms], Field(min_length=1, max_length=100)] | None = None
    """Several lines by name, in place of one triangle and its terms."""
    copula: Copula | None = None
    """Joins the lines, in their order. By default they are independent."""
    bootstrap: Bootstrap | None = None
    """Simulates each line. Without one, only the formulas are given."""
    measures: Annotated[dict[str, RiskMeasure], Field(min_length=1)] = Field(
        default_factory=lambda: {
            "mean": Mean(),
            "standard_deviation": StandardDeviation(),
            "value_at_risk_99.5%": ValueAtRisk(level=0.995),
        }
    )
    """By the names that the results give them; by default three common ones."""
    yield_curve: Annotated[Table | Rate | None, ByShape()] = None
    """One annual rate, or a table of spot rates with term, in years, and rate."""
    payments_at: Literal["end", "middle"] = "end"
    """When in each development period its payments fall."""
    capital: Capital = Field(default_factory=Capital)
    """The terms of the solvency capital requirement."""
    standard_formula: StandardFormula = Field(default_factory=StandardFormula)
    """The rulebook and the date for lines that have a segment."""
    risk_margin: RiskMargin | None = None
    """Adds the run-off of the SCR and its cost. Write {} for the defaults."""
    risk_adjustment: RiskAdjustment | None = None
    """Adds the amount above the mean that covers all future payments at a confidence level."""
    back_test: BackTest | None = None
    """Holds out the latest diagonals, and places what happened in the bootstrap's range."""

    @model_validator(mode="after")
    def _read(self) -> Self:
        _ = self._standard, self._hindsights
        if self.risk_margin and self.bootstrap:
            refuse(self.risk_margin.faults(self._book, self.bootstrap, self.standard_formula.as_of))
        return self

    @derived
    def _book(self) -> Book:
        faults, lines, notes = list(self._unused_terms()), [], scope_of(self).notes()
        for name, terms in self._terms.items():
            said: list[str] = []
            try:
                lines.append(read_line(name, terms, said))
            except SpecError as error:
                faults += error.faults
            notes += (about(name, note) for note in dict.fromkeys(said))
        try:
            curve = read_curve(self.yield_curve, self.payments_at == "middle")
        except SpecError as error:
            faults += error.faults
        refuse([*faults, *self._joint_faults(lines)])
        return Book(lines, curve)

    @derived
    def claims_reserves(self) -> ClaimsReserves:
        """The lines, as a company takes them."""
        book, warnings = self._book, list[str]()
        for line, valuation in zip(book.lines, book.valuations.values(), strict=True):
            cautions = (
                remarks.of_simulation(line, valuation, self.bootstrap) if self.bootstrap else ()
            )
            said = (*remarks.warnings(line, valuation), *cautions)
            warnings += (about(line.name, warning) for warning in said)
        return ClaimsReserves(
            book.lines, book.valuations, book.curve, self.bootstrap, self.copula, warnings
        )

    @derived
    def _standard(self) -> Standard | None:
        return standard(self._book, self.standard_formula, scope_of(self))

    @derived
    def _hindsights(self) -> dict[str, list[Hindsight]]:
        if not (self.back_test and self.bootstrap):
            return {}
        lines = self._book.lines
        return {line.name: self.back_test.hindsights(line, self.bootstrap) for line in lines}

    @property
    def _terms(self) -> Mapping[str, LineTerms]:
        """A single line has no name."""
        return self.lines or {"": self}

    def _unused_terms(self) -> Iterator[Fault]:
        given = self.model_fields_set
        for key in given & LineTerms.model_fields.keys() if self.lines else ():
            yield self.fault("belongs to one line; move it under each of lines", key)
        unsimulated = "needs simulations; add bootstrap: {type: calibrated}, or remove it"
        for key in given & _SIMULATED if not self.bootstrap else ():
            yield self.fault(unsimulated, key)
        for terms in self._terms.values() if not self.bootstrap else ():
            if terms.projection and terms.projection.coefficient_of_variation:
                yield terms.projection.fault(unsimulated, "coefficient_of_variation")
        if self.copula and len(self.lines or ()) < 2:
            yield self.fault("joins two or more lines; give them, or remove it", "copula")
        if "payments_at" in given and self.yield_curve is None:
            yield self.fault(
                "matters only with a yield_curve; give one, or remove it", "payments_at"
            )
        bare = [name for name, terms in self._terms.items() if terms.segment is None]
        for name in bare if len(bare) < len(self._terms) or "standard_formula" in given else ():
            problem = "needs a segment for the standard formula; give one such as motor_liability"
            yield self._terms[name].fault(problem)
        if self.capital.own_funds and self.capital.return_on_assets is None:
            problem = "matter only with return_on_assets; give that, or remove them"
            yield self.capital.fault(problem, "own_funds")

    def _joint_faults(self, lines: Sequence[Line]) -> Iterator[Fault]:
        for name in {TOTAL, ""}.intersection(self.lines or ()):
            yield self.fault(f"a line cannot be named {name!r}; rename it", "lines", name)
        if self.copula and self.lines:
            yield from self.copula.faults(list(self.lines))
        dated = [line for line in lines if line.triangle.dated]
        for line in dated:
            if gap := line.triangle.valuation - dated[0].triangle.valuation:
                problem = f"ends {abs(gap)} months {'after' if gap > 0 else 'before'} that of"
                remedy = "give all lines one valuation"
                yield line.terms.fault(f"{problem} {dated[0].name}; {remedy}", "triangle")
        if self.bootstrap:
            yield from bootstrap_faults(lines, self.bootstrap)

    def run(self, context: Context) -> Findings:
        if not (bootstrap := self.bootstrap):
            return self._answered(self._formulas(context))
        runners = self._book.runners(bootstrap, context).values()

        def findings_on(count: int) -> list[Findings]:
            return [self._simulated(bootstrap, [each.years(count) for each in runners], context)]

        (found,) = until_precise(bootstrap, findings_on, ["measures" if bootstrap.views else "scr"])
        if self.back_test:
            self.back_test.report(found, self._hindsights, bootstrap, context, _amount(context))
        return self._answered(found)

    def _answered(self, found: Findings) -> Findings:
        has_coming_year = any(terms.premium for terms in self._terms.values())
        found.summary = summary(found, self.capital.level, has_coming_year=has_coming_year)
        found.columns = HEADINGS
        return found

    def _formulas(self, context: Context) -> Findings:
        found = self._book.findings(_amount(context))
        if self._standard:
            self._standard.report(found)
        return found

    def _simulated(
        self, bootstrap: Bootstrap, years: Sequence[Years], context: Context
    ) -> Findings:
        book, compared, found, views = self._book, self._standard, self._formulas(context), {}
        for line, own in zip(book.lines, years, strict=True):
            cautions = remarks.of_simulation(line, book.valuations[line.name], bootstrap)
            found.warnings += (about(line.name, each) for each in cautions)
            views[line.name] = whole = line_views(line, own, bootstrap.seed)
        if len(views) > 1:
            views[TOTAL] = whole = total_views(views, self.copula, bootstrap.seed)
            if self.copula is None:
                found.notes.append("the lines are taken as independent; a copula joins them")
        if isinstance(bootstrap, Resampling):
            found.notes.append(bootstrap.evidence())
        add_measures(found, views, self.measures)
        found.years = kept_years(views) if context.keep_years else None
        if found.years and (
            self.copula or any(t.premium and t.premium.copula for t in self._terms.values())
        ):
            found.notes.append(
                "a copula joins each view by its own ranks, so in a row of the years the parts of "
                "one view belong together, but ultimate and one_year do not"
            )
        loss = whole["one_year"]
        best_estimate = sum(valuation.best_estimate for valuation in book.valuations.values())
        variants = self.capital.variants(loss, best_estimate, book.curve.one_year)
        found.tables["scr"] = capital_rows(variants, compared.scr if compared else None)
        level = self.capital.level
        marks = {f"value at risk {100 * level:g}%": loss.quantile(level).value}
        marks |= {"standard formula": compared.scr} if compared else {}
        found.charts |= one_year_chart(loss, marks, _amount(context))
        if self.risk_adjustment:
            self.risk_adjustment.report(found, views)
        if margin := self.risk_margin:
            losses = self._reserve_losses(margin, bootstrap, views, context)
            worst = [each.quantile(level) for each in losses]
            margin.report(found, book, worst, self.standard_formula.as_of, _amount(context))
        return found

    def _reserve_losses(
        self, margin: RiskMargin, bootstrap: Bootstrap, views: Mapping[str, Views], context: Context
    ) -> list[Outcome]:
        """Of all lines' past origins: in the first year or, to simulate the run-off, in each."""
        lines = {name: view_of(views[name], "one_year_reserves").values for name in self._terms}
        first = joined(lines, self.copula, bootstrap.seed)
        if margin.run_off_of(self._book) == "proportional":
            return [first]
        return yearly_losses(self._book, bootstrap, self.copula, context, len(first.values))

    def sweep_charts(self, tables: dict[str, list[Row]], swept: Sequence[str]) -> dict[str, Chart]:
        return charts_by_parameter(tables.get("scr", []), swept, "value", "SCR", ["variant"])


def _amount(context: Context) -> str:
    return f"Amount ({context.currency})" if context.currency else "Amount"
