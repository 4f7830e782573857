"""Commission that falls as the loss ratio rises."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from cedent.arrays import Array
from cedent.engine.terms import LossRatio
from cedent.errors import Fault, refuse
from cedent.fields import Share
from cedent.kinds.commission import _CarriesDeficit
from cedent.model import Model


class ScalePoint(Model):
    """A point on a sliding scale."""

    rate: Share
    """The part of the premium paid back."""
    loss_ratio: LossRatio
    """The treaty's loss ratio at which that rate is paid."""


class SlidingScale(_CarriesDeficit):
    """A rate that slides in straight lines from its maximum to its minimum as the loss ratio rises.

    With carry_forward, the losses beyond the minimum's loss ratio go into the years that follow.

    Example:
        type: sliding_scale
        maximum: {rate: 25%, loss_ratio: 55%}
        minimum: {rate: 15%, loss_ratio: 65%}
        loss_ratio_step: 1%
    """

    maximum: ScalePoint
    """The highest rate, paid at this loss ratio or a lower one."""
    minimum: ScalePoint
    """The lowest rate, paid at this loss ratio or a higher one."""
    between: tuple[ScalePoint, ...] = ()
    """Points at which the slope changes, by rising loss ratio."""
    loss_ratio_step: Annotated[Share, Field(gt=0)] | None = None
    """Each started step above the maximum's loss ratio counts whole. Left out, it slides evenly."""

    @property
    def _points(self) -> tuple[ScalePoint, ...]:
        return (self.maximum, *self.between, self.minimum)

    @model_validator(mode="after")
    def _runs_forwards(self) -> Self:
        refuse(fault for pair in pairwise(self._points) for fault in _backwards(*pair))
        return self

    def settle(self, loss_ratio: Array, earlier: Array | float) -> Array:
        ratios, rates = np.array([(point.loss_ratio, point.rate) for point in self._points]).T
        if step := self.loss_ratio_step:
            # A ratio that is on a step but for rounding has not started the next.
            loss_ratio = ratios[0] + step * np.ceil((loss_ratio - ratios[0]) / step - 1e-9)
        rate = np.full_like(loss_ratio, rates[0])
        for start, width, change in zip(ratios, np.diff(ratios), np.diff(rates), strict=False):
            rate += np.clip(loss_ratio - start, 0, width) * (change / width)
        return rate.clip(rates[-1], rates[0])

    def _next_deficit(self, loss_ratio: Array, earlier: Array | float) -> Array:
        return np.maximum(loss_ratio - self.minimum.loss_ratio, 0)


def _backwards(better: ScalePoint, worse: ScalePoint) -> Iterator[Fault]:
    if worse.loss_ratio <= better.loss_ratio or worse.rate > better.rate:
        first, then = (
            f"{100 * point.rate:g}% at a loss ratio of {100 * point.loss_ratio:g}%"
            for point in (better, worse)
        )
        yield worse.fault(
            f"the sliding scale runs backwards, from {first} to {then}; "
            "the maximum is the highest rate, and belongs at the lowest loss ratio"
        )
