"""Means over simulated years, with errors from the spread between groups of them."""

import math

import numpy as np

from cedent.arrays import Array, Integers
from cedent.outcomes._replication import group_sizes
from cedent.outcomes.estimate import _DOMINATED, _PRECISE, GROUPS, Estimate


def sum_by_group(values: Array) -> Array:
    whole = len(values) - len(values) % GROUPS
    if values.dtype == bool:  # counting in small integers is several times as fast
        table = values[:whole].view(np.uint8).reshape(-1, GROUPS)
        sums = table.sum(axis=0, dtype=np.uint16 if len(table) < 1 << 16 else int).astype(float)
    else:
        sums = values[:whole].reshape(-1, GROUPS).sum(axis=0, dtype=float)
    sums[: len(values) - whole] += values[whole:]
    return sums


def mean_of_groups(
    sums: Array, years: int, tail_index: float = math.inf, growth: float = 1
) -> Estimate:
    """The mean over `years`, from each group's sum of a quantity with that tail index.

    A quantity that grows as a square is judged by the precision of its root, as a variance is.
    """
    sizes = group_sizes(years)
    mean, groups = math.fsum(sums.tolist()) / years, min(years, GROUPS)
    if not math.isfinite(mean):
        return Estimate(mean)
    noise = (sums - mean * sizes) * (math.sqrt(groups / max(groups - 1, 1)) / years)
    estimate = Estimate(mean, noise)
    if tail_index <= 2:
        return estimate.cautioned(
            "the tail is too heavy for simulated years to measure, so the figure is usually too "
            "low and its error is unreliable; cap the claims, or limit the cover"
        )
    is_rough = estimate.error > _PRECISE * max(growth, 1) * abs(mean)
    if years >= GROUPS and is_rough and np.abs(noise).max() > 0.55 * estimate.error:
        return estimate.cautioned(_DOMINATED)
    return estimate


def sums_of_years(years: Integers, values: Array | None = None) -> Array:
    """Each group's sum of the values of just these years, or its count of them."""
    return np.bincount(years & (GROUPS - 1), values, minlength=GROUPS).astype(float)
