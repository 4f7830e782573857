"""The years that a run of a portfolio is too short to see, passed through a programme."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cedent import kernels
from cedent._data.losses import Block, Exposure, Losses
from cedent.arrays import Array
from cedent.kinds._programme.gauges import Gauge
from cedent.kinds._programme.placement import Placement, Settlement
from cedent.kinds.catalogued_portfolio import CataloguedPortfolio
from cedent.kinds.portfolio import HUGE, Portfolio
from cedent.outcomes._unseen import DEPTHS, EXPECTED, FIRST_YEARS, Unseen, extrapolated

_MOST_SOURCES = 500


@dataclass(frozen=True, eq=False)
class RareClaims:
    """A portfolio's largest claims, of which a run expects one in all, each alone in its year."""

    losses: Losses
    chances: Array

    @classmethod
    def of(cls, portfolio: Portfolio, years: float) -> "RareClaims | None":
        """None unless the portfolio gives its sources, and they are few enough to ask."""
        if isinstance(portfolio, CataloguedPortfolio):  # A table bounds its losses.
            return None
        sums = portfolio.exposure().sum_insured
        if sums is not None and len(sums) > _MOST_SOURCES:
            return None
        if not (sources := portfolio.sources()) or len(sources.random) > _MOST_SOURCES:
            return None
        rungs = []
        for source in sources.random:
            claims = years * source.count.moment(1)
            if source.events:
                claims *= source.events.mean_claims()
            if (held := (beyond := kernels.exp(-DEPTHS)) < claims).any():
                sizes = source.scale * source.size.upper_quantile(beyond[held] / claims)
                bands = np.full(len(sizes), source.band or 0)
                rungs.append((sizes.clip(0, min(source.cap, HUGE)), EXPECTED[held], bands))
        if not rungs:
            return None
        amount, expected, band = map(np.concatenate, zip(*rungs, strict=True))
        order = np.argsort(-amount, kind="stable")
        kept = order[np.cumsum(expected[order]) <= 1 + 1e-9][::-1]
        losses = Losses(
            amount[kept],
            np.arange(len(kept) + 1),
            band=None if sources.random[0].band is None else band[kept],
            event=np.zeros(len(kept), dtype=np.int64),
            hour=np.zeros(len(kept)),
        )
        return cls(losses, expected[kept] / years)


@dataclass(frozen=True, eq=False)
class UnseenYears:
    """An ordinary simulated year, and ladders of far worse ones, under one programme.

    One ladder adds each rare claim to the ordinary year. The others follow the worst simulated
    years further out, since annual terms can also be passed by many claims of ordinary size.
    """

    settled: Settlement
    ladders: tuple[Array, ...]

    @classmethod
    def of(
        cls,
        placement: Placement,
        gross: Array,
        seen: Settlement,
        years: int,
        claims: RareClaims | None,
    ) -> "UnseenYears":
        """For a run of so many years, from its first ones."""
        table = [gross, *placement.head_of(seen)]
        first = np.argsort(gross[:255], kind="stable")
        ordinary = np.array([[column[first[len(first) // 2]]] for column in table])
        rungs, ladders = [ordinary], []
        largest = _largest_events(placement)
        if claims:
            block = Block.of(claims.losses)
            rare = np.array([block.totals, *placement.cover(block)])
            rungs.append(ordinary + rare)
            for row in largest:
                rungs[-1][row] = np.maximum(ordinary[row], rare[row])
            ladders.append(claims.chances)
        for totals in _annual_totals(placement, gross, seen, claims is not None):
            if found := extrapolated(totals, years):
                worst, levels = found
                means = np.array([[column[worst].mean()] for column in table])
                rungs.append(means * (levels / totals[worst].mean()))
                for row, gauge in largest.items():
                    if gauge.of not in ("gross", "net"):
                        rungs[-1][row] = np.minimum(rungs[-1][row], _ceiling(table[row]))
                ladders.append(EXPECTED / years)
        whole, *head = np.concatenate(rungs, axis=1)
        return cls(placement.apply(whole, head), tuple(ladders))

    @classmethod
    def of_totals(cls, placement: Placement, totals: Array, known: Unseen | None) -> "UnseenYears":
        """For treaties on annual totals, some of whose unseen years may be known already."""
        own = unseen_gross(totals, len(totals), None)
        if known:
            own = Unseen(np.append(known.values, own.values[1:]), known.ladders + own.ladders)
        return cls(placement.apply(own.values, []), own.ladders)

    def figure(self, values: Array) -> Unseen:
        """A figure that has these values in the settled years."""
        return Unseen(values, self.ladders)


def unseen_gross(gross: Array, years: int, claims: RareClaims | None) -> Unseen:
    """Those of the gross loss, from a run's first years."""
    bare, first = Placement((), Exposure()), gross[:FIRST_YEARS]
    unseen = UnseenYears.of(bare, first, Settlement([], [], 0 * first, first), years, claims)
    return unseen.figure(unseen.settled.net)


def _largest_events(placement: Placement) -> dict[int, Gauge]:
    """The gauges that do not add up over a year, by their place after the gross total."""
    treaties = (cession.treaty for cession in placement.cessions)
    return {
        row: each
        for row, each in enumerate(treaties, 1)
        if isinstance(each, Gauge) and each.statistic == "largest"
    }


def _ceiling(recoveries: Array) -> float:
    """The most recovered of one event, if several years reach it, as they do a limit."""
    most = float(recoveries.max())
    return most if np.count_nonzero(recoveries >= most * (1 - 1e-9)) > 1 else np.inf


def _annual_totals(
    placement: Placement, gross: Array, seen: Settlement, knows_claims: bool
) -> Iterator[Array]:
    """Those that the treaties' terms act on, and the gross where no other ladder stands for it."""
    if not (knows_claims and placement.columns):
        yield gross
    for cession, covered in zip(placement.cessions, seen.covered, strict=False):
        if cession.shown.acts_on_totals:
            yield covered
