"""Ways to compute a distribution."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import ClassVar, Self

from cedent.context import Context
from cedent.errors import Fault
from cedent.fields import Named
from cedent.kinds._programme.reinsured import Reinsured
from cedent.kinds.analysis import Findings
from cedent.kinds.portfolio import Portfolio
from cedent.kinds.treaty import Programme
from cedent.model import Plugin
from cedent.outcomes.outcome import Outcome

Assess = Callable[[Outcome, Iterator[Reinsured]], list[Findings]]


class Method(Plugin):
    """Each analysis takes the methods derived from its own abstract subclass of this."""

    kind: ClassVar[str] = "method"


class LossMethod(Method):
    """Computes a portfolio's annual loss, gross and under programmes."""

    def faults(
        self, portfolio: Named[Portfolio], programmes: Sequence[Programme]
    ) -> Iterable[Fault]:
        """Whatever it cannot treat, found before work starts."""
        return ()

    def _serving(self, books: Iterable[tuple[Named[Portfolio], Programme]]) -> Self:
        """This method, with years that suit these programmes too, if its years depend on them."""
        return self

    @abstractmethod
    def compute(
        self, portfolio: Named[Portfolio], programmes: Sequence[Programme], context: Context
    ) -> tuple[Outcome, Iterator[Reinsured]]:
        """The gross loss, and each programme's losses in turn, so that only one need be held."""

    def answer(
        self,
        portfolio: Named[Portfolio],
        programmes: Sequence[Programme],
        context: Context,
        assess: Assess,
    ) -> list[Findings]:
        """What `assess` makes of the losses. A method may call it again, to learn what it needs."""
        return assess(*self.compute(portfolio, programmes, context))
