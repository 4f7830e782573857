"""The build-up of a capital figure, as a chart."""

from collections.abc import Iterable

from cedent.charts import Axis, Chart, Series

_COLOURS = {"charge": 0, "diversification": 1, "relief": 2, "total": 7}


def waterfall(
    title: str, steps: Iterable[tuple[str, float]], totals: Iterable[tuple[str, float]], unit: str
) -> Chart:
    """Each step starts where the last ended, and each total starts at zero."""
    bars, start = [], 0.0
    for part, size in steps:
        key = part if part == "diversification" else "charge" if size >= 0 else "relief"
        bars.append((key, part, start, start := start + size))
    series: list[Series] = []
    for key, part, low, high in (*bars, *(("total", name, 0.0, size) for name, size in totals)):
        label = "" if any(each.label == key for each in series) else key
        x = [part.replace("_", " ")]
        series.append(Series(label, x, [high], "bars", [low], colour=_COLOURS[key]))
    return Chart(
        title, Axis(""), Axis("Amount" if unit == "amount" else f"Amount ({unit})"), series
    )
