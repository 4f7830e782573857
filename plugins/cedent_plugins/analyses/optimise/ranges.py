"""Where each parameter is searched."""

import math
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from cedent.errors import SpecError
from cedent.fields import Number, Positive
from cedent.kinds.analysis import Heading, parameter_cells
from cedent.model import Model, derived, shown

_FEWEST_STEPS = 2000
_MOST_STEPS = 1e12


class Range(Model):
    """A parameter's bounds, or the values to choose from."""

    minimum: Number | None = None
    """The least value."""
    maximum: Number | None = None
    """The greatest value."""
    step: Positive | None = None
    """The spacing from the minimum; by default a power of ten, at most 1/2000 of the range."""
    values: Annotated[list[Any], Field(min_length=1)] | None = None
    """In place of bounds: any values, each of which is tried."""

    @model_validator(mode="before")
    @classmethod
    def _says_which(cls, data: Any) -> Any:
        if not isinstance(data, dict | Range):
            remedy = "write {minimum: 1m, maximum: 5m}, or {values: [1m, 2m, 5m]}"
            raise ValueError(f"must give bounds or values, got {shown(data)}; {remedy}")
        return data

    @model_validator(mode="after")
    def _not_empty(self) -> Self:
        self.one_of(["minimum", "maximum"], ["minimum", "maximum", "step"], ["values"])
        if self.minimum is None or self.maximum is None:
            return self
        if not 0 < self.maximum - self.minimum < math.inf:
            problem = f"the bounds are empty, from {self.minimum:,.10g} to {self.maximum:,.10g}"
            raise SpecError(self.fault(f"{problem}; put the maximum above the minimum", "maximum"))
        if not 1 - 1e-9 <= self._width / self._step <= _MOST_STEPS:
            problem = f"must fit the bounds from 1 to {_MOST_STEPS:g} times, got {self._step:g}"
            raise SpecError(self.fault(f"{problem}; change it, or leave it out", "step"))
        return self

    @property
    def _width(self) -> float:
        return (self.maximum or 0.0) - (self.minimum or 0.0)

    @derived
    def _step(self) -> float:
        if self.step:
            return self.step
        # Bounds that span orders of magnitude need steps that are small beside the lower one.
        lowest = self.minimum if self.minimum and self.minimum > 0 else math.inf
        finest = max(min(self._width / _FEWEST_STEPS, lowest / 20), self._width / 1e7, 1e-300)
        return 10.0 ** math.floor(math.log10(finest) + 1e-9)

    @derived
    def last(self) -> int:
        """Its values are numbered from 0 to this."""
        if self.values:
            return len(self.values) - 1
        steps = self._width / self._step
        return math.floor(steps + 1e-9) if self.step else math.ceil(steps - 1e-9)

    def heading(self, name: str) -> Heading:
        """A plain number is written as an amount is, since bounds have lost their spelling."""
        heading = parameter_cells(name, self.values or [self.minimum, self.maximum])[1]
        return Heading(heading.label, "amount") if heading.unit == "number" else heading

    def at(self, number: int) -> Any:
        if self.values:
            return self.values[number]
        assert self.minimum is not None
        assert self.maximum is not None
        decimals = 6 - math.floor(math.log10(self._step))
        value = round(self.minimum + number * self._step, decimals) if number else self.minimum
        return min(value, self.maximum)
