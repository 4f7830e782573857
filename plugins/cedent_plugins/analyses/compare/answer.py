"""How far the variants differ, in words, and the headings that they lend the comparison."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from cedent.errors import listed
from cedent.kinds.analysis import Findings, Heading, KeyFigure, Summary, label_of
from cedent_plugins._figure import estimate_in
from cedent_plugins.analyses._answers import counted, declared, ties
from cedent_plugins.analyses.compare.side_by_side import Compared

_MOST_VARIANTS = 5
_SIGNIFICANCE = 0.05


def headings(own: Mapping[str, Findings], figures: Sequence[Compared]) -> dict[str, Heading]:
    columns = {key: each for found in own.values() for key, each in found.columns.items()}
    for table in dict.fromkeys(figure.table for figure in figures):
        compared = {f.column: f.heading(own) for f in figures if f.table == table}
        if not any(compared.values()) and "value" not in columns:
            continue
        value = next(
            filter(None, (each.heading(table, "value") for each in own.values())), Heading("Value")
        )
        if compared.keys() != {"value"}:
            for key, heading in compared.items():
                columns[f"{table}.{key}"] = heading or Heading(label_of(key))
            value = Heading("Value", value.unit, by="figure")
        columns[f"{table}.value"] = value
        columns[f"{table}.difference"] = replace(value, label="Difference")
    return columns | {
        **declared("percent", "relative_difference", "precision", "exceedances.level"),
        **declared("percent", "scores.level"),
        **declared("amount", "exceedances.value_at_risk", "scores.value", "scores.difference"),
        **declared("p_value", p_too_many="p of so many", p_too_few="p of so few"),
        **declared("p_value", p_value="p-value"),
        **declared("number", "exceedances.expected"),
        "resources.*": Heading("Resources"),
    }


def summary(
    found: Findings, own: Mapping[str, Findings], figures: Sequence[Compared], baseline: str
) -> Summary:
    """The key figures are the variants' values of the first figure."""
    gaps = [
        (figure, variant, value, base)
        for figure in figures
        if (base := estimate_in(figure.rows.get(baseline, {}), figure.column))
        for variant, row in figure.rows.items()
        if variant != baseline and (value := estimate_in(row, figure.column))
    ]
    if not gaps:
        return Summary(f"No figure can be set beside that of {baseline}.{_back_test(found)}")
    apart = [gap for gap in gaps if not ties(*gap[2:])]
    text = f"Of the other variants' {counted(len(gaps), 'figure')}, {len(apart) or 'none'} "
    text += f"{'differ' if apart[1:] else 'differs'} from {baseline} by more than two errors."
    if apart:
        widest, variant, *_ = max(apart, key=lambda gap: _distance(gap[2].value, gap[3].value))
        values = _values(widest, own)
        text += (
            f" The widest gap is in {widest.title(own)}, which is {values[variant]} under "
            f"{variant} against {values[baseline]}."
        )
    first = gaps[0][0]
    chart = first.label.replace(" ", "_") if apart else "error_against_time"
    shown = list(_values(first, own).values())[:_MOST_VARIANTS]
    return Summary(text + _back_test(found), shown, chart)


def _distance(first: float, second: float) -> float:
    """The gap as a part of the larger figure."""
    larger = max(abs(first), abs(second))
    return abs(first - second) / larger if math.isfinite(larger) else 1.0


def _values(figure: Compared, own: Mapping[str, Findings]) -> dict[str, KeyFigure]:
    unit = heading.unit if (heading := figure.heading(own)) else "number"
    return {
        name: KeyFigure(f"{label_of(figure.title(own))} under {name}", value, unit)
        for name, row in figure.rows.items()
        if (value := estimate_in(row, figure.column))
    }


def _back_test(found: Findings) -> str:
    if not (rows := found.tables.get("exceedances")) or "p_too_many" not in rows[0]:
        return ""
    failed = dict.fromkeys(row["variant"] for row in rows if row["p_too_many"] < _SIGNIFICANCE)
    whose = listed(failed, 3) or "no variant"
    return f" In the back-test, {whose} had too many exceedances at the {_SIGNIFICANCE:.0%} level."
