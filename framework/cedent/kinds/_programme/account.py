"""The money that a treaty moves in a year, beside its claims."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from cedent.arrays import Array
from cedent.kinds._programme.cession import Cession
from cedent.kinds._programme.placed import Reading, Readings
from cedent.kinds.premium_principle import PremiumPrinciple
from cedent.kinds.risk_measure import RiskMeasure
from cedent.outcomes.estimate import Estimate
from cedent.outcomes.outcome import LeftOut, Outcome
from cedent.outcomes.sample import Sample
from cedent.outcomes.weighted import WeightedSample

Amounts = Callable[..., Array]
"""A method of `Cession`, from covered totals, perhaps a premium, and the readings `taken`."""


class Place(NamedTuple):
    """Where a cession's covered total and its readings stand among those of its programme."""

    covered: int
    readings: tuple[tuple[Reading, int], ...]

    def pick(self, columns: Sequence[Array]) -> tuple[Array, Readings]:
        return columns[self.covered], {reading: columns[at] for reading, at in self.readings}


@dataclass(frozen=True)
class _Figure:
    """One cession's amounts, as a figure of its programme's year."""

    amounts: Amounts
    cession: Cession
    place: Place
    terms: tuple[Any, ...]
    rising = False

    @property
    def reads(self) -> tuple[int, ...]:
        return (self.place.covered,)

    def __call__(self, net: Array, columns: Sequence[Array]) -> Array:
        covered, taken = self.place.pick(columns)
        return self.amounts(self.cession, covered, *self.terms, taken=taken)


def _reading(_: Cession, covered: Array, reading: Reading, taken: Readings) -> Array:
    return taken[reading]


@dataclass(frozen=True, eq=False)
class TreatyYears:
    """The amounts of a cession's years, from its covered total and any readings beside it."""

    cession: Cession
    covered: Outcome

    @staticmethod
    def link(covered: Outcome, place: Place, joint: Callable[[Any, float], Outcome]) -> None:
        """Let a covered total reach its readings, so that it is still all that an account needs."""
        vars(covered)["_readings"] = place, joint

    def outcome(self, amounts: Amounts, *terms: Any, tail_index: float = math.inf) -> Outcome:
        if not self.cession.readings:
            return self.covered.map(partial(_on, amounts, self.cession, terms), tail_index)
        if not (link := vars(self.covered).get("_readings")):
            obstacle = f"{self.cession.name} {self.cession.shown.obstacle}"
            raise LeftOut(f"{obstacle}, which this method does not follow; use monte_carlo")
        place, joint = link
        return joint(_Figure(amounts, self.cession, place, terms), tail_index)

    def mean(self, amounts: Amounts, *terms: Any) -> Estimate:
        """Of amounts that stay bounded as the losses grow."""
        if self.cession.readings:
            return self.outcome(amounts, *terms).mean()
        return self.covered.expectation(partial(_on, amounts, self.cession, terms), growth=0)

    def reading(self, reading: Reading, tail_index: float = math.inf) -> Outcome:
        return self.outcome(_reading, reading, tail_index=tail_index)

    def worth(self, paid: Outcome) -> Outcome:
        """What it pays, discounted if it has a rate for that."""
        is_discounted = "discounted" in self.cession.readings
        return self.reading("discounted", paid.tail_index) if is_discounted else paid

    def expenses(self, paid: Outcome) -> Estimate | None:
        """The expected claims expenses among what it pays, if it shares them pro rata."""
        if "expenses" in self.cession.readings:
            return self.reading("expenses", paid.tail_index).mean()
        share = self.cession.exposure.expense_share
        is_pro_rata = self.cession.clauses.claims_expenses == "pro_rata"
        return paid.mean() * share if is_pro_rata and share is not None else None

    def kept(self) -> Readings:
        """Its readings in each year, if the years are kept."""
        return {reading: _values(self.reading(reading)) for reading in self.cession.readings}


def _on(amounts: Amounts, cession: Cession, terms: tuple[Any, ...], covered: Array) -> Array:
    return amounts(cession, covered, *terms)


