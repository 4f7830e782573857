"""Sums of many bounded claims, tabulated by FFT so that a few draws stand for all of them.

Each table keeps the mean. Its `distance` from the true law is the most by which halving the lattice
moves a probability P, over sqrt(P (1 - P)). Times the root of a run's years, that is the bias of a
simulated figure in standard errors. The scheme is second order, so this overstates it threefold.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from cedent.arrays import Array, Integers
from cedent.kernels import Lookup, Stream
from cedent.kinds.distribution import Distribution
from cedent_plugins._maths.lattices.counts import PanjerCount

FEWEST_DOUBLED = 32
"""A sum of fewer claims is too rough for a lattice, and is drawn claim by claim."""
_MOST_POINTS = 1 << 21
_TABLE_POINTS = 1 << 13
_NEGLIGIBLE = 1e-12

_T = TypeVar("_T")


@dataclass(frozen=True, eq=False)
class SmallClaim:
    """The claim min(scale × size, cap), given that it is at most the threshold."""

    size: Distribution
    scale: float
    cap: float
    threshold: float

    @cached_property
    def top(self) -> float:
        return min(self.cap, self.threshold)

    @cached_property
    def excluded(self) -> float:
        """The chance that a claim is above the threshold."""
        if self.cap <= self.threshold:
            return 0.0
        return min(max(float(self.size.survival(np.array([self.top / self.scale]))[0]), 0), 1)

    @cached_property
    def moments(self) -> tuple[float, float]:
        """Its mean, and a little over its mean square."""
        masses = self.masses(step := self.top / 1024)
        amounts = step * np.arange(len(masses))
        return float(np.sum(masses * amounts)), float(np.sum(masses * amounts**2))

    def masses(self, step: float) -> Array:
        """On the multiples of `step`, by matching the mean in each interval (Gerber, 1982)."""
        edges = np.minimum(step * np.arange(math.ceil(self.top / step) + 1), self.top)
        areas = np.diff(self.scale * self.size.limited_mean(edges / self.scale))
        survival = (areas - self.excluded * np.diff(edges)) / (step * (1 - self.excluded))
        return -np.diff(np.concatenate(([1], survival, [0])))

    def values(self) -> Array | None:
        """All the amounts that it takes, if it has no continuous part."""
        atoms = self.size.atoms()
        if not len(atoms := atoms[self.scale * atoms <= self.top]):
            return None
        chances = self.size.survival(np.nextafter(atoms, -1)) - self.size.survival(atoms)
        beyond = self.size.survival(np.array([self.top / self.scale]))[0]
        if chances.sum() + beyond < 1 - 1e-11:
            return None
        return np.append(self.scale * atoms, [self.cap] * int(beyond > self.excluded))

    def draw(self, stream: Stream, count: int) -> Array:
        sizes = self.size.quantile(stream.uniform(count) * (1 - self.excluded))
        return np.minimum(self.scale * sizes, self.top)


@dataclass(frozen=True, eq=False)
class Table:
    """A law on the multiples of `step` from the `first`."""

    first: int
    step: float
    masses: Array
    exact: bool = False
    """Unless the true law lies on the lattice too, each mass is spread over its step."""

    @classmethod
    def trimmed(cls, first: int, step: float, masses: Array, exact: bool) -> "Table":
        """Without the ends that hold only the FFT's rounding."""
        below = np.cumsum(masses)
        start = int(np.argmax(below > _NEGLIGIBLE * below[-1]))
        end = int(np.argmax(below > (1 - _NEGLIGIBLE) * below[-1])) + 1
        held = np.maximum(masses[start:end], 0)
        return cls(first + start, step, held / held.sum(), exact)

    def within(self, points: int) -> "Table":
        """On a lattice coarse enough to need no more points. The mean is kept."""
        if self.exact or len(self.masses) <= points:
            return self
        before = self.first % 2
        masses = np.zeros((before + len(self.masses)) | 1)
        masses[before : before + len(self.masses)] = self.masses
        even, halves = masses[::2].copy(), masses[1::2] / 2
        even[:-1] += halves
        even[1:] += halves
        return Table(self.first // 2, 2 * self.step, even).within(points)

    def doubled(self) -> "Table":
        """The sum of two."""
        length = 2 * len(self.masses) - 1
        spectrum = np.fft.rfft(self.masses, size := 2 << (length // 2).bit_length())
        masses = np.fft.irfft(spectrum * spectrum, size)[:length]
        return Table.trimmed(2 * self.first, self.step, masses, self.exact)

    def distance(self, rough: "Table") -> float:
        (edges, own), others = self._cdf(), rough._cdf()
        gaps = np.abs(np.interp(edges, *others) - own)
        return float(np.max(gaps / np.sqrt(own * np.abs(1 - own) + 1e-8)))

    def _cdf(self) -> tuple[Array, Array]:
        edges = self.step * (self.first - 0.5 + np.arange(len(self.masses) + 1))
        return edges, np.append(0, np.cumsum(self.masses))

    @cached_property
    def _lookup(self) -> Lookup:
        return Lookup(self.masses)

    def draw(self, stream: Stream, count: int) -> Array:
        sums = np.full(count, 0.5) if self.exact else stream.uniform(count)
        sums += self._lookup.draw(stream, count)
        sums += self.first - 0.5
        sums *= self.step
        return sums


@dataclass(frozen=True, eq=False)
class AnnualSum:
    """The sum of a year's claims, in one draw."""

    table: Table
    distance: float

    @classmethod
    def of(
        cls, claims: Sequence[tuple[PanjerCount, SmallClaim]], tolerance: float
    ) -> "AnnualSum | None":
        """For independent Poisson or binomial counts. None if no lattice is within tolerance."""
        mean, squares = np.sum([np.multiply(n.mean, x.moments) for n, x in claims], axis=0)
        # By Bernstein's inequality the sum strays further with a chance under exp(-28).
        jump = 28 / 3 * max(claim.top for _, claim in claims)
        low = max(mean - math.sqrt(56 * squares), 0)
        width = mean + jump + math.sqrt(jump**2 + 56 * squares) - low

        def table(step: float, points: int, exact: bool = False) -> Table:
            first = int(low / step)
            masses = np.roll(_compound(claims, step, points), -(first % points))
            return Table.trimmed(first, step, masses, exact)

        if (span := _span([claim for _, claim in claims])) and width / span < _MOST_POINTS:
            return cls(table(span, 2 << int(width / span / 2 + 1).bit_length(), exact=True), 0.0)
        # Rounding adds a sixth of the step's square to the variance of each claim.
        step = math.sqrt(5 * tolerance * squares / sum(count.mean for count, _ in claims))
        least = max(1 << int(width / step).bit_length(), _TABLE_POINTS) if step else _MOST_POINTS

        def attempt(finer: int) -> tuple[Table, float]:
            fine, rough = (
                table(width / (least * finer) * k, least * finer // k).within(
                    2 * _TABLE_POINTS * finer // k
                )
                for k in (1, 2)
            )
            return fine, fine.distance(rough)

        found = _refined(attempt, min(_MOST_POINTS // least, 16), tolerance)
        return found and cls(*found)

    def draw(self, stream: Stream, years: int) -> Array:
        sums = self.table.draw(stream, years)
        return np.maximum(sums, 0, out=sums)


@dataclass(frozen=True, eq=False)
class CountedSum:
    """The sum of any number of claims, from tables of the sums of 1, 2, 4 and so on."""

    claim: SmallClaim
    tables: list[Table]
    distance: float

    @classmethod
    def of(cls, count: Distribution, claim: SmallClaim, tolerance: float) -> "CountedSum | None":
        """`count` is that of small and large claims together."""
        most = min(float(count.upper_quantile(np.array([1e-9]))[0]), 2.0**40)
        powers = 2.0 ** np.arange(max(int(most), FEWEST_DOUBLED).bit_length())
        # The largest table of a year smooths the others, so each counts by how often it leads.
        leads = -np.diff(count.survival(powers / (1 - claim.excluded) - 1), append=0)
        leads = np.maximum(leads, 0) * (powers >= FEWEST_DOUBLED)

        def tables(step: float, points: int, exact: bool = False) -> list[Table]:
            sums = [Table.trimmed(0, step, claim.masses(step), exact)]
            while len(sums) < len(powers) and len(sums[-1].masses) <= _MOST_POINTS // 8:
                sums.append(sums[-1].doubled().within(points))
            return sums

        fits = (span := _span([claim])) and claim.top / span < _MOST_POINTS // 8
        if span and fits and len(exact := tables(span, 0, exact=True)) == len(powers):
            return cls(claim, exact, 0.0)

        def attempt(finer: int) -> tuple[list[Table], float]:
            points = _TABLE_POINTS * finer
            fine, rough = (tables(claim.top / points * k, points // k) for k in (1, 2))
            gaps = np.array([one.distance(other) for one, other in zip(fine, rough, strict=True)])
            return fine, math.sqrt(2 * np.sum(leads * gaps**2))

        found = _refined(attempt, 16, tolerance)
        return found and cls(claim, *found)

    def draw(self, stream: Stream, counts: Integers) -> Array:
        sums = np.zeros(len(counts))
        if len(few := np.flatnonzero(counts < FEWEST_DOUBLED)):
            claims = self.claim.draw(stream, int(counts[few].sum()))
            sums += np.bincount(few.repeat(counts[few]), claims, len(counts))
            counts = counts * (counts >= FEWEST_DOUBLED)
        *lower, last = self.tables
        for digit, table in enumerate(lower):
            years = np.flatnonzero((counts & (1 << digit)) != 0)
            sums[years] += table.draw(stream, len(years))
        years = np.arange(len(counts)).repeat(counts >> len(lower))
        sums += np.bincount(years, last.draw(stream, len(years)), len(counts))
        return np.maximum(sums, 0)


def _refined(
    attempt: Callable[[int], tuple[_T, float]], finest: int, tolerance: float
) -> tuple[_T, float] | None:
    """The first attempt that is near enough. Each is as much finer as the last one calls for."""
    finer = 1
    while finer <= finest:
        answer, distance = attempt(finer)
        if distance <= tolerance:
            return answer, distance
        finer <<= math.ceil(math.log2(distance / tolerance) / 2)
    return None


def _compound(claims: Sequence[tuple[PanjerCount, SmallClaim]], step: float, points: int) -> Array:
    """The masses of the sum, wrapped around a circle of so many points."""
    live, logs = np.arange(points // 2 + 1), np.zeros(points // 2 + 1, dtype=complex)
    for count, claim in sorted(claims, key=lambda pair: -pair[0].mean):
        masses = claim.masses(step)
        masses[0] -= 1
        logs += count.log_generating(np.fft.rfft(masses, points)[live])
        # Many claims soon damp the high frequencies to nothing.
        live, logs = live[held := logs.real > -45], logs[held]
    spectrum = np.zeros(points // 2 + 1, dtype=complex)
    spectrum[live] = np.exp(logs)
    return np.fft.irfft(spectrum, points)


def _span(claims: Sequence[SmallClaim]) -> float | None:
    """An amount of which every claim is a multiple, by Euclid's algorithm."""
    known = []
    for claim in claims:
        if (values := claim.values()) is None:
            return None
        known.append(values)
    values = np.unique(np.concatenate(known))
    span = top = float(values[-1])
    for value in values.tolist():
        while value > top / _MOST_POINTS:
            span, value = value, abs(math.remainder(span, value))
        span = top / round(top / span) if top else 0.0
    is_exact = span and np.allclose(np.round(values / span) * span, values, rtol=1e-12, atol=0)
    return span if is_exact else None
