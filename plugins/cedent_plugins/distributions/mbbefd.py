"""Exposure curves: a claim as a part of its sum insured."""

import math
import sys
from abc import abstractmethod
from typing import Annotated

import numpy as np
from pydantic import AfterValidator, Field

from cedent import kernels
from cedent.arrays import Array
from cedent.fields import NonNegative, Number, Positive
from cedent.kinds.distribution import Distribution, Severity
from cedent.model import derived
from cedent_plugins.distributions.mixture import Mixture
from cedent_plugins.distributions.truncated import Truncated


class ExposureCurve(Distribution):
    """The MBBEFD class of Bernegger (1997). Subclasses implement `shape`.

    Below 1 the survival function is 1 / (1 + (g - 1) w(x)), where w(x) = (b^-x - 1) / (1/b - 1)
    rises from 0 to 1. In this form b = 1 and gb = 1 are plain limits and lose no digits.
    """

    @abstractmethod
    def shape(self) -> tuple[float, float]:
        """Bernegger's parameters b and g."""

    @derived
    def _terms(self) -> tuple[float, float]:
        """-ln b, and g - 1."""
        b, g = self.shape()
        return -float(kernels.log([b])[0]) or 1e-100, g - 1

    def survival(self, x: Array) -> Array:
        rate, odds = self._terms
        rise = np.expm1(rate * np.clip(x, 0, 1)) / math.expm1(rate)
        return np.where(x < 1, 1 / (1 + odds * rise), 0)

    def cdf(self, x: Array) -> Array:
        return 1 - self.survival(x)

    def quantile(self, probability: Array) -> Array:
        rate, odds = self._terms
        chance = 1 - np.asarray(probability, dtype=float)
        partial = chance * (1 + odds) > 1
        rise = np.divide(probability, chance * odds, out=np.ones_like(chance), where=partial)
        return np.where(partial, np.minimum(np.log1p(rise * math.expm1(rate)) / rate, 1), 1)

    def limited_mean(self, limit: Array) -> Array:
        rate, odds = self._terms
        slope = odds / math.expm1(rate) - 1 or 1e-100
        inside = np.log1p(-slope * np.expm1(-rate * np.clip(limit, 0, 1))) / (slope * rate)
        return np.minimum(limit, inside)

    def moment(self, order: int) -> float:
        return float(self.limited_mean(np.ones(1))[0]) if order == 1 else super().moment(order)

    def atoms(self) -> Array:
        return np.ones(1)

    def lower_bound(self) -> float:
        return 0.0

    def is_discrete(self) -> bool:
        return False

    def tail_index(self) -> float:
        return math.inf

    def has_heavy_tail(self) -> bool:
        return False


class Mbbefd(ExposureCurve):
    """A damage ratio, from 0 to 1, for a risk_profile to multiply by each sum insured.

    Its exposure curve is G(x) = ln(((g - 1) b + (1 - gb) b^x) / (1 - b)) / ln(gb).

    Example:
        {type: mbbefd, b: 3.67, g: 30.6}
    """

    b: Annotated[Positive, Field(ge=1e-12, le=1e6)]
    """With g, it sets the mean: the larger, the smaller the partial losses."""
    g: Annotated[Number, Field(ge=1, le=1e12)]
    """One claim in g is a total loss."""

    def shape(self) -> tuple[float, float]:
        return self.b, self.g


class SwissRe(ExposureCurve):
    """The damage ratio of a Swiss Re curve, for a risk_profile to multiply by each sum insured.

    It is mbbefd with b = exp(3.1 - 0.15 c (1 + c)) and g = exp(c (0.78 + 0.12 c)).

    Example:
        {type: swiss_re, c: 3}
    """

    c: Annotated[NonNegative, Field(le=10)]
    """1.5, 2, 3 and 4 give the curves Y1 to Y4, and 5 Lloyd's. At 0 every loss is total."""

    def shape(self) -> tuple[float, float]:
        c = self.c
        b, g = kernels.exp([3.1 - 0.15 * c * (1 + c), c * (0.78 + 0.12 * c)]).tolist()
        return b, g


def is_damage_ratio(severity: Distribution) -> bool:
    """Whether it is a part of the sum insured. A mixture may not hold amounts beside ratios."""
    if isinstance(severity, Truncated):
        return is_damage_ratio(severity.distribution)
    if not isinstance(severity, Mixture):
        # If a tabulated curve is in use, its module is loaded. Loading it brings the table reader.
        tabulated = getattr(sys.modules.get(f"{__package__}.curve_tables"), "ExposureCurve", ())
        return isinstance(severity, (ExposureCurve, tabulated))
    ratios = any(map(is_damage_ratio, severity.components))
    if ratios and severity.survival(np.ones(1))[0] > 0:
        raise ValueError(
            "this mixture holds an exposure curve, so it is a part of the sum insured, but it "
            "exceeds 1; keep every component between 0 and 1"
        )
    return ratios


def _as_amounts(severity: Distribution) -> Distribution:
    if is_damage_ratio(severity):
        raise ValueError(
            f"this {severity.type_name} gives a claim as a part of its sum insured, which only a "
            "risk_profile has; use a risk_profile, or a distribution of amounts"
        )
    return severity


ClaimAmount = Annotated[Severity, AfterValidator(_as_amounts)]
"""A field for the size of a claim where no sum insured would multiply a damage ratio."""
