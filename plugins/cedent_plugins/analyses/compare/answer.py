"""How far the variants differ, in words, and the headings that they lend the comparison."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from cedent.errors import listed
from cedent.kinds.analysis import Findings, Heading, KeyFigure, Summary, label_of
from cedent.outcomes.estimate import Estimate
from cedent_plugins._figure import estimate_in
from cedent_plugins.analyses._answers import counted, declared, ties
from cedent_plugins.analyses.compare.difference import against
from cedent_plugins.analyses.compare.side_by_side import Compared

_MOST_VARIANTS = 5
_SIGNIFICANCE = 0.05


def headings(own: Mapping[str, Findings], figures: Sequence[Compared]) -> dict[str, Heading]:
    columns = {key: each for found in own.values() for key, each in found.columns.items()}
    for table in dict.fromkeys(figure.table for figure in figures):
        compared = {f.column: f.heading(own) for f in figures if f.table == table}
        if not all(compared.values()):
            continue
        value = columns.get(f"{table}.value") or columns.get("value") or compared.get("value")
        if compared.keys() != {"value"}:
            columns |= {f"{table}.{key}": each for key, each in compared.items() if each}
            value = Heading("Value", value.unit if value else "number", by="figure")
        assert value is not None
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
        (figure, variant, cells)
        for figure in figures
        for variant, row in figure.rows.items()
        if variant != baseline
        and (cells := against(row, figure.rows.get(baseline, {}), figure.column))
    ]
    if not gaps:
        return Summary(f"No figure can be set beside that of {baseline}.{_back_test(found)}")
    apart = [gap for gap in gaps if not ties(_figure(gap[2], "difference"), Estimate(0.0))]
    count = counted(len(gaps), "figure")
    text = f"None of the other variants' {count} differs from {baseline} by over two errors."
    if apart:
        is_judged = not any("difference_error" in gap[2] for gap in gaps)
        how = (
            " by over two errors" if is_judged else ", though their errors cannot say if by chance"
        )
        verb = "differ" if apart[1:] else "differs"
        text = f"Of the other variants' {count}, {len(apart):,} {verb} from {baseline}{how}."
        widest, variant, _ = max(
            apart, key=lambda gap: abs(_figure(gap[2], "relative_difference").value)
        )
        values = _values(widest, own)
        text += (
            f" The widest gap is in {widest.title(own)}, which is {values[variant]} under "
            f"{variant} against {values[baseline]}."
        )
    first = gaps[0][0]
    chart = first.label.replace(" ", "_") if apart else "error_against_time"
    return Summary(
        text + _back_test(found), [*_values(first, own).values()][:_MOST_VARIANTS], chart
    )


def _values(figure: Compared, own: Mapping[str, Findings]) -> dict[str, KeyFigure]:
    unit = heading.unit if (heading := figure.heading(own)) else "number"
    return {
        name: KeyFigure(f"{label_of(figure.title(own))} under {name}", value, unit)
        for name, row in figure.rows.items()
        if (value := estimate_in(row, figure.column))
    }


def _figure(cells: dict[str, object], column: str) -> Estimate:
    return estimate_in(cells, column) or Estimate(0.0)


def _back_test(found: Findings) -> str:
    if not (rows := found.tables.get("exceedances")) or "p_too_many" not in rows[0]:
        return ""
    failed = dict.fromkeys(row["variant"] for row in rows if row["p_too_many"] < _SIGNIFICANCE)
    whose = listed(failed, 3) or "no variant"
    return f" In the back-test, {whose} had too many exceedances at the {_SIGNIFICANCE:.0%} level."
