"""A programme's outcomes, and how heavy the tail of each is."""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Protocol

import numpy as np

from cedent._data.losses import Block
from cedent.arrays import Array
from cedent.kinds._programme.account import Account, Place, TreatyYears
from cedent.kinds._programme.cession import Cession
from cedent.kinds._programme.gauges import Gauge
from cedent.kinds._programme.placement import Placement, Settlement
from cedent.kinds._programme.unseen import UnseenYears
from cedent.kinds._programme.variable_terms import CentredOnNet, WithTerms
from cedent.kinds.portfolio import Extremes
from cedent.outcomes._unseen import Unseen
from cedent.outcomes.condensed import Condensed
from cedent.outcomes.joined import Joined
from cedent.outcomes.outcome import LeftOut, Outcome
from cedent.outcomes.sample import Sample
from cedent.outcomes.weighted import WeightedSample

_RANDOM_ROWS = 1 << 16


@dataclass(frozen=True, eq=False)
class Recoveries:
    """One cession's year: what it covers before annual terms, and what it pays."""

    cession: Cession
    covered: Outcome
    paid: Outcome

    def account(self) -> Account | None:
        """Its expected premiums and commission, if it has a premium. It may raise `LeftOut`."""
        return self._account if self.cession.is_priced else None

    @cached_property
    def _account(self) -> Account:
        return Account.of(self.cession, self.covered, self.paid)

    @property
    def years(self) -> TreatyYears:
        """Any other figure of its years, such as its discounted recoveries."""
        return TreatyYears(self.cession, self.covered)


class YearFigure(Protocol):
    """A hashable figure of each year, from its net loss and some treaties' covered totals."""

    @property
    def reads(self) -> tuple[int, ...]:
        """The places of the treaties whose covered totals it reads."""

    @property
    def rising(self) -> bool:
        """Whether it never falls as the net loss or one of those totals grows."""

    def __call__(self, net: Array, covered: Sequence[Array]) -> Array: ...


@dataclass(frozen=True, eq=False)
class Reinsured:
    """A portfolio's annual loss under one programme."""

    ceded: Outcome
    net: Outcome
    treaties: list[Recoveries]
    joint: Callable[[YearFigure, float], Outcome] | None = None
    """Gives such a figure's outcome, with its tail index, if the method knows the joint law."""

    def __post_init__(self) -> None:
        for each, place in zip(self.treaties, self._places, strict=True):
            if place.readings and self.joint:
                TreatyYears.link(each.covered, place, partial(_alone, self.joint, self.net))

    @cached_property
    def _places(self) -> list[Place]:
        """Readings are counted from the end, so they stay in place when gauges come and go."""
        at = itertools.count(-sum(len(each.cession.readings) for each in self.treaties))
        return [
            Place(number, tuple((reading, next(at)) for reading in each.cession.readings))
            for number, each in enumerate(self.treaties)
        ]

    def columns(self) -> list[Recoveries]:
        """Its treaties, then their readings, and then its gauges."""
        own = [each for each in self.treaties if not isinstance(each.cession.treaty, Gauge)]
        return own + self.readings() + self.treaties[len(own) :]

    def readings(self) -> list[Recoveries]:
        """Those of its treaties in order, each as a covered total, for whatever joins years."""
        return [
            replace(each, covered=each.years.reading(reading))
            for each in self.treaties
            for reading in each.cession.readings
        ]

    def in_sequence(self) -> "Reinsured":
        """The same, for years that followed each other, so that deficits carry over."""
        treaties = [
            replace(each, cession=replace(each.cession, in_sequence=True))
            if each.cession.carries_deficit
            else each
            for each in self.treaties
        ]
        return replace(self, treaties=treaties)

    @classmethod
    def of(
        cls,
        placement: Placement,
        years: Settlement,
        extremes: Sequence[Extremes],
        outcome: Callable[[Array, float], Outcome],
    ) -> "Reinsured":
        """From each year's figures; `outcome` takes an array of them and its tail index."""
        tails = Tails.of(placement, extremes)
        treaties = [
            Recoveries(
                cession,
                outcome(years.covered[i], tails.covered[i]),
                outcome(years.paid[i], tails.paid[i]),
            )
            for i, cession in enumerate(placement.cessions)
        ]
        return cls(
            outcome(years.ceded, tails.ceded),
            outcome(years.net, tails.net),
            treaties,
            lambda figure, tail_index: outcome(figure(years.net, years.covered), tail_index),
        )

    @classmethod
    def on_totals(
        cls,
        placement: Placement,
        totals: Joined,
        head: Sequence[Array] = (),
        extremes: Sequence[Extremes] = (),
    ) -> "Reinsured":
        """From annual totals, such as those of joined parts.

        If some treaties look inside a year, give what they cover, and the book's extreme years.
        """
        years = placement.settle(totals.values, head)
        if head:
            unseen = UnseenYears.of(placement, totals.values, years, totals.years, None)
        else:
            extremes = Extremes.huge_claims(np.array([totals.tail_index]))
            unseen = UnseenYears.of_totals(placement, totals.values, totals._unseen)
        return cls.of(placement, years, extremes, Joined)._allowing_for(unseen)

    def _allowing_for(self, unseen: UnseenYears) -> "Reinsured":
        """These simulated outcomes, with errors that allow for the years that the run lacks."""
        years, joint = unseen.settled, self.joint
        assert joint
        allow_for(self.ceded, unseen.figure(years.ceded))
        allow_for(self.net, unseen.figure(years.net))
        for each, covered, paid in zip(self.treaties, years.covered, years.paid, strict=False):
            allow_for(each.covered, unseen.figure(covered))
            allow_for(each.paid, unseen.figure(paid))

        def with_unseen(figure: YearFigure, tail_index: float) -> Outcome:
            rare = unseen.figure(figure(years.net, years.covered))
            return allow_for(joint(figure, tail_index), rare)

        return replace(self, joint=with_unseen)

    def net_with_terms(self) -> Outcome:
        """Net loss + V − E[V], where V is the year's further premiums less its commissions.

        It is `net` itself if V is the same in every year. Its figures may raise `LeftOut`.
        """
        varying = {
            place: account
            for place, each in enumerate(self.treaties)
            if each.cession.has_variable_terms and (account := each.account())
            if account.premium.value or each.cession.swing
        }
        if not varying:
            return self.net
        terms = self._terms({place: account.initial.value for place, account in varying.items()})
        return CentredOnNet(self.net, terms, list(varying.values()), self._joined)

    def outgo(self, premiums: Mapping[int, float]) -> Outcome:
        """Net loss + V of the treaties at these places, given their initial premiums."""
        if not premiums:
            return self.net
        certain = sum((terms := self._terms(premiums)).without_loss)
        return self._joined(terms).map(lambda x: x + certain, self.net.tail_index)

    def _terms(self, premiums: Mapping[int, float]) -> WithTerms:
        cessions = tuple(self.treaties[place].cession for place in premiums)
        places = tuple(self._places[place] for place in premiums)
        return WithTerms(places, cessions, tuple(premiums.values()))

    def _joined(self, figure: YearFigure) -> Outcome:
        if self.joint is None:
            raise LeftOut("this method gives no joint law of the treaties' years; use monte_carlo")
        return self.joint(figure, self.net.tail_index)


