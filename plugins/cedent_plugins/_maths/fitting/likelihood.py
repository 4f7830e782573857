"""A candidate's likelihood, the search for its maximum, and the reason if there is none."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from cedent.arrays import Array
from cedent.errors import PluginError
from cedent.kinds.distribution import Distribution
from cedent_plugins._maths.fitting.candidate import UNUSABLE, Candidate
from cedent_plugins._maths.fitting.grouped import Grouped, log_chances
from cedent_plugins._maths.fitting.maximum import Failure, Maximum
from cedent_plugins._maths.fitting.observations import Observations, tally
from cedent_plugins._maths.fitting.optimisers import (
    Iterate,
    Objective,
    confirmed,
    nelder_mead,
    newton_raphson,
)

_ROWS_TO_SEARCH = 2000
"""Guesses and searches look at this many rows; Newton's method, from their result, looks at all."""


def mean_log_likelihood(candidate: Candidate, observations: Observations) -> Objective:
    """The mean log-likelihood as a function of the coordinates. The shift is already taken off."""
    exact = _uncensored(candidate, observations)
    # A censored row adds its log survival, and a floor takes its own away.
    censored = observations.take(np.flatnonzero(observations.censored))
    limits, reached = tally(censored.values, censored.weights)
    floors, entered = observations.entries()
    bounds, signed = np.append(limits, floors), np.append(reached, -entered)
    bounds, signed = (each[bounds > -math.inf] for each in (bounds, signed))
    from_cdf = candidate.family.survival is Distribution.survival

    def objective(point: Array) -> float:
        try:
            member = candidate.member(point)
            total = exact(member)
            if len(bounds):
                beyond = member.log_survival(bounds)
                if from_cdf and beyond.min() < -20:  # 1 - cdf is then mostly rounding
                    return -math.inf
                total += (signed * beyond).sum()
        except UNUSABLE:
            return -math.inf
        return total / observations.total if math.isfinite(total) else -math.inf

    return objective


def _uncensored(candidate: Candidate, rows: Observations) -> Callable[[Distribution], float]:
    """What exact values, or counts by band, add to a member's log-likelihood."""
    if isinstance(rows, Grouped):
        return lambda member: float(rows.weights @ log_chances(member, rows.lower, rows.upper))
    return candidate.family.log_likelihood(*rows.exact())


def maximise(
    candidate: Candidate, observations: Observations, *, quick: bool = False
) -> Maximum | Failure:
    """If `quick`, give up when the family's guess leads to no maximum."""
    if reason := candidate.obstacle or _unsuitable(candidate, observations):
        return Failure(candidate, reason)
    shifted = observations.less(candidate.shift)
    few = shifted.thinned(_ROWS_TO_SEARCH)
    with np.errstate(all="ignore"):
        objective = mean_log_likelihood(candidate, shifted)
        guess = candidate.guess(few.values, few.weights)
        found = None
        if not candidate.parts and all(each.name in guess for each in candidate.parameters):
            start = next(candidate.tries(1, guess))
            found = _maximum(objective, start, candidate, steps=50 if few is shifted else 12)
        if found is None or (found.axes is None and not quick):
            start, found = _search(candidate, few, guess)
            if few is not shifted:
                found = _maximum(objective, start if found.axes is None else found.point, candidate)
        if found.axes is None or found.value == -math.inf:
            return Failure(candidate, _diagnosis(candidate, shifted, start, found))
    total = observations.total
    spread = found.axes / math.sqrt(total)
    return Maximum(candidate, observations, found.point, found.value * total, spread)


def _maximum(objective: Objective, point: Array, candidate: Candidate, steps: int = 50) -> Iterate:
    found = newton_raphson(objective, point, candidate.bounded, steps=steps)
    return confirmed(objective, found, candidate.bounded)


def _search(
    candidate: Candidate, rows: Observations, guess: dict[str, float]
) -> tuple[Array, Iterate]:
    """Where the search started, and the best point that it found from there and from elsewhere."""
    objective = mean_log_likelihood(candidate, rows)
    typical = float(np.median(rows.values[rows.values > 0])) if rows.values.max() > 0 else 1.0
    # Truncation lets a member that lies far below the data look good, so starts are judged without.
    anchored = mean_log_likelihood(candidate, replace(rows, floors=np.array([-math.inf])))
    start = max(candidate.tries(typical, guess), key=anchored)
    best = _maximum(objective, start, candidate)
    starts = sorted(candidate.tries(typical), key=anchored, reverse=True)[:2]
    if best.value == -math.inf:
        start = starts[0]
    results = [best] + [
        _maximum(objective, nelder_mead(objective, point), candidate)
        for point in (best.point, *starts)
        if len(point) and objective(point) > -math.inf
    ]
    # A likelihood may grow without bound where the support closes on a value: that is no rival.
    results = [p for p in results if not _closes_in(candidate, rows, p)] or results
    return start, max(results, key=lambda p: p.value + (0 if p.axes is None else 1e-7))


def _unsuitable(candidate: Candidate, observations: Observations) -> str | None:
    values, count = observations.values, len(candidate.parameters)
    if candidate.discrete and len(broken := values[values != np.round(values)]):
        return f"it takes whole numbers only, and the data hold {broken[0]:.10g}"
    if not candidate.discrete and values.min(initial=1) <= 0:
        return (
            "the data hold zeros, and a size must be above zero; leave them out with threshold: 0"
        )
    if isinstance(observations, Grouped) and len(values) <= count:
        return f"{len(values)} bands with claims are too few for {count} parameters"
    if (exact := observations.total - observations.weights[observations.censored].sum()) <= count:
        return f"{exact:g} uncensored values are too few for {count} parameters"
    return None


def _closes_in(candidate: Candidate, rows: Observations, found: Iterate) -> bool:
    """Whether the distribution ends at the largest value."""
    if found.axes is not None or found.value == -math.inf or rows.discrete:
        return False
    member, largest = candidate.member(found.point), rows.values.max()
    before, after = member.survival(largest + np.ptp(rows.values) * np.array([-1e-3, 1e-3]))
    return bool(before > 1e-12 and after == 0)


def _diagnosis(candidate: Candidate, rows: Observations, start: Array, found: Iterate) -> str:
    if found.value == -math.inf:
        try:
            candidate.member(start).log_density(rows.values)
        except UNUSABLE as error:
            if isinstance(error, PluginError):  # the family is at fault, and not the data
                raise
        return "every member that was tried gives some value no chance; check the terms it holds"
    if _closes_in(candidate, rows, found):
        return (
            "the likelihood has no maximum: it keeps rising as the distribution's upper end "
            "closes on the largest value"
        )
    member = candidate.member(found.point)
    if type(member).survival is Distribution.survival and (
        member.survival(rows.values.max(keepdims=True))[0] < 1e-9
    ):
        return (
            "the fit did not converge: its cdf is too near 1 at the largest value to give a "
            "density, so its tail is too light, or its plugin should give survival"
        )
    moves = [
        f"{each.name} runs to {each.high if end > first else each.low:g}".replace("inf", "infinity")
        for each, first, end in zip(candidate.parameters, start, found.point, strict=True)
        if abs(end - first) > 3
    ]
    if moves:
        return f"the likelihood has no maximum: it keeps rising as {' and '.join(moves)}"
    return (
        "the fit did not converge: the data do not fix its parameters; hold one, or use more data"
    )
