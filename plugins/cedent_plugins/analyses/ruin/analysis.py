"""The terms of a ruin analysis, and their checks."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, ValidationInfo, field_validator, model_validator

from cedent.charts import Chart
from cedent.context import Context
from cedent.engine.common_years import CommonYears
from cedent.engine.losses import Exposure
from cedent.engine.placement import Placement
from cedent.engine.reinsured import gross_tail_index
from cedent.engine.runner import until_precise
from cedent.errors import Fault, SpecError, refuse, suggest
from cedent.fields import Named, NonNegative, Number, Positive, Probability, not_in_points
from cedent.kinds.analysis import Analysis, Findings, Row, written
from cedent.kinds.method import LossMethod
from cedent.kinds.portfolio import NamedPortfolio, Portfolio
from cedent.kinds.risk import Sampling
from cedent.kinds.ruin_method import Question, RuinMethod
from cedent.kinds.treaty import NamedProgramme, Programme
from cedent.model import derived, scope_of
from cedent.outcomes.estimate import Estimate
from cedent.outcomes.outcome import LeftOut
from cedent_plugins._maths.discounting import Rate
from cedent_plugins._maths.ruin.answers import answer
from cedent_plugins._maths.ruin.terms import Horizon, interest_faults
from cedent_plugins.analyses._sweep_charts import charts_by_parameter
from cedent_plugins.analyses.ruin import lundberg
from cedent_plugins.analyses.ruin.annual_losses import AnnualLosses
from cedent_plugins.analyses.ruin.answer import HEADINGS, summary
from cedent_plugins.analyses.ruin.charts import charts
from cedent_plugins.analyses.ruin.single_claims import SingleClaims, lone_claim_doubts
from cedent_plugins.analyses.ruin.tables import add_view, kept_paths
from cedent_plugins.analyses.ruin.view import View, is_loaded
from cedent_plugins.distributions.mbbefd import ClaimAmount
from cedent_plugins.methods.monte_carlo import MonteCarlo
from cedent_plugins.ruin_methods.recursion import Recursion

Loading = Annotated[Number, Field(ge=-1), not_in_points(5, "the expected claims")]


class Ruin(Analysis):
    """The chance that the surplus falls below zero, and the least capital that keeps it low.

    Each period the surplus takes the premium, earns interest, and pays one draw of `claims` or one
    year of a `portfolio`. The tables probability and minimum_capital have gross rows, and net rows
    for each programme. The table surplus has each one's premium, expected outgo and, for an
    unlimited horizon, adjustment coefficient.

    Example:
        type: ruin
        claims: {type: gamma, shape: 2, scale: 0.5}
        loading: 10%
        horizons: [20, unlimited]
        capitals: [0, 2, 5]
        targets: [5%]
    """

    claims: ClaimAmount | None = None
    """A period's claims, as one claim that treaties on claims and on the year both see."""
    arrival_rate: Positive | None = None
    """Makes time continuous: `claims` arrive as a Poisson process, so many in a period."""
    portfolio: NamedPortfolio | None = None
    """In place of claims, the name of a portfolio. A period is then one of its years."""
    annual_loss: LossMethod | None = None
    """How the portfolio's annual loss is computed: by default fft, or else monte_carlo."""
    premium: NonNegative | None = None
    """The gross premium for a period, after expenses."""
    loading: Loading | None = None
    """In place of premium: it is then (1 + loading) × the expected claims."""
    programmes: tuple[NamedProgramme, ...] = ()
    """The names of the programmes to set against the claims, each on its own."""
    reinsurer_loading: Annotated[Loading, Field(ge=0)] | None = None
    """A treaty with no premium or commission of its own costs (1 + this) × its expected loss."""
    interest: Rate = 0.0
    """What the surplus and the premium earn in a period."""
    horizons: Annotated[tuple[Horizon, ...], Field(min_length=1, max_length=1000)]
    """Numbers of periods, or unlimited for eventual ruin."""
    capitals: Annotated[
        tuple[Annotated[NonNegative, Field(le=1e30)], ...], Field(max_length=1000)
    ] = ()
    """Initial capitals, for each of which the chance of ruin is given."""
    targets: Annotated[tuple[Probability, ...], Field(max_length=100)] = ()
    """Chances of ruin, for each of which the minimum capital is given."""
    method: RuinMethod = Field(default_factory=Recursion)
    """recursion, closed_form, or monte_carlo, whose simulations are whole paths."""

    @field_validator("method", mode="before")
    @classmethod
    def _not_for_losses(cls, method: Any, info: ValidationInfo) -> Any:
        scope = scope_of(info)
        name = str(method.get("type")) if isinstance(method, dict) else ""
        if not scope.plugin(RuinMethod, name) and scope.plugin(LossMethod, name):  # type: ignore[type-abstract]
            remedy = suggest(name, scope.plugins(RuinMethod))  # type: ignore[type-abstract]
            raise ValueError(
                f"{name} is not a method for ruin; {remedy}, and for a portfolio write this one "
                "under annual_loss"
            )
        return method

    @field_validator("programmes", "horizons", "capitals", "targets")
    @classmethod
    def _each_once(cls, values: tuple[Any, ...]) -> tuple[Any, ...]:
        for name, count in Counter(getattr(value, "name", value) for value in values).items():
            if count > 1:
                word = name if isinstance(name, str) else f"{name:.10g}".replace("inf", "unlimited")
                raise ValueError(f"holds {word} twice; keep one")
        return values

    @model_validator(mode="after")
    def _can_be_answered(self) -> Self:
        refuse(self._term_faults())
        refuse(self._method_faults())
        return self

    def _term_faults(self) -> Iterator[Fault]:
        for forms in ((["claims"], ["portfolio"]), (["premium"], ["loading"])):
            try:
                self.one_of(*forms)
            except SpecError as error:
                yield from error.faults
        if not self.capitals and not self.targets:
            yield self.fault("asks nothing; give capitals, targets or both, such as targets: [1%]")
        yield from interest_faults(self, self.interest, max(self.horizons))
        if self.arrival_rate and (self.portfolio or self.interest):
            problem = "takes claims, not a portfolio" if self.portfolio else "cannot treat interest"
            yield self.fault(f"continuous time {problem}; remove one of the two", "arrival_rate")
        if self.annual_loss and not self.portfolio:
            yield self.fault("is for a portfolio, and there is none; remove it", "annual_loss")
        if self.claims and not self.claims.independent_draws():
            problem = f"the draws of this {self.claims.type_name} share uncertain parameters"
            remedy = "fix them, or use it in a portfolio, which draws them anew each year"
            yield self.fault(f"{problem}, and ruin needs independent ones; {remedy}", "claims")
        if self.loading is not None and self._tail_index <= 1:
            problem = "the claims have an infinite mean, so no loading on it gives a premium"
            yield self.fault(f"{problem}; give premium in its place, or cap the claims", "loading")
        if self.portfolio:
            yield from self._annual.faults()
        cessions = self._annual.inner if self.portfolio else []
        cessions = cessions + [
            c for p in self.programmes for c in Placement(p.value, Exposure()).cessions
        ]
        loading = self.reinsurer_loading
        if loading is not None and not any(is_loaded(cession, loading) for cession in cessions):
            problem = (
                "prices treaties with no premium or commission of their own, and there are none"
            )
            yield self.fault(f"{problem}; remove it", "reinsurer_loading")

    def _method_faults(self) -> Iterator[Fault]:
        surpluses = [view.surplus for view in self._single_views] if self.claims else [None]
        for surplus in surpluses:
            yield from self.method.faults(self._question, surplus)
        for key, other in self._samplings.items() if self._adaptive else ():
            if (
                other is not self._adaptive
                and {"simulations", "precision"} & other.model_fields_set
            ):
                problem = "paths and annual losses grow together until the precision is reached"
                yield self.fault(f"{problem}; give this one neither simulations nor precision", key)

    @property
    def _samplings(self) -> dict[str, Sampling]:
        """What is simulated, by its key: the paths, the portfolio's years, or both."""
        methods: dict[str, object] = {"method": self.method}
        methods["annual_loss"] = self.portfolio and self._annual.method
        return {key: each for key, each in methods.items() if isinstance(each, Sampling)}

    @property
    def _adaptive(self) -> Sampling | None:
        return next((each for each in self._samplings.values() if each.is_adaptive), None)

    @property
    def _tail_index(self) -> float:
        if self.portfolio:
            return gross_tail_index(self.portfolio.value.extremes())
        return self.claims.tail_index() if self.claims else math.inf

    @derived
    def _question(self) -> Question:
        return Question(tuple(sorted(self.horizons)), self.capitals, self.targets)

    @derived
    def _annual(self) -> AnnualLosses:
        assert self.portfolio
        terms = self.annual_loss, self.reinsurer_loading, self.interest
        return AnnualLosses(self.portfolio, self.programmes, *terms)

    @derived
    def _single_views(self) -> list[View]:
        assert self.claims
        premium = self.premium
        if premium is None:
            premium = (1 + (self.loading or 0)) * self.claims.moment(1) * (self.arrival_rate or 1)
        if not (premium < 1e24 and self.claims.cdf(np.array([1e24]))[0] > 0.5):
            raise SpecError(self.fault("amounts must stay under 1e24; write them in a larger unit"))
        terms = premium, self.reinsurer_loading, self.interest, self.arrival_rate
        return SingleClaims(self.claims, *terms).views(self.programmes)

    def _coefficient(self, view: View) -> Estimate:
        if not self.portfolio:
            return lundberg.of_claims(view)
        programme = self._annual.covers[view.programme] if view.is_net else ()
        placement = self._annual.placement(programme) if programme else None
        return lundberg.of_portfolio(view, self.portfolio.value.sources(), placement)

    def _books(self) -> Iterator[tuple[Named[Portfolio], Programme]]:
        if self.portfolio:
            yield from ((self.portfolio, each) for each in self._annual.covers.values())

    @classmethod
    def run_together(cls, points: Sequence[tuple[Self, Context]]) -> Iterator[Findings]:
        return super().run_together(CommonYears().shared_by(points))

    def run(self, context: Context) -> Findings:
        if not self._adaptive:
            return self._findings(context)

        def findings_on(count: int) -> list[Findings]:
            terms = {"simulations": count, "precision": None}
            fixed = {key: each.model_copy(update=terms) for key, each in self._samplings.items()}
            return [self.model_copy(update=fixed)._findings(context)]

        return until_precise(self._adaptive, findings_on, ["probability", "minimum_capital"])[0]

    def _findings(self, context: Context) -> Findings:
        found, question, answers = Findings({}), self._question, []
        try:
            views = (
                self._single_views
                if self.claims
                else list(self._annual.views(self.premium, self.loading, context))
            )
        except LeftOut as reason:
            remedy = "write annual_loss: {type: monte_carlo}"
            raise SpecError(self.fault(f"{reason}; or {remedy}", "annual_loss")) from None
        for view in views:
            answers.append(
                answer(self.method, view.surplus, question, context, view.premium, view.outgo)
            )
            add_view(found, view, answers[-1], question, self._coefficient)
            found.notes += view.outgo.notes if view.outgo else ()
        if self.claims and not self.arrival_rate:
            found.warnings += lone_claim_doubts(self.programmes, views[0].premium.value)
        if years := self._samplings.get("annual_loss"):
            found.notes.append(
                f"the annual loss is taken from {years.simulations:,} simulated years"
            )
        if self.portfolio and isinstance(years, MonteCarlo):
            years._remark(found, self.portfolio, list(self._annual.covers.values()))
        answered = list(zip(views, answers, strict=True))
        found.charts, found.years = (
            charts(answered, question, context.currency),
            kept_paths(answered),
        )
        found.summary, found.columns = summary(found, question), HEADINGS
        return found

    def sweep_charts(self, tables: dict[str, list[Row]], swept: Sequence[str]) -> dict[str, Chart]:
        drawn: dict[str, Chart] = {}
        for table, key in (("minimum_capital", "target"), ("probability", "capital")):
            rows = tables.get(table, [])
            rows = [
                row for row in rows if row["horizon"] == rows[-1]["horizon"] or "horizon" in swept
            ]
            label = "ruin probability" if key == "capital" else "minimum capital"
            said = {
                row[key]: f"{key} {written(row[key], HEADINGS[key].unit, in_full=True)}"
                for row in rows
            }
            rows = rows if key in swept else [row | {key: said[row[key]]} for row in rows]
            keys, heading = ["programme", "view", key], HEADINGS[f"{table}.value"]
            drawn |= charts_by_parameter(rows, swept, "value", label, keys, heading)
        return drawn
