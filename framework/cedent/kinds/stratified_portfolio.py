"""Portfolios that allow variance reduction."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator

from cedent._data.losses import Block, Level
from cedent.arrays import Array
from cedent.errors import Fault
from cedent.kernels import Stream
from cedent.kinds.portfolio import Portfolio


class StratifiedPortfolio(Portfolio):
    """A portfolio that can draw a year as bad as asked. Subclasses implement `simulate_given`."""

    @abstractmethod
    def simulate_given(self, stream: Stream, chances: Array, level: Level) -> Block:
        """One year for each chance, whose largest claim had that chance of being exceeded.

        If the chances were uniform, the years would be distributed as those of `simulate`.
        """

    def stratification_faults(self) -> Iterable[Fault]:
        """Why this one cannot be stratified after all."""
        return ()

    def _unless_drawn_as(self, family: type["StratifiedPortfolio"]) -> Iterator[Fault]:
        """A fault for a subclass that draws years of its own, but would be given the family's."""
        own = type(self)
        if own.simulate is not family.simulate and own.simulate_given is family.simulate_given:
            problem = f"a {self.type_name} cannot be stratified by its largest claim"
            yield self.fault(f"{problem}; remove variance_reduction")

    def expected_loss(self) -> float | None:
        """The exact mean of a year's total, if it is known: a control variate for other means."""
        return None
