"""The rows of a fit's tables."""

import math
from functools import partial

import numpy as np

from cedent.arrays import Array
from cedent.kinds.analysis import Findings, Row
from cedent.outcomes.estimate import Estimate
from cedent_plugins._maths.families import mean_and_variance, special
from cedent_plugins._maths.fitting.candidate import UNUSABLE
from cedent_plugins._maths.fitting.grouped import Grouped
from cedent_plugins._maths.fitting.maximum import Maximum
from cedent_plugins._maths.fitting.observations import Observations


def summary(rows: Observations, reach: str | None) -> Row:
    """The values as they were listed: a censored one counts at its limit."""
    if isinstance(rows, Grouped):
        return {"values": reach or "all", "count": rows.total, "bands": len(rows.values)}
    mean, variance = mean_and_variance(rows.listed, rows.weights)
    return {
        "values": reach or "all",
        "count": rows.total,
        "censored": float(rows.weights[rows.censored].sum()),
        "smallest": rows.listed.min(),
        "largest": rows.listed.max(),
        "mean": mean,
        "deviation": math.sqrt(variance * rows.total / max(rows.total - 1, 1)),
    }


def bands(fit: Maximum, rows: Grouped) -> list[Row]:
    """The claims in each band of size, beside those that the fit expects."""
    edges, observed, expected = (x.tolist() for x in rows.cells(fit.law(rows.floors[0])))
    return [
        {"candidate": fit.candidate.name, "lower": low, "upper": high if high < math.inf else None}
        | {"claims_observed": seen, "claims_expected": due}
        for low, high, seen, due in zip(edges, edges[1:], observed, expected, strict=False)
    ]


def scores(fit: Maximum) -> Row:
    return {"log_likelihood": fit.log_likelihood, "aic": fit.aic, "bic": fit.bic}


def parameters(fit: Maximum) -> list[Row]:
    held = {name: Estimate(value) for name, value in fit.candidate.held_numbers().items()}
    return [
        {"candidate": fit.candidate.name, "parameter": name, "value": value, "held": name in held}
        for name, value in (fit.parameters() | held).items()
    ]


def moments(fit: Maximum, floor: float) -> Row:
    """What the fit implies for the values above `floor`."""

    def figure(order: int, point: Array) -> float:
        try:
            law = fit.law(floor, point)
        except UNUSABLE:
            return math.nan
        mean, moment = law.moment(1), law.moment(order)
        if order == 1 or moment == math.inf:
            return moment
        return math.sqrt(max(moment - mean * mean, 0))

    return {
        "mean": fit.estimate(partial(figure, 1)),
        "deviation": fit.estimate(partial(figure, 2)),
        "tail_index": fit.tail_index,
    }


def add_dispersion(rows: Observations, threshold: float | None, found: Findings) -> None:
    """Fisher's test of Poisson counts, whose variance equals their mean."""
    start = math.ceil(threshold or 0)
    if not np.array_equal(rows.values, np.round(rows.values)):
        return
    if rows.censored.any() or rows.floors.max() >= start:
        found.notes.append("there is no dispersion test, as the counts are censored or truncated")
        return
    mean, variance = mean_and_variance(rows.values - start, rows.weights)
    if mean:
        freedom, statistic = rows.total - 1, rows.total * variance / mean
        row = {
            "mean": mean,
            "variance": variance * rows.total / freedom,
            "variance_over_mean": statistic / freedom,
            "statistic": statistic,
            "degrees_of_freedom": freedom,
            "p_value": special().chdtrc(freedom, statistic),
        }
        found.tables["dispersion"] = [row]
        if start:
            found.notes.append(f"the dispersion test is of the excess over {start:,}")
