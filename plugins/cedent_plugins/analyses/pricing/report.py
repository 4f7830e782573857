"""The tables, the charts and the answer of a rating."""

import math
from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np

from cedent.charts import Axis, Chart, Series
from cedent.errors import listed
from cedent.kinds.analysis import Findings, Heading, KeyFigure, Row, Summary
from cedent.outcomes.estimate import Estimate
from cedent_plugins.analyses.pricing.blend import Rated
from cedent_plugins.analyses.pricing.restating import Restated

MOST_IN_AN_ANSWER = 4
WAYS = ("experience", "exposure", "blended")

_GREY = 7
_HEADINGS = {
    **{f"{way}_loss": Heading(f"{way.title()} loss", "amount") for way in WAYS},
    **{f"{way}_rate": Heading(f"{way.title()} rate", "percent") for way in WAYS},
    "layer": Heading("Layer"),
    "year": Heading("Year", "year"),
    "claims": Heading("Claims"),
    "effective_years": Heading("Effective years"),
    "credibility": Heading("Credibility", "percent"),
    "free_cover": Heading("Free cover added", "amount"),
    "premium": Heading("Premium", "amount"),
    "on_level": Heading("On-level factor"),
    "on_level_premium": Heading("On-level premium", "amount"),
    "months": Heading("Months"),
    "listed_loss": Heading("Listed loss", "amount"),
    "trend": Heading("Trend factor"),
    "trended_loss": Heading("Trended loss", "amount"),
    "trended_threshold": Heading("Trended threshold", "amount"),
    "layer_loss": Heading("Layer loss", "amount"),
    "development": Heading("Development factor"),
    "developed_loss": Heading("Developed loss", "amount"),
    "scaled_loss": Heading("At the coming premium", "amount"),
    "claims_expenses": Heading("Pro rata expenses", "amount"),
    "date": Heading("Date"),
    "trended_expenses": Heading("Of which expenses", "amount"),
    "subject_loss": Heading("Subject loss", "amount"),
    "as_if_loss": Heading("As-if loss", "amount"),
    "rate": Heading("Rate", "percent"),
    "weight": Heading("Weight", "percent"),
}


def losses_of(layer: Rated) -> dict[str, Estimate]:
    """By each way of rating that it has. One way alone makes no blend."""
    costs = layer.experience, layer.exposure, layer.credibility is not None and layer.blended
    return {way: each.loss for way, each in zip(WAYS, costs, strict=True) if each}


def free_cover_of(layer: Rated) -> Estimate | None:
    if layer.fills and layer.exposure and layer.unreached and layer.credibility is not None:
        return layer.exposure.loss * layer.unreached
    return None


def add_rating(found: Findings, layers: Sequence[Rated], past: Restated | None) -> None:
    found.columns = {**found.columns, **_HEADINGS}
    found.tables["layers"] = [_layer_row(layer) for layer in layers]
    found.charts["rates"] = _rates_chart(layers)
    if past:
        found.tables["years"] = list(_year_rows(past))
        shares = any(each.burn and "expenses" in each.burn.cession.readings for each in layers)
        found.tables["burning_cost"] = [row for x in layers for row in _burn_rows(x, past, shares)]
        if claims := [row for each in layers for row in _claim_rows(each)]:
            found.tables["as_if_claims"] = claims
        found.charts |= {f"years_{each.name}": _years_chart(each, past) for each in layers}
        found.summary = _summary(layers, past)


def _layer_row(layer: Rated) -> Row:
    row: Row = {"layer": layer.name}
    if layer.burn:
        row["claims"] = int(layer.burn.claims.sum())
        row["effective_years"] = layer.burn.weighing.effective_years
    losses = losses_of(layer)
    for way, loss in losses.items():
        if way == "blended":
            row["credibility"] = layer.credibility
        row[f"{way}_rate"] = layer.rate(loss)
    row |= {f"{way}_loss": loss for way, loss in losses.items()}
    return row | ({"free_cover": free_cover_of(layer)} if layer.fills else {})


