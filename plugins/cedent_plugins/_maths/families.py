"""What the parametric families share."""

import math
from abc import abstractmethod
from collections.abc import Callable, Collection, Sequence
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import model_validator

from cedent import kernels
from cedent.arrays import Array, Integers
from cedent.kernels import Lookup, Stream
from cedent.kernels.bands import lookup_by_row
from cedent.kinds.distribution import Distribution, Sampler
from cedent.model import derived
from cedent_plugins._maths.bisection import least_integer

_PIECE = 1 << 15
_NEGLIGIBLE = 1e-22
_LONGEST_TABLE = 1 << 21


def special() -> Any:
    """scipy.special, imported only when a figure needs it."""
    from scipy import special

    return special


def exp(x: float) -> float:
    """An exponential that overflows to infinity, where `math.exp` raises."""
    return math.exp(x) if x < 709.78 else math.inf


def scaled_power(base: Array, exponent: Any, scale: Any) -> Array:
    """scale × base^exponent, with the same bits on any processor."""
    logarithm = kernels.log(base)
    logarithm *= exponent
    result = kernels.exp(logarithm)
    with np.errstate(over="ignore"):
        result *= scale
    return result


def mean_and_variance(values: Array, weights: Array) -> tuple[float, float]:
    # einsum needs no temporary, and unlike BLAS gives the same bits on any number of threads.
    total = weights.sum()
    centred = values - (mean := np.einsum("i,i", weights, values) / total)
    return float(mean), float(np.einsum("i,i,i", weights, centred, centred) / total)


def weighted_sums(
    terms: Callable[[Array], Sequence[Array]], values: Array, weights: Array
) -> Array:
    """The weights' total, then the weighted sum of each term, in pieces that stay in cache."""
    pieces = (slice(first, first + _PIECE) for first in range(0, max(len(values), 1), _PIECE))
    sums = [
        [weights[piece].sum(), *(weights[piece] @ t for t in terms(values[piece]))]
        for piece in pieces
    ]
    return np.sum(sums, axis=0)


class Family(Distribution):
    """A family that may be given in any of several `forms`, all reduced to `parameters`."""

    forms: ClassVar[Sequence[Sequence[str]]] = ((),)

    @model_validator(mode="after")
    def _in_one_form(self) -> Self:
        self.one_of(*self.forms)
        if not all(map(math.isfinite, self.parameters)):
            raise ValueError("these terms give a parameter too large to hold; check their units")
        return self

    @derived
    def parameters(self) -> tuple[float, ...]:
        return self.reduce()

    @abstractmethod
    def reduce(self) -> tuple[float, ...]:
        """The parameters from whichever form was given."""

    @classmethod
    def free_fields(cls, held: Collection[str]) -> list[str]:
        given = {name for form in cls.forms for name in form if name in held}
        form = next((form for form in cls.forms if given <= set(form)), ())
        return [name for name in form if name not in held] + super().free_fields([*held, *form])

    def lower_bound(self) -> float:
        return 0.0

    def tail_index(self) -> float:
        return math.inf

    def has_heavy_tail(self) -> bool:
        return self.tail_index() < math.inf

    def limited_mean_from(self, limit: Array, below: Array) -> Array:
        """The limited mean, from E[X; X ≤ limit]."""
        return below + np.where(limit < math.inf, limit, 0) * self.survival(limit)


class SizeFamily(Family):
    """A continuous family whose sampler takes a parameter for each draw as well as one for all."""

    @classmethod
    @abstractmethod
    def draw(cls, stream: Stream, size: int, *parameters: Any) -> Array: ...

    def sample(self, stream: Stream, size: int) -> Array:
        return self.draw(stream, size, *self.parameters)

    @classmethod
    def sampler(cls, members: Sequence[Self]) -> Sampler:
        return _Gathered(cls, np.array([member.parameters for member in members]).T.copy())

    def is_discrete(self) -> bool:
        return False

    def atoms(self) -> Array:
        return np.empty(0)


class HazardFamily(SizeFamily):
    """A family given by its cumulative hazard, -ln(survival), which is a standard exponential."""

    @abstractmethod
    def hazard(self, x: Array) -> Array: ...

    @staticmethod
    @abstractmethod
    def size_at(hazard: Array, *parameters: Any) -> Array:
        """The inverse of `hazard`. It may overwrite its argument."""

    @classmethod
    def draw(cls, stream: Stream, size: int, *parameters: Any) -> Array:
        return cls.size_at(stream.exponential(size), *parameters)

    def cdf(self, x: Array) -> Array:
        return -np.expm1(-self.hazard(x))

    def survival(self, x: Array) -> Array:
        return np.exp(-self.hazard(x))

    def log_survival(self, x: Array) -> Array:
        return -self.hazard(x)

    def quantile(self, probability: Array) -> Array:
        with np.errstate(divide="ignore"):
            return self.size_at(-np.log1p(-np.asarray(probability)), *self.parameters)

    def upper_quantile(self, chance: Array) -> Array:
        return self.size_at(-kernels.log(chance), *self.parameters)


