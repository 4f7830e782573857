"""A portfolio that draws its large claims one by one, and its small ones as sums."""

from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np
from pydantic import InstanceOf

from cedent import kernels
from cedent.arrays import Array, Integers
from cedent.engine.losses import Block, Exposure, Feature, Level, Losses, offsets_of
from cedent.engine.sight import Sight
from cedent.errors import Fault, SpecError
from cedent.kernels.bands import add_dealt
from cedent.kernels.inversion import keep_below, put_leaders
from cedent.kinds.portfolio import MOST_ROWS_PER_BLOCK, Extremes, Portfolio, Source, Sources
from cedent.kinds.stratified_portfolio import StratifiedPortfolio
from cedent_plugins._maths.claim_sums import AnnualSum, CountedSum
from cedent_plugins._maths.inversion import Inverses
from cedent_plugins._maths.largest_claim import Search
from cedent_plugins.distributions.counts import Binomial, Poisson
from cedent_plugins.methods._pooling.split import Pool, Split, amounts_above

_Table = tuple[int, Array]
"""The least count, and the weights of that and the following ones."""
_NO_CLAIMS = 0, np.ones(1)


class _Counts:
    """The numbers of claims of some sources, all drawn at once where their laws are tabulated."""

    def __init__(self, sources: Sequence[Source], tables: Sequence[_Table | None]) -> None:
        self._sources = sources
        self.untabled = [place for place, table in enumerate(tables) if not table]
        self._least = np.array([(table or _NO_CLAIMS)[0] for table in tables])
        self._lookup = kernels.Lookup(*((table or _NO_CLAIMS)[1] for table in tables))

    def draw(self, stream: kernels.Stream, years: int) -> Integers:
        """By year and source. A source with no table counts all its claims, large or small."""
        counts = self._lookup.draw(stream, years).reshape(years, -1)
        if self._least.any():
            counts += self._least
        for place in self.untabled:
            drawn = self._sources[place].count.sample_years(stream, np.arange(years + 1))
            counts[:, place] = np.minimum(drawn, 2.0**52)
        return counts


class LargeClaims:
    """Those of some sources. A cell holds one source's in one year."""

    def __init__(self, splits: Sequence[Split], counted: Collection[int]) -> None:
        """The small claims of the sources at the `counted` places must be counted too."""
        self.splits = splits
        tables = [None if i in counted else _count_table(each) for i, each in enumerate(splits)]
        self._counts = _Counts([each.source for each in splits], tables)
        self._untabled = self._counts.untabled
        caps = np.array([each.source.cap for each in splits])
        self._inverses = Inverses([each.large_size for each in splits], caps)
        self._chance = np.array([each.chance for each in splits])
        self._poisson_means = np.array([each.expected * each.is_poisson for each in splits])
        self._poisson_means[self._untabled] = 0

    @cached_property
    def _search(self) -> Search:
        if len(self.splits) == 1:  # One source's claims are in order already.
            return Search(np.array([[self.splits[0].expected * self._chance[0]]]))
        amounts = amounts_above(self.splits)
        hazards = [x.expected * np.minimum(x.above(amounts), x.chance) for x in self.splits]
        return Search(np.column_stack(hazards))

    def draw(
        self, stream: kernels.Stream, years: int, chances: Array | None
    ) -> tuple[Array, Integers, dict[int, Integers]]:
        """The amounts, the offsets of the cells, and by source each year's number of small claims.

        The last is known only where it depends on the large ones. Some amounts may be 0.
        """
        counts = self._counts.draw(stream, years)
        if chances is None:
            large = self._large_among(counts, stream)
            places, cells = stream.uniform(_held(large, self.splits)), offsets_of(large.ravel())
        else:
            hazards, leading = self._search.hazards(chances)
            # The largest claim is one of a count that was drawn first, and extra to a Poisson one.
            others = counts
            if not (is_extra := self._poisson_means > 0).all():
                leading &= (counts > 0) | is_extra
                others = counts - (leading & ~is_extra)
            large = self._large_among(others, stream) + leading
            places, cells = stream.uniform(_held(large, self.splits)), offsets_of(large.ravel())
            terms = hazards.ravel(), counts.ravel(), self._poisson_means, self._chance
            bars = keep_below(places, cells, *terms)
            put_leaders(places, cells, bars, leading.ravel(), stream.uniform(large.size))
            if self._untabled:
                large -= kernels.sum_by_year(places >= 1, cells).astype(int).reshape(years, -1)
        small = {place: counts[:, place] - large[:, place] for place in self._untabled}
        return self._inverses.sizes(places, cells), cells, small

    def _large_among(self, counts: Integers, stream: kernels.Stream) -> Integers:
        large = counts.copy() if self._untabled else counts
        for place in self._untabled:
            if self._chance[place] < 1:
                large[:, place] = stream.numpy.binomial(large[:, place], self._chance[place])
        return large


