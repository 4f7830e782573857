"""A figure with its error. Arithmetic on estimates carries the errors along."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from cedent.arrays import Array

GROUPS = 256
"""Year i falls in group i mod GROUPS. A standard error from this many is itself good to 4.4%."""
_PRECISE = 0.1 / 4
"""An unreliable error does not matter if four times it is under a tenth of the figure."""
_DOMINATED = "a few extreme years dominate, so the error is unreliable; simulate more years"


@dataclass(frozen=True, eq=False)
class Estimate:
    """A value, exact unless it has `noise` or a `tolerance`.

    `noise` holds what each independent group of simulated years adds to the sampling error. Figures
    from the same years share their groups, so a difference or a ratio of two gets its true error.
    `tolerance` estimates a numerical error, and never cancels. Nor does noise of any other length,
    such as a fit's.
    """

    value: float
    noise: Array | None = None
    tolerance: float = 0.0
    cautions: tuple[str, ...] = ()
    """Reasons to distrust the figure or its error. They become warnings when it is reported."""
    _excused: bool = field(default=False, repr=False, kw_only=True)
    """A few years dominate a part of it, but it is too precise for that to matter."""

    @property
    def error(self) -> float:
        sampling = 0.0 if self.noise is None else math.hypot(*self.noise.tolist())
        return sampling + self.tolerance

    def cautioned(self, caution: str) -> Estimate:
        return replace(self, cautions=(*self.cautions, caution))

    @staticmethod
    def linear(value: float, *terms: tuple[float, Estimate]) -> Estimate:
        """A function of estimates, from its value and its slope in each (the delta method)."""
        cautions = tuple(dict.fromkeys(c for _, term in terms for c in term.cautions))
        if not math.isfinite(value):
            return Estimate(value, cautions=cautions)
        noise, tolerance = None, 0.0
        for slope, term in terms:
            if not slope:
                continue
            if term.noise is None or len(term.noise) != GROUPS:
                tolerance += abs(slope) * term.error if term.error else 0
                continue
            if term.noise.any():
                noise = slope * term.noise if noise is None else noise + slope * term.noise
            tolerance += abs(slope) * term.tolerance if term.tolerance else 0
        estimate = Estimate(value, noise, tolerance, cautions)
        is_dominated = _DOMINATED in cautions or any(term._excused for _, term in terms)
        return estimate._judged() if is_dominated else estimate

    def _judged(self) -> Estimate:
        """A figure that rests on a dominated mean is judged by its own precision.

        So a shortfall may be excused its rough excess, and a capital that comes from it may not.
        """
        if self.error > _PRECISE * abs(self.value):
            return self if _DOMINATED in self.cautions else self.cautioned(_DOMINATED)
        others = tuple(each for each in self.cautions if each != _DOMINATED)
        return replace(self, cautions=others, _excused=True)

    @staticmethod
    def of(function: Callable[..., float], *arguments: Estimate) -> Estimate:
        """Any function of estimates. Its slopes are taken over one error either side."""
        values = [argument.value for argument in arguments]
        terms = []
        for index, argument in enumerate(arguments):
            slope = 0.0
            if step := argument.error:
                low, high = values.copy(), values.copy()
                low[index], high[index] = values[index] - step, values[index] + step
                slope = (function(*high) - function(*low)) / (2 * step)
            terms.append((slope, argument))
        return Estimate.linear(float(function(*values)), *terms)

    def __add__(self, other: Estimate | float) -> Estimate:
        other = _estimate(other)
        return self.linear(self.value + other.value, (1, self), (1, other))

    def __sub__(self, other: Estimate | float) -> Estimate:
        return self + -other

    def __rsub__(self, other: float) -> Estimate:
        return -self + other

    def __neg__(self) -> Estimate:
        return self * -1.0

    def __mul__(self, other: Estimate | float) -> Estimate:
        other = _estimate(other)
        # No part of an infinite mean is nothing: a loading of zero adds zero.
        value = self.value * other.value if self.value and other.value else 0.0
        return self.linear(value, (other.value, self), (self.value, other))

    def __truediv__(self, other: Estimate | float) -> Estimate:
        other = _estimate(other)
        ratio = self.value / other.value
        return self.linear(ratio, (1 / other.value, self), (-ratio / other.value, other))

    def __rtruediv__(self, other: float) -> Estimate:
        return _estimate(other) / self

    __radd__, __rmul__ = __add__, __mul__
    __array_ufunc__ = None  # so that a NumPy number on the left defers to the methods above

    def sqrt(self) -> Estimate:
        root = float(np.sqrt(max(self.value, 0.0)))
        if not root:
            return Estimate(0.0, tolerance=math.sqrt(self.error), cautions=self.cautions)
        return self.linear(root, (0.5 / root, self))


def _estimate(number: Estimate | float) -> Estimate:
    return number if isinstance(number, Estimate) else Estimate(float(number))
