"""What each variant's precision costs, and the figures side by side."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from cedent.charts import Axis, Chart, Series
from cedent.kinds.analysis import Findings, Row, label_of
from cedent_plugins._figure import estimate_in
from cedent_plugins.analyses.compare.side_by_side import Compared

MOST_FIGURE_CHARTS = 6


def precisions(figures: Sequence[Compared], variants: Sequence[str]) -> dict[str, list[float]]:
    """Each variant's errors as parts of the figures: those that all give, and not exactly."""
    found: dict[str, list[float]] = {variant: [] for variant in variants}
    for figure in figures:
        cells = [estimate_in(figure.rows.get(variant, {}), figure.column) for variant in variants]
        for variant, cell in zip(variants, cells if all(cells) else (), strict=False):
            if cell and cell.value and 0 < cell.error < math.inf:
                found[variant].append(cell.error / abs(cell.value))
    return found


def error_against_time(rows: Sequence[Row], errors: Mapping[str, list[float]]) -> dict[str, Chart]:
    series = [
        Series(
            row["variant"], [row["seconds"]], [row["precision"]], "points", [min(own)], [max(own)]
        )
        for row in rows
        if (own := errors[row["variant"]])
    ]
    chart = Chart(
        "Error against time",
        Axis("Seconds", "log"),
        Axis("Error as a part of the figure: median and range", "log", percent=True),
        series,
    )
    return {"error_against_time": chart} if series else {}


def figure_charts(figures: Sequence[Compared], own: Mapping[str, Findings]) -> dict[str, Chart]:
    charts = {}
    for figure in figures[:MOST_FIGURE_CHARTS]:
        cells = {name: estimate_in(row, figure.column) for name, row in figure.rows.items()}
        drawn = {n: c for n, c in cells.items() if c and math.isfinite(c.value + c.error)}
        if drawn:
            values, errors = np.array([(cell.value, cell.error) for cell in drawn.values()]).T
            points = Series(
                "", list(drawn), values, "points", values - 2 * errors, values + 2 * errors
            )
            heading = figure.heading(own)
            y = Axis(
                "Value, and two errors either side",
                percent=bool(heading and heading.unit == "percent"),
            )
            chart = Chart(label_of(figure.title(own)), Axis("Variant"), y, [points])
            charts[figure.label.replace(" ", "_")] = chart
    return charts