def _count_table(split: Split) -> _Table | None:
    """The law of the number of large claims, if it can be tabulated."""
    if split.is_poisson:
        return Poisson(mean=split.expected * split.chance).weights()
    count = split.source.count
    return count.weights() if type(count) is Binomial and split.chance == 1 else None


def _held(counts: Integers, splits: Sequence[Split]) -> int:
    """The total of these counts, by year and source, unless they are too many to hold at once."""
    if counts.max() > MOST_ROWS_PER_BLOCK or (total := int(counts.sum())) > MOST_ROWS_PER_BLOCK:
        problem = f"a year has {counts.max():,.0f} claims, too many to hold; lighten its tail"
        raise SpecError(splits[int(counts.argmax()) % len(splits)].source.count.fault(problem))
    return total


class _ThinSource:
    """A source with too few claims to pool, of which only each year's total is needed."""

    def __init__(self, split: Split) -> None:
        self._split, self._counts = split, _Counts([split.source], [_count_table(split)])

    def add_to(self, totals: Array, stream: kernels.Stream) -> None:
        source, counts = self._split.source, self._counts.draw(stream, len(totals))
        claims = source.size.sample(stream, _held(counts, [self._split]))
        add_dealt(totals, claims, counts.ravel(), source.scale, source.cap)


