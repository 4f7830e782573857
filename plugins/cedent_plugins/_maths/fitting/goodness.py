"""How well a fit describes its data."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Annotated

import numpy as np
from pydantic import Field

from cedent.arrays import Array
from cedent.context import Context
from cedent.fields import Integer
from cedent.kernels import Stream
from cedent.kernels.quadrature import gauss_legendre
from cedent.kinds.analysis import Row
from cedent.kinds.distribution import Distribution
from cedent.outcomes.estimate import Estimate
from cedent_plugins._maths.fitting.candidate import Candidate
from cedent_plugins._maths.fitting.grouped import Grouped
from cedent_plugins._maths.fitting.likelihood import mean_log_likelihood
from cedent_plugins._maths.fitting.maximum import Maximum
from cedent_plugins._maths.fitting.observations import Observations
from cedent_plugins._maths.fitting.optimisers import newton_raphson
from cedent_plugins._maths.truncated import LeftTruncated

Simulations = Annotated[Integer, Field(ge=0, le=100_000)]
LARGEST_SAMPLE = 2000
"""The statistics have all but reached their limiting laws here, so no sample is drawn larger."""
_SAMPLES_PER_TASK = 5


def distances(member: Distribution, rows: Observations, shift: float = 0) -> tuple[float, float]:
    """The Kolmogorov-Smirnov and Anderson-Darling statistics, against the Kaplan-Meier curve."""
    values, after = rows.survival
    before = np.append(1, after[:-1])
    law = LeftTruncated(whole=member, floor=float(rows.floors.min()) - shift, shift=shift)
    # The curve is known up to the largest value, or for ever if that one is uncensored.
    end = law.log_survival(rows.values.max(keepdims=True)) if after[-1] > 0 else [-np.inf]
    passed = law.log_survival(values)
    if not rows.discrete and passed[0] == 0 and passed[-1] < 0:
        passed[passed == 0] = passed[passed < 0][0] / 2  # A value on the floor was rounded to it.
    reached = law.log_survival(values - 1) if rows.discrete else passed
    gaps = (np.exp(reached) - before, np.exp(passed) - after, np.exp(end) - after[-1])
    squares = _between(np.append(0, passed), np.append(reached, end), np.append(1, after))
    if rows.discrete:
        squares += _across(np.exp(reached), np.exp(passed), before, after)
    return max(float(np.abs(gap).max()) for gap in gaps), rows.total * squares


def _between(first: Array, last: Array, level: Array) -> float:
    """∫ (level - s)² / (s (1 - s)) ds over each stretch of survival s, from its two logarithms."""
    with np.errstate(all="ignore"):
        upper = np.where(level > 0, level**2 * (first - last), 0)
        growth = np.log(np.abs(np.expm1(last))) - np.log(np.abs(np.expm1(first)))
        lower = np.where(level < 1, (1 - level) ** 2 * growth, 0)
        return float(np.sum((upper + lower - np.exp(first) + np.exp(last))[last < first]))


def _across(first: Array, last: Array, before: Array, after: Array) -> float:
    """The Anderson-Darling integral across each count seen, with both curves taken as straight."""
    part, weights = (each.T for each in gauss_legendre([0, 1], 3))
    model, seen = first + part * (last - first), before + part * (after - before)
    squares = (seen - model) ** 2 / np.maximum(model * (1 - model), 1e-300)
    return float(np.sum(weights * squares * (first - last)))


def goodness_of_fit(fit: Maximum, simulations: int, seed: int, context: Context) -> Row:
    """The two statistics, each with its p-value by the parametric bootstrap.

    Counts by band get Pearson's test in their place.
    """
    if isinstance(rows := fit.observations, Grouped):
        pearson = rows.chi_squared(fit.law(rows.floors[0]), len(fit.point))
        names = ("chi_squared", "degrees_of_freedom", "chi_squared_p_value")
        return dict(zip(names, pearson, strict=True))
    seen = distances(fit.member, fit.observations, fit.candidate.shift)
    chances = _p_values(fit, seen, simulations, seed, context) if simulations else [None, None]
    row: Row = {}
    for i, test in enumerate(("kolmogorov_smirnov", "anderson_darling")):
        row |= {test: seen[i], f"{test}_p_value": chances[i]}
    return row


def _p_values(
    fit: Maximum, seen: tuple[float, float], simulations: int, seed: int, context: Context
) -> list[Estimate]:
    rows = fit.observations
    size = min(round(rows.total), LARGEST_SAMPLE)
    axes = fit.spread * math.sqrt(rows.total)
    job = _Bootstrap(
        fit.candidate,
        fit.member,
        fit.point,
        axes,
        rows.singles(size).less(fit.candidate.shift),
        seed,
    )
    numbers = range(simulations)
    tasks = [numbers[first : first + _SAMPLES_PER_TASK] for first in numbers[::_SAMPLES_PER_TASK]]
    # Refitting holds the interpreter's lock, so threads would only get in each other's way.
    answers = context.each([partial(job, task) for task in tasks])
    drawn = np.array([pair for pairs in answers for pair in pairs]).reshape(-1, 2)
    scaled = np.array(seen) * [math.sqrt(rows.total / size), 1]
    shares = (1 + np.sum(drawn >= scaled * (1 - 1e-6), axis=0)) / (1 + len(drawn))
    return [
        Estimate(share, np.array([math.sqrt(max(share * (1 - share), 1e-300) / simulations)]))
        for share in shares.tolist()
    ]


@dataclass(frozen=True, eq=False)
class _Bootstrap:
    """Samples like the data: each row keeps its floor, and a limit at which it is censored."""

    candidate: Candidate
    member: Distribution
    point: Array
    axes: Array
    rows: Observations
    seed: int

    def __call__(self, numbers: range) -> list[tuple[float, float]]:
        bounded, found = self.candidate.bounded, []
        with np.errstate(all="ignore"):
            for number in numbers:
                sample = self._sample(Stream(self.seed, self.candidate.name, number))
                if sample.censored.all():
                    continue
                # A sample with no maximum is judged at the best point found, near its limit.
                objective, close = mean_log_likelihood(self.candidate, sample), 0.01 / sample.total
                iterate = newton_raphson(
                    objective, self.point, bounded, self.axes, steps=12, tolerance=close
                )
                found.append(distances(self.candidate.member(iterate.point), sample))
        return found

    def _sample(self, stream: Stream) -> Observations:
        member, floors, size = self.member, self.rows.floors, len(self.rows.values)
        if len(floors) == 1:
            values = LeftTruncated(whole=member, floor=float(floors[0])).sample(stream, size)
        else:
            values = member.upper_quantile(stream.uniform(size) * member.survival(floors))
        if not self.rows.discrete:
            values = np.where(values == 0, 1e-300, values)  # A zero is an underflow.
        limits = self._limits(stream)
        return replace(self.rows, values=np.minimum(values, limits), censored=values > limits)

    @cached_property
    def _censoring(self) -> tuple[Array, Array]:
        """The product-limit curve of the limits: an exact value censors its own limit."""
        rows = self.rows
        values = np.where(rows.censored, rows.values, np.nextafter(rows.values, -np.inf))
        return replace(rows, values=values, censored=~rows.censored, discrete=False).survival

    def _limits(self, stream: Stream) -> Array:
        """A censored row's limit is known; another's is drawn from those that it stayed within."""
        rows = self.rows
        if not rows.censored.any():
            return np.array([np.inf])
        limits, beyond = self._censoring
        chance = np.append(1, beyond)[np.searchsorted(limits, rows.values)]
        drawn = np.searchsorted(-beyond, -chance * stream.uniform(len(chance)))
        return np.where(rows.censored, rows.values, np.append(limits, np.inf)[drawn])
