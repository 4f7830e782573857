"""Short ways to write the terms of a slip, and to read its figures."""

import cedent
from support import collective, losses, losses_spec, refusal, row

REPLAY, FFT = {"type": "replay"}, {"type": "fft"}
MEAN = {"mean": {"type": "mean"}}
BOOK = collective(3, {"type": "exponential", "mean": 10}, premium=60)


def layer(retention, limit, **terms):
    return {"type": "excess_of_loss", "retention": retention, "limit": limit, **terms}


def listing(*rows, **terms):
    return {"type": "loss_listing", "data": list(rows), **terms}


def yearly(*amounts, **terms):
    """A listing of one claim a year."""
    return listing(*({"year": 2020 + i, "loss": x} for i, x in enumerate(amounts)), **terms)


def treaties(book, programme, method=REPLAY, **keywords):
    return losses(book, programme, method, MEAN, threads=1, **keywords).rows["treaties"]


def first(*arguments, **keywords):
    return treaties(*arguments, **keywords)[0]


def refused(book, programme, method=REPLAY, **keywords):
    return refusal(losses_spec(book, programme, method, MEAN), **keywords)


def spec_of(portfolios, programmes, analysis):
    sections = {"portfolios": portfolios, "programmes": programmes}
    return {"cedent": 1, **sections, "analyses": {"it": analysis}}


def run(*arguments, threads=1, **keywords):
    return cedent.run(spec_of(*arguments), threads=threads, **keywords)["it"]


def analysis(kind, method, **terms):
    """Of the portfolio `book` under the programme `cover`."""
    return {"type": kind, "portfolio": "book", "programmes": ["cover"], "method": method, **terms}


def years(book, programme, method=REPLAY, **keywords):
    """Every year's figures, as a DataFrame."""
    asked = analysis("losses", method, measures=MEAN)
    return run({"book": book}, {"cover": programme}, asked, keep_years=True, **keywords).years


def net_mean(found):
    return row(found, "measures", view="net", measure="mean")
