"""The reserve and its capital in words, and what the columns hold."""

import math
from collections.abc import Sequence

from cedent.kinds.analysis import Findings, Heading, Row, Summary
from cedent_plugins.analyses._answers import amount, cell_of, declared, key_figures
from cedent_plugins.analyses.reserve_risk.views import TOTAL

HEADINGS = {
    **declared("amount", "value", ibnr="IBNR", scr="SCR", mack_deviation="Mack's deviation"),
    **declared("amount", one_year_deviation="One-year deviation", reserves="Past origins"),
    **declared("amount", "premium_volume", "reserve_volume", gross_reserves="Past origins, gross"),
    **declared("percent", "loss_ratio", "level", "rate", "percentile"),
    **declared("percent", over_standard="Over the standard formula"),
    **declared("number", "time", "discount", "price_level", "diagonals", "development"),
    **declared("year", "origin", "year"),
    **{
        f"{table}.*": heading
        for table, heading in declared(
            "amount",
            *("reserves", "reinsurance", "cash_flows", "risk_adjustment"),
            left_out="Link ratios left out",
            run_off="Run-off",
            back_test="Back-test",
            scr="SCR by each reading of the one-year loss",
        ).items()
    },
    "factors.*": Heading("Development factors"),
}


def summary(found: Findings, level: float, *, has_coming_year: bool) -> Summary:
    tables = found.tables
    totals = [row for row in tables["reserves"] if row["origin"] == TOTAL]
    reserve, discounted = (_sum(totals, column) for column in ("reserve", "discounted"))
    # Of several lines, only those with reinsurance have rows in that table.
    ceded = [row for row in tables.get("reinsurance", []) if row["part"] not in ("gross", "net")]
    net = (reserve or 0) - (_sum(ceded, "reserve") or 0) if ceded else None
    text = f"The {'gross ' * bool(ceded)}reserve is {amount(reserve or 0)}"
    text += f", or {amount(discounted)} discounted" if discounted is not None else ""
    text += f"; net of reinsurance it is {amount(net)} undiscounted" if net is not None else ""
    scr = cell_of(tables.get("scr", []), "value", variant="risk_free")
    standard = cell_of(tables.get("standard_formula", [])[-1:], "value")
    deviation = totals[0]["mack_deviation"] if len(totals) == 1 and not scr else None
    risk = "premium and reserve risk" if has_coming_year else "reserve risk"
    if deviation is not None:
        text += (
            f". Mack's standard error of the {'gross ' * bool(ceded)}reserve is {amount(deviation)}"
        )
    if scr:
        text += f". The SCR for {risk}, over one year at {100 * level:.10g}%, is {amount(scr)}"
        text += f", against {amount(standard)} by the standard formula" if standard else ""
    elif standard is not None:
        text += f". The standard formula's SCR for {risk} is {amount(standard)}"
    figures = key_figures(
        ("SCR", scr, "amount"),
        ("Reserve", reserve, "amount"),
        ("Mack's standard error", deviation, "amount"),
        ("Standard formula", standard, "amount"),
        ("Risk margin", cell_of(tables.get("risk_margin", []), "value"), "amount"),
    )
    return Summary(f"{text}.", figures, "one_year")


def _sum(rows: Sequence[Row], column: str) -> float | None:
    return math.fsum(row[column] for row in rows) if column in rows[0] else None
