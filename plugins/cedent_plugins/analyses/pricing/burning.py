"""The burning cost: restated years put through a programme, and then developed."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from cedent.arrays import Array, Integers
from cedent.engine.cession import Cession
from cedent.engine.losses import Block, Losses
from cedent.engine.placement import Placement
from cedent.engine.reinsured import Recoveries, Reinsured
from cedent.kinds.treaty import Programme
from cedent.outcomes.estimate import Estimate
from cedent.outcomes.groups import sum_by_group
from cedent.outcomes.history import History
from cedent.outcomes.outcome import Function, Outcome
from cedent_plugins.analyses.pricing.claims import as_if_claims
from cedent_plugins.analyses.pricing.restating import Restated


@dataclass(frozen=True, eq=False)
class Weighing:
    """How much each year counts, and how much it can tell."""

    weights: Array
    """They add up to 1."""
    sizes: Array
    """Each year's developed volume, where the coming year's is 1."""

    @property
    def effective_years(self) -> float:
        """So many whole years like the coming one would give a mean as precise as this one."""
        return float(1 / np.sum(self.weights**2 / self.sizes))

    def mean(self, values: Array) -> Estimate:
        """As in the Bühlmann-Straub model, a year's variance is in inverse ratio to its size."""
        apart = values - np.average(values, weights=self.sizes)
        noise = apart * np.sqrt(self.sizes / max(len(values) - 1, 1) / self.effective_years)
        return Estimate(float(self.weights @ values), sum_by_group(noise * (np.ptp(values) > 0)))


class AsIfYears(Outcome):
    """A figure of each past year, as if it were the coming one."""

    def __init__(self, values: Array, tail_index: float, weighing: Weighing) -> None:
        self.values, self.tail_index, self.weighing = values, tail_index, weighing

    def _expectation(self, function: Function, growth: float) -> Estimate:
        return self.weighing.mean(np.asarray(function(self.values), dtype=float))

    def quantile(self, level: float) -> Estimate:
        """Its error and its cautions are those of so many years of equal weight."""
        values, chances = self.masses()
        value = values[np.searchsorted(np.cumsum(chances)[:-1], level - 1e-12)]
        return replace(History(self.values).quantile(level), value=float(value))

    def distorted_mean(self, distortion: Callable[[Array], Array], power: float = 1) -> Estimate:
        values, chances = self.masses()
        survival = np.append(np.cumsum(chances[::-1])[::-1], 0).clip(max=1)
        weights = -np.diff(distortion(survival))
        # A year's influence is the distortion's slope, integrated up to that year's value.
        influence = np.cumsum(np.diff(values, prepend=values[0]) * weights / chances)
        noise = self.weighing.mean(influence[np.searchsorted(values, self.values)])
        return replace(noise, value=float(values @ weights))

    def map(self, function: Function, tail_index: float) -> "AsIfYears":
        return AsIfYears(np.asarray(function(self.values), dtype=float), tail_index, self.weighing)

    def masses(self) -> tuple[Array, Array]:
        order = np.argsort(self.values)
        return self.values[order], self.weighing.weights[order]


@dataclass(frozen=True, eq=False)
class Burn:
    """One layer's history. Its arrays go by year."""

    recoveries: Recoveries
    weighing: Weighing
    claims: Integers
    """How many reach it; for a cover on events or on the year, how many of those."""
    covered: Array
    """Of the trended claims, for 100% of the layer and before its annual terms."""
    development: Array
    as_if: Array
    """What it would pay of such a total, for the part placed."""
    unscaled: Array
    """What it would pay of the trended claims as they stand."""
    deepest: float
    """The most that it covers of any one claim or event or, if it is on the year, that it pays."""
    expenses: Array
    """The part of `as_if` that is claims expenses shared pro rata."""
    reaching: Mapping[str, NDArray[np.generic]]
    """The columns of the claims or events that reach it. A cover on the year has none."""

    @property
    def cession(self) -> Cession:
        return self.recoveries.cession

    @property
    def factors(self) -> Array:
        """What takes a year's total to its ultimate, at the coming year's volume."""
        return 1 / self.weighing.sizes

    def mean_of(self, chosen: NDArray[np.bool_]) -> float:
        return float(np.average(self.as_if[chosen], weights=self.weighing.weights[chosen]))


@dataclass(frozen=True, eq=False)
class _Scaled(Cession):
    """It covers a multiple of each loss, by its year. Each loss keeps its date and its expenses."""

    factors: Array = field(kw_only=True)

    def cede(self, losses: Losses) -> Array:
        return super().cede(losses) * self.factors[losses.year]


def _scaled_readings(seen: Mapping[Cession, Losses], factors: Array) -> Iterator[Array]:
    """A reading has met the annual terms, so it must be taken again, and cannot be multiplied."""
    for cession, losses in seen.items():
        placed = {each.name: getattr(cession, each.name) for each in fields(cession)}
        yield from _Scaled(**placed, factors=factors).read(losses)


def is_layer(cession: Cession) -> bool:
    return cession.share is None


def burns(
    past: Restated, programme: Programme, premium: float, subjects: Mapping[str, float]
) -> Iterator[Burn]:
    """Each layer's, for a coming year with this gross premium and these subject premiums.

    Terms on a claim or an event meet the trended claims. Annual terms and reinstatements meet the
    year's total only when it is developed and scaled, so that no year pays beyond its cover.
    """
    losses = replace(past.losses, exposure=replace(past.losses.exposure, premium=premium))
    placement, block = Placement(programme, losses.exposure, subjects), Block.of(losses)
    head = placement.cover(block)
    plain = placement.settle(block.totals, head)
    earlier = (Placement(programme[:n], losses.exposure, subjects) for n in range(len(programme)))
    left = [each.leaves(losses) for each in earlier]
    seen = {each: net for net, stage in zip(left, placement.stages, strict=True) for each in stage}
    totals = head[: len(head) - sum(len(each.readings) for each in seen)]
    for place, cession in enumerate(seen):
        if not is_layer(cession):
            continue
        development = past.development(cession.name)
        sizes = past.volume / development / premium
        weights = sizes if past.terms.projection == "cape_cod" else past.volume
        weighing = Weighing(weights / weights.sum(), sizes)
        columns = [*(each / sizes for each in totals), *_scaled_readings(seen, 1 / sizes)]
        scaled = placement.apply(block.totals / sizes, columns)
        as_if, reaching = scaled.paid[place], {}
        if cession.own_level == "years":
            counts, deepest = (as_if > 0).astype(np.int64), as_if.max()
        else:
            rows = cession.covered_rows(seen[cession])
            counts = np.bincount(rows.year[rows.amount > 0], minlength=rows.years)
            deepest = rows.amount.max(initial=0) / cession.scale
            reaching = as_if_claims(past, cession, seen[cession])
        reinsured = Reinsured.of(placement, scaled, (), partial(AsIfYears, weighing=weighing))
        yield Burn(
            reinsured.treaties[place],
            weighing,
            counts,
            plain.covered[place],
            development,
            as_if,
            plain.paid[place],
            float(deepest),
            (as_if - cession.pay(scaled.covered[place])) * ("expenses" in cession.readings),
            reaching,
        )
