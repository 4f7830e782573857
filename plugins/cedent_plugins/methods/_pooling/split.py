"""Which of a portfolio's claims are pooled, and which are drawn one by one."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cedent.arrays import Array
from cedent.engine.sight import Sight
from cedent.kinds.portfolio import Source
from cedent_plugins._maths.claim_sums import AnnualSum, CountedSum, SmallClaim
from cedent_plugins._maths.largest_claim import amounts_exceeded
from cedent_plugins._maths.lattices.counts import PanjerCount, count_of
from cedent_plugins.distributions.counts import Binomial, Poisson

_FEWEST_POOLED = 45
"""A lattice for fewer claims a year is rough, and saves no time."""
_MOST_AT_ONCE = 1e5
_LOWERINGS = 4
_NO_SINGLE_CLAIM = 1e-6
"""The chance that a year's largest claim is pooled, where it is read."""


@dataclass(frozen=True, eq=False)
class Split:
    """A source whose claims up to the threshold are small. Without a threshold, none is."""

    source: Source
    threshold: float = 0.0

    @cached_property
    def small(self) -> SmallClaim:
        return SmallClaim(self.source.size, self.source.scale, self.source.cap, self.threshold)

    @cached_property
    def expected(self) -> float:
        return self.source.count.moment(1)

    @property
    def chance(self) -> float:
        """That a claim is large."""
        return self.small.excluded if self.threshold else 1.0

    @property
    def expected_small(self) -> float:
        return self.expected * (1 - self.chance)

    @property
    def is_poisson(self) -> bool:
        return type(self.source.count) is Poisson

    @property
    def small_count(self) -> PanjerCount | None:
        """The number of small claims, if it is of a known law and independent of the large ones."""
        if self.is_poisson:
            return PanjerCount(self.expected_small, 0.0)
        if type(count := self.source.count) is Binomial and not self.chance:
            return PanjerCount(self.expected, -count.probability)
        return None

    def above(self, amounts: Array) -> Array:
        """The chance that a claim exceeds each."""
        source = self.source
        return source.size.survival(amounts / source.scale) * (amounts < source.cap)

    def large_size(self, chances: Array) -> Array:
        """The amount, before the cap, that a large claim has each chance of exceeding."""
        return self.source.scale * self.source.size.upper_quantile(self.chance * chances)


@dataclass(frozen=True, eq=False)
class Pool:
    """Sources of one class, and the sum of their small claims if they have any."""

    splits: Sequence[Split]
    total: AnnualSum | CountedSum | None = None


def amounts_above(splits: Sequence[Split], *logs: Array) -> Array:
    """As `amounts_exceeded`, for these sources together."""
    ends = []
    for each in splits:
        chances = np.minimum(np.array([4, 1e-5]) / each.expected, 0.99)
        sizes = each.source.scale * each.source.size.upper_quantile(chances)
        ends.append(np.minimum(sizes, each.source.cap))
    high = float(np.max(ends))
    low = max(float(np.min(ends)), 1e-9 * high)

    def expected(amounts: Array) -> Array:
        return np.sum([each.expected * each.above(amounts) for each in splits], axis=0)

    return amounts_exceeded(expected, low, high, *logs)


def by_class(sources: Sequence[Source], sight: Sight) -> list[list[Split]]:
    """The sources of each class, with the highest thresholds that the treaties allow.

    About one claim a year stays large in any case, so that no lattice has to span a long tail.
    """
    whole = [Split(source) for source in sources]
    highest = float(amounts_above(whole, np.zeros(1))[0]) * (1 + 1e-9)
    classes: list[list[Split]] = [[] for _ in range(max(sight.classes) + 1)]
    for source in sources:
        band = source.band or 0
        classes[sight.classes[band]].append(Split(source, min(highest, sight.limits[band])))
    return [_below_largest(each) if sight.needs_largest else each for each in classes]


def _below_largest(splits: list[Split]) -> list[Split]:
    """Thresholds that leave nearly every year a larger claim which no layer sees either.

    All treaties take the same part of that claim as of the small ones, so it outranks them in
    every view.
    """
    if not splits:
        return splits
    amounts = max(each.threshold for each in splits) * 0.97 ** np.arange(1, 700)
    none = np.zeros(len(amounts))
    for each in splits:
        between = np.maximum(each.above(amounts) - each.chance, 0)
        none += count_of(each.source.count).log_generating(-between)
    highest = float(amounts[none <= math.log(_NO_SINGLE_CLAIM)].max(initial=0))
    return [Split(each.source, min(each.threshold, highest)) for each in splits]


def pools(splits: Sequence[Split], tolerance: float, lowerings: int = _LOWERINGS) -> Iterator[Pool]:
    """The pools of one class. Where no lattice is within tolerance, the threshold is lowered."""

    def lowered(rough: Sequence[Split]) -> Iterator[Pool]:
        lower = [Split(each.source, each.small.top / 4 * bool(lowerings)) for each in rough]
        return pools(lower, tolerance, lowerings - 1)

    together, apart = _grouped(splits)
    if together:
        claims = [(count, each.small) for each in together if (count := each.small_count)]
        if annual := AnnualSum.of(claims, tolerance):
            yield Pool(together, annual)
        elif sum(each.expected_small for each in together) > _MOST_AT_ONCE:
            apart += together
        else:
            yield from lowered(together)
    for each in apart:
        if each.expected_small < _FEWEST_POOLED:
            yield Pool([Split(each.source)])
        elif counted := CountedSum.of(each.source.count, each.small, tolerance):
            yield Pool([each], counted)
        else:
            yield from lowered([each])


def _grouped(splits: Sequence[Split]) -> tuple[list[Split], list[Split]]:
    """Those whose small claims one draw may serve, and the rest."""
    together = [each for each in splits if each.expected_small and each.small_count]
    if sum(each.expected_small for each in together) < _FEWEST_POOLED:
        together = []
    return together, [each for each in splits if each not in together]


def draws_a_year(splits: Sequence[Split]) -> float:
    """About what a year of one class costs once it is pooled, in plainly drawn claims."""
    _, apart = _grouped(splits)
    large = sum(each.expected - each.expected_small for each in splits)
    small = (each.expected_small for each in apart)
    return 2 * large + sum(min(x, 12 * math.log2(1 + x)) for x in small) + 3 * len(splits)
