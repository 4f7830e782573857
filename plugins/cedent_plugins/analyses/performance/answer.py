"""Which programme earns most on its capital, and what the columns hold."""

from collections.abc import Sequence

from cedent.errors import listed
from cedent.kinds.analysis import Findings, Heading, KeyFigure, Row, Summary
from cedent_plugins.analyses._answers import amount, declared, key_figures, leaders, percent, ties
from cedent_plugins.analyses._treaty_rows import TREATY_COLUMNS

HEADINGS = {
    **TREATY_COLUMNS,
    **declared("amount", "net_premium", "net_loss", "net_deviation", "expenses", "capital"),
    **declared("amount", "cost", "capital_saved", **{"return": "Expected return"}),
    **declared("percent", "cost_of_capital_saved", raroc="RAROC", raroc_gain="Gain in RAROC"),
    **declared("percent", car="Capital adequacy ratio", behind_best="RAROC behind the best"),
    "performance.*": Heading("Performance", "amount"),
}


def summary(found: Findings) -> Summary:
    gross, *rows = found.tables["performance"]
    programmes = {row["programme"]: row for row in rows}
    rarocs = {name: row["raroc"] for name, row in programmes.items() if row["raroc"]}
    # A loss looks smaller on more capital, so RAROC cannot rank programmes that all lose.
    all_lose = bool(rarocs) and all(raroc.value < 0 for raroc in rarocs.values())
    ranked = {name: programmes[name]["return"] for name in rarocs} if all_lose else rarocs
    if not (best := leaders(ranked, highest=True)):
        text = f"With no reinsurance, {_alone(gross)}."
        text += " No programme has a RAROC; the warnings say why." * bool(rows)
        return Summary(text, _figures(gross, "Gross RAROC", "gross"))
    row, is_choice = programmes[best[0]], len(rows) > 1
    if all_lose:
        text = f"No programme earns a return. The least expected loss is under {best[0]}"
        text = text if is_choice else f"The book is expected to lose under {best[0]}"
        text += f", at {amount(-row['return'])}{_tie(best)}."
    else:
        text = _on_raroc(best, row, gross, is_choice=is_choice) + _trade(found, best[0])
    figures = _figures(row, "RAROC of the best programme" if is_choice else "RAROC", "net")
    if is_choice:
        figures += key_figures(("Best programme", " or ".join(sorted(best)), "number"))
    return Summary(text, figures, "return_against_capital")


def _alone(gross: Row) -> str:
    if not gross["raroc"]:
        return "the book has no RAROC, and the warnings say why"
    earned = f"{amount(gross['return'])} on capital of {amount(gross['capital'])}"
    return f"the book is expected to earn {earned}, a RAROC of {percent(gross['raroc'])}"


def _tie(best: Sequence[str]) -> str:
    return f", in a tie with {listed(best[1:], 3)}" if best[1:] else ""


def _on_raroc(best: Sequence[str], row: Row, gross: Row, *, is_choice: bool) -> str:
    raroc, alone = row["raroc"], gross["raroc"]
    text = f"Under {best[0]} the RAROC is {percent(raroc)}"
    if is_choice:
        text = f"The highest RAROC of the programmes is {percent(raroc)}, under {best[0]}"
    text += _tie(best)
    if not alone:
        return f"{text}."
    if ties(raroc, alone):
        return f"{text}; that cannot be told from {percent(alone)} with no reinsurance."
    if alone.value > raroc.value:
        return f"{text}; the book does better with no reinsurance, at {percent(alone)}."
    return f"{text}, against {percent(alone)} with no reinsurance."


def _trade(found: Findings, programme: str) -> str:
    row = next(row for row in found.tables["comparison"] if row["programme"] == programme)
    if not ((cost := row["cost"]) and (saved := row["capital_saved"])):
        return ""
    costs = f"costs {amount(cost)} of" if cost.value >= 0 else f"adds {amount(-cost)} to the"
    saves = f"saves {amount(saved)}" if saved.value >= 0 else f"needs a further {amount(-saved)}"
    return f" It {costs} expected return, and {saves} of capital."


def _figures(row: Row, raroc: str, view: str) -> list[KeyFigure]:
    return key_figures(
        (raroc, row["raroc"], "percent"),
        (f"Expected return, {view}", row["return"], "amount"),
        (f"Capital, {view}", row["capital"], "amount"),
        (f"Capital adequacy ratio, {view}", row.get("car"), "percent"),
    )
