"""Power tails. Pareto and Lomax are the generalised Pareto under other parameters."""

import math
from typing import Any

import numpy as np

from cedent import kernels
from cedent.arrays import Array
from cedent.fields import NonNegative, Number, Positive
from cedent_plugins._maths.families import HazardFamily, mean_and_variance

_FLAT = 1e-100
"""Stands in for a shape of zero: the formulas then give their limit, the exponential."""


def power_hazard(x: Array, shape: float, scale: float, threshold: float) -> Array:
    """The generalised Pareto's cumulative hazard."""
    shape = shape or _FLAT
    with np.errstate(divide="ignore", over="ignore"):
        return np.log1p(np.maximum(shape * (np.maximum(x - threshold, 0) / scale), -1)) / shape


class PowerTail(HazardFamily):
    """The parameters are the generalised Pareto's shape, scale and threshold."""

    def hazard(self, x: Array) -> Array:
        return power_hazard(x, *self.parameters)

    @staticmethod
    def size_at(hazard: Array, *parameters: Any) -> Array:
        shape, scale, threshold = parameters
        hazard *= shape
        size = kernels.expm1(hazard)
        with np.errstate(over="ignore"):
            size *= scale / shape
        size += threshold
        return size

    def log_density(self, x: Array) -> Array:
        shape, scale, threshold = self.parameters
        hazard = self.hazard(x)
        inside = (x >= threshold) & (hazard < math.inf)
        return np.where(
            inside, -(1 + shape) * np.where(inside, hazard, 0) - math.log(scale), -np.inf
        )

    def lower_bound(self) -> float:
        return self.parameters[2]

    def tail_index(self) -> float:
        return round(1 / self.parameters[0], 12) if self.parameters[0] > _FLAT else math.inf

    def moment(self, order: int) -> float:
        if order >= self.tail_index():
            return math.inf
        shape, scale, threshold = self.parameters
        return sum(
            math.comb(order, k)
            * threshold ** (order - k)
            * math.prod(j * scale / (1 - j * shape) for j in range(1, k + 1))
            for k in range(order + 1)
        )

    def limited_mean(self, limit: Array) -> Array:
        shape, scale, threshold = self.parameters
        rest = (1 - shape) or _FLAT
        excess = -scale * kernels.expm1(-rest * self.hazard(limit)) / rest
        return np.where(limit == math.inf, self.moment(1), np.minimum(limit, threshold) + excess)


class GeneralizedPareto(PowerTail):
    """Sizes above a threshold, with survival (1 + shape (x - threshold) / scale)^(-1 / shape).

    Give shape and scale, or mean and coefficient_of_variation.

    Example:
        {type: generalized_pareto, threshold: 10m, scale: 7m, shape: 0.4}
    """

    forms = (("shape", "scale"), ("mean", "coefficient_of_variation"))

    shape: Number | None = None
    """From 1/2 the variance is infinite, and from 1 the mean. Below 0 there is a largest size."""
    scale: Positive | None = None
    """The mean excess is scale / (1 - shape)."""
    threshold: NonNegative = 0.0
    """The smallest size."""
    mean: Positive | None = None
    """The mean claim, threshold included."""
    coefficient_of_variation: Positive | None = None
    """The claim's standard deviation over its mean."""

    def reduce(self) -> tuple[float, ...]:
        if self.shape is not None and self.scale:
            return self.shape or _FLAT, self.scale, self.threshold
        assert self.mean and self.coefficient_of_variation
        if (excess := self.mean - self.threshold) <= 0:
            raise ValueError(f"the mean must exceed the threshold, got {self.mean:g}; raise it")
        shape = (1 - (excess / self.mean / self.coefficient_of_variation) ** 2) / 2
        return shape or _FLAT, excess * (1 - shape), self.threshold

    @classmethod
    def first_guess(cls, excesses: Array, weights: Array) -> dict[str, float]:
        # The median is sound however heavy the tail, and a positive shape leaves no value out.
        median = np.quantile(excesses, 0.5, weights=weights, method="inverted_cdf")
        return {"shape": 0.25, "scale": 1.3 * (median or mean_and_variance(excesses, weights)[0])}


class Pareto(PowerTail):
    """Sizes from `scale` up, with survival (scale / x)^shape.

    Give shape and scale, or mean and coefficient_of_variation. For sizes from zero, see lomax.

    Example:
        {type: pareto, shape: 2.5, scale: 1m}
    """

    forms = (("shape", "scale"), ("mean", "coefficient_of_variation"))

    shape: Positive | None = None
    """The tail index α: up to 2 the variance is infinite, and up to 1 the mean."""
    scale: Positive | None = None
    """The smallest size."""
    mean: Positive | None = None
    """The mean claim."""
    coefficient_of_variation: Positive | None = None
    """The claim's standard deviation over its mean."""

    def reduce(self) -> tuple[float, ...]:
        shape, scale = self.shape, self.scale
        if self.mean and (spread := self.coefficient_of_variation):
            shape = 1 + math.sqrt(1 + 1 / spread / spread)
            scale = self.mean * (shape - 1) / shape
        assert shape and scale
        return 1 / shape, scale / shape, scale

    @classmethod
    def location_field(cls) -> str | None:
        return "scale"


class Lomax(PowerTail):
    """Sizes from zero, with survival (scale / (scale + x))^shape: the Pareto of the second kind.

    Give shape and scale, or mean and a coefficient_of_variation above 1.

    Example:
        {type: lomax, shape: 3, scale: 500k}
    """

    forms = (("shape", "scale"), ("mean", "coefficient_of_variation"))

    shape: Positive | None = None
    """The tail index α: up to 2 the variance is infinite, and up to 1 the mean."""
    scale: Positive | None = None
    """The mean is scale / (shape - 1)."""
    mean: Positive | None = None
    """The mean claim."""
    coefficient_of_variation: Positive | None = None
    """The claim's standard deviation over its mean."""

    def reduce(self) -> tuple[float, ...]:
        shape, scale = self.shape, self.scale
        if self.mean and (spread := self.coefficient_of_variation):
            if spread <= 1:
                problem = f"coefficient_of_variation must be above 1, got {spread:g}"
                raise ValueError(f"{problem}; for less spread, use gamma or lognormal")
            shape = 2 / (1 - 1 / spread / spread)
            scale = self.mean * (shape - 1)
        assert shape and scale
        return 1 / shape, scale / shape, 0.0

    @classmethod
    def first_guess(cls, excesses: Array, weights: Array) -> dict[str, float]:
        return {"shape": 4, "scale": 4 * GeneralizedPareto.first_guess(excesses, weights)["scale"]}
