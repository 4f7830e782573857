"""What a company is: its risks, their dependence, and the rules of its years ahead."""

from collections.abc import Iterator
from typing import Annotated, Self, cast

import numpy as np
from pydantic import Field, model_validator

from cedent.errors import Fault, SpecError, refuse, suggest
from cedent.fields import ByShape, Date, Integer, Named, NonNegative, Probability, Share
from cedent.kinds.copula import Copula
from cedent.kinds.method import LossMethod
from cedent.kinds.portfolio import Portfolio
from cedent.kinds.risk import Risk
from cedent.kinds.risk_measure import RiskMeasure
from cedent.kinds.treaty import Programme
from cedent.model import Model, derived, scope_of
from cedent.tables import Table
from cedent_plugins._maths.cash_flows import CashFlows
from cedent_plugins._maths.discounting import Curve, Rate, read_curve
from cedent_plugins.analyses.company import checks
from cedent_plugins.analyses.company.dependence import RiskGroup, group_faults, nested, outermost
from cedent_plugins.methods.monte_carlo import MonteCarlo
from cedent_plugins.risk_measures.tail import ValueAtRisk
from cedent_plugins.risks._pieces import CompanyRisk, Group, Setting, Simulated
from cedent_plugins.risks.default import ReinsurerDefault
from cedent_plugins.risks.liabilities import Liability
from cedent_plugins.risks.underwriting import Book

LONGEST_HORIZON = 50
USUAL_LEVEL = 0.995


class CompanyTerms(Model):
    """All that decides a company's simulated years."""

    own_funds: NonNegative
    """Today's assets less liabilities."""
    risks: Annotated[dict[str, Risk], Field(min_length=1, max_length=200)]
    """By name. Each gives each simulated year's profit."""
    groups: dict[str, RiskGroup] = {}
    """By name, risks that a copula of their own joins first."""
    copula: Copula | None = None
    """Joins the risks that are in no group, and then the outermost groups, in their order."""
    measure: RiskMeasure = Field(default_factory=lambda: ValueAtRisk(level=USUAL_LEVEL))
    """Gives the SCR from the year's discounted loss. By default the value at risk at 99.5%."""
    yield_curve: Annotated[Table | Rate | None, ByShape()] = None
    """The risk-free rate, or a table of spot rates with term and rate. By default that of the
    analyses that its risks name, or else 0."""
    valuation_date: Date | None = None
    """Today's date, at which every dated triangle must end."""
    horizon: Annotated[Integer, Field(ge=1, le=LONGEST_HORIZON)] = 1
    """How many years are projected."""
    growth: Annotated[Rate | dict[str, Rate], ByShape()] = 0.0
    """The yearly growth of all that is drawn afresh, treaties' terms included; or that by risk."""
    tax: Share = 0.0
    """The rate on profit, once earlier losses are made good. The SCR is before tax."""
    dividends: Share = 0.0
    """The part of that profit after tax that is paid out."""
    requirement: NonNegative | None = None
    """Adds the chance that own funds have been below this amount at some year's end."""
    ruin_target: Probability | None = None
    """Adds the least own funds today that keep the chance of ruin down to this."""
    method: LossMethod = Field(default_factory=MonteCarlo)
    """monte_carlo, with its simulations or precision, and its seed."""

    @model_validator(mode="after")
    def _is_one_company(self) -> Self:
        _ = self.curve
        refuse(
            [
                *self.sampling.unweighted_only("a company"),
                *checks.counted_twice(self.risks),
                *checks.premium_risk_twice(self.risks),
                *checks.panel_faults(self.risks),
                *checks.mixed_dates(self.risks, self.valuation_date),
                *(f for risk in self.company_risks.values() for f in risk.faults(self.horizon)),
                *self._dependence_faults(),
                *self._growth_faults(),
            ]
        )
        refuse(checks.beyond_limits(self.tree, self.risks, self.sampling, self.horizon))
        return self

    @property
    def sampling(self) -> MonteCarlo:
        if not isinstance(self.method, MonteCarlo):
            problem = f"{self.method.type_name} cannot join risks; write type: monte_carlo"
            raise SpecError(self.fault(problem, "method"))
        return self.method

    def _books(self) -> Iterator[tuple[Named[Portfolio], Programme]]:
        return ((x.portfolio, x.programme) for x in self.tree.pieces() if isinstance(x, Book))

    @property
    def company_risks(self) -> dict[str, CompanyRisk]:
        return {name: risk for name, risk in self.risks.items() if isinstance(risk, CompanyRisk)}

    @property
    def defaults(self) -> dict[str, ReinsurerDefault]:
        return checks.of_type(self.risks, ReinsurerDefault)

    @property
    def liabilities(self) -> list[Liability]:
        return [risk for risk in self.risks.values() if isinstance(risk, Liability)]

    @property
    def outermost(self) -> list[str]:
        return outermost(list(self.risks), self.groups)

    def _dependence_faults(self) -> Iterator[Fault]:
        if faults := list(group_faults(list(self.risks), self.groups)):
            yield from faults
        elif self.copula:
            yield from self.copula.faults(self.outermost)

    def _growth_faults(self) -> Iterator[Fault]:
        for name in self.growth if isinstance(self.growth, dict) else ():
            if (risk := self.risks.get(name)) is None:
                problem = f"there is no risk named {name}; {suggest(name, self.risks)}"
                yield self.fault(problem, "growth", name)
            elif not (risk.can_grow() if isinstance(risk, CompanyRisk) else not risk.has_memory()):
                problem = f"{name} has nothing of its own that is renewed each year; remove it here"
                yield self.fault(problem, "growth", name)

    @derived
    def curve(self) -> Curve:
        """Equal curves are one object at every point of a sweep, so that their risks are equal."""
        curve = self._curve_of_liabilities() if self.yield_curve is None else None
        curve = curve or read_curve(self.yield_curve, mid_period=False)
        key = Curve, curve.terms.tobytes(), curve.rates.tobytes(), curve.source
        return cast(Curve, scope_of(self).cache.setdefault(key, curve))

    def _curve_of_liabilities(self) -> Curve | None:
        given = [each for each in self.liabilities if each.curve.source != "none"]
        terms = np.arange(1, 151)
        if not given or any(
            not np.allclose(each.curve.discount(terms), given[0].curve.discount(terms), 1e-9, 0)
            for each in given
        ):
            return None
        said = f"the risk-free rates are those of {given[0].analysis.name}"
        scope_of(self).notes().append(f"{said}; yield_curve gives the company its own")
        return given[0].curve

    @derived
    def settings(self) -> dict[str, Setting]:
        flows = CashFlows.sum_of(each.cash_flows() for each in self.liabilities)
        reinsured = {name for each in self.defaults.values() for name in each.reinsures}
        growth = self.growth
        return {
            name: Setting(
                name,
                self.horizon,
                growth.get(name, 0.0) if isinstance(growth, dict) else growth,
                self.curve,
                flows,
                name in reinsured,
            )
            for name in self.risks
        }

    @derived
    def tree(self) -> Group:
        pieces = {
            name: risk.pieces(self.settings[name])
            if isinstance(risk, CompanyRisk)
            else Simulated(self.settings[name], risk)
            for name, risk in self.risks.items()
        }
        return nested(pieces, self.groups, self.copula)
