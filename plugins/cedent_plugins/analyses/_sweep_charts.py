"""How a figure moves with each swept parameter."""

import math
from collections.abc import Sequence

import numpy as np

from cedent.charts import Axis, Chart, Series
from cedent.kinds.analysis import Heading, Row, label_of
from cedent_plugins.analyses._answers import words

_MOST_LINES = 12


def charts_by_parameter(
    rows: Sequence[Row],
    swept: Sequence[str],
    column: str,
    label: str,
    keys: Sequence[str],
    heading: Heading | None = None,
) -> dict[str, Chart]:
    """A chart for each numeric parameter, with a line for each value of `keys` and the others.

    Bands show two errors either side. Where there would be too many lines, the other parameters
    are held at their first values, one after another, and the title says so. The charts are named
    for `label`, and show the `heading` if there is one.
    """
    error = "error" if column == "value" else f"{column}_error"
    rows = finite_rows(rows, column)
    varied = [name for name in swept if len({row[name] for row in rows}) > 1]
    charts, heading = {}, heading or Heading(label_of(label))
    y_axis = Axis(heading.label, percent=heading.unit == "percent")
    for parameter in varied:
        lines, held = lines_of(rows, keys, [name for name in varied if name != parameter])
        if not lines or any(isinstance(row[parameter], str | bool) for row in rows):
            continue
        series = []
        for name, line in lines.items():
            points = sorted((row[parameter], row[column], row.get(error) or 0) for row in line)
            x, y, errors = np.array(points, dtype=float).T
            series.append(Series(name, x, y, low=y - 2 * errors, high=y + 2 * errors))
        # The framework gives an axis that is named for a parameter its label and unit.
        chart = Chart(f"{heading.label} by {words(parameter)}", Axis(parameter), y_axis, series)
        charts[f"{label} by {parameter}".replace(" ", "_")] = chart.at(held) if held else chart
    return charts


def finite_rows(rows: Sequence[Row], *columns: str) -> list[Row]:
    return [r for r in rows if all(r[c] is not None and math.isfinite(r[c]) for c in columns)]


def lines_of(
    rows: Sequence[Row], keys: Sequence[str], parameters: Sequence[str]
) -> tuple[dict[str, list[Row]], str]:
    """Few enough lines to read, or none, by their labels; and the parameters that were held."""
    for count in range(len(parameters) + 1):
        held = {name: rows[0][name] for name in parameters[:count]}
        lines: dict[str, list[Row]] = {}
        for row in rows:
            if all(row[name] == value for name, value in held.items()):
                parts = [str(row[key]) for key in keys if row[key] is not None]
                parts += [f"{words(name)} {row[name]}" for name in parameters[count:]]
                lines.setdefault(", ".join(parts), []).append(row)
        if len(lines) <= _MOST_LINES:
            return lines, ", ".join(f"{words(name)} {value}" for name, value in held.items())
    return {}, ""
