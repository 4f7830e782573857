"""A family of distributions, with some terms held and the others free."""

import itertools
import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cedent.arrays import Array
from cedent.kernels import Stream
from cedent.kinds.distribution import Distribution
from cedent_plugins._maths.fitting.parameters import Parameter

UNUSABLE = (ValueError, ArithmeticError)
"""What a family raises for parameters that it cannot take."""
_MOST_TRIES = 800


@dataclass(frozen=True, eq=False)
class Candidate:
    name: str
    family: type[Distribution]
    held: Mapping[str, Any] = field(default_factory=dict)
    own: tuple[Parameter, ...] = ()
    parts: Mapping[str, "Candidate"] = field(default_factory=dict)
    """The distributions within it: `body` for a field, `components.1` for the first of a list."""
    shift: float = 0.0
    """A family with no location of its own is moved to the threshold."""
    obstacle: str | None = None
    """Why it cannot be fitted to any data."""
    has_free_weights: bool = False
    """Whether it is a mixture whose last weight is what the others leave."""

    @cached_property
    def parameters(self) -> tuple[Parameter, ...]:
        """The free ones, those of its parts included."""
        inner = (
            replace(each, name=f"{key}.{each.name}")
            for key, part in self.parts.items()
            for each in part.parameters
        )
        return (*self.own, *inner)

    @cached_property
    def bounded(self) -> NDArray[np.bool_]:
        return np.array([each.bounded for each in self.parameters], dtype=bool)

    def held_numbers(self) -> dict[str, float]:
        numbers = {k: float(v) for k, v in self.held.items() if type(v) in (int, float)}
        for key, part in self.parts.items():
            numbers |= {f"{key}.{name}": value for name, value in part.held_numbers().items()}
        return numbers

    @property
    def location(self) -> float | None:
        return self.held.get(self.family.location_field() or "")

    @property
    def lowest(self) -> float:
        """No member has a value below this."""
        if self.location is not None or self.specimen is None:
            return self.location or 0.0
        return self.shift + min(self.specimen.lower_bound(), 0)

    def member(self, point: Array) -> Distribution:
        """The distribution at these coordinates, before any shift."""
        return self._built(iter(point.tolist()))

    def _built(self, coordinates: Iterator[float]) -> Distribution:
        values: list[Any] = [each.value(next(coordinates)) for each in self.own]
        values += [part._built(coordinates) for part in self.parts.values()]
        terms = dict(self._held_by_key)
        for (key, is_listed), value in zip(self._keys, values, strict=True):
            terms[key] = (*terms.get(key, ()), value) if is_listed else value
        if self.has_free_weights:
            terms["weights"] = (*(shares := terms.get("weights", ())), 1 - sum(shares))
        return self.family(**terms)

    def _key(self, name: str) -> str:
        return self.family.model_fields[name].alias or name

    @cached_property
    def _held_by_key(self) -> dict[str, Any]:
        return {self._key(name): value for name, value in self.held.items()}

    @cached_property
    def _keys(self) -> list[tuple[str, bool]]:
        """For its own parameters and then its parts, the key, and whether that holds a list."""
        names = [*(each.name for each in self.own), *self.parts]
        return [(self._key(name.partition(".")[0]), "." in name) for name in names]

    @cached_property
    def specimen(self) -> Distribution | None:
        """Any one member, which shows what kind of family it is."""
        for point in self.tries(max([2.0, *self.held_numbers().values()])):
            with suppress(*UNUSABLE), np.errstate(all="ignore"):
                return self.member(point)
        return None

    @cached_property
    def discrete(self) -> bool:
        return self.specimen is not None and self.specimen.is_discrete()

    def tries(self, typical: float, guess: Mapping[str, float] | None = None) -> Iterator[Array]:
        """Points to start from: every choice for the parameters that were not guessed, or many."""
        choices = [
            [each.coordinate(guess[each.name])]
            if guess and each.low < guess.get(each.name, math.nan) < each.high
            else each.tries(typical)
            for each in self.parameters
        ]
        if math.prod(map(len, choices)) <= _MOST_TRIES:
            return (np.array(point, dtype=float) for point in itertools.product(*choices))
        picks = Stream("starts").uniform(_MOST_TRIES * len(choices)).reshape(_MOST_TRIES, -1)
        return (
            np.array([each[int(u * len(each))] for each, u in zip(choices, row, strict=True)])
            for row in picks
        )

    def guess(self, values: Array, weights: Array) -> dict[str, float]:
        """The family's first guess. Each part guesses from its own slice of the values."""
        guess: dict[str, float] = {}
        with suppress(*UNUSABLE):
            guess |= self.family.first_guess(values - (self.location or 0), weights)
        if self.parts:
            count, joint = len(self.parts), self.held.get("threshold")
            joints = [joint] if joint else np.quantile(values, np.arange(1, count) / count)
            slices = np.searchsorted(joints, values)
            guess |= {each.name: 1 / count for each in self.own if "." in each.name}
            for number, (key, part) in enumerate(self.parts.items()):
                if (rows := slices == number).any():
                    inner = part.guess(values[rows], weights[rows])
                    guess |= {f"{key}.{name}": value for name, value in inner.items()}
        return guess
