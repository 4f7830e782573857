"""The capital and the chance of ruin at the longest horizon, and what the columns hold."""

import math
from collections.abc import Sequence

from cedent.errors import listed
from cedent.kinds.analysis import Findings, Heading, KeyFigure, Row, Summary, Unit
from cedent.kinds.ruin_method import Question
from cedent_plugins.analyses._answers import (
    amount,
    cell_of,
    counted,
    declared,
    key_figures,
    leaders,
    percent,
)

HEADINGS = {
    **declared("amount", "capital", "premium", "expected_outgo"),
    **declared("percent", target="Target chance"),
    **declared("number", "horizon", "adjustment_coefficient"),
    "probability.*": Heading("Chance of ruin", "percent"),
    "probability.value": Heading("Chance of ruin", "percent"),
    "minimum_capital.*": Heading("Minimum capital", "amount"),
    "minimum_capital.value": Heading("Minimum capital", "amount"),
}


def summary(found: Findings, question: Question) -> Summary:
    horizon = max(question.horizons)
    cell = int(horizon) if horizon < math.inf else "unlimited"
    ruin = (
        f"ruin within {counted(int(horizon), 'period')}" if horizon < math.inf else "eventual ruin"
    )

    def rows(table: str, key: str, value: float) -> list[Row]:
        return [row for row in found.tables[table] if (row["horizon"], row[key]) == (cell, value)]

    sentences, figures = [], list[KeyFigure]()
    for target in question.targets[:1]:
        own = rows("minimum_capital", "target", target)
        said, figures = _views(own, "Minimum capital", "amount")
        sentences.append(f"The least capital for a {percent(target)} chance of {ruin} is {said}.")
    for capital in sorted(question.capitals)[-1:]:
        said, chances = _views(rows("probability", "capital", capital), "Chance of ruin", "percent")
        sentences.append(f"With capital of {amount(capital)}, the chance of {ruin} is {said}.")
        figures += chances
    return Summary(" ".join(sentences), figures, "ruin_probability")


def _views(rows: Sequence[Row], label: str, unit: Unit) -> tuple[str, list[KeyFigure]]:
    """Gross, and net of the programme that gives the least."""
    say, gross = amount if unit == "amount" else percent, cell_of(rows, "value", view="gross")
    nets = {row["programme"] or "reinsurance": row["value"] for row in rows if row["view"] == "net"}
    if not (best := leaders(nets, highest=False)):
        return say(gross), [KeyFigure(label, gross, unit)]
    net, least = nets[best[0]], "at best " * (len(nets) > 1)
    tie = f", in a tie with {listed(best[1:], 3)}" if best[1:] else ""
    cover = "the best programme" if least else best[0]
    said = f"{say(gross)} gross and " if gross else ""
    figures = key_figures((f"{label} net of {cover}", net, unit), (f"{label} gross", gross, unit))
    return f"{said}{least}{say(net)} net of {best[0]}{tie}", figures
