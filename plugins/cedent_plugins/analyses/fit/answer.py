"""The best fit in words, and what the columns hold."""

from collections import Counter

from cedent.errors import listed
from cedent.kinds.analysis import Findings, Heading, Summary, written
from cedent.outcomes.estimate import Estimate
from cedent_plugins._figure import estimate_in
from cedent_plugins.analyses._answers import amount, counted, declared, key_figures

_CLOSE = 2
"""Criteria this near do not choose between models (Burnham and Anderson 2002)."""
_SIGNIFICANCE = 0.05
_TESTS = {"kolmogorov_smirnov": "Kolmogorov-Smirnov", "anderson_darling": "Anderson-Darling"}
HEADINGS = {
    **declared("number", aic="AIC", bic="BIC", log_likelihood="Log-likelihood", **_TESTS),
    **declared("p_value", **{f"{key}_p_value": f"{name} p-value" for key, name in _TESTS.items()}),
    **declared("p_value", p_value="p-value"),
    **declared("amount", "expected_loss", "observed_loss", "premium"),
    **declared("amount", "smallest", "largest", "mean", deviation="Standard deviation"),
    "dispersion.*": Heading("Dispersion of the counts"),
}


def summary(found: Findings, criterion: str) -> Summary:
    if not (ranking := found.tables["ranking"]):
        return Summary("No candidate could be fitted; the warnings say why.")
    first, *others = (row for row in ranking if row.get("kind") == ranking[0].get("kind"))
    name = first["candidate"]
    own = [row for row in found.tables["parameters"] if row["candidate"] == name]
    terms = listed(f"{row['parameter']} {written(row['value'])}" for row in own)
    by, scale = ("likelihood", -2) if criterion == "log_likelihood" else (criterion.upper(), 1)
    gaps = {row["candidate"]: scale * (row[criterion] - first[criterion]) for row in others}
    text = f"The best fit by {by} is {name}" if others else f"The fit is {name}"
    text += f", with {terms}" * bool(own)
    if close := [candidate for candidate, gap in gaps.items() if gap < _CLOSE]:
        text += f"; the data do not tell it from {listed(close, 3)}"
    tests = {test: p for key, test in _TESTS.items() if (p := estimate_in(first, f"{key}_p_value"))}
    text += f". {_verdict(tests)}" if tests else ""
    if len(others) + 1 < len(ranking):
        text += ". Candidates of another kind are ranked apart"
    moments = next(row for row in found.tables["moments"] if row["candidate"] == name)
    of = "" if moments["values"] == "all" else f" of values {moments['values']}"
    figures = key_figures(
        ("Best fit", name if others else None, "number"),
        ("Fitted mean" + of, moments["mean"], "amount"),
        ("Fitted deviation", moments["deviation"], "amount"),
    )
    return Summary(f"{text}.", figures, "survival")


def _verdict(tests: dict[str, Estimate]) -> str:
    if rejecting := [test for test, p in tests.items() if p.value + 2 * p.error < _SIGNIFICANCE]:
        verb = "tests reject" if rejecting[1:] else "test rejects"
        return f"The {listed(rejecting)} {verb} it at {_SIGNIFICANCE:.0%}"
    if any(p.value - 2 * p.error < _SIGNIFICANCE for p in tests.values()):
        return f"A test of fit is on the edge of rejecting it at {_SIGNIFICANCE:.0%}"
    return f"No test of fit rejects it at {_SIGNIFICANCE:.0%}"


def of_bands(found: Findings) -> Summary:
    """Which severity each band uses, and the loss that they give together."""
    rows = found.tables["bands"]
    used = Counter(row["severity"] for row in rows if row["severity"])
    severities = listed(f"{name} in {count:,}" for name, count in used.most_common())
    expected, observed = (
        sum((estimate_in(row, column) or 0 for row in rows), Estimate(0.0))
        for column in ("expected_loss", "observed_loss")
    )
    text = f"Of {counted(len(rows), 'band')}, the severity is {severities or 'fitted in none'}. "
    text += (
        f"They give an expected loss of {amount(expected)}, against {amount(observed)} observed."
    )
    figures = key_figures(
        ("Expected loss", expected, "amount"), ("Observed loss", observed, "amount")
    )
    return Summary(text, figures)
