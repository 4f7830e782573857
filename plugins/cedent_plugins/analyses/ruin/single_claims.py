"""The views of an insurer that has one claim a period, or claims that arrive one by one."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from cedent.arrays import Array
from cedent.engine.cession import Cession
from cedent.engine.losses import Block, Exposure, Losses
from cedent.engine.placement import Placement, Settlement
from cedent.errors import Fault, listed, refuse
from cedent.fields import Named
from cedent.kinds.distribution import Distribution
from cedent.kinds.portfolio import Source
from cedent.kinds.treaty import Programme
from cedent.outcomes.estimate import Estimate
from cedent.outcomes.outcome import Function
from cedent_plugins._maths.piecewise import ClaimFunction
from cedent_plugins._maths.ruin.exact_outcome import ExactOutcome
from cedent_plugins._maths.ruin.panels import law_of
from cedent_plugins._maths.ruin.surplus import Retained, Surplus
from cedent_plugins.analyses.ruin.view import (
    View,
    net_premium,
    price,
    principle_of,
    unfollowed,
    unpriced,
)
from cedent_plugins.premium_principles.moments import ExpectedValuePrinciple


def settled(placement: Placement, claims: Array, source: Source | None = None) -> Settlement:
    """Periods with one claim each, which treaties on claims and on the year both see."""
    band, labels = (source.band, source.labels) if source else (None, {})
    bands = None if band is None else np.full(len(claims), band)
    rows = replace(Losses.annual(claims), band=bands, event=np.zeros(len(claims), dtype=np.int64))
    rows = replace(rows, labels={name: np.full(len(claims), code) for name, code in labels.items()})
    return placement.settle(claims, placement.cover(Block(claims, rows)))


def looks_at_the_year(cession: Cession) -> bool:
    """Whether what it pays of a claim, or what it costs, depends on the year's other claims."""
    shown = cession.shown
    return shown.acts_on_totals or not shown.each_loss_alone or cession.has_variable_terms


def lone_claim_doubts(programmes: Sequence[Named[Programme]], premium: float) -> list[str]:
    """A warning if a treaty compares the claims of a year, which a period of one claim lacks."""
    names = {
        cession.name: None
        for each in programmes
        for cession in Placement(each.value, Exposure(premium=premium)).cessions
        if cession.level == "claims" and not cession.shown.each_loss_alone
    }
    doubt = (
        f"the cover of {listed(names)} depends on how a year's claims compare, but here a period's "
        "claims count as one, so the net figures may be far out; use a portfolio in place of claims"
    )
    return [doubt] if names else []


def _paid(placement: Placement, number: int, claims: Array) -> Array:
    return settled(placement, claims).paid[number]


def _covered(placement: Placement, number: int, claims: Array) -> Array:
    return settled(placement, claims).covered[number]


class _Covered(ExactOutcome):
    """A covered total, whose expectations follow the kinks of a treaty's terms exactly."""

    def __init__(self, claims: Distribution, covered: Callable[[Array], Array]) -> None:
        super().__init__(law_of(claims, ClaimFunction(covered)))
        self._claims, self._covered = claims, covered

    def _expectation(self, function: Function, growth: float) -> Estimate:
        line = ClaimFunction(lambda x: np.asarray(function(self._covered(x))))
        return Estimate(law_of(self._claims, line).mean)


def _outgo(placement: Placement, premiums: Sequence[float], less: float, claims: Array) -> Array:
    years = settled(placement, claims)
    terms = zip(placement.cessions, premiums, years.covered, strict=True)
    return years.net + (
        sum(cession.variable_terms(covered, premium) for cession, premium, covered in terms) - less
    )


@dataclass(frozen=True, eq=False)
class SingleClaims:
    claims: Distribution
    premium: float
    reinsurer_loading: float | None
    interest: float
    arrival_rate: float | None

    def views(self, programmes: Sequence[Named[Programme]]) -> list[View]:
        exposure = Exposure(premium=self.premium)
        placements = [Placement(programme.value, exposure) for programme in programmes]
        refuse(fault for each in placements for c in each.cessions for fault in self._faults(c))
        refuse(fault for each in placements for fault in each.faults((), "the analysis"))
        views = [self._view(None, ClaimFunction(), Estimate(self.premium))]
        return views + [
            self._net(p.name, each) for p, each in zip(programmes, placements, strict=True)
        ]

    def _faults(self, cession: Cession) -> Iterator[Fault]:
        treaty, principle = cession.treaty, principle_of(cession, self.reinsurer_loading)
        if needs := sorted(treaty.needs() - {"premium"}):
            problem = f"{treaty.type_name} needs {needs[0]}, which plain claims lack"
            yield treaty.fault(f"{problem}; give the analysis a portfolio in place of claims")
        elif cession.scope:
            problem = "plain claims have no labels; give the analysis a portfolio in their place"
            yield treaty.fault(problem, "applies_to")
        elif obstacle := cession.shown.obstacle:
            remedy = "give the analysis a portfolio in place of claims"
            yield treaty.fault(f"{cession.name} {obstacle}; {remedy}")
        elif cession.carries_deficit:
            yield from unfollowed(cession)
        elif principle is None and cession.premium is None:
            yield unpriced(cession)
        elif self.arrival_rate and (cession.shown.acts_on_totals or cession.has_variable_terms):
            yield treaty.fault(
                f"{cession.name} has terms on the year's total, and with an arrival_rate there are "
                "no years; remove those terms, or give the analysis a portfolio"
            )
        elif self.arrival_rate and not cession.shown.each_loss_alone:
            yield treaty.fault(
                f"{cession.name} covers a claim according to the others in its year, and with an "
                "arrival_rate there are no years; give the analysis a portfolio in place of claims"
            )
        elif self.arrival_rate and principle and not isinstance(principle, ExpectedValuePrinciple):
            problem = (
                f"a {principle.type_name} prices a year, and with an arrival_rate there are none"
            )
            yield treaty.fault(
                f"{problem}; give an amount, or an expected_value_principle", "premium"
            )

    def _net(self, name: str, placement: Placement) -> View:
        costs = [self._cost(placement, number) for number in range(len(placement.cessions))]
        outgo = partial(_outgo, placement, [cost.value for cost in costs])
        # What is due without any claim, such as a flat commission, counts with the premium.
        certain = float(outgo(0, np.zeros(1))[0])
        premium = net_premium(Estimate(self.premium), costs, Estimate(certain), self.interest)
        return self._view(name, ClaimFunction(partial(outgo, certain)), premium)

    def _cost(self, placement: Placement, number: int) -> Estimate:
        """A cession's initial premium."""
        cession = placement.cessions[number]
        if (principle := principle_of(cession, self.reinsurer_loading)) is None:
            assert cession.premium is not None
            return Estimate(cession.premium)
        paid = law_of(self.claims, ClaimFunction(partial(_paid, placement, number)))
        covered = _Covered(self.claims, partial(_covered, placement, number))
        return price(cession, covered, ExactOutcome(paid), principle) * (self.arrival_rate or 1)

    def _view(self, programme: str | None, line: ClaimFunction, premium: Estimate) -> View:
        law, draw = law_of(self.claims, line), Retained(self.claims, line)
        surplus = Surplus(law, draw, premium.value, self.interest, self.arrival_rate)
        return View(programme, programme is not None, surplus, premium)
