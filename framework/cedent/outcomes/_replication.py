"""The sampling noise of a quantile, by balanced repeated replication (McCarthy, 1969).

Counting the years beyond a quantile would give its noise only to first order, and two nearly equal
quantiles have the same years beyond them. Half-samples also show which year each one lands on.
"""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

from cedent._ext.years import rows_within
from cedent.arrays import Array, Integers
from cedent.outcomes.estimate import GROUPS, Estimate


def group_sizes(years: int) -> Integers:
    return years // GROUPS + (np.arange(GROUPS) < years % GROUPS)


def hadamard(values: Array) -> Array:
    """The product of Sylvester's Hadamard matrix and a vector, added up in one fixed order."""
    for _ in range(GROUPS.bit_length() - 1):
        even, odd = values[::2], values[1::2]
        values = np.concatenate((even + odd, even - odd))
    return values


@cache
def _halves() -> NDArray[np.int8]:
    """For each group, its weight in each half-sample: 2 or 0."""
    signs = np.ones((1, 1), dtype=np.int8)
    while len(signs) < GROUPS:
        signs = np.vstack((np.hstack((signs, signs)), np.hstack((signs, -signs))))
    return signs + np.int8(1)


def with_error(value: float, error: float, noise: Array) -> Estimate:
    """A quantile whose noise is scaled to this error."""
    if size := math.hypot(*noise.tolist()):
        return Estimate(value, noise * (error / size))
    return Estimate(value, tolerance=error)


def quantile_noise(
    level: float,
    years: int,
    falling: Array,
    groups: Integers,
    at_the_top: Array,
    weights: Array | None = None,
) -> Array:
    """What each group adds to the quantile's error.

    `falling` holds the top of a window around the quantile, the years inside it, and its bottom.
    `groups` and `weights` are of the years inside. `at_the_top` weighs, by group, the years that
    reach the top or pass it.
    """
    room = (1 - level) * group_sizes(years) - at_the_top
    room = hadamard(room) + room.sum()
    if weights is None:
        passed = rows_within(_halves(), groups, np.ones(len(groups)), room + 1e-9)
    else:
        passed = rows_within(_halves(), groups, weights, room)
    replicates = falling[np.where(room < -1e-9, 0, passed + 1)]
    noise = hadamard(replicates - replicates[0]) / GROUPS
    noise[0] = 0  # The first group is in every half-sample, so this entry is only their mean.
    return noise
