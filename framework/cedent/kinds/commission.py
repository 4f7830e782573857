"""What a reinsurer pays back."""

import math
from abc import abstractmethod
from typing import Annotated, Any, ClassVar, Self

from pydantic import BeforeValidator, Field, model_validator

from cedent.arrays import Array
from cedent.errors import SpecError
from cedent.fields import Limit, NonNegative, not_in_points, parse_number
from cedent.kinds._later import later_term, make_way
from cedent.kinds._terms import HIGHEST_LOSS_RATIO
from cedent.model import Plugin, shown

_Deficit = Annotated[NonNegative, Field(le=HIGHEST_LOSS_RATIO), not_in_points(1, "the premium")]


class Commission(Plugin):
    """A commission, settled each year in the order listed. Subclasses implement `settle`."""

    kind: ClassVar[str] = "commission"

    @abstractmethod
    def settle(self, loss_ratio: Array, earlier: Array | float) -> Array:
        """The part of the premium paid back, from 0 to 1, in years with these loss ratios.

        `earlier` is the part that the commissions listed before this one pay back.
        """


def _whole_years(given: Any) -> Any:
    if given in ("unlimited", math.inf):
        return given
    is_count = not isinstance(given, bool) and str(given).removesuffix(".0").isdecimal()
    if not is_count or parse_number(given) < 1:
        remedy = "write one such as 3, or unlimited to carry a deficit until it is made good"
        raise ValueError(f"must be a whole number of years, got {shown(given)}; {remedy}")
    return given


class _CarriesDeficit(Commission):
    """A commission that may add a bad year's deficit to the losses of the years that follow."""

    carry_forward: Annotated[Limit, BeforeValidator(_whole_years)] | None = None
    """For how many years a deficit is carried forward, such as 3, or unlimited."""
    brought_forward: _Deficit = 0.0
    """The deficit of the year before the first, as a part of the treaty's premium, such as 5%."""

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        make_way(cls, ("carry_forward", "brought_forward"))

    @model_validator(mode="after")
    def _carries_what_it_brings(self) -> Self:
        if self._opening and not self._years_carried:
            problem = "no deficit is carried without carry_forward; add it, or remove this"
            raise SpecError(self.fault(problem, "brought_forward"))
        return self

    @property
    def _years_carried(self) -> float:
        return later_term(self, "carry_forward") or 0.0

    @property
    def _opening(self) -> float:
        return later_term(self, "brought_forward") or 0.0

    @abstractmethod
    def _next_deficit(self, loss_ratio: Array, earlier: Array | float) -> Array:
        """The part of the premium that goes forward from years with these loss ratios."""
