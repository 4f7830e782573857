"""Exposure curves on a risk profile."""

import numpy as np
import pytest

from cedent.kinds.distribution import Distribution
from support import assert_within_errors, build, collective, losses, losses_spec, refusal, simulated

CURVE = {"type": "swiss_re", "c": 3}
BANDS = [
    {"policies": 400, "sum_insured": 2e6, "claim_probability": 0.02},
    {"policies": 50, "sum_insured": 10e6, "claim_probability": 0.05},
]


def exposure_curve(x, b, g):
    return np.log(((g - 1) * b + (1 - g * b) * b**x) / (1 - b)) / np.log(g * b)


def test_published_values():
    curve = build(Distribution, CURVE)
    shares = curve.limited_mean(np.array([0.1, 0.5])) / curve.moment(1)
    np.testing.assert_allclose(shares, [0.40556, 0.77688], atol=5e-6)


@pytest.mark.parametrize(("b", "g"), [(3.7, 30), (0.01, 5), (1, 5), (0.2, 5)])
def test_mbbefd(b, g):
    curve, x = build(Distribution, {"type": "mbbefd", "b": b, "g": g}), np.array([0.01, 0.3, 0.9])
    expected = exposure_curve(x, b * (1 + 1e-7), g)  # the formula has no value at b = 1 or gb = 1
    np.testing.assert_allclose(curve.limited_mean(x) / curve.moment(1), expected, 1e-6)
    np.testing.assert_allclose(curve.quantile(curve.cdf(x)), x)
    assert curve.survival(np.array([1 - 1e-12, 1])) == pytest.approx([1 / g, 0])


@pytest.mark.parametrize("method", [{"type": "fft"}, simulated()])
def test_a_layer_costs_what_the_curve_says(method):
    b, g = np.exp(3.1 - 0.15 * 12), np.exp(3 * 1.14)
    mean = np.log(g * b) * (1 - b) / (np.log(b) * (1 - g * b))
    shares = [1 - exposure_curve(0.5, b, g), exposure_curve(0.5, b, g) - exposure_curve(0.1, b, g)]
    book = {"type": "risk_profile", "data": BANDS, "severity": CURVE}
    found = losses(book, [{"type": "excess_of_loss", "retention": 1e6, "limit": 4e6}], method)
    exact = mean * np.dot([16e6, 25e6], shares)
    assert_within_errors(found.rows["treaties"][0], exact, "expected_loss")


def test_a_loss_ratio_sets_the_claim_probability():
    bands = [{"policies": 400, "sum_insured": 2e6, "premium": 1e6, "loss_ratio": 0.6}]
    for severity in CURVE, {"type": "exponential", "mean": 1e6}:
        book = {"type": "risk_profile", "data": bands, "severity": severity}
        found = losses(book, None, {"type": "fft"}, {"mean": {"type": "mean"}})
        assert found.rows["measures"][0]["value"] == pytest.approx(6e5, rel=1e-9)


LIVES = {"type": "life_catastrophe", "frequency": {"type": "poisson", "mean": 1}}
LIVES |= {"deaths": {"type": "fixed", "value": 4}, "market_share": 1}
SPLICED = {"type": "spliced", "threshold": 0.5, "tail": {"type": "exponential", "mean": 9}}


def profile(severity=CURVE, **band):
    return {"type": "risk_profile", "data": [band], "severity": severity}


@pytest.mark.parametrize(
    ("book", "words"),
    [
        (collective(3, CURVE), "use a risk_profile"),
        (LIVES | {"severity": CURVE}, "use a risk_profile"),
        (collective(3, SPLICED | {"body": CURVE}), "use a risk_profile"),
        (profile(claim_probability=0.1), "for the damage ratio"),
        (profile(sum_insured=1), "claim_probability or loss_ratio"),
        (profile(sum_insured=1, loss_ratio=0.5), "premium"),
        (
            profile(sum_insured=1, premium=1, loss_ratio=0.5) | {"claims_per_policy": "one"},
            "claims a policy",
        ),
        (
            profile(
                {
                    "type": "mixture",
                    "weights": [0.5, 0.5],
                    "components": [CURVE, {"type": "fixed", "value": 9}],
                },
                sum_insured=1,
                claim_probability=0.1,
            ),
            "between 0 and 1",
        ),
    ],
)
def test_refusals(book, words):
    assert words in refusal(losses_spec(book))
