"""Risk profiles with deductibles, with several claims a policy, and with no policy counts."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

import cedent
from support import assert_within_errors, losses, losses_spec, refusal, row, simulated

FFT, PANJER = {"type": "fft"}, {"type": "panjer"}
METHODS = pytest.mark.parametrize("method", [FFT, PANJER, simulated()], ids=lambda m: m["type"])
MOMENTS = {"mean": {"type": "mean"}, "deviation": {"type": "standard_deviation"}}
EXPONENTIAL = {"type": "exponential", "mean": 100}


def profile(data, severity=EXPONENTIAL, **terms):
    data = [data] if isinstance(data, dict) and "rows" not in data else data
    return {"type": "risk_profile", "data": data, "severity": severity, **terms}


def layer(retention, limit):
    return [{"type": "excess_of_loss", "retention": retention, "limit": limit}]


def gross(found, measure="mean"):
    return row(found, "measures", view="gross", measure=measure)


def swiss_re(x, c):
    b, g = math.exp(3.1 - 0.15 * c * (1 + c)), math.exp(c * (0.78 + 0.12 * c))
    return math.log(((g - 1) * b + (1 - g * b) * b ** min(x, 1)) / (1 - b)) / math.log(g * b)


def test_exam_8_of_2016_question_21_has_no_policy_counts():
    data = [
        {"premium": 25e6, "sum_insured": 2.5e6, "loss_ratio": 0.4},
        {"premium": 5e6, "sum_insured": 6e6, "loss_ratio": 0.4},
    ]
    found = losses(profile(data, {"type": "swiss_re", "c": 4}), layer(4e6, 4e6), FFT, MOMENTS)
    assert found.rows["treaties"][0]["expected_loss"] == pytest.approx(163_148, abs=1)
    assert any("claims are Poisson" in note for note in found.notes)
    assert not found.warnings


@METHODS
@pytest.mark.parametrize("includes", [None, False])
def test_a_deductible_on_an_exposure_curve(method, includes):
    band = {"sum_insured": 700, "deductible": 30, "premium": 1000, "loss_ratio": 0.6}
    book = profile(band, {"type": "swiss_re", "c": 3}, sum_insured_includes_deductible=includes)
    found = losses(book, layer(200, 1000), method, MOMENTS)
    value = 730 if includes is False else 700
    share = (1 - swiss_re(230 / value, 3)) / (1 - swiss_re(30 / value, 3))
    assert_within_errors(found.rows["treaties"][0], 600 * share, "expected_loss")
    assert_within_errors(gross(found), 600)
    said = " ".join(found.notes)
    assert "net of their deductibles" in said
    assert ("includes the deductible" in said) == (includes is None)


@pytest.mark.parametrize("deductible", [1, 30, 70.1, 333.3, 699])
def test_a_total_loss_keeps_its_chance_above_any_deductible(deductible):
    band = {"sum_insured": 700, "deductible": deductible, "claim_probability": 0.5}
    book = profile(band, {"type": "mbbefd", "b": 2, "g": 10})
    cover = layer(0, 700 - deductible)[0] | {"reinstatements": []}
    found = losses(book, [cover], FFT, MOMENTS)
    assert found.rows["treaties"][0]["exhaustion_probability"] == pytest.approx(0.05, rel=1e-4)


@METHODS
@pytest.mark.parametrize("deductible", [50, 400])
@pytest.mark.parametrize("counted", [None, "above_deductible"])
def test_several_claims_a_policy_above_a_deductible(method, deductible, counted):
    band = {"policies": 4, "claim_frequency": 2.5, "sum_insured": 300, "deductible": deductible}
    found = losses(profile(band, claims_counted=counted), None, method, MOMENTS)
    claims = 10 * (1 if counted else math.exp(-deductible / 100))
    assert_within_errors(gross(found), claims * 100 * (1 - math.exp(-3)))
    square = 2e4 * (1 - 4 * math.exp(-3))
    assert_within_errors(gross(found, "deviation"), math.sqrt(claims * square))


@pytest.mark.parametrize("method", [FFT, simulated()], ids=lambda m: m["type"])
def test_rows_with_their_own_severities_and_deductibles(method):
    terms = [(3.0, 0), (4.0, 20), (2.0, 90), (3.0, 150)]
    data = [
        {"policies": 50, "claim_probability": 0.3, "sum_insured": 500, "mu": mu, "deductible": d}
        for mu, d in terms
    ]
    severity = {"type": "lognormal", "mu": {"column": "mu"}, "sigma": 1.2}
    book = profile(data, severity, sum_insured_includes_deductible=True)
    exact = sum(
        15 * integrate.quad(stats.lognorm(1.2, scale=math.exp(mu)).sf, d + 100, 500)[0]
        for mu, d in terms
    )
    found = losses(book, layer(100, 1000), method, MOMENTS)
    assert_within_errors(found.rows["treaties"][0], exact, "expected_loss")


def test_a_loss_ratio_that_takes_several_claims_a_policy():
    band = {"policies": 2, "premium": 1000, "loss_ratio": 0.6, "sum_insured": 1e4}
    found = losses(profile(band), None, FFT, MOMENTS)
    assert gross(found, "deviation")["value"] == pytest.approx(math.sqrt(6 * 2e4))
    assert any("3 claims a policy" in note for note in found.notes)
    assert not found.warnings
    assert "same unit" in " ".join(cedent.check(losses_spec(profile(band | {"premium": 1e6}))))


def test_rows_stay_single_policies_while_one_claim_is_enough():
    band = {"premium": 100, "loss_ratio": 0.5, "sum_insured": 100}
    for stated, variance in (None, 0.25), ("several", 0.5):
        book = profile(band, {"type": "fixed", "value": 100}, claims_per_policy=stated)
        found = losses(book, None, FFT, MOMENTS)
        assert gross(found, "deviation")["value"] == pytest.approx(100 * math.sqrt(variance))


def test_a_blank_or_ignored_deductible_changes_no_bit():
    band = {"policies": 40, "claim_probability": 0.1, "sum_insured": 300}
    tables = [band], [band | {"deductible": None}]
    tables += ({"rows": [band | {"deductible": 9}], "ignore": ["deductible"]},)
    means = {gross(losses(profile(t), None, simulated(500), MOMENTS))["value"] for t in tables}
    assert len(means) == 1


def test_a_deductible_written_as_a_percentage_is_doubted():
    band = {"policies": 40, "claim_probability": 0.1, "sum_insured": 3000, "deductible": 0.02}
    assert "if it is a percentage" in " ".join(cedent.check(losses_spec(profile(band))))


BY_RATIO = {"premium": 1000, "loss_ratio": 0.6, "sum_insured": 500}
BY_CHANCE = {"claim_probability": 0.1, "sum_insured": 500}


@pytest.mark.parametrize(
    ("book", "words"),
    [
        (profile(BY_RATIO | {"deductible": -1}), "deductible"),
        (profile(BY_RATIO | {"deductible": 500}, {"type": "swiss_re", "c": 2}), "nothing is ever"),
        (profile(BY_RATIO | {"deductible": 5e4}), "same unit"),
        (profile(BY_RATIO, claims_per_policy="one"), "claims a policy"),
        (profile(BY_RATIO | {"deductible": 5}, claims_counted="ground_up"), "counts no claims"),
        (profile(BY_CHANCE, claims_per_policy="several"), "needs the column claim_frequency"),
        (profile(BY_CHANCE, sum_insured_includes_deductible=True), "no column deductible"),
        (profile({"premium": 1e4, "loss_ratio": 0.6, "total_sum_insured": 9e4}), "no policies"),
    ],
)
def test_refusals(book, words):
    assert words in refusal(losses_spec(book))


def test_claims_are_the_same_at_every_level_of_treaty():
    data = [
        {"policies": 3, "claim_frequency": 1.5, "sum_insured": size, "deductible": 20}
        for size in (200, 900)
    ]
    surplus = [{"type": "surplus", "retention": 300, "lines": 5}]
    found = [
        losses(profile(data), each, simulated(5000), MOMENTS)
        for each in (None, surplus, layer(9, 99))
    ]
    assert np.ptp([gross(each)["value"] for each in found]) == 0
    exact = 4.5 * math.exp(-0.2) * 100 * (1 - math.exp(-9)) * 2 / 3
    assert_within_errors(found[1].rows["treaties"][0], exact, "expected_loss")
