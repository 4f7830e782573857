"""The net loss together with the further premiums and the commissions of the same year."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cedent.arrays import Array
from cedent.kinds._programme.account import Account, Place
from cedent.kinds._programme.cession import Cession
from cedent.kinds._programme.placed import PROBES, Readings
from cedent.outcomes.estimate import Estimate
from cedent.outcomes.outcome import Function, LeftOut, Outcome


@dataclass(frozen=True)
class WithTerms:
    """A year's net loss, plus what some treaties' terms cost beyond a year without loss."""

    places: tuple[Place, ...]
    cessions: tuple[Cession, ...]
    premiums: tuple[float, ...]

    @property
    def reads(self) -> tuple[int, ...]:
        return tuple(place.covered for place in self.places)

    def __call__(self, net: Array, covered: Sequence[Array]) -> Array:
        return sum((self.extra(i, *x.pick(covered)) for i, x in enumerate(self.places)), net)

    def extra(self, i: int, covered: Array, taken: Readings) -> Array:
        terms = self.cessions[i].variable_terms(covered, self.premiums[i], taken)
        return terms - self.without_loss[i]

    @cached_property
    def without_loss(self) -> list[float]:
        pairs = zip(self.cessions, self.premiums, strict=True)
        return [float(each.variable_terms(np.zeros(1), premium)[0]) for each, premium in pairs]

    @property
    def rising(self) -> bool:
        sizes = (
            x.swing[1] if x.swing else p for x, p in zip(self.cessions, self.premiums, strict=True)
        )
        steps = (np.diff(self.extra(i, PROBES, {})) / (size or 1) for i, size in enumerate(sizes))
        return all(each.min() > -1e-9 for each in steps)

    def repriced(self, i: int, premium: float) -> "WithTerms":
        return replace(self, premiums=(*self.premiums[:i], premium, *self.premiums[i + 1 :]))


class CentredOnNet(Outcome):
    """Net loss + V − E[V], where V is the year's further premiums less its commissions.

    Its figures carry the errors of E[V], and of any initial premium that is itself an estimate.
    """

    def __init__(
        self,
        net: Outcome,
        terms: WithTerms,
        accounts: Sequence[Account],
        joint: Callable[[WithTerms], Outcome],
    ) -> None:
        self._net, self._terms, self._accounts, self._joint = net, terms, accounts, joint
        self.tail_index = net.tail_index

    @cached_property
    def _uncentred(self) -> Outcome:
        if not all(map(math.isfinite, self._terms.premiums)):
            raise LeftOut("a treaty's premium is infinite; give the treaty a limit")
        return self._joint(self._terms)

    @cached_property
    def _shift(self) -> Estimate:
        expected = (each.variable_terms for each in self._accounts)
        shift = math.fsum(self._terms.without_loss) - sum(expected, Estimate(0.0))
        # V grows with the premium, so a grid's error in that moves no year by more than this.
        slack = sum(
            price.tolerance / price.value * np.abs(self._terms.extra(i, PROBES, {})).max()
            for i, price in enumerate(each.initial for each in self._accounts)
            if price.tolerance and price.value
        )
        return shift + Estimate(0.0, tolerance=float(slack))

    @cached_property
    def _repriced(self) -> list[tuple[Outcome, Estimate]]:
        """For each simulated premium, the outcome with it one error higher, and its unit noise."""
        found = []
        for i, account in enumerate(self._accounts):
            noise = Estimate(0.0, account.initial.noise)
            if step := noise.error:
                dearer = self._terms.repriced(i, account.initial.value + step)
                found.append((self._joint(dearer), noise / step))
        return found

    def _figure(self, of: Callable[[Outcome], Estimate]) -> Estimate:
        """A figure before the shift. The delta method adds the premiums' sampling errors."""
        figure = of(self._uncentred)
        self.notes = self._uncentred.notes
        slopes = ((of(outcome).value - figure.value, noise) for outcome, noise in self._repriced)
        return Estimate.linear(figure.value, (1, figure), *slopes)

    def mean(self) -> Estimate:
        return self._net.mean()

    def variance(self) -> Estimate:
        return self._figure(lambda outcome: outcome.variance())

    def quantile(self, level: float) -> Estimate:
        return self._figure(lambda outcome: outcome.quantile(level)) + self._shift

    def shortfall(self, level: float) -> Estimate:
        return self._figure(lambda outcome: outcome.shortfall(level)) + self._shift

    def distorted_mean(self, distortion: Callable[[Array], Array], power: float = 1) -> Estimate:
        return self._figure(lambda each: each.distorted_mean(distortion, power)) + self._shift

    def _expectation(self, function: Function, growth: float) -> Estimate:
        def at(shift: float) -> Callable[[Outcome], Estimate]:
            return lambda outcome: outcome.expectation(lambda x: function(x + shift), growth)

        shift, figure = self._shift, self._figure(at(self._shift.value))
        if not shift.error or not math.isfinite(figure.value):
            return figure
        slope = (at(shift.value + shift.error)(self._uncentred).value - figure.value) / shift.error
        return Estimate.linear(figure.value, (1, figure), (slope, shift))

    def map(self, function: Function, tail_index: float) -> Outcome:
        uncentred, shift = self._uncentred, self._shift.value
        return uncentred.map(lambda x: function(x + shift), tail_index)

    def masses(self) -> tuple[Array, Array]:
        values, probabilities = self._uncentred.masses()
        return values + self._shift.value, probabilities
