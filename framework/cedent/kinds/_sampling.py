"""How much to simulate."""

import inspect
from functools import cache
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from cedent.errors import Fault, SpecError, refuse
from cedent.fields import Count, Integer, Probability
from cedent.model import Model

_Simulations = Annotated[Integer, Field(ge=2, le=10**10)]
_WITH_PRECISION = ("maximum_simulations", "measures", "views")


class Sampling(Model):
    """A number of simulations, or a precision to run until."""

    simulations: _Simulations = 100_000
    """How many years, or paths of years."""
    seed: Count = 0
    """With the name of what is simulated, it fixes every random number."""
    precision: Probability | None = None
    """In place of simulations: the standard error to reach, as a part of each figure."""
    measures: tuple[str, ...] | None = None
    """The measures, columns or tables that must reach it; by default the main figures."""
    views: tuple[Literal["gross", "ceded", "net", "ultimate", "one_year"], ...] | None = None
    """The views in which they must; by default all."""
    maximum_simulations: _Simulations = 10_000_000
    """The most simulations to spend on the precision."""

    @model_validator(mode="after")
    def _simulations_or_precision(self) -> Self:
        if self.is_adaptive and "simulations" in self.model_fields_set:
            remedy = "to cap the years, write maximum_simulations"
            raise SpecError(self.fault(f"give simulations or precision; {remedy}", "simulations"))
        refuse(
            self.fault(f"{key} goes with precision; add that, or remove this", key)
            for key in _WITH_PRECISION
            if key in self.model_fields_set and self._inherits(key) and not self.is_adaptive
        )
        return self

    @property
    def is_adaptive(self) -> bool:
        """Whether it runs until a precision is reached."""
        return self.precision is not None and self._inherits("precision")

    def _first_round(self) -> int:
        """How many simulations a run to a precision starts with."""
        return 1 << 15

    @classmethod
    @cache
    def _inherits(cls, key: str) -> bool:
        """A bootstrap from another package may have a field of the same name, for its own ends."""
        owners: list[Any] = [base for base in cls.__mro__ if key in inspect.get_annotations(base)]
        return owners == [Sampling]

    def limit_faults(self, most: float, reason: str) -> list[Fault]:
        """A fault if it may take more simulations than `most`, which `reason` explains."""
        key = "maximum_simulations" if self.is_adaptive else "simulations"
        if getattr(self, key) <= most:
            return []
        return [self.fault(f"{reason}; write at most {most:,.0f} as {key}", key)]
