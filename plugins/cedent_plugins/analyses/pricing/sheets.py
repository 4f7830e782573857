"""A quote's sheet for each layer, and the table that sets them side by side."""

import math
from collections.abc import Iterator, Sequence

from cedent.kinds.analysis import Findings, Heading, KeyFigure, Row, Summary, written
from cedent.outcomes.estimate import Estimate
from cedent_plugins.analyses.pricing.blend import Rated
from cedent_plugins.analyses.pricing.price import Price
from cedent_plugins.analyses.pricing.report import MOST_IN_AN_ANSWER, free_cover_of, losses_of
from cedent_plugins.treaties._layer import Layer
from cedent_plugins.treaties.stop_loss import StopLoss

Quotes = Sequence[tuple[Rated, Price]]

_AMOUNTS = {
    "retention": "Retention",
    "limit": "Limit",
    "aggregate_deductible": "Aggregate deductible",
    "annual_limit": "Annual limit",
    "indexed_retention": "Indexed retention",
    "indexed_limit": "Indexed limit",
    "subject_premium": "Subject premium",
    "gross_premium": "Gross premium",
    "minimum_premium": "Minimum premium",
    "maximum_premium": "Maximum premium",
    "expected_loss": "Expected loss",
    "discount": "Discount",
    "loading": "Loading",
    "brokerage": "Brokerage",
    "commission": "Commission",
    "expenses": "Expenses",
    "reinstatement_premium": "Reinstatement premium",
    "technical_premium": "Technical premium",
    "quoted_premium": "Quoted premium",
    "quoted_income": "Expected premium in all",
    "expected_profit": "Expected profit",
}
_SHARES = {
    "share": "Share placed",
    "attachment_probability": "Chance of attachment",
    "exhaustion_probability": "Chance of exhaustion",
    "technical_rate": "Technical rate",
    "technical_rate_on_line": "Technical rate on line",
    "rate_on_line": "Rate on line",
    "loss_ratio": "Loss ratio",
    "margin": "Margin",
    "adequacy": "Quoted over technical",
}
_HEADINGS = {
    **{name: Heading(label, "amount") for name, label in _AMOUNTS.items()},
    **{name: Heading(label, "percent") for name, label in _SHARES.items()},
    "item": Heading("Item"),
    "value": Heading("Value", by="item"),
    "standard_error": Heading("Standard error", by="item"),
    "detail": Heading("Detail"),
}
_IN_THE_QUOTES = (
    "expected_loss",
    "technical_premium",
    "quoted_premium",
    "loss_ratio",
    "margin",
    "adequacy",
)
_CHANCES = {
    "attachment_probability": "that it pays in a year, by exposure",
    "exhaustion_probability": "that it pays its annual limit, by exposure",
}
_WITH_ERRORS = {*_CHANCES, "experience_loss", "exposure_loss", "blended_loss", "technical_premium"}
_OWN_LINES = {"type", "name", "retention", "limit", "share", "premium", "commission", "basis"}
_OWN_LINES |= {"reinstatements", "aggregate_deductible", "aggregate_limit"}


def add_sheets(found: Findings, quotes: Quotes) -> None:
    found.columns, found.tables["quotes"] = _HEADINGS, []
    for layer, price in quotes:
        rows = [*_terms(layer), *_chances(layer), *_losses(layer)]
        rows += [*_premium(layer, price), *_quoted(layer, price)]
        values = {row["item"]: row["value"] for row in rows} | {"expected_loss": price.costs.loss}
        overview: Row = {"layer": layer.name}
        for name in (name for name in _IN_THE_QUOTES if name in values):
            overview[name] = values[name]
            if name == "technical_premium":
                overview["technical_rate"] = layer.rate(price.technical)
                overview["technical_rate_on_line"] = layer.on_line(price.technical)
        found.tables["quotes"].append(overview)
        found.tables[f"sheet_{layer.name}"] = list(map(_in_full, rows))


def _in_full(row: Row) -> Row:
    """A sheet must add up, so its figures are not rounded to their errors, which stand apart."""
    is_shown = row["item"] in _WITH_ERRORS and row["value"].error > 1e-4 * row["value"].value
    plain = {key: cell.value if isinstance(cell, Estimate) else cell for key, cell in row.items()}
    return plain | {"standard_error": row["value"].error if is_shown else None}


def _line(item: str, value: object, detail: str | None = None) -> Row:
    blanks = dict.fromkeys(["rate", "rate_on_line", "standard_error"])
    return {"item": item, "value": value, **blanks, "detail": detail}


def _money(layer: Rated, item: str, amount: Estimate, detail: str | None = None) -> Row:
    rates = {"rate": layer.rate(amount), "rate_on_line": layer.on_line(amount)}
    return _line(item, amount, detail) | rates


def _term(name: str, value: object = None) -> str:
    """A term that has no line of its own, with its value if that is one number or one word."""
    if isinstance(value, float):
        value = f"{100 * value:g}%" if name.endswith("rate") else f"{value:,.10g}"
    is_short = isinstance(value, str | int) and value is not True
    return (f"{name} {value}" if is_short else name).replace("_", " ")


