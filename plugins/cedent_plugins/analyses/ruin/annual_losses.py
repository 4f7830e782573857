"""The views of an insurer whose period is a year of a portfolio."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cedent.context import Context
from cedent.engine.cession import Cession
from cedent.engine.placement import Placement, unmet_needs
from cedent.engine.reinsured import Reinsured
from cedent.errors import Fault
from cedent.fields import Named
from cedent.kinds.joined_portfolio import JoinedPortfolio
from cedent.kinds.method import LossMethod
from cedent.kinds.portfolio import Portfolio
from cedent.kinds.treaty import Programme
from cedent.outcomes.estimate import Estimate
from cedent.outcomes.outcome import Outcome
from cedent_plugins._maths.ruin.annual import annual_surplus
from cedent_plugins.analyses.ruin.view import (
    View,
    net_premium,
    price,
    principle_of,
    unfollowed,
    unpriced,
)
from cedent_plugins.methods.fft import Fft
from cedent_plugins.methods.monte_carlo import MonteCarlo

_FEWEST_YEARS, _MOST_YEARS = 1000, 10**8


@dataclass(frozen=True, eq=False)
class AnnualLosses:
    portfolio: Named[Portfolio]
    programmes: Sequence[Named[Programme]]
    chosen: LossMethod | None
    reinsurer_loading: float | None
    interest: float

    @cached_property
    def inner(self) -> list[Cession]:
        """The cessions that the parts of a joined portfolio have of their own."""
        book = self.portfolio.value
        return book.cessions() if isinstance(book, JoinedPortfolio) else []

    @cached_property
    def covers(self) -> dict[str | None, Programme]:
        covers: dict[str | None, Programme] = {each.name: each.value for each in self.programmes}
        return covers or ({None: ()} if self.inner else {})

    def placement(self, programme: Programme) -> Placement:
        return Placement(programme, self.portfolio.value.exposure())

    @cached_property
    def cessions(self) -> list[Cession]:
        return self.inner + [c for p in self.covers.values() for c in self.placement(p).cessions]

    @cached_property
    def method(self) -> LossMethod:
        """A grid may be unable to join the net loss with terms that vary with the claims."""
        if self.chosen:
            return self.chosen
        varies = any(cession.has_variable_terms for cession in self.cessions)
        return MonteCarlo() if varies or any(self._method_faults(Fft())) else Fft()

    def faults(self) -> Iterator[Fault]:
        if unmet := [f for each in self.covers.values() for f in unmet_needs(self.portfolio, each)]:
            yield from unmet
            return
        for cession in self.cessions:
            is_share = isinstance(cession.share, float) and not self.inner
            if not (principle_of(cession, self.reinsurer_loading) or cession.is_priced or is_share):
                yield unpriced(cession)
            yield from unfollowed(cession)
        yield from self._method_faults(self.method)

    def _method_faults(self, method: LossMethod) -> Iterator[Fault]:
        yield from method.faults(self.portfolio, list(self.covers.values()))
        if isinstance(method, MonteCarlo):
            yield from method.unweighted_only("ruin")
            yield from method.limit_faults(_MOST_YEARS, "are too many years for ruin")
            for key in ("simulations", "maximum_simulations"):
                if (years := getattr(method, key)) < _FEWEST_YEARS:
                    problem = f"ruin needs at least {_FEWEST_YEARS:,} years, got {years}"
                    yield method.fault(f"{problem}; write more", key)

    def views(
        self, premium: float | None, loading: float | None, context: Context
    ) -> Iterator[View]:
        gross, reinsured = self.method.compute(self.portfolio, list(self.covers.values()), context)
        income = Estimate(premium) if premium is not None else gross.mean() * (1 + (loading or 0))
        yield View(None, False, annual_surplus(gross, income.value, self.interest), income, gross)
        for (name, programme), losses in zip(self.covers.items(), reinsured, strict=True):
            costs = list(self._costs(programme, losses, income))
            outgo, certain = _outgo(losses, costs)
            left = net_premium(income, costs, certain, self.interest)
            yield View(name, True, annual_surplus(outgo, left.value, self.interest), left, outgo)

    def _costs(
        self, programme: Programme, losses: Reinsured, income: Estimate
    ) -> Iterator[Estimate]:
        """Initial premiums. If the portfolio has no premium, shares are of the analysis's."""
        unit = Placement(programme, replace(self.portfolio.value.exposure(), premium=1.0))
        for each, share in zip(losses.treaties, self.inner + unit.cessions, strict=True):
            if principle := principle_of(each.cession, self.reinsurer_loading):
                yield price(each.cession, each.covered, each.paid, principle)
            elif each.cession.premium is not None:
                yield Estimate(each.cession.premium)
            else:
                assert share.premium is not None
                yield income * share.premium


def _outgo(losses: Reinsured, costs: Sequence[Estimate]) -> tuple[Outcome, Estimate]:
    """The net loss with what varies with it, and what is due at a year's end whatever its loss."""
    varying, certain = {}, Estimate(0.0)
    for place, (each, cost) in enumerate(zip(losses.treaties, costs, strict=True)):
        if each.cession.has_variable_terms:
            varying[place] = cost.value
        else:
            certain += cost * float(each.cession.variable_terms(np.zeros(1), 1.0)[0])
    return losses.outgo(varying), certain
