"""Books made of other books."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from cedent._data.losses import Block, Level
from cedent.errors import Fault, SpecError
from cedent.fields import Named
from cedent.kernels import Stream
from cedent.kinds._programme.cession import Cession
from cedent.kinds._programme.placement import Placement
from cedent.kinds._programme.reinsured import Reinsured
from cedent.kinds.portfolio import Portfolio
from cedent.kinds.treaty import Programme
from cedent.outcomes.outcome import Outcome

Simulate = Callable[[Named[Portfolio], Sequence[Programme]], tuple[Outcome, Iterator[Reinsured]]]
"""Gives a portfolio's gross loss, and its losses under each programme, as plain `Sample`s."""


class JoinedPortfolio(Portfolio):
    """A portfolio made of others. Subclasses implement `join`.

    It needs all the years of its parts at once, so it has no blocks of its own.
    """

    @abstractmethod
    def join(
        self, programmes: Sequence[Programme], simulate: Simulate, seed: int
    ) -> tuple[Outcome, Iterator[Reinsured]]:
        """The gross loss, and the losses under its parts' treaties and then each programme."""

    @abstractmethod
    def arrays_held(self) -> int:
        """About how many figures `join` holds for each year."""

    @abstractmethod
    def cessions(self) -> list[Cession]:
        """Those of its parts' own programmes, as `join` names them."""

    def has_treaties(self) -> bool:
        return bool(self.cessions())

    def faults(self, programmes: Sequence[Programme]) -> Iterable[Fault]:
        """Whatever `join` cannot treat, found before work starts."""
        return ()

    def _routes(
        self, programmes: Sequence[Programme]
    ) -> Sequence[tuple[Named[Portfolio], list[list[Placement]]]]:
        """Each line, and under each programme the placements that its losses pass, its own first.

        The small claims of the lines that it lists here may be pooled.
        """
        return []

    def _replacing(self, lines: Mapping[str, Portfolio]) -> "JoinedPortfolio":
        """A copy with these in place of the lines of those names."""
        return self

    def simulate(self, stream: Stream, years: int, level: Level) -> Block:
        problem = (
            f"a {self.type_name} portfolio is joined over all its years at once, and this analysis "
            "draws a few at a time; give it a portfolio of another type"
        )
        raise SpecError(self.fault(problem))