def _rows(columns: dict[str, object]) -> Iterator[Row]:
    lists = [np.asarray(each).tolist() for each in columns.values()]
    return (dict(zip(columns, cells, strict=True)) for cells in zip(*lists, strict=True))


def _year_rows(past: Restated) -> Iterator[Row]:
    return _rows(
        {
            "year": past.years,
            "premium": past.premium,
            "on_level": past.on_level,
            **({"months": 12 * past.part} if (past.part < 1).any() else {}),
            "on_level_premium": past.volume,
            "claims": np.diff(past.listed.offsets),
            "listed_loss": past.listed.totals(),
            "trend": past.trend,
            "trended_loss": past.losses.totals(),
            **({"trended_threshold": past.thresholds} if past.thresholds.any() else {}),
        }
    )


def _yearly_rates(layer: Rated) -> list[float]:
    assert layer.burn
    return [(layer.rate(Estimate(each)) or Estimate(0.0)).value for each in layer.burn.as_if]


def _claim_rows(layer: Rated) -> Iterator[Row]:
    assert layer.burn
    return ({"layer": layer.name} | row for row in _rows(dict(layer.burn.reaching)))


def _burn_rows(layer: Rated, past: Restated, with_expenses: bool) -> Iterator[Row]:
    burn = layer.burn
    assert burn
    return _rows(
        {
            "layer": [layer.name] * len(past.years),
            "year": past.years,
            "claims": burn.claims,
            "layer_loss": burn.covered,
            "development": burn.development,
            "developed_loss": burn.covered * burn.development,
            "scaled_loss": burn.covered * burn.factors,
            **({"claims_expenses": burn.expenses} if with_expenses else {}),
            "as_if_loss": burn.as_if,
            "rate": _yearly_rates(layer),
            "weight": burn.weighing.weights,
        }
    )


def _years_chart(layer: Rated, past: Restated) -> Chart:
    years = past.years.tolist()
    series = [Series("as-if years", years, _yearly_rates(layer), "bars", colour=_GREY)]
    for way, loss in losses_of(layer).items():
        if (rate := layer.rate(loss)) and math.isfinite(rate.value):
            ends = [years[0] - 0.5, years[-1] + 0.5]
            style: Literal["line", "dashed"] = "line" if way == "blended" else "dashed"
            series.append(Series(way, ends, [rate.value] * 2, style, colour=WAYS.index(way)))
    rates = Axis(f"Loss as a rate on the {layer.base}", percent=True)
    return Chart(f"Burning cost of {layer.name}", Axis("Year"), rates, series)


def _rates_chart(layers: Sequence[Rated]) -> Chart:
    series = []
    for way in WAYS:
        losses = {each.name: losses_of(each).get(way) for each in layers}
        if known := {name: x for name, x in losses.items() if x and math.isfinite(x.value)}:
            heights = [each.value for each in known.values()]
            series.append(Series(way, list(known), heights, "bars", colour=WAYS.index(way)))
    return Chart("Expected loss of each layer", Axis("Layer"), Axis("Expected loss"), series)


def _summary(layers: Sequence[Rated], past: Restated) -> Summary:
    figures, clauses = [], []
    for layer in layers[:MOST_IN_AN_ANSWER]:
        assert layer.burn
        rates = {
            way: KeyFigure(f"{way.title()} rate of {layer.name}", rate, "percent")
            for way, loss in losses_of(layer).items()
            if (rate := layer.rate(loss))
        }
        if not rates:
            continue
        count = int(layer.burn.claims.sum())
        clause = (
            f"{layer.name} burns at {rates['experience']} on {count:,} claim{'s' * (count != 1)}"
        )
        clauses.append(
            clause + (f" and blends to {rates['blended']}" if "blended" in rates else "")
        )
        figures.append(rates.get("blended", rates["experience"]))
    span = listed(dict.fromkeys(past.years[[0, -1]])).replace(" and ", " to ")
    base = " or the ".join(dict.fromkeys(each.base for each in layers[:MOST_IN_AN_ANSWER]))
    text = f"On the restated years {span}, as a rate on the {base}: {'; '.join(clauses)}."
    return Summary(text, figures, f"years_{layers[0].name}")
