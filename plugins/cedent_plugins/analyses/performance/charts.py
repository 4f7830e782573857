"""Return against capital."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from cedent.charts import Axis, Chart, Series
from cedent.kinds.analysis import Row
from cedent_plugins.analyses._sweep_charts import charts_by_parameter, finite_rows, lines_of
from cedent_plugins.analyses.performance.answer import HEADINGS


def return_chart(lines: Mapping[str, Sequence[Row]]) -> Chart:
    series = [
        Series(name, [row["capital"] for row in rows], [row["return"] for row in rows], "points")
        for name, rows in lines.items()
    ]
    return Chart("Return against capital", Axis("Capital"), Axis("Expected return"), series)


def of_programmes(table: Sequence[Row]) -> dict[str, Chart]:
    """The steeper the line from the origin to a programme, the higher its RAROC."""
    series = []
    for colour, row in enumerate(table):
        if row["raroc"] and math.isfinite(row["return"].value):
            x, y, name = row["capital"].value, row["return"].value, row["programme"] or "gross"
            series.append(Series("", [0, x], [0, y], "dashed", colour=colour))
            series.append(Series(name, [x], [y], "points", colour=colour))
    title = "Return against capital: the steepest line has the highest RAROC"
    return (
        {"return_against_capital": replace(return_chart({}), title=title, series=series)}
        if series
        else {}
    )


def across_sweep(table: Sequence[Row], swept: Sequence[str]) -> dict[str, Chart]:
    rows = [row | {"programme": row["programme"] or "gross"} for row in table]
    charts = charts_by_parameter(rows, swept, "raroc", "RAROC", ["programme"], HEADINGS["raroc"])
    charts = dict(reversed(charts.items()))  # The parameter that moves fastest comes first.
    # The last parameter moves along each line, as it does down the table.
    if rows := finite_rows(rows, "capital", "return"):
        lines, held = lines_of(rows, ["programme"], swept[:-1])
        if lines:
            charts["returns"] = return_chart(lines).at(held) if held else return_chart(lines)
    return charts
