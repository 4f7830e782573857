"""The terms of a life catastrophe portfolio."""

import math
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field

from cedent.arrays import Array, Integers
from cedent.engine.losses import Block, Exposure, Feature, Level, Losses, offsets_of
from cedent.errors import SpecError
from cedent.fields import Limit, Number, Positive, Share
from cedent.kernels import Stream, sum_by_year
from cedent.kinds.distribution import Frequency
from cedent.kinds.portfolio import MOST_ROWS_PER_BLOCK, Extremes, Portfolio, Source, Sources
from cedent.model import derived, scope_of
from cedent_plugins.distributions.mbbefd import ClaimAmount
from cedent_plugins.distributions.weibull import Exponential
from cedent_plugins.portfolios._tails import huge_claims, very_many_claims
from cedent_plugins.portfolios.life_catastrophe.amounts import Amounts
from cedent_plugins.portfolios.life_catastrophe.event_sizes import MOST_DEATHS, EventSizes
from cedent_plugins.portfolios.life_catastrophe.insured import InsuredDeaths


class LifeCatastrophe(Portfolio):
    """A life insurer's claims from events that each kill several people.

    Of an event's X deaths, Binomial(X, p) are insured, where p is drawn for each event from
    Beta(dq, d(1 - q)), with q the market share and d = theta ln X.

    Example:
        type: life_catastrophe
        frequency: {type: poisson, mean: 13}
        deaths: {type: discrete_generalized_pareto, threshold: 4, scale: 3.8451, shape: 0.2166}
        market_share: 10%
        theta: 0.1
        severity: {type: exponential, mean: 1}
    """

    frequency: Frequency
    """The number of events in a year."""
    deaths: Frequency
    """The number of people that each kills, insured or not."""
    market_share: Annotated[Share, Field(gt=0)]
    """The part of the population that is insured here."""
    theta: Annotated[Number, Field(ge=1e-9, le=1e6)]
    """Near 0, all of an event's dead are insured or none; when large, each is so by chance."""
    severity: ClaimAmount = Field(default_factory=lambda: Exponential(mean=1))
    """The sum at risk on one life. By default exponential, in units of its mean."""
    retention_per_life: Limit = math.inf
    """The most that one life costs. Every figure, gross ones too, is net of this."""
    premium: Positive | None = None
    """The year's gross premium."""

    @derived
    def _insured(self) -> InsuredDeaths:
        return InsuredDeaths(self.market_share, self.theta)

    @derived
    def _amounts(self) -> Amounts:
        return Amounts(self.severity, self.retention_per_life)

    def rows_per_year(self) -> float:
        deaths = float(self.deaths.limited_mean(np.array([1e6]))[0])  # the mean may be infinite
        return self.frequency.moment(1) * max(1, self.market_share * deaths)

    def exposure(self) -> Exposure:
        return Exposure(premium=self.premium)

    def features(self) -> frozenset[Feature]:
        return super().features() | {"events"}

    def simulate(self, stream: Stream, years: int, level: Level) -> Block:
        claims, offsets = self._events(stream, years)
        amount = self._amounts.of_events(stream.spawn("amounts"), claims, offsets)
        totals, event = sum_by_year(amount, offsets), np.arange(len(claims))
        if level != "claims":
            return Block(totals, Losses(amount, offsets, claims=claims, event=event))
        lives = self._amounts.of_lives(stream.spawn("amounts"), claims, offsets)
        return Block(totals, Losses(lives, offsets_of(claims)[offsets], event=event.repeat(claims)))

    def _events(self, stream: Stream, years: int) -> tuple[Integers, Integers]:
        """The claims of each event that has any, and each year's offset among them."""
        counts = self.frequency.sample_years(stream, np.arange(years + 1))
        if counts.sum() > MOST_ROWS_PER_BLOCK:
            problem = f"a year has {counts.max():,.0f} events, too many to hold; lighten its tail"
            raise SpecError(self.frequency.fault(problem))
        offsets = offsets_of(counts)
        deaths = np.minimum(self.deaths.sample_years(stream, offsets), MOST_DEATHS)
        events, claims = self._insured.draw(stream, deaths)
        return claims, np.searchsorted(events, offsets)

    def sources(self) -> Sources | None:
        return Sources((self._source,)) if self.deaths.independent_draws() else None

    @derived
    def _source(self) -> Source:
        events = EventSizes(self.deaths, self._insured)
        return Source(self.frequency, self.severity, cap=self.retention_per_life, events=events)

    def extremes(self) -> list[Extremes]:
        most = self.deaths.upper_quantile(np.array([1e-12])).clip(max=MOST_DEATHS)
        if not (self.frequency.moment(1) and most[0]):
            return []
        return [*self._huge_claim(most), *self._vast_event(), *self._very_many_events(most)]

    def _huge_claim(self, deaths: Array) -> list[Extremes]:
        index = math.inf if self.retention_per_life < math.inf else self.severity.tail_index()
        claims, event = deaths.repeat(2).astype(np.int64), np.zeros(2, dtype=np.int64)
        return [
            replace(each, losses=replace(each.losses, claims=claims, event=event))
            for each in huge_claims(np.array([index]))
        ]

    def _vast_event(self) -> list[Extremes]:
        """It has over a million claims, so the points of a sweep share the last one made."""
        cache, terms = scope_of(self).cache, (self.deaths, self.severity, self.retention_per_life)
        made_for, found = cache.get(LifeCatastrophe, (None, []))
        if made_for == terms:
            return found
        found = []
        for each in very_many_claims(self.deaths, self.severity):
            amount = np.minimum(each.losses.amount, self.retention_per_life)
            # One claim, the same in both years, takes the event beyond any limit.
            starts = each.losses.offsets[:-1]
            amount[starts] = 1000 * amount[: starts[1]].sum()
            event = np.zeros(len(amount), dtype=np.int64)
            found.append(replace(each, losses=replace(each.losses, amount=amount, event=event)))
        cache[LifeCatastrophe] = terms, found
        return found

    def _very_many_events(self, deaths: Array) -> list[Extremes]:
        found = []
        for each in very_many_claims(self.frequency, self.severity):
            amount = np.minimum(each.losses.amount, self.retention_per_life)
            event = np.arange(len(amount)) // int(min(deaths[0], 1 << 12))
            found.append(replace(each, losses=replace(each.losses, amount=amount, event=event)))
        return found
