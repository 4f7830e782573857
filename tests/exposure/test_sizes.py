"""Tabulated curves, the piecewise Pareto and upper truncation."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

import cedent
from cedent.kinds.distribution import Distribution
from cedent.testing import check
from exposure.test_profiles import FFT, METHODS, MOMENTS, gross, layer, profile
from support import assert_within_errors, build, collective, losses, losses_spec, refusal, row


def factors(*points, **terms):
    data = [{"limit": limit, "factor": factor} for limit, factor in points]
    return {"type": "increased_limits", "data": data, **terms}


def curve(*points, **terms):
    data = [{"damage_ratio": x, "share_of_loss": y} for x, y in points]
    return {"type": "exposure_curve", "data": data, **terms}


def pieces(**terms):
    return {"type": "piecewise_pareto", **terms}


def truncated(distribution, above):
    return {"type": "truncated", "distribution": distribution, "above": above}


FACTORS = factors((3e5, 1.35), (1e6, 1.75), (2e6, 2.0))
POINTS = (0.1, 0.4), (0.5, 0.8), (1, 1)
LIMITS = [
    {"premium": 10e6, "sum_insured": 1e6, "loss_ratio": 0.65},
    {"premium": 5e6, "sum_insured": 2e6, "loss_ratio": 0.65},
]
RIEGEL = pieces(thresholds=[1000, 3000, 5000], shapes=[1, 2, 3], truncated_above=10_000)
PERIODS = pieces(return_periods=[5, 20, 50, 200], losses=[2e6, 5e6, 9e6, 20e6])


@METHODS
def test_the_increased_limits_example_of_the_actuarial_notes_wiki(method):
    found = losses(profile(LIMITS, FACTORS), layer(3e5, 7e5), method, MOMENTS)
    exact = 6.5e6 * 0.4 / 1.75 + 3.25e6 * 0.4 / 2
    assert round(exact, -3) == 2_136_000
    assert_within_errors(found.rows["treaties"][0], exact, "expected_loss")
    assert not found.warnings
    assert any("from 0 to 300,000, so no claim is smaller" in note for note in found.notes)


@METHODS
def test_a_tabulated_curve_is_joined_by_straight_lines(method):
    band = {"premium": 1000, "loss_ratio": 0.5, "sum_insured": 1000, "deductible": 130}
    found = losses(profile(band, curve(*POINTS)), layer(170, 450), method, MOMENTS)
    assert_within_errors(found.rows["treaties"][0], 500 * (0.9 - 0.6) / 0.57, "expected_loss")
    assert not found.warnings


def test_a_mean_matters_only_where_claims_are_counted():
    counted = {"policies": 100, "claim_probability": 0.1, "sum_insured": 1000}
    found = losses(profile(counted, curve(*POINTS, mean=0.05)), layer(500, 500), FFT, MOMENTS)
    assert gross(found)["value"] == pytest.approx(500)
    assert found.rows["treaties"][0]["expected_loss"] == pytest.approx(100)
    assert not found.warnings
    (doubt,) = losses(profile(counted, curve(*POINTS)), None, FFT, MOMENTS).warnings
    assert "taken as 25%" in doubt
    rated = [profile(LIMITS, FACTORS | mean) for mean in ({}, {"mean": 2e4})]
    first, second = (gross(losses(b, None, FFT, MOMENTS), "deviation")["value"] for b in rated)
    assert first == pytest.approx(second)


def test_each_row_may_pick_its_curve_from_a_file(tmp_path):
    text = "curve,damage_ratio,share_of_loss\n1,50%,60%\n1,100%,100%\n2,100%,100%\n2,50%,90%\n"
    (file := tmp_path / "curves.csv").write_text(text)
    data = {"file": str(file), "where": {"curve": {"column": "curve"}}}
    bands = [{"premium": 1e3, "loss_ratio": 0.5, "sum_insured": 100, "curve": c} for c in (1, 2)]
    book = profile(bands, {"type": "exposure_curve", "data": data})
    found = losses(book, layer(50, 50), FFT, MOMENTS)
    assert found.rows["treaties"][0]["expected_loss"] == pytest.approx(500 * (0.4 + 0.1))


@pytest.mark.parametrize(
    ("book", "cover", "words"),
    [
        (profile(LIMITS, FACTORS), layer(1e5, 9e5), "starts below 300,000"),
        (profile(LIMITS[0] | {"deductible": 1e4}, FACTORS), None, "starts below 300,000"),
        (profile(LIMITS[0] | {"sum_insured": 5e6}, FACTORS), None, "beyond 2,000,000"),
        (profile(LIMITS, curve(*POINTS)), layer(5e4, 9e5), "starts below 10%"),
        (collective(9, FACTORS | {"mean": 1e5}), layer(1e6, 4e6), "beyond 2,000,000"),
        (collective(9, FACTORS), None, "give mean"),
        (collective(1, PERIODS), None, "give it the mean 0.2"),
    ],
)
def test_one_warning_where_a_table_does_not_reach(book, cover, words):
    (doubt,) = losses(book, cover, FFT, MOMENTS).warnings
    assert words in doubt


def test_rounding_in_a_printed_table_is_mended_and_noted():
    rounded = curve((0.1, 0.5), (0.4, 0.666), (0.7, 0.833), (1, 1))
    assert "taken for rounding" in " ".join(cedent.check(losses_spec(profile(LIMITS, rounded))))


@pytest.mark.parametrize(
    ("severity", "words"),
    [
        (curve((0.2, 0.3), (0.5, 0.4), (1, 1)), "not concave: the share_of_loss at 50%"),
        (curve((0.5, 0.2), (1, 1)), "not concave"),
        (curve((0.5, 0.8), (1, 0.95)), "must run from 0 to 1"),
        (curve((0.5, 0.8), (0.9, 1)), "must run from 0 to 1"),
        (curve((0, 0.1), (1, 1)), "must run from 0 to 1"),
        (curve((50, 80), (100, 100)), "write 40% or 0.4"),
        (curve((0.5, 1.2), (1, 1)), "falls at 100%"),
        (curve((0.5, 0.7), (0.5, 0.8), (1, 1)), "comes twice"),
        (curve(*POINTS, mean=0.3), "at most 25%"),
        (factors((1e5, 1), (2e5, 2.5)), "not concave"),
        (factors((1e5, 1), (2e5, 0.9)), "falls at 200,000"),
        (factors((1e5, 0)), "every factor is 0"),
        (pieces(thresholds=[2, 1], shapes=[1, 2]), "must rise"),
        (pieces(thresholds=[1, 2], shapes=[1]), "one for each"),
        (pieces(thresholds=[1, 2], shapes=[1, 0]), "above zero"),
        (pieces(losses=[1, 2], return_periods=[9, 5]), "must rise"),
        (pieces(losses=[1], return_periods=[9]), "tail_shape"),
        (RIEGEL | {"truncated_above": 4000}, "must exceed"),
        (truncated({"type": "pareto", "shape": 2, "scale": 9}, 5), "no value up to 5"),
    ],
)
def test_refusals(severity, words):
    assert words in refusal(losses_spec(profile(LIMITS, severity)))


def test_a_damage_ratio_needs_sums_insured_even_when_truncated():
    for severity in curve(*POINTS), truncated({"type": "swiss_re", "c": 2}, 0.5):
        assert "use a risk_profile" in refusal(losses_spec(collective(1, severity)))


@METHODS
def test_the_example_of_riegels_package_pareto(method):
    book = collective(1, RIEGEL) | {"frequency": {"type": "fixed", "value": 1}}
    found = losses(book, layer(2000, 8000), method, MOMENTS)
    for measure, exact in ("mean", 976.89368), ("deviation", math.sqrt(2_345_914.9)):
        cells = row(found, "measures", view="ceded", measure=measure)
        assert abs(cells["value"] - exact) <= 4 * cells["error"] + 1e-4


def test_a_piece_with_no_claims():
    law = build(Distribution, pieces(thresholds=[1, 2, 4], shapes=[1, 0, 2.5]))
    assert law.moment(1) == pytest.approx(1 + math.log(2) + 1 + 2 / 1.5)
    assert law.quantile(np.array([0.5, 0.5 + 1e-9])) == pytest.approx([2, 4])


def test_pieces_from_return_periods():
    law = build(Distribution, PERIODS)
    assert law.frequency == 0.2
    x = np.array(PERIODS["losses"])
    assert 1 / (0.2 * law.survival(x)) == pytest.approx(PERIODS["return_periods"])
    shapes = -np.diff(law.log_survival(x)) / np.diff(np.log(x))
    assert shapes == pytest.approx([1.512942, 1.558883, 1.736106], abs=1e-6)
    assert law.tail_index() == pytest.approx(1.736106, abs=1e-6)
    found = losses(collective(0.2, PERIODS), None, FFT, {"mean": {"type": "mean"}})
    assert not found.warnings
    assert any("frequency of 0.2 a year" in note for note in found.notes)


def test_the_occurrence_curve_of_mildenhalls_aggregate():
    book = collective(2, {"type": "lognormal", "mean": 100, "coefficient_of_variation": 2})
    found = losses(book, None, FFT, MOMENTS, return_periods=[10, 100, 1000])
    for period, exact in (10, 348.9348), (100, 1171.4979), (1000, 2906.6432):
        cells = row(found, "return_periods", basis="occurrence", return_period=period)
        assert cells["value"] == pytest.approx(exact, rel=1e-4)


class Logistic(Distribution):
    """An outside size that gives only what it must."""

    def cdf(self, x):
        return np.maximum(x, 0) / (100 + np.maximum(x, 0))

    def quantile(self, probability):
        return 100 * probability / (1 - probability)


@METHODS
def test_truncation_of_an_outside_size_is_no_cap(method):
    book = collective(3, truncated({"type": "logistic"}, 400))
    found = losses(book, None, method, MOMENTS, plugins=[Logistic])
    first, second = (
        integrate.quad(lambda x, k: x**k * 100 / (100 + x) ** 2 / 0.8, 0, 400, (k,))[0]
        for k in (1, 2)
    )
    assert_within_errors(gross(found), 3 * first)
    assert gross(found, "deviation")["value"] == pytest.approx(math.sqrt(3 * second), rel=0.02)
    assert first < 0.7 * 100 * math.log(5)  # The mean under a cap at 400.


@pytest.mark.parametrize("above", [1.00001, 1.05, 30, 1e9])
def test_a_truncated_pareto_has_its_closed_forms(above):
    law = build(Distribution, truncated({"type": "pareto", "shape": 0.8, "scale": 1}, above))
    exact = stats.truncpareto(0.8, above)
    assert [law.moment(1), law.moment(2)] == pytest.approx([exact.moment(k) for k in (1, 2)], 1e-6)
    chances = np.array([0.01, 0.5, 0.99])
    assert law.upper_quantile(chances) == pytest.approx(exact.isf(chances))


@pytest.mark.parametrize(
    "terms",
    [
        RIEGEL,
        PERIODS | {"tail_shape": 3},
        pieces(thresholds=[1, 2, 4], shapes=[1, 0.5, 2.5]),
        truncated({"type": "poisson", "mean": 4}, 5.5),
        truncated({"type": "gamma", "mean": 100, "coefficient_of_variation": 1}, 5),
        FACTORS | {"mean": 1e5},
    ],
)
def test_the_conformance_kit(terms):
    check(build(Distribution, terms))
