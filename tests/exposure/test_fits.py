"""Fits to counts by size band, and profiles fitted to listings of large claims."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import cedent
from exposure.test_profiles import FFT, MOMENTS, gross, layer
from support import assert_within_errors, collective, losses, losses_spec, refusal, row, simulated

EDGES = np.array([0, 10, 25, 50, 100, 250, np.inf])
COUNTS = np.array([61, 74, 58, 47, 33, 12])


def banded(edges=EDGES, counts=COUNTS):
    return [
        {"lower": float(low), "upper": float(high) if high < np.inf else None, "count": int(count)}
        for low, high, count in zip(edges, edges[1:], counts, strict=False)
    ]


def fit_spec(data, candidates=("lognormal",), **terms):
    fit = {"type": "fit", "data": data, "candidates": list(candidates), **terms}
    return {"cedent": 1, "analyses": {"sizes": fit}}


def estimate(found, name):
    return row(found, "parameters", parameter=name)


@pytest.mark.parametrize("first", [0, 2])
def test_counts_by_band_have_the_multinomial_likelihood(first):
    def chances(point):
        law = stats.lognorm(point[1], scale=math.exp(point[0]))
        return np.diff(law.cdf(EDGES[first:])) / law.sf(EDGES[first])

    counts, tight = COUNTS[first:], {"xatol": 1e-7, "fatol": 1e-10}
    best = optimize.minimize(
        lambda p: -counts @ np.log(chances(p)), [3, 1], method="Nelder-Mead", options=tight
    )
    found = cedent.run(fit_spec(banded(), truncated_below=EDGES[first]))["sizes"]
    assert [estimate(found, k)["value"] for k in ("mu", "sigma")] == pytest.approx(best.x, 1e-4)
    test, ranked = stats.chisquare(counts, counts.sum() * chances(best.x), 2), row(found, "ranking")
    assert ranked["log_likelihood"] == pytest.approx(-best.fun)
    assert ranked["chi_squared_p_value"] == pytest.approx(test.pvalue, 1e-3)
    assert found["bands"].claims_observed.tolist() == counts.tolist()
    assert not found.warnings


def test_two_bands_fix_one_parameter_and_its_error():
    data = banded([100, 200, np.inf], [300, 100])
    found = cedent.run(fit_spec(data, ["pareto", "lognormal"], threshold=100))["sizes"]
    shape = estimate(found, "shape")
    assert shape["value"] == pytest.approx(2)
    assert shape["error"] == pytest.approx(math.sqrt(3 / 400) / math.log(2), 1e-3)
    assert "too few for 2 parameters" in row(found, "failures")["reason"]


def test_bands_by_year_give_a_price_and_a_wrong_family_a_warning():
    data = [band | {"year": year} for year in (2023, 2024, 2025) for band in banded()]
    data[1]["lower"] = 10.01
    book = collective(1, {"type": "fitted", "fit": "sizes"})
    spec = losses_spec(
        book | {"frequency": {"type": "fitted", "fit": "counts"}}, layer(30, 70), FFT, MOMENTS
    )
    spec["analyses"]["counts"] = {"type": "fit", "counts_of": "sizes", "candidates": ["poisson"]}
    spec["analyses"]["counts"]["simulations"] = 0
    for family, doubts in ("lognormal", 0), ("exponential", 1):
        spec["analyses"] |= fit_spec(data, [family])["analyses"]
        found = cedent.run(spec, only=["risk"])["risk"]
        assert sum("chi-squared" in text for text in found.warnings) == doubts
        assert row(found, "yearly_claims")["observed"] == COUNTS.sum()


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        (fit_spec(banded()[1:]), "write truncated_below: 10"),
        (fit_spec(banded()[:2] + banded()[3:]), "add the band between them"),
        (fit_spec([*banded(), {"lower": 5, "upper": 20, "count": 1}]), "may not overlap"),
        (fit_spec([{"lower": 9, "upper": 5, "count": 7}]), "lower must be below upper"),
        (fit_spec(banded(), threshold=30), "such as 25"),
        (fit_spec(banded(), ["poisson"]), "bands are of sizes"),
        (fit_spec([b | {"year": 2020} for b in banded()], inflation=0.1), "other bands"),
        (fit_spec(banded(counts=[0, 9, 0, 0, 0, 0])), "one band"),
    ],
)
def test_bad_bands(spec, words):
    assert words in refusal(spec)


def test_a_truncated_family_can_be_fitted():
    values = stats.truncpareto(0.9, 20, scale=5).rvs(300, random_state=1)
    candidate = {"type": "truncated", "distribution": "pareto", "above": 100}
    spec = fit_spec(pd.DataFrame({"value": values}), [candidate], threshold=5, simulations=0)
    exact = stats.truncpareto.fit(values, fc=20, floc=0, fscale=5)[0]
    found = cedent.run(spec)["sizes"]
    assert estimate(found, "distribution.shape")["value"] == pytest.approx(exact, 1e-3)


def listed(claims, sums=(1e6,) * 900, **terms):
    policies = pd.DataFrame({"sum_insured": sums})
    book = {"type": "fitted_profile", "policies": policies, "claims": pd.DataFrame(claims)}
    return book | {"bands": [], "candidates": ["exponential"], **terms}


LARGE = 5000 + stats.expon(scale=4000).ppf((np.arange(60) + 0.5) / 60)


@pytest.mark.parametrize("method", [FFT, simulated(4000)], ids=lambda m: m["type"])
@pytest.mark.parametrize("as_key", [True, False])
def test_a_listing_of_large_claims_only(method, as_key):
    if as_key:
        book = listed({"sum_insured": 1e6, "loss": [*LARGE, 70.0]}, truncated_below=5000)
    else:
        book = listed({"sum_insured": 1e6, "loss": LARGE, "truncated_below": 5000})
    found, excess = losses(book, layer(9000, 1e6), method, MOMENTS), LARGE.mean() - 5000
    exact = 60 * excess * math.exp(-4000 / excess)
    cells = found.rows["treaties"][0]
    assert abs(cells["expected_loss"] - exact) < 4 * cells["expected_loss_error"] + 1e-5 * exact
    assert row(found, "evidence")["loss_expected"] == pytest.approx(exact, 1e-3)
    assert any("only claims of 5,000 or more" in note for note in found.notes)
    assert not found.warnings


def test_a_layer_under_the_reporting_level_is_doubted():
    book = listed({"sum_insured": 1e6, "loss": LARGE}, truncated_below=5000)
    assert "starts below 5,000" in losses(book, layer(2000, 9000), FFT, MOMENTS).warnings[-1]


def test_claims_under_a_higher_reporting_level_are_put_back():
    levels = np.repeat([5000, 8000], 60)
    book = listed(
        {"sum_insured": 1e6, "loss": np.tile(LARGE - 5000, 2) + levels, "truncated_below": levels}
    )
    found, excess = losses(book, layer(9000, 1e6), FFT, MOMENTS), LARGE.mean() - 5000
    claims = 60 * (1 + math.exp(3000 / excess))
    assert gross(found)["value"] == pytest.approx(claims * (5000 + excess), 1e-5)
    assert not found.warnings


def test_claims_that_grow_with_the_sum_insured_still_stop_at_it():
    sums = np.repeat([1e4, 3e4, 9e4], 100)
    sizes = np.minimum(stats.expon(scale=sums / 2).rvs(random_state=3), sums)
    spec = losses_spec(listed({"sum_insured": sums, "loss": sizes}, sums), None, FFT, MOMENTS)
    spec["analyses"]["fits"] = {"type": "band_fits", "portfolio": "book"}
    result = cedent.run(spec)
    assert row(result["fits"], "bands")["expected_loss"] == pytest.approx(
        gross(result["risk"])["value"]
    )


def test_growth_with_the_sum_insured_is_found_through_truncation():
    sums = np.repeat([1e4, 3e4, 9e4], 3000)
    sizes = stats.expon(scale=sums / 20).rvs(random_state=3)
    claims = {"sum_insured": sums[sizes > 3000], "loss": sizes[sizes > 3000]}
    spec = losses_spec(
        listed(claims, sums, truncated_below=3000), layer(8000, 1e6), simulated(200), MOMENTS
    )
    spec["analyses"]["rate"] = {
        "type": "exposure_rating",
        "portfolio": "book",
        "programmes": ["cover"],
    }
    result = cedent.run(spec)
    rate = row(result["rate"], "treaties")["expected_loss"]
    assert rate == pytest.approx(np.sum(sums / 20 * np.exp(-160_000 / sums)), 0.12)
    assert any("to the power 1.00" in n or "to the power 0.90" in n for n in result["rate"].notes)
    assert_within_errors(row(result["risk"], "treaties"), rate, "expected_loss")


@pytest.mark.parametrize(("policies", "stated"), [(3, None), (90, "several")])
def test_several_claims_a_policy_are_poisson(policies, stated):
    claims = {"sum_insured": 1e6, "loss": LARGE - 5000}
    spec = losses_spec(
        listed(claims, [1e6] * policies, claims_per_policy=stated), None, FFT, MOMENTS
    )
    spec["analyses"]["fits"] = {"type": "band_fits", "portfolio": "book"}
    result, mean = cedent.run(spec), LARGE.mean() - 5000
    assert gross(result["risk"], "deviation")["value"] == pytest.approx(mean * math.sqrt(120), 1e-5)
    assert row(result["fits"], "bands")["claim_frequency"] == pytest.approx(60 / policies)


@pytest.mark.parametrize(
    ("book", "words"),
    [
        (listed({"sum_insured": 1e6, "loss": LARGE, "truncated_below": 6000}), "under its own"),
        (listed({"sum_insured": 1e6, "loss": LARGE}, truncated_below=1e5), "no loss as large"),
        (listed({"sum_insured": 9e6, "loss": LARGE}, bands=[2e6]), "60 claims on 0 policies"),
    ],
)
def test_bad_listings(book, words):
    assert words in refusal(losses_spec(book))


def test_a_rejected_fit_to_large_claims_alone_points_to_truncated_below():
    sizes = 200 * np.linspace(1, 0.002, 400) ** -0.7
    book = {
        "type": "fitted_profile",
        "policies": [{"sum_insured": 1e5}] * 500,
        "claims": [{"sum_insured": 1e5, "loss": each} for each in sizes.tolist()],
        "bands": [],
        "candidates": ["lognormal"],
    }
    analyses = {"bands": {"type": "band_fits", "portfolio": "book"}}
    found = cedent.run({"cedent": 1, "portfolios": {"book": book}, "analyses": analyses})["bands"]
    assert "give truncated_below" in " ".join(found.warnings)
