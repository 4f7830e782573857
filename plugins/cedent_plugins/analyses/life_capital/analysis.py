"""The `life_capital` analysis: its terms, their checks, and the order of its work."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Annotated, Self

from pydantic import Field, model_validator

from cedent.charts import Axis, Chart, Series
from cedent.context import Context
from cedent.engine.runner import Outcomes, Runner
from cedent.errors import Fault, SpecError, refuse
from cedent.fields import ByShape, Integer, Probability
from cedent.kinds.analysis import Analysis, Findings, Row
from cedent.kinds.method import LossMethod
from cedent.model import derived, scope_of
from cedent.tables import Table
from cedent_plugins._maths.discounting import Curve, Rate, read_curve
from cedent_plugins._maths.life.cover import KINDS, Cause
from cedent_plugins._maths.life.model_points import MOST_LIVES, ModelPoints
from cedent_plugins._maths.life.rates import OLDEST
from cedent_plugins._maths.life.transitions import Transitions, read_experience, read_probabilities
from cedent_plugins.analyses._standard_formula import Standard, StandardFormula
from cedent_plugins.analyses._sweep_charts import charts_by_parameter
from cedent_plugins.analyses.life_capital import tables
from cedent_plugins.analyses.life_capital.answer import HEADINGS, summary
from cedent_plugins.analyses.life_capital.book import Book, read_book
from cedent_plugins.analyses.life_capital.pension import Benefits, cohort, pensions, read_pensioners
from cedent_plugins.analyses.life_capital.product import Product
from cedent_plugins.analyses.life_capital.shocks import CHARGES, PENSION_CHARGES, shocked
from cedent_plugins.methods.monte_carlo import MonteCarlo
from cedent_plugins.risks.life import Life, Returns, SystematicRisk

_MOST_BYTES = 2 << 30
_CONVENTIONS = (
    "steps are annual: unless timing says otherwise, premiums and expenses fall at a year's start "
    "and benefits at its end; lapses come last, and a negative reserve stands as it is"
)

Age = Annotated[Integer, Field(ge=0, le=OLDEST)]
Horizon = Annotated[Integer, Field(ge=1, le=OLDEST)]


class LifeCapital(Analysis):
    """Reserves and capital for life products, whose states, transitions and payments are data.

    Give products and model_points or, for an annuity that pays more in disability, just
    transitions and benefits. The table standard_formula has the rise in reserves under each shock.
    The table internal_model has, for each horizon, the value_at_risk and expected_shortfall of the
    discounted loss, and ruin: the least capital that lasts to that horizon with that confidence.

    Example:
        type: life_capital
        transitions:
          - {age: 98, healthy_to_disabled: 13%, healthy_to_dead: 33%, disabled_to_dead: 55%}
          - {age: 99, healthy_to_disabled: 13%, healthy_to_dead: 36%, disabled_to_dead: 58%}
          - {age: 100, healthy_to_disabled: 0, healthy_to_dead: 1, disabled_to_dead: 1}
        entry_age: 98
        lives: 1000
        benefits: {healthy: 1, disabled: 3}
        interest: 3%
        horizons: [1, 2]
    """

    products: Annotated[dict[str, Product], Field(min_length=1)] | None = None
    """By name, each with its states, transitions, premiums, benefits and expenses."""
    transitions: Table | None = None
    """Or the annual chances by age: healthy_to_disabled, healthy_to_dead and disabled_to_dead."""
    experience: Table | None = None
    """Or by age, the healthy and the disabled lives exposed, and the number of each move."""
    closing_age: Age | None = None
    """Makes death certain at this age, for a table that does not close by itself."""
    entry_age: Age | None = None
    """The age today of one cohort of healthy lives."""
    lives: Annotated[Integer, Field(ge=1, le=MOST_LIVES)] | None = None
    """How many they are."""
    model_points: Table | None = None
    """Or rows of entry_age and lives, with any state, product, duration and amounts."""
    benefits: Benefits | None = None
    """For each life and year, unless the model points have their own."""
    interest: Annotated[Table | Rate, ByShape()]
    """Discounts reserves and losses: an annual rate, or spot rates in a table of term and rate."""
    investment_return: Annotated[Rate | Returns | None, ByShape()] = None
    """What assets earn: a fixed rate, or a mean and a deviation. By default, the interest."""
    mortality_risk: SystematicRisk | None = None
    """Adds the risk that death rates move for all lives at once."""
    disability_risk: SystematicRisk | None = None
    """Adds the risk that the rates of becoming disabled move for all lives at once."""
    horizons: Annotated[list[Horizon], Field(min_length=1)] = [1]
    """In years."""
    level: Probability = 0.995
    """The confidence of each rule."""
    method: LossMethod = Field(default_factory=MonteCarlo)
    """monte_carlo, with its simulations or precision, and its seed."""
    standard_formula: StandardFormula = Field(default_factory=StandardFormula)
    """The rulebook that holds the shocks, and its date."""

    @model_validator(mode="after")
    def _read(self) -> Self:
        faults = [*self._simulation.unweighted_only(self.type_name), *self._repeated_horizons()]
        if self._simulation.pool_small_claims:
            problem = f"{self.type_name} has no small claims to pool; remove this"
            faults.append(self._simulation.fault(problem, "pool_small_claims"))
        try:
            most = self.life.most_simulations(max(self.horizons))
            problem = "are too many for these model points and horizons"
            faults += [*self._simulation.limit_faults(most, problem), *self._systematic_faults()]
        except SpecError as error:
            faults += error.faults
        refuse(faults)
        assert self._standard
        return self

    @property
    def _simulation(self) -> MonteCarlo:
        if not isinstance(self.method, MonteCarlo):
            problem = f"{self.method.type_name} cannot follow lives; write type: monte_carlo"
            raise SpecError(self.fault(problem, "method"))
        return self.method

    @derived
    def life(self) -> Life:
        """The book as a risk, with its reserves, its expected cash flows and its profits."""
        returns, systematic = self.investment_return, dict[Cause, SystematicRisk]()
        if self.mortality_risk:
            systematic["mortality"] = self.mortality_risk
        if self.disability_risk:
            systematic["disability"] = self.disability_risk
        return Life(
            covers=tuple(cover.merged() for cover in self._book.covers),
            curve=self._curve,
            returns=Returns(mean=returns, deviation=0) if isinstance(returns, float) else returns,
            systematic=systematic,
        )

    @derived
    def _curve(self) -> Curve:
        return read_curve(self.interest, mid_period=False)

    @derived
    def _book(self) -> Book:
        self.one_of(["transitions"], ["experience"], ["products"])
        if not self.products:
            return self._pensions()
        for key in ("entry_age", "lives", "benefits"):
            if getattr(self, key) is not None:
                raise SpecError(self.fault("is not for products; give it in model_points", key))
        if not self.model_points:
            raise SpecError(self.fault("products need model_points; give a row for each group"))
        book = read_book(self.products, self.model_points, self.closing_age)
        scope_of(self).notes().extend([*book.notes, _CONVENTIONS])
        scope_of(self).warnings().extend(book.warnings)
        return book

    def _pensions(self) -> Book:
        """Both tables are read before either's faults are raised, so that all come together."""
        faults: list[Fault] = []
        transitions = points = None
        try:
            transitions = self._transitions
        except SpecError as error:
            faults += error.faults
        try:
            points = self._pensioners()
        except SpecError as error:
            faults += error.faults
        refuse(faults)
        assert transitions and points
        return pensions(points, transitions)

    @derived
    def _standard(self) -> Standard:
        names = CHARGES if self.products else PENSION_CHARGES
        return shocked(self._book.covers, self._curve, names, self.standard_formula, scope_of(self))

    def _systematic_faults(self) -> Iterator[Fault]:
        for cause in self.life.systematic:
            if not any(cover.has(cause) for cover in self.life.covers):
                yield self.fault(f"no transition has the risk {cause}; remove it", f"{cause}_risk")
        if (size := self.life.bytes_of_reserves(max(self.horizons))) > _MOST_BYTES:
            problem = f"the future reserves would take {size / 2**30:.1f} GiB, and may take"
            remedy = "shorten the horizon, or group the points into fewer ages, durations and terms"
            yield self.fault(f"{problem} {_MOST_BYTES >> 30}; {remedy}", "horizons")

    def _repeated_horizons(self) -> Iterator[Fault]:
        for place, horizon in enumerate(self.horizons):
            if horizon in self.horizons[:place]:
                yield self.fault(f"{horizon} is given twice; keep one", "horizons", place)

    @derived
    def _transitions(self) -> Transitions:
        if self.transitions:
            return read_probabilities(self.transitions, self.closing_age)
        assert self.experience
        return read_experience(self.experience, self.closing_age)

    def _pensioners(self) -> ModelPoints:
        alike = ["entry_age", "lives", "benefits"]
        self.one_of(alike, ["model_points"], ["model_points", "benefits"])
        if self.model_points:
            return read_pensioners(self.model_points, self.benefits)
        assert self.entry_age is not None and self.lives and self.benefits
        return cohort(self.entry_age, self.lives, self.benefits, self.origin("entry_age"))

    def run(self, context: Context) -> Findings:
        runner = Runner(self.life, "", self._simulation, context, sorted(self.horizons))
        return runner.answer(partial(self._findings, context.currency), ["internal_model"])

    @derived
    def _exact_tables(self) -> dict[str, list[Row]]:
        covers, curve, found = self.life.covers, self._curve, {}
        if self.experience:
            found["transitions"] = list(tables.probabilities(self._transitions))
        if self.products:
            found["products"] = list(tables.products(covers, curve))
        if self.model_points:
            found["model_points"] = tables.model_points(self._book, curve, bool(self.products))
        found["reserves"], cohorts = [], all(len(cover.cell) == 1 for cover in covers)
        for cover in covers:
            label = {"product": cover.product} if self.products else {}
            found["reserves"] += tables.reserves(cover, curve, label, with_age=cohorts)
        found["cash_flows"] = list(tables.cash_flows(covers))
        return found

    def _findings(self, currency: str | None, simulated: Outcomes) -> Findings:
        found = Findings(dict(self._exact_tables), columns=HEADINGS)
        self._standard.report(found)
        found.tables["internal_model"] = rows = list(self._rules(simulated))
        found.charts["scr"] = _chart(rows, self._standard.scr, currency)
        if self.products:
            found.charts["cash_flows"] = _cash_flow_chart(found.tables["cash_flows"], currency)
        found.summary = summary(found, self._standard.scr, self.level)
        return found

    def _rules(self, simulated: Outcomes) -> Iterator[Row]:
        for horizon in sorted(self.horizons):
            loss = simulated.outcome("loss", horizon)
            capital = simulated.outcome("needed_capital", horizon)
            for rule, value in (
                ("value_at_risk", loss.quantile(self.level)),
                ("expected_shortfall", loss.shortfall(self.level)),
                ("ruin", capital.quantile(self.level)),
            ):
                yield {"horizon": horizon, "rule": rule, "value": value}

    def sweep_charts(self, tables: dict[str, list[Row]], swept: Sequence[str]) -> dict[str, Chart]:
        rows = [row | {"horizon": f"{row['horizon']} years"} for row in tables["internal_model"]]
        return charts_by_parameter(rows, swept, "value", "SCR", ["rule", "horizon"])


def _chart(rows: Sequence[Row], standard: float, currency: str | None) -> Chart:
    """Whiskers show two errors either side."""
    horizons, series = sorted({row["horizon"] for row in rows}), []
    for colour, rule in enumerate(dict.fromkeys(row["rule"] for row in rows)):
        figures = [row["value"] for row in rows if row["rule"] == rule]
        low, values, high = ([f.value + errors * f.error for f in figures] for errors in (-2, 0, 2))
        series.append(Series(rule.replace("_", " "), horizons, values, colour=colour))
        series.append(Series("", horizons, values, "points", low, high, colour=colour))
    series.append(Series("standard formula", [0, horizons[-1]], [standard] * 2, "dashed", colour=7))
    amount = Axis(f"SCR ({currency})" if currency else "SCR")
    return Chart("SCR by horizon and rule", Axis("Horizon (years)"), amount, series)


def _cash_flow_chart(rows: Sequence[Row], currency: str | None) -> Chart:
    years = [row["year"] for row in rows]
    series = [Series(kind, years, [row[kind] for row in rows]) for kind in KINDS]
    amount = Axis(f"Amount ({currency})" if currency else "Amount")
    return Chart("Expected cash flows", Axis("Future year"), amount, series)
