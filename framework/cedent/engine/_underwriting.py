"""A portfolio's years as a risk: the gross loss, and what programmes cover of its claims."""

from collections.abc import Sequence
from typing import Self

from pydantic import InstanceOf

from cedent._data.losses import Block, finest
from cedent.arrays import Array
from cedent.errors import PluginError, SpecError
from cedent.fields import Named
from cedent.kinds._programme.placement import Placement, Settlement
from cedent.kinds._programme.reinsured import gross_tail_index
from cedent.kinds.catalogued_portfolio import YEARS_PER_BLOCK, catalogue_of
from cedent.kinds.portfolio import Portfolio
from cedent.kinds.risk import Draw, Risk
from cedent.kinds.stratified_portfolio import StratifiedPortfolio
from cedent.kinds.treaty import Programme
from cedent.model import derived
from cedent.outcomes.weighted import strata
from cedent.years import Years

GROSS = "gross"

# These two fix which random numbers a year gets: changing either changes every simulated figure.
_ROWS_PER_BLOCK = 1 << 18
_MOST_YEARS_PER_BLOCK = 1 << 15


class Underwriting(Risk):
    """Its columns are the gross loss and the covered total of each treaty that looks inside a year.

    Every other figure follows from those by `settle`, so programmes share the columns they can.
    """

    portfolio: InstanceOf[Portfolio]
    placements: tuple[InstanceOf[Placement], ...]
    stratified: bool = False
    focus: float | None = None
    """The level around which stratified years gather."""
    name: str = ""
    """It keeps apart the random treaties of portfolios that share a catalogue's stream."""

    @classmethod
    def of(
        cls,
        portfolio: Named[Portfolio],
        placements: Sequence[Placement],
        stratified: bool = False,
        focus: float | None = None,
    ) -> Self:
        return cls.model_construct(
            portfolio=portfolio.value,
            placements=tuple(placements),
            stratified=stratified,
            focus=focus,
            name=portfolio.name,
        )

    @derived
    def _firsts(self) -> dict[Placement, Placement]:
        """For each placement, the first one with the same head."""
        heads: dict[Programme, Placement] = {}
        return {each: heads.setdefault(each.head, each) for each in self.placements}

    @derived
    def _names(self) -> dict[Placement, list[str]]:
        """The columns of each distinct head."""
        heads = dict.fromkeys(self._firsts.values())
        return {each: [f"{i}.{j}" for j in range(each.columns)] for i, each in enumerate(heads)}

    @derived
    def _control(self) -> tuple[str, float] | None:
        # A control variate with a wild variance of its own would do harm.
        if not self.stratified or gross_tail_index(self.portfolio.extremes()) <= 1.5:
            return None
        assert isinstance(self.portfolio, StratifiedPortfolio)
        return (GROSS, mean) if (mean := self.portfolio.expected_loss()) else None

    @property
    def columns(self) -> list[str]:
        return [GROSS, *(name for names in self._names.values() for name in names)]

    def block_size(self) -> int:
        if catalogue_of(self.portfolio) is not None:
            return YEARS_PER_BLOCK
        years = _ROWS_PER_BLOCK / max(self.portfolio.rows_per_year(), 1)
        return int(min(max(years, 1), _MOST_YEARS_PER_BLOCK))

    def stream_key(self, name: str) -> tuple[str, ...]:
        """Every other risk's key starts with its type, so the bare name is this one's alone."""
        catalogue = catalogue_of(self.portfolio)
        return (name,) if catalogue is None else ("catalogue of events", catalogue)

    def simulate(self, draw: Draw) -> Years:
        block, weights = self._losses(draw)
        if block.totals.shape != (draw.size,) or not block.totals.min() >= 0:
            problem = f"simulate must give {draw.size} totals, none negative or NaN"
            raise PluginError(problem, self.portfolio)
        if block.totals.max() > 1e150:
            problem = "a simulated year exceeds 1e150; check the parameters, or cap the claims"
            raise SpecError(self.portfolio.fault(problem))
        columns = {GROSS: block.totals}
        for head, names in self._names.items():
            columns |= zip(
                names, head.cover(block, draw.stream.spawn("treaties", self.name)), strict=True
            )
        return Years(columns, weights=weights, control=self._control)

    def _losses(self, draw: Draw) -> tuple[Block, Array | None]:
        level = finest(head.level for head in self._names)
        if not self.stratified:
            return self.portfolio.simulate(draw.stream, draw.size, level), None
        assert isinstance(self.portfolio, StratifiedPortfolio)
        first = draw.number * draw.size
        chances, weights = strata(draw.root.spawn("strata"), first, draw.size, self.focus)
        return self.portfolio.simulate_given(draw.stream, chances, level), weights

    def settle(self, years: Years, placement: Placement) -> Settlement:
        """Each year's figures under one of its placements."""
        covered = [years.columns[name] for name in self._names[self._firsts[placement]]]
        return placement.settle(years.columns[GROSS], covered)