def _terms(layer: Rated) -> Iterator[Row]:
    """For 100% of the layer."""
    cession, treaty = layer.cession, layer.cession.treaty
    placed = treaty.placed()
    others = [_term(*each) for each in treaty if each[0] in treaty.model_fields_set - _OWN_LINES]
    yield _line("limit", cession.line / placed, "; ".join([_term(treaty.type_name), *others]))
    if isinstance(treaty, StopLoss):
        yield _line("retention", treaty.attachment(cession.exposure.total_premium))
    elif isinstance(treaty, Layer):
        yield _line("retention", treaty.retention)
        if (factor := cession.clauses.indexation) != 1:
            yield _line("indexed_limit", treaty.limit * factor, f"times {factor:.4f}")
            yield _line("indexed_retention", treaty.retention * factor, f"times {factor:.4f}")
        if treaty.aggregate_deductible:
            yield _line("aggregate_deductible", treaty.aggregate_deductible)
        rates = ", ".join(f"{100 * each:g}%" for each in treaty.reinstatements or ())
        terms = "free reinstatements" if treaty.reinstatements is None else "no reinstatement"
        detail = f"reinstated at {rates}" if rates else terms
        if treaty._annual_cover < math.inf:
            yield _line("annual_limit", treaty._annual_cover, detail)
        else:
            yield _line("annual_limit", None, "none")
    yield _line("share", placed, "the amounts below are for this share" if placed < 1 else None)
    if layer.subject and cession.exposure.premium is None:
        yield _line("gross_premium", layer.subject, "rates are on this, before earlier treaties")
    elif layer.subject:
        yield _line("subject_premium", layer.subject, "for 100%" if placed < 1 else None)


def _chances(layer: Rated) -> Iterator[Row]:
    for name, chance in layer.model.chances.items() if layer.model else ():
        yield _line(name, chance, _CHANCES[name])


def _losses(layer: Rated) -> Iterator[Row]:
    for way, loss in losses_of(layer).items():
        detail = None
        if way == "experience" and layer.burn:
            claims, years = layer.burn.claims.sum(), len(layer.burn.claims)
            detail = f"{claims:,} claim{'s' * int(claims != 1)} in {years} year{'s' * (years != 1)}"
        elif way == "exposure" and layer.model_error:
            detail = f"may be out by {written(layer.model_error, 'percent')}"
        elif way == "blended":
            if added := free_cover_of(layer):
                yield _money(layer, "free_cover", added, "added to the experience")
            source = "estimated from the variances" if layer.given is None else "given"
            yield _line("credibility", layer.credibility, source)
        yield _money(layer, f"{way}_loss", loss, detail)


def _premium(layer: Rated, price: Price) -> Iterator[Row]:
    """With the expected loss above them, these lines add up to the last."""
    technical, again = price.technical, price.reinstatement_brokerage
    if price.costs.discount.value:
        yield _money(layer, "discount", -price.costs.discount, "to inception")
    yield _money(layer, "loading", price.loading)
    shares = {"brokerage": price.brokerage, "expenses": price.expenses}
    for name, amount in price.charges(technical).items():
        if name in shares or amount.value:
            detail = f"{100 * shares.get(name, price.costs.commission.value):.4g}% of premium"
            differs = price.costs.reinstated.value and again != price.brokerage
            if name == "brokerage" and differs:
                detail += f", {100 * again:.4g}% of reinstatements"
            yield _money(layer, name, amount, detail)
    if layer.cession.charges_for_reinstatements:
        yield _money(layer, "reinstatement_premium", -technical * price.costs.reinstated)
    yield _money(
        layer, "technical_premium", technical, "flat" if layer.cession.swing else "due at inception"
    )


def _quoted_premium(layer: Rated, price: Price) -> Estimate:
    return price.costs.swung if layer.cession.swing else Estimate(layer.cession.premium or 0.0)


def _quoted(layer: Rated, price: Price) -> Iterator[Row]:
    if not (quoted := _quoted_premium(layer, price)).value:
        return
    income, profit = price.income(quoted), price.profit(quoted)
    if swing := layer.cession.swing:
        yield _money(layer, "minimum_premium", Estimate(swing[0]), "of the swing rate")
        yield _money(layer, "maximum_premium", Estimate(swing[1]), "of the swing rate")
    yield _money(
        layer, "quoted_premium", quoted, "swing-rated: its mean" if layer.cession.swing else None
    )
    if income.value != quoted.value:
        yield _money(layer, "quoted_income", income, "with reinstatements")
    yield _line("loss_ratio", price.costs.loss / income, "of the expected premium")
    yield _money(layer, "expected_profit", profit, "after brokerage and expenses")
    yield _line("margin", profit / income, "of the expected premium")
    if price.technical.value:
        yield _line("adequacy", quoted / price.technical)


def summary(quotes: Quotes) -> Summary:
    figures, clauses = [], []
    for layer, price in quotes[:MOST_IN_AN_ANSWER]:
        figures.append(KeyFigure(f"Technical premium of {layer.name}", price.technical, "amount"))
        clauses.append(f"{written(price.technical, 'amount')} for {layer.name}")
        if quoted := _quoted_premium(layer, price).value:
            clauses[-1] += f" (quoted at {written(quoted, 'amount')})"
    more = " The table quotes has the other layers." * (len(quotes) > MOST_IN_AN_ANSWER)
    return Summary(f"The technical premium is {'; '.join(clauses)}.{more}", figures, "rates")
