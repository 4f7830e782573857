"""The company's capital in words, and what the columns hold."""

from cedent.errors import listed
from cedent.kinds.analysis import Findings, Heading, Summary
from cedent_plugins.analyses._answers import (
    amount,
    cell_of,
    counted,
    declared,
    key_figures,
    leaders,
    percent,
)
from cedent_plugins.analyses.company.capital import Capital
from cedent_plugins.analyses.company.standard import TOTAL

HEADINGS = {
    **declared("amount", "own_funds", "expected_profit", "undiversified", "diversification"),
    **declared("amount", scr="SCR", scr_from_expected="SCR from the expected profit"),
    **declared("amount", scr_change="Change in the SCR", deviation="Standard deviation"),
    **declared("amount", scr_change_down="Change in the SCR if down"),
    **declared("amount", scr_change_up="Change in the SCR if up"),
    **declared("percent", "return_on_capital", ratio="Solvency ratio"),
    **declared(
        "percent", ruin_probability="Chance of ruin", breach_probability="Chance of a breach"
    ),
    **declared("percent", loss_probability="Chance of a loss"),
    **declared("percent", largest_probability="Chance of being the largest"),
    **declared("percent", over_standard="Internal over standard"),
    **declared("number", "rank", base="Base value"),
    **declared("year", "year"),
    "capital.value": Heading("Value", "amount", by="name"),
    "risks.*": Heading("Risks", "amount"),
    "lines.*": Heading("Lines", "amount"),
    "around_scr.*": Heading("Losses in the years around the SCR", "amount"),
    "projection.*": Heading("Projection of own funds", "amount"),
    "standard_formula.*": Heading("Against the standard formula", "amount"),
    "correlations.*": Heading("Correlations"),
}


def summary(found: Findings, capital: Capital) -> Summary:
    tables, ratio, funds = found.tables, capital.figures["ratio"], capital.figures["own_funds"]
    standard = cell_of(tables.get("standard_formula", []), "standard", module=TOTAL)
    text = f"The SCR is {amount(capital.scr)}"
    text += f", against {amount(standard)} by the standard formula" if standard else ""
    if ratio and funds:
        text += f", and own funds of {amount(funds)} give a solvency ratio of {percent(ratio)}"
    parts = {row["risk"]: row["contribution"] for row in tables["risks"] if row["contribution"]}
    stresses = {row["stress"]: x for row in tables.get("stresses", ()) if (x := row["scr_change"])}
    if stresses:
        first, *tied = leaders(stresses, highest=True)
        change = amount(stresses[first])
        text += f". The worst stress for the SCR is {first}, which moves it by {change}"
        text += f", in a tie with {listed(tied, 3)}" if tied else ""
    elif len(parts) > 1:
        first, *tied = leaders(parts, highest=True)
        text += f". The largest contribution is {amount(parts[first])}, from {first}"
        text += f", in a tie with {listed(tied, 3)}" if tied else ""
    last = tables["projection"][-1]
    figures = key_figures(
        ("SCR", capital.scr, "amount"),
        ("Solvency ratio", ratio, "percent"),
        ("Expected profit", capital.figures["expected_profit"], "amount"),
        (f"Chance of ruin in {counted(last['year'], 'year')}", last["ruin_probability"], "percent"),
    )
    return Summary(
        f"{text}.", figures, "sensitivities" if "sensitivities" in found.charts else "build_up"
    )
