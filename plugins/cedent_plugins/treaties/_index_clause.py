"""An index clause, and the pattern of payments that it and discounting act on."""

import math
from collections.abc import Iterator
from typing import Annotated, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from cedent.arrays import Array
from cedent.errors import Fault, SpecError
from cedent.fields import NonNegative, Positive, Share, not_in_points
from cedent.kinds.clauses import Payment
from cedent.model import Model
from cedent_plugins._maths.discounting import Curve, Rate

_ROUNDING = 0.005
_Margin = Annotated[NonNegative, not_in_points(1, "the index at inception")]


def _adds_up(parts: tuple[float, ...]) -> tuple[float, ...]:
    if abs((total := math.fsum(parts)) - 1) <= _ROUNDING:
        return parts
    is_cumulative = parts[-1:] == (1,) and list(parts) == sorted(parts)
    remedy = "give each year's own part, not the total so far" if is_cumulative else "correct it"
    raise ValueError(f"must add up to 100%, got {100 * total:g}%; {remedy}")


PaymentPattern = Annotated[tuple[Share, ...], Field(max_length=100), AfterValidator(_adds_up)]


class IndexClause(Model):
    """Each payment is deflated to inception. The terms grow by actual over deflated payments."""

    inflation: Annotated[Rate, Field(ge=0)] | None = None
    """The yearly rise of the index, such as 4%."""
    index: tuple[Positive, ...] | None = None
    """In its place, the index at inception and then at each year's payment: [100, 102, 106]."""
    franchise: _Margin | None = None
    """The index counts only once it has risen by more than this, such as 10%, and then in full."""
    severe_inflation: _Margin | None = None
    """Only the rise beyond this counts: with 25%, an index of 150 counts as 150 / 125."""

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        self.one_of(["inflation"], ["index"])
        self.one_of([], ["franchise"], ["severe_inflation"])
        if self.index and min(self.index) < self.index[0]:
            problem = f"falls below its {self.index[0]:g} at inception, which would lower the terms"
            raise SpecError(self.fault(f"{problem}; list the index at inception first", "index"))
        return self

    def faults(self, years: int) -> Iterator[Fault]:
        if self.index is not None and len(self.index) != years + 1:
            yield self.fault(
                f"needs {years + 1} values, one at inception and one for each year of the "
                f"payment_pattern, got {len(self.index)}; add or remove some",
                "index",
            )

    def deflators(self, times: Array) -> Array:
        """What a payment at each of these times is divided by."""
        if self.index:
            risen = np.array(self.index[1:]) / self.index[0]
        else:
            risen = 1 / Curve.flat(self.inflation or 0.0).discount(times)
        if self.franchise is not None:
            return np.where(risen > (1 + self.franchise) * (1 + 1e-12), risen, 1.0)
        return np.maximum(risen / (1 + (self.severe_inflation or 0.0)), 1.0)


def payments(
    pattern: tuple[float, ...], index: IndexClause | None, discount_rate: float
) -> tuple[Payment, ...]:
    """Each falls in the middle of its year. A year that pays nothing is left out."""
    times, parts = np.arange(0.5, len(pattern), dtype=float), np.array(pattern)
    deflated = np.cumsum(parts / index.deflators(times) if index else parts)
    so_far, discounts = np.cumsum(parts), Curve.flat(discount_rate).discount(times)
    return tuple(
        Payment(float(so_far[k] / so_far[-1]), float(so_far[k] / deflated[k]), float(discounts[k]))
        for k in np.flatnonzero(parts)
    )
