"""A placed treaty's terms on the year: what it pays, and what it costs."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from cedent._data.losses import Exposure
from cedent.arrays import Array
from cedent.kinds._programme.answers import checked
from cedent.kinds._programme.deficits import Deficits
from cedent.kinds._scope import Scope
from cedent.kinds._terms import PremiumRate, SwingRate
from cedent.kinds.clauses import Clauses
from cedent.kinds.portfolio import HUGE
from cedent.kinds.premium_principle import PremiumPrinciple
from cedent.kinds.treaty import ProportionalTreaty, Treaty
from cedent.outcomes.outcome import LeftOut

Reading = Literal["expenses", "reinstated", "discounted"]
"""The claims expenses paid, the multiple of the premium for reinstatements, or a present value."""
Readings = Mapping[Reading, Array]

CLAUSE_OF: dict[Reading, str] = {
    "expenses": "claims_expenses pro rata that differ from claim to claim",
    "reinstated": "reinstatements pro_rata_as_to_time",
    "discounted": "a discount_rate",
}

PROBES = np.append(0, np.geomspace(1e-9, 1e20, 3000))
"""Annual totals at which a term is tried, to see how it depends on the year's claims."""


@dataclass(frozen=True, eq=False)
class PlacedTerms:
    """All of a `Cession` that follows from the figures of a whole year."""

    name: str
    treaty: Treaty
    exposure: Exposure
    tower: str | None = None
    scope: Scope = field(default_factory=Scope)
    """The losses that it sees: those that both it and its tower apply to."""
    number: int = 0
    """How many earlier cessions of the programme have its type."""
    borne: float = 1.0
    """The insurer's part of its variable terms. For the common account, a share bears the rest."""
    common_cost: float | None = None
    """For a quota share, the premium of the layers that are bought for the common account."""
    in_sequence: bool = False
    """Whether the years that it is given follow each other, so that deficits carry over."""
    indexation: float | None = None
    """That of an earlier date of payment, in place of the last one's."""

    @cached_property
    def clauses(self) -> Clauses:
        return self.treaty._placed_clauses()

    @property
    def key(self) -> tuple[str, int]:
        """It names its random numbers, and is the same in each programme that is compared."""
        return self.treaty.type_name, self.number

    @cached_property
    def readings(self) -> tuple[Reading, ...]:
        """The figures of its year that do not follow from its covered total."""
        clauses, varied = self.clauses, self.exposure.expense_share is None
        wanted: dict[Reading, object] = {
            "expenses": clauses.claims_expenses == "pro_rata" and varied,
            "reinstated": clauses.as_to_time,
            "discounted": clauses.discounted,
        }
        return tuple(reading for reading, is_wanted in wanted.items() if is_wanted)

    @cached_property
    def scale(self) -> float:
        """What the amounts in its terms are multiplied by: for its index, and for expenses.

        Expenses that are shared pro rata, and are one part of every loss, just stretch a layer.
        """
        return (self.indexation or self.clauses.indexation) * self._with_expenses

    @cached_property
    def _with_expenses(self) -> float:
        is_pro_rata = self.clauses.claims_expenses == "pro_rata"
        return 1 / (1 - (self.exposure.expense_share or 0)) if is_pro_rata else 1.0

    @cached_property
    def share(self) -> Array | float | None:
        """The part of each band's premium and sum insured that it takes, if it is proportional.

        It takes that part of each loss too only if `shown.pro_rata`.
        """
        if not isinstance(self.treaty, ProportionalTreaty):
            return None
        sums = np.empty(0) if self.exposure.sum_insured is None else self.exposure.sum_insured
        share = np.asarray(self.treaty.share(sums), dtype=float)
        if share.ndim:
            return checked(share, np.ones(len(sums)), "share", self.treaty)
        return float(checked(share[None], np.ones(1), "share", self.treaty)[0])

    @cached_property
    def annual_limit(self) -> float:
        """The most that its annual terms pay."""
        most = float(self.pay(np.array([HUGE]))[0])
        return most if most < HUGE * 1e-9 else math.inf

    @cached_property
    def line(self) -> float:
        """The limit that a rate on line refers to, for the part placed."""
        line = self.treaty.line(self.exposure.total_premium)
        return line * self.treaty.placed() if math.isfinite(line) else line

    @cached_property
    def premium(self) -> float | None:
        """The initial premium for the part placed, if it is known before any loss.

        That of a swing rate is its minimum.
        """
        terms = self.treaty.premium
        if terms is None and self.share is not None:
            # No premium is known by peril, or by any other label of the losses.
            return None if self.scope.labels else self.exposure.part(self.share).total_premium
        if isinstance(terms, SwingRate):
            return self.swing[0] if self.swing else None
        return self._amount(terms) if isinstance(terms, float | PremiumRate) else None

    @cached_property
    def swing(self) -> tuple[float, ...] | None:
        """The minimum, the maximum and the margin of a swing rate, if all are known."""
        terms = self.treaty.premium
        amounts = map(self._amount, terms.amounts if isinstance(terms, SwingRate) else ())
        known = tuple(each for each in amounts if each is not None)
        return known if len(known) == 3 else None

    def _amount(self, terms: float | PremiumRate) -> float | None:
        if not isinstance(terms, PremiumRate):
            return terms * self.treaty.placed()
        if terms.rate_on_line is not None:
            return terms.rate_on_line * self.line
        if terms.rate is None or (subject := self.exposure.total_premium) is None:
            return None
        return terms.rate * subject * self.treaty.placed()

    @property
    def is_priced(self) -> bool:
        """Whether it has a premium, known already or from a principle."""
        return self.premium is not None or isinstance(self.treaty.premium, PremiumPrinciple)

    @property
    def lacks_subject_premium(self) -> bool:
        """Whether it has a term that rests on a subject premium, and there is none for it."""
        treaty = self.treaty
        if "premium" in treaty.needs() and self.exposure.premium is None:
            return True
        has_terms = treaty.premium is not None or treaty.commissions or treaty.loss_corridor
        return bool(has_terms) and not self.is_priced

    @cached_property
    def charges_for_reinstatements(self) -> bool:
        return bool(self.treaty.reinstatement_premium(np.array([HUGE]))[0])

    @cached_property
    def carries_deficit(self) -> bool:
        return bool(self.deficits(0.0))

    def deficits(self, premium: float) -> Deficits:
        """Its commissions, ready for a first year with this initial premium."""
        return Deficits(self.treaty.commissions, premium)

    def pay(self, covered: Array) -> Array:
        """What is paid in years with these covered totals: the same array, if no term bites."""
        written = covered if self.scale == 1 else covered / self.scale
        paid = self.treaty.annual_terms(written, self.exposure.total_premium)
        if paid is written:
            paid = covered
        else:
            paid = self._scaled(checked(paid, written, "annual_terms", self.treaty))
        if corridor := self.treaty.loss_corridor:
            assert self.premium is not None
            paid = corridor.leaves(paid, self.premium * self._with_expenses)
        return paid

    def _scaled(self, amounts: Array) -> Array:
        return amounts if self.scale == 1 else amounts * self.scale

    def _read(self, reading: Reading, covered: Array, taken: Readings | None) -> Array | None:
        """An empty `taken` asks for made-up years, in which the clause is passed over."""
        if taken is None and reading in self.readings and covered.any():
            clause = CLAUSE_OF[reading]
            raise LeftOut(f"{self.name} has {clause}, which its covered total does not tell")
        return taken.get(reading) if taken else None

    def recovered(self, covered: Array, taken: Readings | None = None) -> Array:
        """What is paid in such years with these readings, claims expenses included."""
        expenses = self._read("expenses", covered, taken)
        return self.pay(covered) if expenses is None else self.pay(covered) + expenses

    def reinstated_by_amount(self, covered: Array) -> Array:
        written = covered if self.scale == 1 else covered / self.scale
        return self.treaty.reinstatement_premium(written)

    def reinstated(self, covered: Array, taken: Readings | None = None) -> Array:
        """The reinstatement premium in such years, as a multiple of the initial premium."""
        by_time = self._read("reinstated", covered, taken)
        return self.reinstated_by_amount(covered) if by_time is None else by_time

    def swung(self, covered: Array, taken: Readings | None = None) -> Array:
        """The premium of a swing rate in such years."""
        terms = self.treaty.premium
        assert isinstance(terms, SwingRate)
        assert self.swing
        least, most, margin = self.swing
        return np.clip(margin + terms.swing * self.recovered(covered, taken), least, most)

    def earned(self, covered: Array, premium: float, taken: Readings | None = None) -> Array:
        """Its whole premium in such years, given the initial one."""
        if self.swing:
            return self.swung(covered, taken)
        if self.charges_for_reinstatements:
            return premium * (1 + self.reinstated(covered, taken))
        return np.broadcast_to(premium, covered.shape)

    def commission(self, covered: Array, premium: float, taken: Readings | None = None) -> Array:
        """The commission in such years, given the initial premium."""
        paid, deficits = self.recovered(covered, taken), self.deficits(premium)
        if self.in_sequence:
            years = zip(paid[:, None], self.earned(covered, premium, taken)[:, None], strict=True)
            return np.concatenate([deficits.settle(*year) for year in years])
        varies = self.swing or self.charges_for_reinstatements
        return deficits.settle(paid, self.earned(covered, premium, taken) if varies else premium)

    def variable_terms(
        self, covered: Array, premium: float, taken: Readings | None = None
    ) -> Array:
        """What the insurer pays beyond this initial premium in such years, less the commission."""
        if self.swing:
            owed = self.swung(covered, taken) - premium
        elif premium:
            owed = premium * self.reinstated(covered, taken)
        else:
            return np.zeros_like(covered)
        if self.treaty.commissions:
            owed = owed - self.commission(covered, premium, taken)
        return owed if self.borne == 1 else self.borne * owed

    @cached_property
    def has_variable_terms(self) -> bool:
        """Whether they differ from year to year, as a flat commission does not."""
        if self.swing or self.carries_deficit:
            return True
        if not (self.treaty.commissions or self.charges_for_reinstatements):
            return False
        return bool(np.ptp(self.variable_terms(PROBES, 1.0, {})) > 1e-12)
