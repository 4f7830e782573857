"""The answer of a losses analysis: a price if it was asked for one, and the loss in a bad year."""

from collections.abc import Mapping, Sequence

from cedent.errors import listed
from cedent.kinds.analysis import Findings, Heading, KeyFigure, Row, Summary
from cedent.kinds.risk_measure import RiskMeasure
from cedent.outcomes.estimate import Estimate
from cedent_plugins.analyses._answers import amount, cell_of, declared, key_figures, leaders
from cedent_plugins.analyses._treaty_rows import TREATY_COLUMNS
from cedent_plugins.risk_measures.moments import Mean, StandardDeviation
from cedent_plugins.risk_measures.tail import ExpectedShortfall, ValueAtRisk

_MOST_PRICES = 3
COLUMNS = {
    **TREATY_COLUMNS,
    **declared("amount", "value", "shortfall", "retention", "limit", "standard_deviation"),
    **declared("amount", "layer_retention", "layer_limit"),
    **declared("percent", "share", "loss_on_line", "loss_ratio"),
    **declared("number", "return_period", "attachment_return_period", "exhaustion_return_period"),
    **declared("number", expected_number="Losses a year"),
    "measures.*": Heading("Measures of the annual loss"),
    "drivers.*": Heading("What drives the shortfall"),
    "return_periods.value": Heading("Loss", "amount"),
}


def described(name: str, measure: RiskMeasure) -> str:
    """What it is, if it is one of the common measures, and else what the spec calls it."""
    if type(measure) in (ValueAtRisk, ExpectedShortfall):
        assert isinstance(measure, ValueAtRisk | ExpectedShortfall)
        return f"{100 * measure.level:.10g}% {measure.type_name.replace('_', ' ')}"
    return (measure.type_name if _is_moment(measure) else name).replace("_", " ")


def _is_moment(measure: RiskMeasure) -> bool:
    return type(measure) in (Mean, StandardDeviation)


def summary(
    found: Findings,
    measures: Mapping[str, RiskMeasure],
    period: float | None,
    priced: Sequence[str],
) -> Summary:
    """The loss is read at the return `period` or, without one, by the first measure of the tail.

    `priced` names the programmes in which a premium principle prices a treaty.
    """
    tables = found.tables
    chief = min(measures, key=lambda name: _is_moment(measures[name]))
    what = described(chief, measures[chief])
    rows = [row for row in tables["measures"] if row["measure"] == chief]
    if period:
        what, rows = f"1-in-{period:,.10g} loss", tables["return_periods"]
        rows = [r for r in rows if r["return_period"] == period and r["basis"] == "annual"]
    mean_name = next((name for name, each in measures.items() if type(each) is Mean), None)
    mean = cell_of(tables["measures"], "value", view="gross", measure=mean_name)
    mean = None if what == "mean" else mean
    gross = cell_of(rows, "value", view="gross")
    nets = {r["programme"]: r["value"] for r in rows if r["view"] == "net" and r["value"]}

    text = f"The method cannot give the gross {what}"
    if gross:
        beside = f", against a mean of {amount(mean)}" if mean else ""
        text = f"The year's gross {what} is {amount(gross)}{beside}"
        text = f"The mean annual loss is {amount(gross)} gross" if what == "mean" else text
    net, label = None, f"Net {what}"
    if best := leaders(nets, highest=False):
        net = nets[best[0]]
        if len(nets) == 1:
            text += f"; net of {best[0]} the {what} is {amount(net)}"
        else:
            tie = f", which ties with {listed(best[1:], 3)}" if best[1:] else ""
            text += f"; the lowest net {what} is {amount(net)}, under {best[0]}{tie}"
            label = f"Lowest net {what}"
    prices, figures = _prices(tables.get("treaties", []), priced)
    own = key_figures(
        (label, net, "amount"), (f"Gross {what}", gross, "amount"), ("Gross mean", mean, "amount")
    )
    # Return periods are asked for their own sake, so they come before any price.
    text, figures = (
        (f"{text}. {prices}", own + figures) if period else (f"{prices} {text}.", figures + own)
    )
    charts = [name for name in found.charts if period and name.startswith("return_periods")]
    under = [name for name in charts if best and name == f"return_periods_{best[0]}"]
    return Summary(text.strip(), figures[:5], next(iter(under + charts), "exceedance"))


def _prices(treaties: Sequence[Row], priced: Sequence[str]) -> tuple[str, list[KeyFigure]]:
    said, figures = [], list[KeyFigure]()
    for name in priced[:_MOST_PRICES]:
        rows = [row for row in treaties if row["programme"] == name]
        if not all(row.get("premium") and row["expected_loss"] for row in rows):
            continue
        premium, loss = (
            sum((row[column] for row in rows), Estimate(0.0))
            for column in ("premium", "expected_loss")
        )
        said.append(f"{name} is {amount(premium)}, for an expected loss of {amount(loss)}")
        figures.append(KeyFigure(f"Premium of {name}", premium, "amount"))
        if len(rows) == len(priced) == 1:
            figures += key_figures(("Rate on line", rows[0]["rate_on_line"], "percent"))
    return f"The premium of {'; that of '.join(said)}." if said else "", figures