class Plan:
    """How a portfolio's years are drawn, for the treaties of one sight."""

    def __init__(
        self, classes: Sequence[Sequence[Pool]], sources: Sources, sight: Sight, stratified: bool
    ) -> None:
        self._sight = sight
        self._annual: list[tuple[int, AnnualSum]] = []
        self._counted: list[tuple[int, CountedSum, int]] = []
        self.pools = [pool for own in classes for pool in own]
        splits: list[Split] = []
        thin: list[tuple[int, Split]] = []
        starts = []
        for number, own in enumerate(classes):
            starts.append(len(splits))
            for pool in own:
                if isinstance(pool.total, AnnualSum):
                    self._annual.append((number, pool.total))
                    splits += [each for each in pool.splits if each.chance]
                elif isinstance(pool.total, CountedSum):
                    self._counted.append((number, pool.total, len(splits)))
                    splits += pool.splits
                elif sight.needs_claims or stratified:
                    splits += pool.splits
                else:
                    thin += [(number, each) for each in pool.splits]
        self._with_large = np.flatnonzero(np.diff([*starts, len(splits)]))
        self._starts = np.array(starts)[self._with_large]
        self._thin = [(number, _ThinSource(each)) for number, each in thin]
        self._large = LargeClaims(splits, [x[2] for x in self._counted]) if splits else None
        self._fixed = np.zeros(len(classes))
        if sources.fixed is not None:
            np.add.at(self._fixed, list(sight.classes[: len(sources.fixed)]), sources.fixed)
        self._has_bands = sources.random[0].band is not None
        self._band_of_class = np.unique(sight.classes, return_index=True)[1]
        self._band_of_source = np.array([each.source.band or 0 for each in splits], dtype=np.int64)
        # Thin sources are added up one at a time, so only the largest takes room. Each costs some
        # calls in every block, so longer blocks pay although the classes' totals leave the cache.
        room = (
            max([len(classes) / 4, *(each.expected for _, each in thin)]) if thin else len(classes)
        )
        self.rows_per_year = sum(x.expected * x.chance for x in splits) + room

    def draw(self, stream: kernels.Stream, years: int, chances: Array | None = None) -> Block:
        amount, cells = np.empty(0), np.zeros(1, dtype=np.int64)
        if self._large:
            amount, cells, small = self._large.draw(stream, years, chances)
        pooled = np.full((years, len(self._fixed)), self._fixed)
        # On a stream of their own, the sums stay in step when a sweep changes the large claims.
        own = stream.spawn("sums")
        for number, annual in self._annual:
            pooled[:, number] += annual.draw(own, years)
        for number, counted, place in self._counted:
            pooled[:, number] += counted.draw(stream, small[place])
        for number, thin in self._thin:
            thin.add_to(pooled[:, number], own)
        width, classes = len(self._band_of_source), len(self._fixed)
        if width and not self._sight.needs_claims:
            firsts = np.arange(years)[:, None] * width + self._starts
            sums = kernels.sum_by_year(amount, cells.take(np.append(firsts, years * width)))
            pooled[:, self._with_large] += sums.reshape(years, -1)
        by_class = Losses(pooled.ravel(), np.arange(0, years * classes + 1, classes))
        if not self._sight.needs_claims:
            band = np.tile(self._band_of_class, years) if self._has_bands else None
            return Block.of(Losses(by_class.amount, by_class.offsets, band))
        offsets = np.ascontiguousarray(cells[::width]) if width else np.zeros(years + 1, np.int64)
        band = None
        if self._has_bands:
            band = np.tile(self._band_of_source, years).repeat(np.diff(cells))
        large = Losses(amount, offsets, band)
        totals = large.totals() + (by_class.totals() if classes > 1 else by_class.amount)
        return Block(totals, self._rows(stream, large, by_class))

    def _rows(self, stream: kernels.Stream, large: Losses, pooled: Losses) -> Losses:
        """The large claims in random order. A pooled sum is no claim, just like a fixed loss."""
        rows, years = large, large.years
        if len(self._band_of_source) < 2 and not self._sight.needs_totals:
            return rows
        year = large.year
        if self._sight.needs_totals:
            year, band = np.append(year, pooled.year), large.band
            rows = Losses(
                np.append(large.amount, pooled.amount),
                large.offsets,
                None if band is None else np.append(band, np.tile(self._band_of_class, years)),
                claims=np.repeat([1, 0], [len(large.amount), len(pooled.amount)]),
            )
        uniforms = stream.uniform(len(year)) if len(self._band_of_source) > 1 else None
        return rows.take(*kernels.order_by_year(year, years, uniforms))


class Pooled(StratifiedPortfolio):
    """Stands in for a portfolio, under the programmes that its plan was made for and no others."""

    book: InstanceOf[Portfolio]
    plan: InstanceOf[Plan]

    def simulate(self, stream: kernels.Stream, years: int, level: Level) -> Block:
        return self.plan.draw(stream, years)

    def simulate_given(self, stream: kernels.Stream, chances: Array, level: Level) -> Block:
        return self.plan.draw(stream, len(chances), chances)

    def rows_per_year(self) -> float:
        return self.plan.rows_per_year

    def expected_loss(self) -> float | None:
        return self.book.expected_loss() if isinstance(self.book, StratifiedPortfolio) else None

    def exposure(self) -> Exposure:
        return self.book.exposure()

    def features(self) -> frozenset[Feature]:
        return self.book.features()

    def extremes(self) -> list[Extremes]:
        return self.book.extremes()

    def sources(self) -> Sources | None:
        return self.book.sources()

    def fault(self, message: str, *keys: str | int) -> Fault:
        return self.book.fault(message, *keys)
