"""The part of a distribution that lies above a floor."""

import math
from collections.abc import Sequence
from typing import Annotated, Self

import numpy as np
from pydantic import Field

from cedent.arrays import Array, Integers
from cedent.kernels import Stream
from cedent.kinds.distribution import Distribution, Sampler
from cedent.model import derived

WORTH_REJECTING = 0.1
"""With a smaller chance of passing the floor, inverting is cheaper than drawing again."""
WORTH_SUBTRACTING = 1e-4
"""With a smaller chance, too few digits are left once the part below is taken from a moment."""


class LeftTruncated(Distribution):
    """shift + X, given that X exceeds the floor."""

    whole: Distribution
    floor: Annotated[float, Field(allow_inf_nan=True)]
    shift: float = 0.0

    @derived
    def _log_chance(self) -> float:
        if self.floor == -math.inf:
            return 0.0
        return float(self.whole.log_survival(np.array([self.floor]))[0])

    @property
    def chance(self) -> float:
        """The chance that the whole distribution exceeds the floor."""
        return math.exp(self._log_chance)

    def plain(self) -> Distribution:
        """The whole distribution itself, where nothing is cut off or moved."""
        return self.whole if self.chance == 1 and not self.shift else self

    def log_survival(self, x: Array) -> Array:
        beyond = self.whole.log_survival(np.maximum(x - self.shift, self.floor))
        return np.minimum(beyond - self._log_chance, 0)

    def log_density(self, x: Array) -> Array:
        density = self.whole.log_density(x - self.shift) - self._log_chance
        return np.where(x >= self.lower_bound(), density, -math.inf)

    def survival(self, x: Array) -> Array:
        return np.exp(self.log_survival(x))

    def cdf(self, x: Array) -> Array:
        return -np.expm1(self.log_survival(x))

    def quantile(self, probability: Array) -> Array:
        return self.upper_quantile(1 - np.asarray(probability))

    def upper_quantile(self, chance: Array) -> Array:
        size = self.whole.upper_quantile(np.asarray(chance) * self.chance) + self.shift
        return np.maximum(size, self.lower_bound())

    def sample(self, stream: Stream, size: int) -> Array:
        if self.chance < WORTH_REJECTING:
            return self.upper_quantile(stream.uniform(size))
        draws = np.empty(0)
        while (lacking := size - len(draws)) > 0:
            tries = self.whole.sample(stream, math.ceil(lacking / self.chance))
            draws = np.append(draws, tries[tries > self.floor] if self.chance < 1 else tries)
        return draws[:size] + self.shift

    @classmethod
    def sampler(cls, members: Sequence[Self]) -> Sampler:
        if np.mean([1 / member.chance for member in members]) > 1 / WORTH_REJECTING:
            return super().sampler(members)
        return _Rejecting(members)

    def lower_bound(self) -> float:
        first = float(np.floor(self.floor)) + 1 if self.is_discrete() else self.floor
        return max(first, self.whole.lower_bound()) + self.shift

    def is_discrete(self) -> bool:
        return self.whole.is_discrete()

    def atoms(self) -> Array:
        atoms = self.whole.atoms()
        return atoms[atoms > self.floor] + self.shift

    def tail_index(self) -> float:
        return self.whole.tail_index()

    def has_heavy_tail(self) -> bool:
        return self.whole.has_heavy_tail()

    def moment(self, order: int) -> float:
        if order >= self.tail_index() or self.chance < WORTH_SUBTRACTING:
            return super().moment(order)
        powers = (math.comb(order, k) * self.shift ** (order - k) for k in range(order + 1))
        return sum(power * self._unshifted_moment(k) for k, power in enumerate(powers) if power)

    def _unshifted_moment(self, order: int) -> float:
        if not order or self.chance == 1:
            return self.whole.moment(order) if order else 1
        beyond = self.whole.moment(order) - self.whole.limited_moment(self.floor, order)
        return self.floor**order + beyond / self.chance

    def limited_mean(self, limit: Array) -> Array:
        if self.chance < WORTH_SUBTRACTING:
            return super().limited_mean(limit)
        floor = max(self.floor, 0)
        beyond = self.whole.limited_mean(np.maximum(limit - self.shift, floor))
        beyond = beyond - self.whole.limited_moment(floor, 1)
        return np.minimum(limit, self.shift + floor + beyond / self.chance)


class Excess(LeftTruncated):
    """X - floor, given that X exceeds the floor: what is paid above a deductible."""

    @classmethod
    def over(cls, floor: float, whole: Distribution) -> "Excess":
        return cls(whole=whole, floor=floor, shift=-floor)

    @derived
    def _fences(self) -> tuple[Array, Array, Array]:
        """Its atoms, and the least and greatest X from each up to the next."""
        atoms = self.whole.atoms()
        atoms = atoms[atoms > self.floor]
        ends = np.append(np.nextafter(atoms, -math.inf), math.inf)
        return atoms + self.shift, np.append(self.floor, atoms), ends

    def log_survival(self, x: Array) -> Array:
        # Rounding must not carry x + floor across an atom, such as a total loss.
        atoms, starts, ends = self._fences
        place = np.searchsorted(atoms, x, "right")
        beyond = self.whole.log_survival(np.clip(x + self.floor, starts[place], ends[place]))
        return np.minimum(beyond - self._log_chance, 0)

    def is_discrete(self) -> bool:
        return self.floor.is_integer() and self.whole.is_discrete()


class _Rejecting:
    def __init__(self, members: Sequence[LeftTruncated]) -> None:
        self.sampler = type(members[0].whole).sampler([member.whole for member in members])
        self.floors = np.array([m.floor if m.chance < 1 else -math.inf for m in members])
        self.shifts = np.array([member.shift for member in members])

    def __call__(self, stream: Stream, which: Integers) -> Array:
        draws = self.sampler(stream, which)
        waiting = np.flatnonzero(draws <= self.floors.take(which))
        while len(waiting):
            members = which.take(waiting)
            draws[waiting] = tries = self.sampler(stream, members)
            waiting = waiting[tries <= self.floors.take(members)]
        return draws + self.shifts.take(which)
