"""What a regression found, in words, and what the columns hold."""

from cedent.errors import listed
from cedent.kinds.analysis import Findings, Heading, Summary
from cedent_plugins.analyses._answers import counted, declared, key_figures, percent

HEADINGS = {
    **declared("number", "low", "high", "statistic", "variance_inflation", t="t", r_squared="R²"),
    **declared("number", value="Coefficient", entity="Company", entities="Companies"),
    **declared("number", df_numerator="Numerator's degrees of freedom"),
    **declared("number", df_denominator="Denominator's degrees of freedom"),
    **declared("p_value", p_value="p-value"),
    **declared("year", "period"),
    "chow.*": Heading("Chow tests"),
    "entities.*": Heading("Companies"),
    "left_out.*": Heading("Rows left out"),
}


def summary(found: Findings, confidence: float) -> Summary:
    (fit,), terms = found.tables["fit"], found.tables["coefficients"][1:]
    clear = [row for row in terms if row["t"] is not None and not row["low"] <= 0 <= row["high"]]
    clear.sort(key=lambda row: -abs(row["t"]))
    companies = counted(fit["entities"], "company", "companies")
    text = f"The fit is to {counted(fit['rows'], 'row')} of {companies}"
    if fit["r_squared"] is not None and fit["r_squared"] >= 0:
        text += f", and explains {percent(fit['r_squared'])} of the variance"
    text += f". Of its {counted(len(terms), 'term')}, {len(clear) or 'none'} "
    text += f"{'are' if clear[1:] else 'is'} significant at {100 * confidence:.10g}% confidence"
    if clear:
        signed = (
            f"{r['term']} ({'positive' if r['value'] > 0 else 'negative'})" for r in clear[:3]
        )
        text += f"{'; the clearest terms are' if clear[3:] else ':'} {listed(signed)}"
    figures = key_figures(
        ("R²", fit["r_squared"], "number"),
        ("Significant terms", len(clear), "number"),
        ("Rows used", fit["rows"], "number"),
    )
    return Summary(f"{text}.", figures, "coefficients")
