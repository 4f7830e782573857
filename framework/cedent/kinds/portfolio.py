"""Books of business."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Annotated, ClassVar

import numpy as np

from cedent._data.losses import Block, Exposure, Feature, Level, Losses, offsets_of
from cedent.arrays import Array, Integers
from cedent.fields import Named, Reference
from cedent.kernels import Stream
from cedent.kinds.distribution import Distribution
from cedent.model import Plugin

HUGE = 1e30
"""A loss beyond any finite term of a treaty."""
MOST_ROWS_PER_BLOCK = 200_000_000
"""A block holds at least one whole year, so this bounds the largest year that is simulated."""
_VERY_MANY = 1 << 19


@dataclass(frozen=True, eq=False)
class Extremes:
    """Made-up years that show where a heavy tail ends up after reinsurance.

    Years come in pairs: one far beyond any limit, and one twice as bad in the same way. A figure
    that grows from the first to the second inherits that pair's tail index.
    """

    losses: Losses
    tail_indices: Array

    @classmethod
    def huge_claims(cls, tail_indices: Array) -> list[Extremes]:
        """One claim beyond all limits, in each band whose claims have a power tail."""
        bands = np.flatnonzero(np.isfinite(tail_indices))
        amount = np.tile([HUGE, 2 * HUGE], len(bands))
        losses = Losses(amount, np.arange(len(amount) + 1), band=np.repeat(bands, 2))
        return [cls(losses, tail_indices[bands])] if len(bands) else []

    @classmethod
    def very_many_claims(cls, frequency: Distribution, severity: Distribution) -> list[Extremes]:
        """Ordinary claims beyond all annual limits, if their number has a power tail."""
        if np.isinf(index := frequency.tail_index()):
            return []
        claims = np.resize(severity.upper_quantile(np.geomspace(0.999, 1e-12, 64)), 3 * _VERY_MANY)
        offsets = offsets_of(np.array([_VERY_MANY, 2 * _VERY_MANY]))
        return [cls(Losses(claims, offsets), np.array([index]))] if claims.any() else []


@dataclass(frozen=True, eq=False)
class Events:
    """How many claims one event holds: `claims[i]`, which rise, with `chances[i]`.

    The chances add up to 1, so include events with no claim. A far tail may be thinned out.
    """

    claims: Integers
    chances: Array

    def mean_claims(self) -> float:
        return float(np.sum(self.claims * self.chances))


@dataclass(frozen=True, eq=False)
class Source:
    """A random number of independent claims, each min(scale * size, cap), or of events of them."""

    count: Distribution
    """Of claims in a year or, with `events`, of events."""
    size: Distribution
    band: int | None = None
    """Its place in the exposure's arrays."""
    scale: float = 1.0
    cap: float = math.inf
    events: Events | None = None
    labels: Mapping[str, int] = field(default_factory=dict)
    """Its place among the exposure's values of each label. Leave out one that its losses mix."""


@dataclass(frozen=True, eq=False)
class Sources:
    """A year's loss as exact methods see it: independent sources, and a certain loss."""

    random: tuple[Source, ...]
    fixed: Array | None = None
    """Of each band. Treaties on claims and on events do not see it."""


class Portfolio(Plugin):
    """Subclasses implement `simulate` and `rows_per_year`, and `sources` for exact methods."""

    kind: ClassVar[str] = "portfolio"

    @abstractmethod
    def simulate(self, stream: Stream, years: int, level: Level) -> Block:
        """Whole years, in rows at least as fine as `level`.

        The years' totals must not depend on `level`, so that all programmes see the same losses.
        """

    @abstractmethod
    def rows_per_year(self) -> float:
        """About how many claims a year holds. It sets the size of a block."""

    def exposure(self) -> Exposure:
        return Exposure()

    def features(self) -> frozenset[Feature]:
        """What it knows beyond the amounts of its claims."""
        return self.exposure().features()

    def extremes(self) -> list[Extremes]:
        """One entry for each source of a power tail. Without any, every moment counts as finite.

        By default they follow from `sources`.
        """
        sources = self.sources()
        return [each for source in sources.random for each in _extremes(source)] if sources else []

    def sources(self) -> Sources | None:
        """The same years as `simulate` draws, if they are a sum of independent sources."""
        return None

    def history(self) -> Block | None:
        """The years that happened, if it has any."""
        return None


def _extremes(source: Source) -> list[Extremes]:
    most = int(source.events.claims[-1]) if source.events else 1
    if not (source.count.moment(1) and source.scale and source.cap and most):
        return []

    def placed(extremes: Extremes, amount: Array) -> Extremes:
        """In the source's band, with each row an event of its own."""
        rows = np.arange(len(amount))
        losses = replace(
            extremes.losses,
            amount=amount,
            band=np.full_like(rows, source.band or 0),
            claims=np.full_like(rows, most) if source.events else None,
            event=rows,
            hour=np.multiply(rows, 1e4, dtype=float),
            labels={name: np.full_like(rows, code) for name, code in source.labels.items()},
        )
        return replace(extremes, losses=losses)

    index = math.inf if source.cap < math.inf else source.size.tail_index()
    huge = Extremes.huge_claims(np.array([index]))
    many = Extremes.very_many_claims(source.count, source.size)
    return [placed(each, each.losses.amount) for each in huge] + [
        placed(each, np.minimum(source.scale * each.losses.amount, source.cap)) for each in many
    ]


NamedPortfolio = Annotated[Named[Portfolio], Reference("portfolios")]