def _values(outcome: Outcome) -> Array:
    assert isinstance(outcome, Sample | WeightedSample)
    return outcome.values if isinstance(outcome, Sample) else outcome._values


@dataclass(frozen=True, eq=False)
class Account:
    """Expected amounts, for the part placed: the means of the amounts in each year.

    Of a layer for the common account, all but the initial premium is just the insurer's part.
    """

    premium: Estimate
    """The initial premium or, under a swing rate, the final one."""
    reinstatement_premium: Estimate
    commission: Estimate
    _years: TreatyYears | None = field(default=None, repr=False)

    @property
    def cost(self) -> Estimate:
        """What the insurer pays, less what it is paid back. Recoveries are not in it."""
        return self.premium + self.reinstatement_premium - self.commission

    @property
    def initial(self) -> Estimate:
        """The premium that is paid before any loss. That of a swing rate is its minimum."""
        swing = self._years.cession.swing if self._years else None
        return Estimate(swing[0]) if swing else self.premium

    @property
    def variable_terms(self) -> Estimate:
        """The cost beyond the initial premium."""
        terms, initial = self.reinstatement_premium - self.commission, self.initial
        return terms if initial is self.premium else terms + self.premium - initial

    @classmethod
    def of(cls, cession: Cession, covered: Outcome, paid: Outcome) -> "Account":
        """The account of a cession that `is_priced`. It may raise `LeftOut`."""
        years, reinstated = TreatyYears(cession, covered), expected_reinstatements(cession, covered)
        premium = initial = initial_premium(cession, covered, paid)
        if cession.swing:
            premium = initial + (years.mean(Cession.swung) - initial) * cession.borne
        amounts = [initial * reinstated, _commission(years, initial)]
        if cession.borne != 1:
            amounts = [each * cession.borne for each in amounts]
        return cls(premium, amounts[0], amounts[1], years)

    def by_year(self, cession: Cession, covered: Array) -> dict[str, Array]:
        """The amounts of which these are the means, in its years with these covered totals."""
        premium, taken = self.initial.value, self._years.kept() if self._years else None
        has_commission = cession.treaty.commissions and (premium or cession.swing)
        multiples = cession.borne * cession.reinstated(covered, taken)
        swing = cession.swung(covered, taken) - premium if cession.swing else 0.0
        commission = cession.commission(covered, premium, taken) if has_commission else 0 * covered
        return {
            "premium": np.full_like(covered, premium) + cession.borne * swing,
            "reinstatement_premium": np.multiply(
                premium, multiples, out=np.zeros_like(covered), where=multiples > 0
            ),
            "commission": cession.borne * commission,
        }


def initial_premium(
    cession: Cession, covered: Outcome, paid: Outcome, principle: RiskMeasure | None = None
) -> Estimate:
    """By the given principle, or else by the treaty's own terms."""
    if principle is None and isinstance(cession.treaty.premium, PremiumPrinciple):
        principle = cession.treaty.premium
    if principle is None:
        assert cession.premium is not None
        return Estimate(cession.premium)
    # A principle prices all that the reinsurer expects, reinstatement premiums included.
    price = principle.evaluate(TreatyYears(cession, covered).worth(paid))
    return price / (1 + expected_reinstatements(cession, covered))


def expected_reinstatements(cession: Cession, covered: Outcome) -> Estimate:
    """The expected reinstatement premium, as a multiple of the initial premium."""
    if not cession.charges_for_reinstatements:
        return Estimate(0.0)
    return TreatyYears(cession, covered).mean(Cession.reinstated)


def _commission(years: TreatyYears, premium: Estimate) -> Estimate:
    cession = years.cession
    if not cession.treaty.commissions or not (premium.value or cession.swing):
        return Estimate(0.0)
    if math.isinf(premium.value):
        raise LeftOut(f"{cession.name} has a commission on an infinite premium; give it a limit")
    on = partial(years.mean, Cession.commission)
    commission, step = on(premium.value), min(premium.error, premium.value / 2)
    if not step:
        return commission
    # A premium that is itself an estimate moves every year's loss ratio.
    slope = (on(premium.value + step).value - on(premium.value - step).value) / (2 * step)
    return Estimate.linear(commission.value, (1, commission), (slope, premium))
