"""The risks that a portfolio's claims bring: a year of underwriting, and any other loss."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, Protocol, Self, runtime_checkable

import numpy as np
from pydantic import model_validator

from cedent.engine.cession import Cession
from cedent.engine.losses import Exposure
from cedent.engine.placement import Placement, unmet_needs
from cedent.engine.reinsured import Reinsured, gross_tail_index
from cedent.errors import Fault, SpecError, refuse
from cedent.fields import Named, Positive, Share
from cedent.kinds.catalogued_portfolio import CataloguedPortfolio, catalogue_of
from cedent.kinds.joined_portfolio import JoinedPortfolio
from cedent.kinds.portfolio import NamedPortfolio, Portfolio
from cedent.kinds.treaty import NamedProgramme, Programme
from cedent.outcomes.estimate import Estimate
from cedent.outcomes.joined import Joined
from cedent.outcomes.outcome import Outcome
from cedent.outcomes.sample import Sample
from cedent_plugins.risks._pieces import (
    Carrying,
    CompanyRisk,
    Drawn,
    Piece,
    Setting,
    Year,
    infinite_mean,
    rescaled,
    summed,
)

SHARED = "(shared)"
"""The line for premiums and treaties that belong to no one part of a combined portfolio."""


@dataclass(frozen=True, eq=False)
class Book(Piece):
    """A portfolio under a programme. It is ranked by its gross loss, whatever the programme."""

    portfolio: Named[Portfolio]
    programme: Programme
    income: float
    """The premium less the expenses."""
    income_by_part: Mapping[str, float]

    @property
    def ranked_by(self) -> Hashable:
        return self.portfolio, self.setting.growth

    @property
    def is_reinsured(self) -> bool:
        book = self.portfolio.value
        return bool(self.programme or (isinstance(book, JoinedPortfolio) and book.cessions()))

    def draw(self, year: Year) -> Drawn:
        cost, scale = year.settle(self.portfolio, self.programme), self.scale(year)
        incomes = {**self.income_by_part, SHARED: self.income - sum(self.income_by_part.values())}
        lines = {name: rescaled(x, 1, -incomes.get(name, 0)) for name, x in cost.lines.items()}
        if SHARED in lines and np.abs(lines[SHARED].values).max() <= 1e-12 * self.income:
            del lines[SHARED]
        return replace(
            cost,
            key=rescaled(cost.key, scale),
            loss=rescaled(cost.loss, scale, -self.income),
            lines=lines,
            owed={name: rescaled(paid, scale) for name, paid in cost.owed.items()},
        )


def settled(gross: Outcome, reinsured: Reinsured, *, by_line: bool) -> Drawn:
    """Net claims, plus all treaty premiums, less commissions, each as it falls in that year."""
    accounts = [each.account() for each in reinsured.treaties]
    premiums = [account.initial for account in accounts if account]
    total = sum(premiums, Estimate(0.0))
    outgo = reinsured.outgo({place: premium.value for place, premium in enumerate(premiums)})
    return Drawn(
        _sample(gross),
        rescaled(_sample(outgo), 1, total.value),
        _lines(reinsured, premiums) if by_line else {},
        {each.cession.name: _sample(each.paid) for each in reinsured.treaties},
        price_error=Estimate(0.0, total.noise),
        carrying=tuple(
            Carrying.of(each, premium.value)
            for each, premium in zip(reinsured.treaties, premiums, strict=True)
            if each.cession.carries_deficit
        ),
    )


def _lines(reinsured: Reinsured, premiums: list[Estimate]) -> dict[str, Sample]:
    """Each part of a combined portfolio bears its net claims and the cost of its own treaties."""
    if not isinstance(net := reinsured.net, Joined) or not net.parts:
        return {}
    costs: dict[str, list[Sample]] = {
        name: [Joined(values, twin=net.twin and Joined(net.twin.parts[name]))]
        for name, values in net.parts.items()
    }
    costs[SHARED] = [Sample(np.zeros_like(net.values))]
    for each, premium in zip(reinsured.treaties, premiums, strict=True):
        owner = next((n for n in net.parts if each.cession.name.startswith(f"{n}/")), SHARED)
        terms = each.years.outcome(
            Cession.variable_terms, premium.value, tail_index=each.covered.tail_index
        )
        costs[owner].append(rescaled(_sample(terms), 1, premium.value))
    return {name: summed(parts) for name, parts in costs.items()}


def _sample(outcome: Outcome) -> Sample:
    assert isinstance(outcome, Sample)
    return outcome


@runtime_checkable
class _Combined(Protocol):
    """What a company reads of a portfolio that is made of others."""

    parts: Sequence[Any]

    def kept_exposure(self) -> Exposure: ...


def _parts(portfolio: Named[Portfolio]) -> list[Named[Portfolio]]:
    book = portfolio.value
    return [part.portfolio for part in book.parts] if isinstance(book, _Combined) else []


def _with_those_inside(portfolio: Named[Portfolio]) -> Iterator[Named[Portfolio]]:
    yield portfolio
    for part in _parts(portfolio):
        yield from _with_those_inside(part)


class PortfolioRisk(CompanyRisk):
    """A risk whose years are those of a portfolio."""

    portfolio: NamedPortfolio
    """The name of a portfolio, which may be a combined one."""

    @model_validator(mode="after")
    def _can_be_settled(self) -> Self:
        book = self.portfolio.value
        if gross_tail_index(book.extremes()) <= 1:
            what = f"the portfolio {self.portfolio.name}"
            raise SpecError(self.fault(infinite_mean(what), "portfolio"))
        refuse(unmet_needs(self.portfolio, self.cover))
        refuse(book.faults([self.cover]) if isinstance(book, JoinedPortfolio) else ())
        refuse(
            cession.treaty.fault(
                f"{cession.name} has no premium, and a company's profit needs one; give it a "
                "premium, as an amount, a rate or a principle"
            )
            for cession in self._cessions()
            if not cession.is_priced
        )
        return self

    @property
    def cover(self) -> Programme:
        return ()

    def _cessions(self) -> list[Cession]:
        book = self.portfolio.value
        inside = book.cessions() if isinstance(book, JoinedPortfolio) else []
        exposure = book.kept_exposure() if isinstance(book, _Combined) else book.exposure()
        return inside + Placement(self.cover, exposure).cessions

    def can_grow(self) -> bool:
        return True

    def treaties(self) -> dict[str, str | None]:
        return {cession.name: cession.tower for cession in self._cessions()}

    def counted(self) -> Iterator[tuple[str, str]]:
        for each in _with_those_inside(self.portfolio):
            yield f"the portfolio {each.name}", "portfolio"
            if (catalogue := catalogue_of(each.value)) is not None:
                yield f"the catalogue {catalogue}", "portfolio"

    def shares_events_with(self, other: "PortfolioRisk") -> bool:
        """Whether tables of the two seem to come from one model run, though they do not say so."""
        ours, theirs = (
            [x.value for x in _with_those_inside(risk.portfolio)] for risk in (self, other)
        )
        return any(
            first.resembles(second)
            for first, second in product(ours, theirs)
            if isinstance(first, CataloguedPortfolio) and isinstance(second, CataloguedPortfolio)
        )


class Underwriting(PortfolioRisk):
    """A year of business: premium, less expenses and claims, with all that its treaties move.

    Recoveries, commissions and reinstatement premiums count in the year in which they fall.

    Example:
        {type: underwriting, portfolio: property, programme: working, expenses: 25%}
    """

    programme: NamedProgramme | None = None
    """The name of its reinsurance programme. Every treaty needs a premium."""
    expenses: Share = 0.0
    """As a part of the gross premium."""
    premium: Positive | None = None
    """The year's gross premium, for a portfolio that has none of its own."""

    @model_validator(mode="after")
    def _has_one_premium(self) -> Self:
        refuse(self._premium_faults())
        return self

    def _premium_faults(self) -> Iterator[Fault]:
        own, name = self.portfolio.value.exposure().total_premium, self.portfolio.name
        if own is None and self.premium is None:
            remedy = "give it one, write premium here, or use other_loss for a cost with no income"
            yield self.fault(f"the portfolio {name} has no premium; {remedy}", "portfolio")
        if own is not None and self.premium is not None:
            yield self.fault(f"the portfolio {name} has a premium too; keep one", "premium")

    @property
    def cover(self) -> Programme:
        return self.programme.value if self.programme else ()

    def pieces(self, setting: Setting) -> Piece:
        def income(portfolio: Named[Portfolio], premium: float | None = None) -> float:
            return (premium or portfolio.value.exposure().total_premium or 0) * (1 - self.expenses)

        parts = {part.name: income(part) for part in _parts(self.portfolio)}
        whole = income(self.portfolio, self.premium)
        return Book(setting, self.portfolio, self.cover, whole, parts)


class OtherLoss(PortfolioRisk):
    """A portfolio's annual loss, with no premium against it, such as that of operational risk.

    Example:
        {type: other_loss, portfolio: motor}
    """

    def pieces(self, setting: Setting) -> Piece:
        return Book(setting, self.portfolio, (), 0.0, {})

    def remarks(self, setting: Setting, level: float) -> tuple[list[str], list[str]]:
        if self.portfolio.value.exposure().total_premium is None:
            return [], []
        return [], [f"the premium of {self.portfolio.name} is no income; underwriting counts it"]
