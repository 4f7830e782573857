"""Made-up books and treaties for the tests of pooling."""

import numpy as np

from support import collective, losses, simulated

LOGNORMAL = {"type": "lognormal", "mu": 8, "sigma": 1.4}
BOOK = collective(300, LOGNORMAL, premium=3e6)
FFT = {"type": "fft", "tolerance": 5e-4}
REDUCED = {"variance_reduction": True}
TAIL = {
    "mean": {"type": "mean"},
    "median": {"type": "value_at_risk", "level": 0.5},
    "var": {"type": "value_at_risk", "level": 0.99},
    "es": {"type": "expected_shortfall", "level": 0.99},
}


def pooled(years=20_000, seed=1, **more):
    return simulated(years, seed) | {"pool_small_claims": True} | more


def layer(retention=60_000, limit=200_000, **terms):
    return {"type": "excess_of_loss", "retention": retention, "limit": limit, **terms}


def share(cession=0.4, **terms):
    return {"type": "quota_share", "cession": cession, **terms}


def profile(rows=None, *, poisson=False):
    rows = rows or [
        {"policies": 4000, "sum_insured": 4e4, "claim_probability": 0.05, "mu": 7.5},
        {"policies": 900, "sum_insured": 6e4, "claim_probability": 0.1, "mu": 8},
        {"policies": 300, "sum_insured": 9e5, "claim_probability": 0.4, "mu": 8.5},
        {"policies": 5, "sum_insured": 3e6, "claim_probability": 0.6, "mu": 10.5},
    ]
    severity = {"type": "lognormal", "mu": {"column": "mu"}, "sigma": 1.4}
    data = [{"fixed_loss": 1e4 * place} | row for place, row in enumerate(rows)]
    for row in data if poisson else ():
        row["claim_frequency"] = row.pop("claim_probability")
    book = {"type": "risk_profile", "data": data, "severity": severity}
    return book | ({"claims_per_policy": "several"} if poisson else {})


def scores(found, other, table="measures", column="value"):
    """How many errors apart the figures of two runs lie."""
    key, gaps = "error" if column == "value" else f"{column}_error", []
    for one, two in zip(found.rows[table], other.rows[table], strict=True):
        if one.get(column) is not None and two.get(column) is not None:
            gap, error = one[column] - two[column], np.hypot(one[key], two[key])
            gaps.append(0 if one[column] == two[column] else gap / (error + 1e-7 * two[column]))
    return np.array(gaps)


def assert_agree(found, other, table="measures", column="value"):
    gaps = scores(found, other, table, column)
    assert len(gaps)
    assert np.abs(gaps).max() < 4.5, gaps.round(1)


def was_pooled(found):
    return any(" are pooled" in note for note in found.notes)


def run(book, programme=None, method=None, **keywords):
    return losses(
        book, programme, method or pooled(), **{"measures": TAIL, "threads": 1} | keywords
    )
