"""What one claim costs on each row of a profile, under the policy's deductible and limit."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cedent.arrays import Array, Integers
from cedent.kernels import Stream
from cedent.kinds.distribution import Distribution, Sampler
from cedent.kinds.portfolio import Source
from cedent_plugins._maths.truncated import WORTH_REJECTING, Excess


@dataclass(frozen=True, eq=False)
class PolicyClaims:
    """A claim costs min(scale × X - deductible, cap), given that this is above zero.

    X is a draw from the row's severity. A loss within a deductible is no claim.
    """

    severities: list[Distribution]
    which: Integers
    """Each row's place among the severities."""
    scale: Array | None
    """What a draw is multiplied by, as where it is a damage ratio."""
    cap: Array | None
    deductible: Array | None = None

    def take(self, rows: Integers | slice) -> "PolicyClaims":
        terms = (None if x is None else x[rows] for x in (self.scale, self.cap, self.deductible))
        return PolicyClaims(self.severities, self.which[rows], *terms)

    def by_severity(self) -> Iterator[tuple[Distribution, Integers]]:
        """Each severity, and its rows."""
        groups = self._groups if self.severities else []
        return ((self.severities[self.which[rows[0]]], rows) for rows in groups)

    @cached_property
    def _groups(self) -> list[Integers]:
        return _grouped(self.which)

    def draw_for(self, paid: Array | float) -> Array:
        """On each row, the draw at which a claim would cost this much if it had no cap."""
        size = paid if self.deductible is None else paid + self.deductible
        return np.broadcast_to(size if self.scale is None else size / self.scale, len(self.which))

    def _each(self, method: str, x: Array) -> Array:
        if len(self.severities) == 1 and len(x):
            return getattr(self.severities[0], method)(x)
        values = np.ones(len(x))
        for severity, rows in self.by_severity():
            values[rows] = getattr(severity, method)(x[rows])
        return values

    @cached_property
    def reaching(self) -> Array:
        """The chance that a loss from the ground up is a claim."""
        if self.deductible is None:
            return np.ones(len(self.which))
        return np.where(self.deductible > 0, self._each("survival", self.draw_for(0.0)), 1)

    @cached_property
    def _within_deductible(self) -> Array:
        return self._each("limited_mean", self.draw_for(0.0))

    def limited_means(self, limit: Array | float) -> Array:
        """The mean of a claim's cost up to a limit, which may be infinite."""
        limit = limit if self.cap is None else np.minimum(limit, self.cap)
        means = self._each("limited_mean", self.draw_for(limit))
        if self.deductible is not None:
            means = np.maximum(means - self._within_deductible, 0)
            means = np.divide(means, self.reaching, out=0 * self.reaching, where=self.reaching > 0)
        return means if self.scale is None else self.scale * means

    def survivals(self, paid: Array | float) -> Array:
        """The chance that a claim costs more than this."""
        chance = self._each("survival", self.draw_for(paid))
        if self.deductible is not None:
            chance = np.divide(chance, self.reaching, out=0 * chance, where=self.reaching > 0)
        return chance if self.cap is None else chance * (paid < self.cap)

    @cached_property
    def means(self) -> Array:
        # A damage ratio never passes a cap that is its own scale.
        if self.deductible is not None or not (self.cap is None or self.cap is self.scale):
            return self.limited_means(math.inf)
        whole = np.array([severity.moment(1) for severity in self.severities] or [1.0])[self.which]
        return whole if self.scale is None else self.scale * whole

    def source(self, count: Distribution, row: int) -> Source:
        """So many claims of a row, as exact methods see them."""
        size = self.severities[self.which[row]]
        scale = 1.0 if self.scale is None else float(self.scale[row])
        if self.deductible is not None and self.deductible[row]:
            size = Excess.over(float(self.deductible[row]) / scale, size)
        cap = math.inf if self.cap is None else float(self.cap[row])
        return Source(count, size, row, scale, cap)

    @cached_property
    def sampler(self) -> Sampler:
        severities = self.severities
        return type(severities[0]).sampler(severities) if severities else Distribution.sampler([])

    def draw(self, stream: Stream, rows: Integers) -> Array:
        """The cost of one claim on each of these rows."""
        amount = self.sampler(stream, self.which.take(rows))
        if self.deductible is not None:
            self._redraw_small(stream, rows, amount)
        if self.scale is not None:
            amount *= self.scale.take(rows)
        if self.deductible is not None:
            amount = np.maximum(amount - self.deductible.take(rows), 0)
        if self.cap is not None:
            np.minimum(amount, self.cap.take(rows), out=amount)
        return amount

    @cached_property
    def _floors(self) -> Array:
        return np.where(self.reaching < 1, self.draw_for(0.0), -math.inf)

    def _redraw_small(self, stream: Stream, rows: Integers, draws: Array) -> None:
        """Replace the draws within a deductible: by rejection, or by inversion if most are."""
        waiting = np.flatnonzero(draws <= self._floors.take(rows))
        is_rare = self.reaching[rows[waiting]] < WORTH_REJECTING
        rare, waiting = waiting[is_rare], waiting[~is_rare]
        while len(waiting):
            draws[waiting] = tries = self.sampler(stream, self.which[rows[waiting]])
            waiting = waiting[tries <= self._floors[rows[waiting]]]
        chances = stream.uniform(len(rare)) * self.reaching[rows[rare]]
        for group in _grouped(which := self.which[rows[rare]]):
            draws[rare[group]] = self.severities[which[group[0]]].upper_quantile(chances[group])


def _grouped(keys: Integers) -> list[Integers]:
    """The places of each key, from the lowest key up."""
    order = np.argsort(keys, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(keys[order])) + 1) if len(keys) else []
