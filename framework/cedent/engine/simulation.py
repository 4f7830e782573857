"""A portfolio simulated under programmes, with every year kept."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from cedent._data.losses import Level, Losses
from cedent.arrays import Array
from cedent.context import Context
from cedent.engine._blocks import Blocks
from cedent.engine._reach import Reach
from cedent.engine._underwriting import GROSS, Underwriting
from cedent.errors import PluginError
from cedent.fields import Named
from cedent.kernels import Stream
from cedent.kinds._programme.placement import Placement, Settlement
from cedent.kinds._programme.reinsured import Reinsured, allow_for, gross_tail_index
from cedent.kinds._programme.unseen import UnseenYears, unseen_gross
from cedent.kinds.portfolio import Portfolio
from cedent.kinds.treaty import Programme
from cedent.outcomes.outcome import Outcome
from cedent.outcomes.weighted import strata
from cedent.years import Years

_BYTES_PER_PASS = 1 << 30


@dataclass(eq=False)
class Pass:
    """One pass over a portfolio's years. Its table has the gross loss, then each head's cover."""

    portfolio: Named[Portfolio]
    placements: Sequence[Placement]
    seed: int
    stratified: bool = False
    _focus: float | None = field(default=None, kw_only=True)

    @cached_property
    def _risk(self) -> Underwriting:
        return Underwriting.of(self.portfolio, self.placements, self.stratified, self._focus)

    @cached_property
    def _blocks(self) -> Blocks:
        return Blocks(self._risk, self.portfolio.name, self.seed)

    @property
    def rows(self) -> int:
        return len(self._risk.columns)

    @property
    def task_years(self) -> int:
        return self._blocks.task_size

    def tasks(self, years: int, done: int = 0) -> range:
        """The first year of each task that is still needed."""
        return self._blocks.tasks(years, done)

    def table(self, years: int, first: int) -> Array:
        """One task's part of the table of so many years."""
        return np.array([*self._blocks.span(years, [first]).columns.values()])

    def run(self, years: int, context: Context, earlier: Array | None = None) -> Array:
        """The whole table. Years that an `earlier` one holds are not simulated again."""
        kept = None if earlier is None or self.stratified else self._years(earlier)
        return np.array([*self._blocks.run(years, context, kept).columns.values()])

    def settle(self, table: Array, placement: Placement) -> Settlement:
        alike = next(each for each in self.placements if each.head == placement.head)
        years = self._risk.settle(self._years(table), alike)
        return placement.settle(table[0], alike.head_of(years))

    def strata(self, first: int, years: int) -> tuple[Array, Array]:
        return strata(Stream(self.seed, self.portfolio.name, "strata"), first, years, self._focus)

    def _years(self, table: Array) -> Years:
        return Years(dict(zip(self._risk.columns, table, strict=True)))


@dataclass(eq=False)
class Simulation:
    """A portfolio under programmes, with every year kept. Asked for more years, it carries on."""

    portfolio: Named[Portfolio]
    placements: Sequence[Placement]
    seed: int
    stratified: bool
    context: Context
    _kept: Years | None = None
    _focus: float | None = field(default=None, kw_only=True)

    def outcomes(self, years: int) -> tuple[Outcome, Iterator[Reinsured]]:
        """All placements share one pass, unless their table would outgrow the memory set aside.

        Then later ones get later passes, over the very same losses.
        """
        first, *later = (
            Pass(self.portfolio, batch, self.seed, self.stratified, _focus=self._focus)
            for batch in _batches(self.placements, _BYTES_PER_PASS // (8 * years))
        )
        earlier = self._kept if self._kept and len(self._kept.columns) == first.rows else None
        kept = self._kept = first._blocks.run(years, self.context, earlier)
        extremes = self.portfolio.value.extremes()
        reach = Reach.of(kept, self.portfolio.value)
        gross = reach.ordinary(kept).columns[GROSS]

        def reinsured() -> Iterator[Reinsured]:
            for job in (first, *later):
                own = kept if job is first else job._blocks.run(years, self.context)
                for placement in job.placements:
                    settled = job._risk.settle(own, placement)
                    seen = settled
                    if own.weights is not None:
                        seen = job._risk.settle(reach.ordinary(own), placement)
                    unseen = UnseenYears.of(placement, gross, seen, reach.years, reach.claims)
                    outcomes = Reinsured.of(placement, settled, extremes, kept.outcome_of)
                    yield outcomes._allowing_for(unseen)

        whole = kept.outcome_of(kept.columns[GROSS], gross_tail_index(extremes))
        return allow_for(whole, unseen_gross(gross, reach.years, reach.claims)), reinsured()


def block_size(portfolio: Named[Portfolio]) -> int:
    """How many of its years a simulation draws at once."""
    return Underwriting.of(portfolio, ()).block_size()


def simulated_losses(
    portfolio: Named[Portfolio], seed: int, first: int, end: int, level: Level
) -> list[Losses]:
    """The years from `first` up to `end` of any simulation with this seed, in pieces."""
    risk = Underwriting.of(portfolio, ())
    size, root, pieces = risk.block_size(), Stream(seed, *risk.stream_key(portfolio.name)), []
    for start in range(first - first % size, end, size):
        block = portfolio.value.simulate(root.spawn(start // size), size, level)
        if block.losses is None and level != "years":
            raise PluginError(f"gave annual totals where {level} were needed", portfolio.value)
        losses = Losses.annual(block.totals) if block.losses is None else block.losses
        pieces.append(losses.span(max(first - start, 0), min(end - start, size)))
    return pieces


def _batches(placements: Sequence[Placement], most_rows: int) -> list[list[Placement]]:
    batches: list[list[Placement]] = [[]]
    rows: dict[Programme, int] = {}
    for placement in placements:
        is_new = placement.head not in rows
        if is_new and batches[-1] and sum(rows.values()) + placement.columns > most_rows:
            batches.append([])
            rows = {}
        batches[-1].append(placement)
        rows[placement.head] = placement.columns
    return batches
