"""What layers on claims and on events share."""

import math
from collections.abc import Iterator
from typing import Any, Literal, Self

import numpy as np
from pydantic import field_validator, model_validator

from cedent import kernels
from cedent.arrays import Array
from cedent.engine.losses import Feature, Losses
from cedent.errors import Fault, SpecError, refuse
from cedent.fields import Limit, NonNegative, Positive, PositiveCount, Share
from cedent.kinds.clauses import Clauses, SwingRate, make_way
from cedent.kinds.premium_principle import PremiumPrinciple
from cedent.kinds.treaty import Treaty, depends_on_terms
from cedent_plugins._maths.discounting import Rate
from cedent_plugins.treaties._index_clause import IndexClause, PaymentPattern, payments

_LATER_TERMS = (
    *("franchise", "from_event", "claims_expenses", "pro_rata_as_to_time", "undated_losses"),
    *("payment_pattern", "index_clause", "discount_rate", "common_account"),
)


class Layer(Treaty):
    """The part of each loss between the retention and the retention plus the limit."""

    retention: NonNegative
    """What the insurer keeps of each loss."""
    limit: Limit
    """The most that the layer covers of one loss, or unlimited."""
    share: Share = 1.0
    """The part placed. All other terms are for 100% of the layer."""
    reinstatements: tuple[NonNegative, ...] | None = None
    """The premium rate of each, pro rata to amount. [] is none; left out, free and unlimited."""
    aggregate_deductible: NonNegative = 0.0
    """What the insurer keeps of the layer's annual total, before the aggregate limit."""
    aggregate_limit: Limit = math.inf
    """The most that the layer pays in a year. Reinstatements may set a lower one."""
    franchise: Positive | None = None
    """A loss below this recovers nothing. One that reaches it recovers all above the retention."""
    from_event: PositiveCount = 1
    """It pays from the nth loss of a year that reaches it: 2 makes a second-event cover."""
    claims_expenses: Literal["pro_rata", "included"] | None = None
    """They are shared as the loss is, on top of the limit, or included in the loss that it sees."""
    pro_rata_as_to_time: Literal["days", "months"] | None = None
    """A reinstatement is paid for only for the days, or the months, that are left of the year."""
    undated_losses: Literal["evenly"] | None = None
    """For pro_rata_as_to_time: losses that have no dates fall evenly over the year."""
    payment_pattern: PaymentPattern | None = None
    """The part of a claim that is paid in each year from inception, such as [20%, 50%, 30%]."""
    index_clause: IndexClause | None = None
    """The amounts in its terms rise with an index as claims are paid, such as {inflation: 4%}."""
    discount_rate: Rate | None = None
    """The rate at which its recoveries are discounted to inception, on the payment_pattern."""
    common_account: bool = False
    """It protects the next quota share's reinsurers too, and they bear their part of its cost."""

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        make_way(cls, _LATER_TERMS)

    @model_validator(mode="after")
    def _clauses_apply(self) -> Self:
        refuse([*self._premium_clause_faults(), *self._payment_clause_faults()])
        return self

    def _premium_clause_faults(self) -> Iterator[Fault]:
        charges = any(self.reinstatements or ())
        if self._term("pro_rata_as_to_time") and not charges:
            problem = "no reinstatement is paid for; give reinstatements, such as [100%]"
            yield self.fault(f"{problem}, or remove this", "pro_rata_as_to_time")
        if self._term("undated_losses") and not self._term("pro_rata_as_to_time"):
            problem = "only pro_rata_as_to_time asks when losses fall; add it, or remove this"
            yield self.fault(problem, "undated_losses")
        if charges and isinstance(self.premium, SwingRate):
            problem = "a swing rate already charges for losses, and leaves no premium to reinstate"
            yield self.fault(f"{problem}; make them free, as in [0%, 0%]", "reinstatements")
        if self._term("common_account") and isinstance(self.premium, PremiumPrinciple | None):
            problem = "the quota share's premium is net of this layer's, so that must be known"
            yield self.fault(f"{problem}; give premium as an amount or a rate", "common_account")

    def _payment_clause_faults(self) -> Iterator[Fault]:
        pattern, index = self._term("payment_pattern"), self._term("index_clause")
        users = [key for key in ("index_clause", "discount_rate") if self._term(key) is not None]
        for key in () if pattern else users:
            remedy = "add payment_pattern, such as [20%, 50%, 30%]"
            yield self.fault(f"depends on when claims are paid; {remedy}", key)
        if pattern and not users:
            problem = "changes nothing without index_clause or discount_rate"
            yield self.fault(f"{problem}; add one, or remove this", "payment_pattern")
        if pattern and index:
            yield from index.faults(len(pattern))

    def _placed_clauses(self) -> Clauses:
        pattern, rate = self._term("payment_pattern"), self._term("discount_rate")
        paid = payments(pattern, self._term("index_clause"), rate or 0.0) if pattern else ()
        return Clauses(
            self._term("claims_expenses") or "unstated",
            self._term("pro_rata_as_to_time"),
            bool(self._term("undated_losses")),
            paid[-1].indexation if paid else 1.0,
            () if rate is None else paid,
            bool(self._term("common_account")),
        )

    def needs(self) -> frozenset[Feature]:
        is_pro_rata = self._term("claims_expenses") == "pro_rata"
        return super().needs() | frozenset({"claims expenses"} if is_pro_rata else ())

    @model_validator(mode="after")
    def _franchise_bites(self) -> Self:
        if (franchise := self._term("franchise")) and franchise <= self.retention:
            problem = f"must exceed the retention of {self.retention:,.10g}, or it changes nothing"
            raise SpecError(self.fault(f"{problem}; raise it, or write retention: 0", "franchise"))
        return self

    @field_validator("reinstatements", mode="before")
    @classmethod
    def _each_has_a_rate(cls, given: Any) -> Any:
        if isinstance(given, int | float | str):
            count = int(given) if str(given).isdecimal() and int(given) <= 12 else 2
            paid, free = (", ".join([rate] * count) for rate in ("100%", "0%"))
            remedy = f"for {count} at 100% of the premium write [{paid}], or if free [{free}]"
            raise ValueError(f"is a list with the premium rate of each, got {given}; {remedy}")
        return given

    @model_validator(mode="after")
    def _reinstatements_make_sense(self) -> Self:
        if self.reinstatements is not None and math.isinf(self.limit):
            problem = "an unlimited layer has no limit to reinstate; set a limit, or remove this"
            raise SpecError(self.fault(problem, "reinstatements"))
        for number, rate in enumerate(self.reinstatements or ()):
            if rate > 5:
                problem = f"is a rate on the premium, got {rate:g}; write {rate:g}%"
                raise SpecError(self.fault(problem, "reinstatements", number))
        return self

    @property
    def _annual_cover(self) -> float:
        limits = math.inf if self.reinstatements is None else len(self.reinstatements) + 1
        return min(self.aggregate_limit, limits * self.limit)

    def line(self, premium: float | None) -> float:
        return self.limit

    def placed(self) -> float:
        return self.share

    @depends_on_terms(
        each_loss_alone=lambda layer: not (layer._passed_over or layer._links_claims),
        each_event_alone=lambda layer: not layer._passed_over,
        ignores_uncovered=lambda _: True,
    )
    def cede(self, losses: Losses) -> Array:
        covered = kernels.layer(losses.amount, self.retention, self.limit)
        if franchise := self._term("franchise"):
            # A sum of claims may miss the franchise by its rounding alone.
            covered *= losses.amount >= franchise * (1 - 1e-12)
        covered = self._restricted(covered, losses)
        if self._passed_over:
            covered *= kernels.accumulate_by_year(covered > 0, losses.offsets) > self._passed_over
        return covered

    @property
    def _passed_over(self) -> int:
        """How many of a year's losses reach it before it pays."""
        return (self._term("from_event") or 1) - 1

    @property
    def _links_claims(self) -> bool:
        """Whether the cover of a row depends on the others of its event."""
        return False

    def _restricted(self, covered: Array, losses: Losses) -> Array:
        """What is covered of each row, after the terms of this kind of layer."""
        return covered

    def annual_terms(self, covered: Array, premium: float | None) -> Array:
        if self.aggregate_deductible or math.isfinite(self._annual_cover):
            covered = kernels.layer(covered, self.aggregate_deductible, self._annual_cover)
        return covered if self.share == 1 else covered * self.share

    def reinstatement_premium(self, covered: Array) -> Array:
        """Only cover that can be restored is paid for: the annual cover, less the first limit."""
        multiples, restorable = [], self._annual_cover - self.limit
        for number, rate in enumerate(self.reinstatements or ()):
            start = number * self.limit
            if rate and (width := min(self.limit, restorable - start)) > 0:
                multiples.append(kernels.layer(covered, self.aggregate_deductible + start, width))
                multiples[-1] *= rate / self.limit
        return sum(multiples[1:], start=multiples[0]) if multiples else np.zeros_like(covered)