class _Gathered:
    def __init__(self, family: type[SizeFamily], parameters: Array) -> None:
        self.family, self.parameters = family, parameters

    def __call__(self, stream: Stream, which: Any) -> Array:
        return self.family.draw(stream, len(which), *(row.take(which) for row in self.parameters))


class _Tabled:
    """Inverts each member's own table."""

    def __init__(self, tables: Sequence[tuple[int, Array]]) -> None:
        self.firsts = np.array([first for first, _ in tables], dtype=float)
        self.lookup = Lookup(*(weights for _, weights in tables))

    def __call__(self, stream: Stream, which: Integers) -> Array:
        return self.firsts[which] + lookup_by_row(self.lookup, stream, which)


class CountFamily(Family):
    """The (a, b, 0) class, P(k) / P(k - 1) = a + b / k, sampled from a table of that ratio."""

    @abstractmethod
    def ratio(self, k: Array) -> Array:
        """P(k) / P(k - 1)."""

    @abstractmethod
    def factorial_moment(self, order: int) -> float:
        """E[N (N - 1) ... (N - order + 1)]."""

    @abstractmethod
    def size_biased_less_one(self) -> Distribution:
        """The count M with P(M = k - 1) = k P(N = k) / E[N]. It is of the same family."""

    def limited_mean(self, limit: Array) -> Array:
        return self.limited_mean_from(
            limit, self.moment(1) * self.size_biased_less_one().cdf(limit - 1)
        )

    def is_discrete(self) -> bool:
        return True

    def moment(self, order: int) -> float:
        stirling = [1]  # Stirling numbers of the second kind turn factorial moments into raw ones.
        for _ in range(order):
            pairs = zip([*stirling, 0], [0, *stirling], strict=True)
            stirling = [k * same + lower for k, (same, lower) in enumerate(pairs)]
        return sum(count * self.factorial_moment(k) for k, count in enumerate(stirling))

    def quantile(self, probability: Array) -> Array:
        return self._search(lambda k: self.cdf(k) >= np.asarray(probability) * (1 - 1e-14))

    def upper_quantile(self, chance: Array) -> Array:
        return self._search(lambda k: self.survival(k) <= chance)

    def _search(self, reached: Any) -> Array:
        """The least count at which `reached` holds, by doubling and then bisection."""
        high = np.zeros(np.shape(reached(0.0)))
        while not (done := reached(high) | (high > 2**52)).all():
            high = np.where(done, high, 2 * high + 1)
        return least_integer(lambda k: reached(k.astype(float)), (high + 1) // 2, high).astype(
            float
        )

    def weights(self) -> tuple[int, Array] | None:
        """The first count, and weights for all but the negligible ones; None if they are too many.

        Only products and quotients make them, so they are the same on every processor.
        """
        centre, reach = int(self.factorial_moment(1)), 64
        while reach <= _LONGEST_TABLE:
            above = np.cumprod(self.ratio(np.arange(centre + 1.0, centre + reach)))
            below = np.cumprod(1 / self.ratio(np.arange(centre, max(centre - reach, 0), -1.0)))
            if above[-1] < _NEGLIGIBLE and (reach >= centre or below[-1] < _NEGLIGIBLE):
                above, below = above[above > _NEGLIGIBLE], below[below > _NEGLIGIBLE]
                return centre - len(below), np.concatenate((below[::-1], [1], above))
            reach *= 2
        return None

    @derived
    def _lookup(self) -> tuple[int, Lookup] | None:
        table = self.weights()
        return table and (table[0], Lookup(table[1]))

    @classmethod
    def sampler(cls, members: Sequence[Self]) -> Sampler:
        tables, room = [], _LONGEST_TABLE
        for member in members:
            if (table := member.weights()) is None or (room := room - len(table[1])) < 0:
                return super().sampler(members)
            tables.append(table)
        return _Tabled(tables)

    def sample(self, stream: Stream, size: int) -> Array:
        if self._lookup is None:
            return super().sample(stream, size)
        first, lookup = self._lookup
        return np.add(lookup.draw(stream, size), first, dtype=float)