def _alone(
    joint: Callable[[YearFigure, float], Outcome], net: Outcome, figure: YearFigure, index: float
) -> Outcome:
    """A figure of one treaty. Joined years would lend it the far tail of the net loss."""
    outcome = joint(figure, index)
    is_lent = getattr(outcome, "_unseen", None) is getattr(net, "_unseen", None)
    return allow_for(outcome, None) if is_lent else outcome


def allow_for(outcome: Outcome, unseen: Unseen | None) -> Outcome:
    """Tell a new outcome of simulated years what the run has not seen."""
    if isinstance(outcome, Sample | WeightedSample | Condensed):
        outcome._unseen = unseen
    return outcome


@dataclass(frozen=True)
class Tails:
    """The tail index of each figure of a settlement. A limit cuts a tail; a share does not."""

    covered: list[float]
    paid: list[float]
    ceded: float
    net: float

    @classmethod
    def of(cls, placement: Placement, extremes: Sequence[Extremes]) -> "Tails":
        count = len(placement.cessions)
        indices = [math.inf] * (2 * count + 2)
        for extreme in extremes:
            losses = extreme.losses
            # Where a treaty is random, each figure is taken at its worst in many tries.
            is_random = any(cession.draws for cession in placement.cessions)
            tries = max(_RANDOM_ROWS // len(losses.amount), 1) if is_random else 1
            if tries > 1:
                losses = losses.of_years(np.tile(np.arange(losses.years), tries))
            block = Block.of(losses)
            years = placement.settle(block.totals, placement.cover(block))
            for i, tried in enumerate(
                [*years.covered[:count], *years.paid, years.ceded, years.net]
            ):
                figure = tried.reshape(tries, -1).max(axis=0)
                grows = figure[1::2] - figure[::2] > 1e-9 * block.totals[: len(figure) : 2]
                indices[i] = float(np.min(extreme.tail_indices[grows], initial=indices[i]))
        return cls(indices[:count], indices[count:-2], *indices[-2:])


def gross_tail_index(extremes: Sequence[Extremes]) -> float:
    return min((float(extreme.tail_indices.min()) for extreme in extremes), default=math.inf)
