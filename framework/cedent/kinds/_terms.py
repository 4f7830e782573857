"""The terms that any treaty may carry beside its cover."""

import math
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Discriminator, Tag, model_validator

from cedent import kernels
from cedent.arrays import Array
from cedent.errors import SpecError
from cedent.fields import ByShape, Limit, NonNegative, Positive, Share, not_in_points, parse_number
from cedent.kinds.premium_principle import PremiumPrinciple
from cedent.model import Model

HIGHEST_LOSS_RATIO = 10
_NOT_IN_POINTS = not_in_points(math.nextafter(HIGHEST_LOSS_RATIO, math.inf), "the premium")

LossRatio = Annotated[NonNegative, _NOT_IN_POINTS]
"""It may pass 100%, but a bare 65 is taken for a slip."""


class PremiumRate(Model):
    """A treaty's premium as a rate: give one of the two."""

    rate: Share | None = None
    """On the subject premium: the portfolio's, less the shares of earlier proportional treaties."""
    rate_on_line: Share | None = None
    """On the limit."""

    @model_validator(mode="after")
    def _one_rate(self) -> Self:
        self.one_of(["rate"], ["rate_on_line"])
        return self


def _amount(value: Any) -> Any:
    if isinstance(value, str) and value.strip().endswith("%"):
        remedy = f"write {{rate: {value}}} on the subject premium, or {{rate_on_line: {value}}}"
        raise ValueError(f"a bare premium is an amount, got {value}; {remedy}")
    return value


def _quotient(value: Any) -> Any:
    if isinstance(value, str) and value.count("/") == 1:
        top, bottom = map(parse_number, value.split("/"))
        if bottom <= 0:
            raise ValueError(f"must be a factor, got {value}; write one such as 100/75 or 130%")
        return top / bottom
    if isinstance(value, int | float) and HIGHEST_LOSS_RATIO < value < math.inf:
        problem = f"is the factor on the recoveries, got {value:g}"
        raise ValueError(f"{problem}; write {value:g}%, or a quotient such as 100/80")
    return value


_Amount = Annotated[NonNegative, BeforeValidator(_amount)]
_AmountOrRate = Annotated[_Amount | PremiumRate, ByShape()]


class SwingRate(Model):
    """A premium that follows the year's recoveries, between a minimum and a maximum."""

    swing: Annotated[Positive, BeforeValidator(_quotient)]
    """The factor on the recoveries, such as 130% or 100/75."""
    minimum: _AmountOrRate = 0.0
    """The least premium: an amount, {rate: 3%} or {rate_on_line: 10%}."""
    maximum: _AmountOrRate
    """The most premium, in any of the same forms."""
    margin: _AmountOrRate = 0.0
    """What is added to the loaded recoveries. Give the minimum here for a minimum-plus rate."""

    @property
    def amounts(self) -> tuple[float | PremiumRate, ...]:
        return self.minimum, self.maximum, self.margin


def _form(value: Any) -> str:
    if isinstance(value, PremiumPrinciple) or (isinstance(value, dict) and "type" in value):
        return "<principle>"
    if isinstance(value, SwingRate) or (
        isinstance(value, dict) and value.keys() & SwingRate.model_fields.keys()
    ):
        return "<swing>"
    return "<rate>" if isinstance(value, PremiumRate | dict) else "<amount>"


Premium = Annotated[
    Annotated[NonNegative, BeforeValidator(_amount), Tag("<amount>")]
    | Annotated[PremiumRate, Tag("<rate>")]
    | Annotated[SwingRate, Tag("<swing>")]
    | Annotated[PremiumPrinciple, Tag("<principle>")],
    Discriminator(_form),
]


class LossCorridor(Model):
    """The insurer takes back the treaty's losses between two of its loss ratios."""

    above: LossRatio
    """The loss ratio at which it starts."""
    up_to: Annotated[Limit, _NOT_IN_POINTS]
    """The loss ratio at which it ends, or unlimited."""
    share: Share = 1.0
    """The part of those losses that the insurer takes back."""

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.up_to <= self.above:
            problem = f"must exceed above ({100 * self.above:g}%), got {100 * self.up_to:g}%"
            raise SpecError(self.fault(f"{problem}; swap them, or raise this one", "up_to"))
        return self

    def leaves(self, losses: Array, premium: float) -> Array:
        """What the reinsurer still pays of years with these losses."""
        if not premium:
            return losses * (1 - self.share) if self.up_to == float("inf") else losses
        start, width = self.above * premium, (self.up_to - self.above) * premium
        inside = kernels.layer(losses, start, width)
        # Summed from its pieces, since a difference would round to nothing in a huge year.
        return losses.clip(max=start) + (1 - self.share) * inside + (losses - start - width).clip(0)
