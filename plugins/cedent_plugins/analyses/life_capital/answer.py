"""The reserve and its capital in words, and what the columns hold."""

import math

from cedent.kinds.analysis import Findings, Heading, Summary
from cedent_plugins.analyses._answers import amount, counted, declared, key_figures

HEADINGS = {
    **declared("amount", "premiums", "benefits", "expenses", "net_outgo", "reserve", scr="SCR"),
    **declared("amount", "value_at_risk", "expected_shortfall", ruin="No ruin before the horizon"),
    **declared("number", "lives", horizon="Horizon (years)"),
    **declared("year", "year", "point"),
    "reserves.value": Heading("Reserve for one life", "amount"),
    "reserves.total": Heading("Whole reserve", "amount"),
    "standard_formula.value": Heading("Charge", "amount", by="name"),
    "internal_model.value": Heading("SCR", "amount", by="rule"),
}


def summary(found: Findings, standard: float, level: float) -> Summary:
    reserve = math.fsum(row["total"] for row in found.tables["reserves"] if row["time"] == 0)
    rows = [row for row in found.tables["internal_model"] if row["rule"] == "value_at_risk"]
    ends = {counted(row["horizon"], "year"): row["value"] for row in (rows[0], rows[-1])}
    said = " and ".join(f"{amount(value)} over {span}" for span, value in ends.items())
    text = (
        f"On a reserve of {amount(reserve)}, the standard formula's SCR is {amount(standard)}. "
        f"The internal model's {100 * level:.10g}% value at risk is {said}."
    )
    figures = key_figures(
        *((f"Value at risk over {span}", value, "amount") for span, value in ends.items()),
        ("Standard formula", standard, "amount"),
        ("Reserve", reserve, "amount"),
    )
    return Summary(text, figures, "scr")
