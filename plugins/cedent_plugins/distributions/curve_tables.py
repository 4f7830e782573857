"""Claim sizes from a table of limited means: exposure curves and increased limit factors."""

from collections.abc import Sequence
from typing import ClassVar, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import model_validator

from cedent.arrays import Array
from cedent.context import Context
from cedent.errors import SpecError, refuse
from cedent.fields import Positive, Share
from cedent.kinds.analysis import Findings
from cedent.kinds.evidence import Cover, Evidenced
from cedent.model import derived, scope_of
from cedent.tables import Column, Rows, Table
from cedent_plugins.distributions.points import FiniteDistribution

_ROUNDING = 1e-3
"""A printed table may dip this far below a concave curve, as a part of its last value."""


class _CurveTable(FiniteDistribution, Evidenced):
    """A table of values in proportion to E[min(X, point)], joined by straight lines from (0, 0).

    The slope of such a curve is in proportion to P(X > x), so claims take only the table's points.
    """

    noun: ClassVar[str]
    headers: ClassVar[tuple[str, str]]
    """The columns of the points and of the values."""
    column: ClassVar[Column]
    """How the points are read."""

    data: Table
    mean: float | None = None

    @model_validator(mode="after")
    def _read(self) -> Self:
        if self.mean is not None and not 0 < self.mean <= self._largest_mean * (1 + 1e-9):
            problem = f"must be above 0 and at most {self.spell(self._largest_mean)}"
            reason = f"no claims with a larger mean give these {self.noun}"
            raise SpecError(self.fault(f"{problem}, as {reason}; correct or remove it", "mean"))
        first, last = (self.spell(point) for point in self.points[[0, -1]])
        small = (
            "no claim is smaller" if self.mean is None else "smaller claims are nil or that size"
        )
        scope_of(self).notes().append(
            f"the {self.noun} are joined by straight lines, and by one from 0 to {first}, so "
            f"{small}; no claim exceeds {last}"
        )
        return self

    def spell(self, point: float) -> str:
        return f"{point:,.0f}" if point >= 1000 else f"{point:.4g}"

    def _check_ends(self, rows: Rows) -> None:
        """Refuse a table that does not start or end where its kind must."""
        x, y = (rows[name] for name in self.headers)
        problem = f"a {self.headers[0]} of 0 must have a {self.headers[1]} of 0; correct the row"
        refuse(rows.faults((x == 0) & (y > 0), lambda _: problem))
        if not y.any():
            raise SpecError(self.fault(f"every {self.headers[1]} is 0; fill them in", "data"))

    @derived
    def _curve(self) -> tuple[Array, Array]:
        """The points and values, rising from (0, 0)."""
        point, value = self.headers
        rows = self.data.read({point: self.column, value: Column(minimum=0)})
        self._check_ends(rows)
        order = np.argsort(rows[point], kind="stable")
        order = order[rows[point][order] > 0]
        x, y = np.append(0, rows[point][order]), np.append(0, rows[value][order])

        def require(sound: NDArray[np.bool_], problem: str) -> None:
            wrong = np.isin(np.arange(rows.count), order[~sound])
            refuse(rows.faults(wrong, lambda row: problem.format(self.spell(rows[point][row]))))

        require(
            np.diff(x) > 0, f"the {point} {{}} comes twice; keep one, or pick a curve with where"
        )
        require(np.diff(y) >= 0, f"the {value} falls at {{}}, but must rise with the {point}")
        hull = _concave_majorant(x, y)
        require(
            (hull - y)[1:] <= _ROUNDING * y[-1],
            f"the curve is not concave: the {value} at {{}} lies below a straight line between "
            "two others, so a higher layer would cost more than a lower one; correct the table",
        )
        if (lift := (hull - y).max()) > 1e-12 * y[-1]:
            scope_of(self).notes().append(
                f"the {self.noun} are not quite concave, which is taken for rounding; some are "
                f"raised, by at most {lift:.2g}"
            )
        return x, hull

    @property
    def points(self) -> Array:
        return self._curve[0][1:]

    @property
    def _largest_mean(self) -> float:
        """The mean claim if none is smaller than the first point."""
        x, y = self._curve
        return float(x[1] * y[-1] / y[1])

    def weighted(self) -> tuple[Array, Array]:
        x, y = self._curve
        survival = np.diff(y) / np.diff(x) * ((self.mean or self._largest_mean) / y[-1])
        masses = -np.diff(survival, prepend=1, append=0)
        # Where three points lie on one line, rounding leaves a trace of mass on the middle one.
        return x, np.where(masses > 1e-12 * np.append(1, survival), masses, 0)

    def doubt_of_counts(self) -> list[str]:
        """For a portfolio that counts its claims, and so needs their true mean."""
        if self.mean is not None:
            return []
        return [
            f"the {self.noun} do not say how large the mean claim is, so it is taken as "
            f"{self.spell(self._largest_mean)}, the most that they allow, and losses may be far "
            "too high; give mean, or rate a risk_profile by its loss_ratio"
        ]

    def doubt_below(self, name: str) -> str:
        return (
            f"{name} starts below {self.spell(self.points[0])}, the first point of the "
            f"{self.noun}, where a straight line stands in for the curve and overstates the loss "
            "above it; add lower points"
        )

    def doubt_above(self, name: str) -> str:
        return (
            f"{name} reaches beyond {self.spell(self.points[-1])}, the last point of the "
            f"{self.noun}, where nothing is charged, so the top layers cost too little; add "
            "higher points"
        )

    @property
    def end(self) -> float:
        """Where the table stops while claims still go on; infinite if it shows them all."""
        return float(self.points[-1]) if self.atoms()[-1] == self.points[-1] else np.inf

    def evidence(self, covers: Sequence[Cover], context: Context) -> Findings:
        layers = [(f"the layer {cover.name}", *cover.layer) for cover in covers if cover.layer]
        below = [self.doubt_below(name) for name, low, _ in layers if 0 < low < self.points[0]]
        above = [self.doubt_above(name) for name, _, high in layers if high > self.end]
        return Findings({}, warnings=[*self.doubt_of_counts(), *below[:1], *above[:1]])


