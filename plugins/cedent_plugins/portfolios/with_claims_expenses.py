"""Claims expenses as a ratio to the losses of another portfolio."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Annotated, Self

from pydantic import model_validator

from cedent.arrays import Array
from cedent.engine.losses import Block, Exposure, Feature, Level
from cedent.errors import Fault, SpecError
from cedent.fields import NonNegative, not_in_points
from cedent.kernels import Stream
from cedent.kinds.catalogued_portfolio import catalogue_of
from cedent.kinds.joined_portfolio import JoinedPortfolio
from cedent.kinds.portfolio import Extremes, NamedPortfolio, Sources
from cedent.kinds.stratified_portfolio import StratifiedPortfolio
from cedent.model import derived


class WithClaimsExpenses(StratifiedPortfolio):
    """Another portfolio's losses, with the cost of settling each one added as a ratio to it.

    Gross and net figures include the expenses. Each layer says how it treats them, with
    claims_expenses. A listing that has each claim's own expenses names their column instead.

    Example:
        {type: with_claims_expenses, portfolio: motor, ratio: 10%}
    """

    portfolio: NamedPortfolio
    """The name of the portfolio whose losses have no expenses."""
    ratio: Annotated[NonNegative, not_in_points(2, "the loss")]
    """Each claim's expenses, as a part of its loss."""

    @model_validator(mode="after")
    def _can_be_loaded(self) -> Self:
        book, name = self.portfolio.value, self.portfolio.name
        if isinstance(book, JoinedPortfolio):
            problem = f"{name} is made of others; add the expenses to each of its parts"
        elif "claims expenses" in book.features():
            problem = f"{name} has claims expenses already; use it as it is"
        elif catalogue_of(book) is not None:
            problem = f"{name} would lose the years of its catalogue; load its table's losses"
        else:
            return self
        raise SpecError(self.fault(problem, "portfolio"))

    def _loaded(self, block: Block) -> Block:
        factor, losses = 1 + self.ratio, block.losses
        if losses is not None:
            losses = replace(losses, amount=losses.amount * factor, exposure=self.exposure())
        return replace(block, totals=block.totals * factor, losses=losses)

    def simulate(self, stream: Stream, years: int, level: Level) -> Block:
        return self._loaded(self.portfolio.value.simulate(stream, years, level))

    def history(self) -> Block | None:
        return self._history

    @derived
    def _history(self) -> Block | None:
        history = self.portfolio.value.history()
        return history and self._loaded(history)

    def rows_per_year(self) -> float:
        return self.portfolio.value.rows_per_year()

    def exposure(self) -> Exposure:
        share = self.ratio / (1 + self.ratio)
        return replace(self.portfolio.value.exposure(), expense_share=share)

    def features(self) -> frozenset[Feature]:
        return self.portfolio.value.features() | {"claims expenses"}

    def extremes(self) -> list[Extremes]:
        return self.portfolio.value.extremes()

    def sources(self) -> Sources | None:
        if (sources := self.portfolio.value.sources()) is None:
            return None
        factor = 1 + self.ratio
        random = (replace(x, scale=x.scale * factor, cap=x.cap * factor) for x in sources.random)
        return Sources(tuple(random), None if sources.fixed is None else sources.fixed * factor)

    def stratification_faults(self) -> Iterable[Fault]:
        if isinstance(book := self.portfolio.value, StratifiedPortfolio):
            return book.stratification_faults()
        problem = f"a {book.type_name} cannot be stratified by its largest claim"
        return [self.fault(f"{problem}; remove variance_reduction", "portfolio")]

    def simulate_given(self, stream: Stream, chances: Array, level: Level) -> Block:
        book = self.portfolio.value
        assert isinstance(book, StratifiedPortfolio)
        return self._loaded(book.simulate_given(stream, chances, level))

    def expected_loss(self) -> float | None:
        book = self.portfolio.value
        mean = book.expected_loss() if isinstance(book, StratifiedPortfolio) else None
        return mean and mean * (1 + self.ratio)
