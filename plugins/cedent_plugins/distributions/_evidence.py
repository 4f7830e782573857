"""What a fit expects in each layer, beside what its own data hold there."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from cedent.arrays import Array
from cedent.kernels.quadrature import gauss_legendre
from cedent.kinds.analysis import Findings
from cedent.kinds.evidence import Cover
from cedent_plugins._figure import said
from cedent_plugins._maths.families import special
from cedent_plugins._maths.fitting.goodness import distances
from cedent_plugins._maths.fitting.grouped import Grouped
from cedent_plugins._maths.fitting.maximum import Maximum

Above = Callable[[Array], Array]
"""How many claims of the data's whole period exceed each amount."""

_CHANCE_AT_RETENTION, _CHANCE_INSIDE = 0.005, 0.001
_MATERIAL = 1.25
_GROWTH, _RECENT_YEARS = 1.5, 3
_DOUBLINGS = 2.0 ** np.arange(12)
_MOST_POINTS = 2000
_SUSPECT, _REJECTED = 0.8, 3.86
"""Anderson-Darling statistics. Above the second, even a law that was not fitted to the data is
rejected at 1%. Under the first, a bootstrap is not worth running."""


@dataclass(frozen=True, eq=False)
class Evidence:
    """The count above an amount is nearly Poisson, and that tests the model where it is used.

    A layer is tested at its retention and at each doubling of it within the layer.
    """

    source: str
    """Such as "the fit sizes"."""
    values: Array
    weights: Array
    expected: Above
    """Of the claims as they were listed, so that a censored one counts up to its limit."""
    remedy: str = "fit the large claims on their own with a threshold, or try other candidates"

    @classmethod
    def of_fit(cls, source: str, fit: Maximum) -> "Evidence":
        rows, law = fit.observations, fit.law(-math.inf)
        entries = _thinned(*rows.entries())
        limits = _thinned(rows.values[rows.censored], rows.weights[rows.censored])

        def beyond(x: Array, starts: Array, weights: Array) -> Array:
            """Of claims that are known to exceed `starts`, how many exceed each x."""
            given = law.log_survival(np.maximum(starts, 0))
            return np.exp(np.minimum(law.log_survival(x)[:, None] - given, 0)) * weights

        def expected(x: Array) -> Array:
            hidden = beyond(x, *limits) * (x[:, None] >= limits[0])
            return np.maximum(beyond(x, *entries).sum(axis=1) - hidden.sum(axis=1), 0)

        return cls(source, rows.values, rows.weights, expected)

    def findings(self, covers: Sequence[Cover]) -> Findings:
        found, doubts = Findings({"evidence": []}), []
        for cover in covers:
            if cover.layer is None:
                continue
            start, top = cover.layer
            points = start * _DOUBLINGS[start * _DOUBLINGS < top] if start else np.zeros(1)
            with np.errstate(all="ignore"):
                expected, loss = self.expected(points), self._expected_loss(start, top)
            held = np.array([self.weights[self.values > x].sum() for x in points])
            burnt = float(self.weights @ np.clip(self.values - start, 0, top - start))
            found.tables["evidence"].append(
                {"model": self.source, "treaty": cover.name, "retention": start}
                | {"claims_expected": expected[0], "claims_observed": held[0]}
                | {"loss_expected": loss, "loss_observed": burnt}
            )
            if len(wrong := np.flatnonzero(_disagree(expected, held))):
                at = wrong[0]
                doubts.append(
                    f"{self.source} expects {said(float(f'{expected[at]:.3g}'))} claims above "
                    f"{said(points[at])} where its own data hold {said(held[at])}, and "
                    f"{said(loss)} in the layer {cover.name} where they hold {said(burnt)}, so "
                    f"that price is probably far too {'low' if held[at] > expected[at] else 'high'}"
                )
        if doubts:
            more = f" ({len(doubts) - 1} more layers disagree too)" if doubts[1:] else ""
            found.warnings.append(f"{doubts[0]}{more}; {self.remedy}")
        return found

    def _expected_loss(self, start: float, top: float) -> float:
        """The integral of the count above x across the layer, on panels that widen with x."""
        least = float(self.values[self.values > 0].min(initial=top)) / 100
        low, high = max(start, min(least, top / 2)), min(top, 1e9 * max(start, self.values.max()))
        x, weights = gauss_legendre(np.append(start, np.geomspace(low, high, 120)), 3)
        return float(self.expected(x.ravel()) @ weights.ravel())


def is_rejected(fit: Maximum, by_bootstrap: Callable[[], bool] = bool) -> bool:
    """By the Anderson-Darling test. The bootstrap is asked only if the statistic leaves a doubt.

    Counts by band are judged by Pearson's test, at 1%.
    """
    if isinstance(rows := fit.observations, Grouped):
        chance = rows.chi_squared(fit.law(rows.floors[0]), len(fit.point))[2]
        return chance is not None and chance < 0.01
    with np.errstate(all="ignore"):
        statistic = distances(fit.member, fit.observations, fit.candidate.shift)[1]
    return statistic > _REJECTED or (statistic > _SUSPECT and by_bootstrap())


def is_another_count(mean: float, counts: Array) -> bool:
    """Whether a yearly mean is too far from these years' counts for chance or growth to explain.

    A book may be half as large again as in all its years, or in its last few, or as much smaller.
    """
    usual = counts.mean(), counts[-_RECENT_YEARS:].mean()
    if not mean or min(usual) / _GROWTH <= mean <= max(usual) * _GROWTH:
        return False
    return bool(_disagree(np.array([mean * len(counts)]), np.array([counts.sum()]))[0])


def _disagree(expected: Array, held: Array) -> Array:
    functions, mean = special(), np.maximum(expected, 1e-300)
    so_many = np.where(held > 0, functions.gammainc(np.maximum(held, 1e-9), mean), 1)
    so_few = functions.gammaincc(held + 1, mean)
    chance = np.where(np.arange(len(held)), _CHANCE_INSIDE, _CHANCE_AT_RETENTION)
    is_material = np.maximum(held, mean) > _MATERIAL * np.minimum(held, mean)
    return np.asarray((np.minimum(so_many, so_few) < chance) & is_material)


def _thinned(points: Array, weights: Array) -> tuple[Array, Array]:
    """Very many points, as fewer at evenly spaced ranks."""
    if len(points) <= _MOST_POINTS:
        return points, weights
    order, share = np.argsort(points), weights.sum() / _MOST_POINTS
    rows = np.searchsorted(np.cumsum(weights[order]), (np.arange(_MOST_POINTS) + 0.5) * share)
    return points[order[rows]], np.full(_MOST_POINTS, share)
