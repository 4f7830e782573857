"""Pictures of the data beside the fits."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from cedent.arrays import Array, Integers
from cedent.charts import Axis, Chart, Series
from cedent.kinds.distribution import Distribution
from cedent_plugins._maths.fitting.candidate import Candidate
from cedent_plugins._maths.fitting.likelihood import maximise
from cedent_plugins._maths.fitting.maximum import Maximum
from cedent_plugins._maths.fitting.observations import Observations
from cedent_plugins._maths.fitting.parameters import Parameter
from cedent_plugins._maths.fitting.selection import Selection
from cedent_plugins.distributions.discrete_pareto import DiscreteGeneralizedPareto
from cedent_plugins.distributions.pareto import GeneralizedPareto

_POINTS = 150
_MOST_FITS = 6
_THRESHOLDS = 20
_FEWEST_ABOVE, _MOST_ABOVE = 20, 20_000
Laws = dict[str, Distribution]


def charts(data: Selection, fits: Sequence[Maximum], currency: str | None) -> dict[str, Chart]:
    discrete = fits[0].candidate.discrete if fits else data.kinds[-1]
    rows = data.observations(discrete)
    unit = _unit(rows, currency)
    if data.claims.edges:  # The other charts need single values.
        return {"survival": survival(rows, fits, currency)}
    # The choice of a threshold is judged on the values below it too.
    every = rows
    if data.threshold is not None:
        every = data.claims.observations(data.truncated_below or 0, None, discrete)
    with np.errstate(all="ignore"):
        laws = _laws(fits)
        found = {
            "quantiles": _quantiles(rows, laws, unit),
            "survival": survival(rows, fits, currency),
            "mean_excess": _mean_excess(every, laws, unit),
            "shape_by_threshold": _shapes(every, unit),
        }
    return {name: chart for name, chart in found.items() if chart and len(chart.series[0].x)}


def _laws(fits: Sequence[Maximum]) -> Laws:
    return {fit.candidate.name: fit.law(fit.observations.floors.min()) for fit in fits[:_MOST_FITS]}


def _unit(rows: Observations, currency: str | None) -> str:
    return f" ({currency})" if currency and not rows.discrete else ""


def _some(count: int) -> Integers:
    """Positions spread evenly, and ever closer towards both ends."""
    ends = np.geomspace(1, max(count, 1), _POINTS).astype(int)
    spread = np.linspace(0, count - 1, _POINTS).astype(int)
    return np.unique(np.concatenate((ends - 1, count - ends, spread)))[:count]


def _scale(values: Array) -> Literal["linear", "log"]:
    return "log" if len(values) and 0 < 10 * values.min() < values.max() else "linear"


def _quantiles(rows: Observations, laws: Laws, unit: str) -> Chart | None:
    values, after = rows.survival
    shown = _some(len(values))
    chances = ((np.append(1, after[:-1]) + after) / 2)[shown]
    ends = values[[0, -1]]
    series = [Series("", ends, ends, "dashed", colour=7)] + [
        Series(name, law.upper_quantile(chances), values[shown], "points", colour=number)
        for number, (name, law) in enumerate(laws.items())
    ]
    scale = _scale(np.concatenate([np.asarray(each.x, dtype=float) for each in series]))
    axes = (Axis(f"{side} quantile{unit}", scale) for side in ("Fitted", "Observed"))
    return Chart("Q-Q plot", next(axes), next(axes), series) if laws else None


def survival(rows: Observations, fits: Sequence[Maximum], currency: str | None) -> Chart:
    laws, unit = _laws(fits), _unit(rows, currency)
    values, after = rows.survival
    shown = (shown := _some(len(values)))[values[shown] > 0]
    reached = np.append(1, after[:-1])[shown]
    series = [Series("observed", values[shown], reached, "points", colour=7)]
    for number, (name, law) in enumerate(laws.items() if len(shown) else ()):
        x = np.geomspace(values[shown[0]], 1.2 * rows.listed.max(), _POINTS)
        x = np.unique(np.round(x)) if law.is_discrete() else x
        chance = law.survival(x - law.is_discrete())
        visible = chance > reached[-1] / 20
        series.append(Series(name, x[visible], chance[visible], colour=number))
    y = Axis("Chance of a value at least this large", "log", percent=True)
    return Chart("Survival", Axis(f"Value{unit}", "log"), y, series)


def _mean_excess(rows: Observations, laws: Laws, unit: str) -> Chart:
    """Excesses stop at the largest value where that is censored, in the fits as in the data."""
    values, after = rows.survival
    limit = rows.listed.max() if after[-1] > 0 else math.inf
    areas = after * np.diff(values, append=rows.listed.max())
    excess = np.cumsum(areas[::-1])[::-1] / after
    shown = _some(int(np.sum(after * rows.total > 2.5)))  # the last few are mere noise
    x = values[shown]
    series = [Series("observed", x, excess[shown], "points", colour=7)]
    for number, (name, law) in enumerate(laws.items()):
        above = x[(x >= law.lower_bound()) & (law.survival(x) > 1e-9)]
        means = law.limited_mean(np.append(above, limit))
        if math.isfinite(means[-1]):
            fitted = (means[-1] - means[:-1]) / law.survival(above)
            series.append(Series(name, above, fitted, colour=number))
    title = "Mean excess" if limit == math.inf else f"Mean excess, with values cut at {limit:,.6g}"
    return Chart(title, Axis(f"Threshold{unit}"), Axis(f"Mean excess{unit}"), series)


def _shapes(rows: Observations, unit: str) -> Chart | None:
    """Where the shape stops moving with the threshold, a generalised Pareto tail has begun."""
    if rows.total < 2 * _FEWEST_ABOVE:
        return None
    values, after = rows.survival
    counts = np.geomspace(rows.total, _FEWEST_ABOVE, _THRESHOLDS)
    if len(rows.values) > _MOST_ABOVE:
        counts = np.geomspace(_MOST_ABOVE / len(rows.values) * rows.total, counts[-1], _THRESHOLDS)
    places = np.minimum(np.searchsorted(-after, -counts / rows.total), len(values) - 1)
    family = DiscreteGeneralizedPareto if rows.discrete else GeneralizedPareto
    free = tuple(Parameter.of(name, family.model_fields[name]) for name in ("shape", "scale"))
    points = []
    for threshold in np.unique(values[places]).tolist():
        floor = threshold - rows.discrete
        above = rows.take(rows.values > floor)
        above = replace(above, floors=np.maximum(above.floors, floor))
        candidate = Candidate(family.type_name, family, {"threshold": threshold}, free)
        if len(above.values) and isinstance(fit := maximise(candidate, above, quick=True), Maximum):
            shape = fit.parameters()["shape"]
            points.append((threshold, shape.value, 2 * shape.error))
    x, y, band = np.array(points).reshape(-1, 3).T
    return Chart(
        "Generalised Pareto shape by threshold",
        Axis(f"Threshold{unit}", _scale(x)),
        Axis("Shape, with two errors either side"),
        [Series("", x, y, low=y - band, high=y + band)],
    )
