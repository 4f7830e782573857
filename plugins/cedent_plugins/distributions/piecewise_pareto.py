"""The piecewise Pareto distribution (Riegel 2018)."""

import itertools
import math
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from cedent import kernels
from cedent.arrays import Array, Integers
from cedent.errors import SpecError
from cedent.fields import NonNegative, Positive
from cedent.kinds.distribution import Distribution
from cedent.model import derived, scope_of

_Rising = Annotated[tuple[Positive, ...], Field(min_length=1)]


class PiecewisePareto(Distribution):
    """Sizes from the first threshold up, with a Pareto shape of their own above each threshold.

    Give thresholds and shapes, or losses and return_periods. A loss with return period T is
    exceeded 1/T times a year, so the frequency of these claims is one over the first period.

    Example:
        {type: piecewise_pareto, thresholds: [1m, 3m, 5m], shapes: [1, 2, 3]}
    """

    thresholds: _Rising | None = None
    """Where each piece starts, rising."""
    shapes: Annotated[tuple[NonNegative, ...], Field(min_length=1)] | None = None
    """The Pareto α of each piece. The last is the tail index."""
    losses: _Rising | None = None
    """In their place, the sizes of single claims or events, rising."""
    return_periods: _Rising | None = None
    """For each of those, the mean number of years between larger ones."""
    tail_shape: Positive | None = None
    """The α beyond the last of the losses; by default that between the last two."""
    truncated_above: Positive | None = None
    """The last piece is truncated here. The others keep their probabilities."""

    @model_validator(mode="after")
    def _pieces_join(self) -> Self:
        by_period = ["losses", "return_periods"]
        self.one_of(["thresholds", "shapes"], by_period, [*by_period, "tail_shape"])
        first, second = by_period if self.losses else ("thresholds", "shapes")
        if (count := len(getattr(self, second))) != len(starts := getattr(self, first)):
            problem = f"got {count} for {len(starts)} {first}; give one for each"
            raise SpecError(self.fault(problem, second))
        for key in ("thresholds", *by_period):
            if any(low >= high for low, high in itertools.pairwise(getattr(self, key) or ())):
                raise SpecError(self.fault("must rise; sort them, and give each once", key))
        if self.shapes and not self.shapes[-1]:
            raise SpecError(self.fault("the last must be above zero; raise it", "shapes"))
        if self.losses and count == 1 and not self.tail_shape:
            raise SpecError(self.fault("one loss gives no shape; add one, or tail_shape", "losses"))
        if self.truncated_above and self.truncated_above <= starts[-1]:
            problem = f"must exceed the last of the {first}, {starts[-1]:,.10g}; raise it"
            raise SpecError(self.fault(problem, "truncated_above"))
        if self.frequency:
            shapes = ", ".join(f"{shape:.7g}" for shape in self._pieces[1])
            scope_of(self).notes().append(
                f"the return periods give a frequency of {self.frequency:.7g} a year above "
                f"{starts[0]:,.10g}, and the Pareto shapes {shapes}; a loss with return period T "
                "is taken to be exceeded 1/T times a year"
            )
        return self

    @property
    def frequency(self) -> float | None:
        """The claims a year that its return periods imply."""
        return 1 / self.return_periods[0] if self.return_periods else None

    def doubts_of(self, frequency: Distribution) -> list[str]:
        """Whether these counts keep its return periods."""
        if not self.frequency or math.isclose(
            mean := frequency.moment(1), self.frequency, rel_tol=0.01
        ):
            return []
        return [
            f"the return periods of the piecewise_pareto take {self.frequency:.4g} claims a year, "
            f"but the frequency has a mean of {mean:.4g}, so the model does not have those return "
            f"periods; give it the mean {self.frequency:.7g}"
        ]

    @derived
    def _pieces(self) -> tuple[Array, Array, Array]:
        """Each one's start, its shape, and the cumulative hazard at its start."""
        starts = np.array(self.thresholds or self.losses)
        widths = np.diff(kernels.log(starts))
        if self.return_periods:
            inner = np.diff(kernels.log(self.return_periods)) / widths
            shapes = np.append(inner, self.tail_shape or inner[-1])
        else:
            shapes = np.array(self.shapes)
        return starts, shapes, np.append(0, np.cumsum(shapes[:-1] * widths))

    @derived
    def _cut(self) -> float:
        """The part of the last piece that truncation takes away."""
        starts, shapes, _ = self._pieces
        if self.truncated_above is None:
            return 0.0
        return float(kernels.exp(shapes[-1] * kernels.log([starts[-1] / self.truncated_above]))[0])

    def _place(self, x: Array) -> tuple[Array, Integers]:
        """Each x held within the support, and its piece."""
        starts = self._pieces[0]
        x = np.clip(x, starts[0], self.truncated_above or math.inf)
        return x, np.searchsorted(starts, x, "right") - 1

    def log_survival(self, x: Array) -> Array:
        (starts, shapes, hazards), (x, piece) = self._pieces, self._place(x)
        whole = -hazards[piece] - shapes[piece] * np.log(x / starts[piece])
        if self.truncated_above is None:
            return whole
        with np.errstate(divide="ignore"):
            left = -np.expm1(shapes[-1] * np.log(x / self.truncated_above)) / (1 - self._cut)
            return whole + np.where(x > starts[-1], np.log(np.minimum(left, 1)), 0)

    def survival(self, x: Array) -> Array:
        return np.exp(self.log_survival(x))

    def cdf(self, x: Array) -> Array:
        return -np.expm1(self.log_survival(x))

    def quantile(self, probability: Array) -> Array:
        return self.upper_quantile(1 - np.asarray(probability))

    def upper_quantile(self, chance: Array) -> Array:
        starts, shapes, hazards = self._pieces
        if self.truncated_above:
            last = kernels.exp(-hazards[-1:])[0]
            chance = np.where(chance < last, chance * (1 - self._cut) + last * self._cut, chance)
        hazard = -kernels.log(chance)
        piece = np.maximum(np.searchsorted(hazards, hazard) - 1, 0)
        size = starts[piece] * kernels.exp((hazard - hazards[piece]) / (shapes + 1e-300)[piece])
        return np.minimum(size, self.truncated_above or math.inf)

    def _limited_moments(self, limit: Array, order: int) -> Array:
        starts, shapes, hazards = self._pieces

        def integral(piece: Integers, x: Array) -> Array:
            """Of the survival function against d(x^order), from the piece's start."""
            power, span = order - shapes[piece], np.log(x / starts[piece])
            power = np.where(power == 0, 1e-100, power)
            with np.errstate(over="ignore"):
                area = order * np.expm1(power * span) / power
            if self.truncated_above:
                cut = self._cut * (piece == len(starts) - 1)
                area = (area - cut * np.expm1(order * span)) / (1 - cut)
            return np.exp(-hazards[piece]) * starts[piece] ** order * area

        before = np.append(0, np.cumsum(integral(np.arange(len(starts) - 1), starts[1:])))
        x, piece = self._place(limit)
        return np.minimum(limit, starts[0]) ** order + before[piece] + integral(piece, x)

    def limited_mean(self, limit: Array) -> Array:
        return self._limited_moments(limit, 1)

    def limited_moment(self, limit: float, order: int) -> float:
        return float(self._limited_moments(np.array([limit]), order)[0])

    def moment(self, order: int) -> float:
        return math.inf if order >= self.tail_index() else self.limited_moment(math.inf, order)

    def lower_bound(self) -> float:
        return float(self._pieces[0][0])

    def is_discrete(self) -> bool:
        return False

    def atoms(self) -> Array:
        return np.empty(0)

    def tail_index(self) -> float:
        return math.inf if self.truncated_above else round(float(self._pieces[1][-1]), 12)

    def has_heavy_tail(self) -> bool:
        return self.truncated_above is None
