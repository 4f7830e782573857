"""Small renewals, and short ways to rate them."""

import cedent
from support import collective, refusal, row

LAYER = {"type": "excess_of_loss", "name": "layer", "retention": 100, "limit": 100}
FFT = {"type": "fft"}


def table(**columns):
    return [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]


CLAIMS = table(year=[2021, 2021, 2022, 2024], loss=[150, 300, 120, 180])
"""The layer has 150, 20, 0 and 80 of them."""


def years(first=2021, last=2024, **columns):
    count = last - first + 1
    return table(**{"year": range(first, last + 1), "premium": [1000] * count} | columns)


def total_losses(mean, size=200, **terms):
    """A Poisson number of claims of one size."""
    return collective(mean, {"type": "fixed", "value": size}, **terms)


def spec(claims=CLAIMS, programme=(LAYER,), past=(), model=None, listing=(), **keys):
    """`past` changes the experience's keys, and a key that is None is left out."""
    experience = {"portfolio": "history", "years": years(), "inception": 2025, "inflation": 0}
    analysis = {"type": "experience_rating", "programme": "cover", "subject_premium": 1000}
    portfolios = {}
    if claims is not None:
        portfolios["history"] = {"type": "loss_listing", "data": claims, **dict(listing)}
        analysis["experience"] = _given(experience | dict(past))
    if model is not None:
        portfolios["model"] = model
        keys["exposure"] = {"portfolio": "model", "method": FFT} | keys.get("exposure", {})
    sections = {"portfolios": portfolios, "programmes": {"cover": list(programme)}}
    return {"cedent": 1, **sections, "analyses": {"renewal": _given(analysis | keys)}}


def _given(keys):
    return {key: value for key, value in keys.items() if value is not None}


def rate(*arguments, **keys):
    return cedent.run(spec(*arguments, **keys))["renewal"]


def refused(*arguments, **keys):
    return refusal(spec(*arguments, **keys))


def layer(found, name="layer"):
    return row(found, "layers", layer=name)


def column(found, name, table="burning_cost"):
    return [each[name] for each in found.rows[table]]


def sheet(found, name="layer", column="value"):
    return {each["item"]: each[column] for each in found.rows[f"sheet_{name}"]}


def the_warning(found):
    (warning,) = found.warnings
    return warning