class ExposureCurve(_CurveTable):
    """A damage ratio from a tabulated exposure curve, or first loss scale, for a risk_profile.

    The curve must be concave and run from (0, 0) to (1, 1). Straight lines join its points.

    Example:
        type: exposure_curve
        data:
          - {damage_ratio: 10%, share_of_loss: 41%}
          - {damage_ratio: 50%, share_of_loss: 78%}
          - {damage_ratio: 100%, share_of_loss: 100%}
    """

    noun = "shares of the exposure curve"
    headers = ("damage_ratio", "share_of_loss")
    column = Column(minimum=0)

    data: Table
    """The columns damage_ratio, a part of the sum insured, and the share_of_loss up to it."""
    mean: Share | None = None
    """The mean damage ratio. It matters where claims are counted, and not under a loss ratio."""

    def spell(self, point: float) -> str:
        return f"{100 * point:.4g}%"

    def _check_ends(self, rows: Rows) -> None:
        x, y = (rows[name] for name in self.headers)
        last = int(np.argmax(x))
        if abs(x[last] - 1) > 1e-9 or abs(y[last] - 1) > 1e-9:
            remedy = "write 40% or 0.4 for forty per cent"
            remedy = remedy if max(x[last], y[last]) > 2 else "end it with a row of 100% and 100%"
            problem = (
                f"an exposure curve must run from 0 to 1, but this one ends at a damage_ratio of "
                f"{x[last]:g} with a share_of_loss of {y[last]:g}; {remedy}"
            )
            refuse(rows.faults(np.arange(rows.count) == last, lambda _: problem))
        problem = "an exposure curve must run from 0 to 1, so its share_of_loss at 0 must be 0"
        refuse(rows.faults((x == 0) & (y > 0), lambda _: f"{problem}; correct the row"))

    @property
    def end(self) -> float:
        return np.inf


class IncreasedLimits(_CurveTable):
    """Claim sizes from a table of increased limit factors, which must be concave.

    Straight lines join the factors, and run to 0 at a limit of 0. No claim exceeds the last limit.

    Example:
        type: increased_limits
        data:
          - {limit: 300k, factor: 1.35}
          - {limit: 1m, factor: 1.75}
          - {limit: 2m, factor: 2.00}
    """

    noun = "increased limit factors"
    headers = ("limit", "factor")
    column = Column(minimum=0, money=True)

    data: Table
    """The columns limit and factor. Only the factors' ratios matter, so any base will do."""
    mean: Positive | None = None
    """The mean claim, capped at the last limit. It matters only where claims are counted."""


def _concave_majorant(x: Array, y: Array) -> Array:
    """The values at x of the lowest concave curve that lies on or above the points."""
    kept = [0]
    for new in range(1, len(x)):
        while len(kept) > 1:
            a, b = kept[-2:]
            if (y[b] - y[a]) * (x[new] - x[a]) >= (y[new] - y[a]) * (x[b] - x[a]):
                break
            kept.pop()
        kept.append(new)
    return np.interp(x, x[kept], y[kept])
