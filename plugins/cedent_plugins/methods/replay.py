"""History as it was."""

from collections.abc import Iterator, Sequence

from cedent.context import Context
from cedent.engine.history import replayed
from cedent.engine.reinsured import Reinsured
from cedent.errors import Fault
from cedent.fields import Named
from cedent.kinds.method import LossMethod
from cedent.kinds.portfolio import Portfolio
from cedent.kinds.treaty import Programme
from cedent.outcomes.outcome import Outcome


class Replay(LossMethod):
    """Each year of a history once, or of a model's table: the burning cost.

    Its errors are those of a sample of that many years: they say how far the figures may lie from
    those of the long run. A single year shows no spread, and so no error.

    Example:
        {type: replay}
    """

    def faults(
        self, portfolio: Named[Portfolio], programmes: Sequence[Programme]
    ) -> Iterator[Fault]:
        if portfolio.value.history() is None:
            yield self.fault(
                f"replay needs a history, and the portfolio {portfolio.name} "
                f"({portfolio.value.type_name}) has none; use a loss_listing, a year_loss_table "
                "or parts of one catalogue, or monte_carlo"
            )

    def compute(
        self, portfolio: Named[Portfolio], programmes: Sequence[Programme], context: Context
    ) -> tuple[Outcome, Iterator[Reinsured]]:
        gross, reinsured = replayed(portfolio.value, programmes)
        history = portfolio.value.history()
        assert history
        return gross, map(Reinsured.in_sequence, reinsured) if history.consecutive else reinsured
