import math
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import cedent
from cedent._spec.load import load
from cedent._spec.registry import installed
from support import assert_within_errors, losses_spec, refusal, row, simulated

VALUES = stats.expon(scale=100).rvs(40, random_state=1)
CLAIMS = pd.DataFrame({"value": VALUES, "year": np.resize([2019, 2020, 2022, 2023], 40)})


def priced(severity=(), frequency=None, method=None, **terms):
    book = {"type": "collective", "frequency": frequency or {"type": "fitted", "fit": "counts"}}
    book["severity"] = {"type": "fitted", "fit": "sizes", **dict(severity)}
    spec = losses_spec(book, method=method or simulated(100_000))
    fit = {"type": "fit", "simulations": 0}
    spec["analyses"]["sizes"] = fit | {"data": CLAIMS, "candidates": ["exponential"]} | terms
    spec["analyses"]["counts"] = fit | {"counts_of": "sizes", "candidates": ["poisson"]}
    return spec


def measures(spec):
    found = cedent.run(spec, only=["risk"])["risk"]
    return found, *(row(found, "measures", measure=name) for name in ("mean", "deviation"))


@pytest.mark.parametrize("key", ["threshold", "truncated_below"])
@pytest.mark.parametrize("method", [simulated(50_000), {"type": "fft"}], ids=["simulated", "exact"])
def test_claims_above_a_floor_are_paired_with_their_own_count(key, method):
    found, mean, deviation = measures(priced(method=method, **{key: 50}))
    kept = VALUES[VALUES > 50]
    exact = kept.sum() / 5  # 2021 had no claim, and counts as a year
    assert mean["value"] == pytest.approx(exact, rel=1e-6, abs=4 * mean["error"])
    square = kept.mean() ** 2 + (kept.mean() - 50) ** 2
    assert deviation["value"] == pytest.approx(math.sqrt(len(kept) / 5 * square), rel=0.015)
    assert not any("threshold" in text for text in found.warnings)


def test_a_truncated_fit_can_give_the_ground_up_law():
    one = {"type": "fixed", "value": 1}
    found, mean, _ = measures(priced({"ground_up": True}, one, truncated_below=50))
    assert_within_errors(mean, VALUES[VALUES > 50].mean() - 50)
    assert any("each listed value stands for" in note for note in found.notes)


def test_a_year_shares_its_uncertain_parameters():
    many = {"type": "fixed", "value": 100}
    _, _, deviation = measures(priced({"uncertainty": True}, many, simulated(20_000)))
    # The log of the mean has variance 1 / 40; claims that drew their own would hardly show it.
    assert deviation["value"] == pytest.approx(VALUES.mean() * math.sqrt(100 + 1e4 / 40), rel=0.06)


def test_an_uncertain_frequency_adds_its_variance():
    spec = priced(frequency={"type": "fitted", "fit": "counts", "uncertainty": True})
    spec["portfolios"]["book"]["severity"] = {"type": "fixed", "value": 1}
    assert measures(spec)[2]["value"] ** 2 == pytest.approx(8 + 8 / 5, rel=0.03)


def test_an_infinite_mean_reaches_the_price_even_if_only_uncertainty_allows_it():
    data = pd.DataFrame({"value": stats.pareto(1.3).ppf((np.arange(40) + 0.5) / 40), "year": 2020})
    terms = {"data": data, "candidates": ["pareto"], "threshold": 1, "method": simulated(1000)}
    one = {"type": "fixed", "value": 1}
    for uncertainty in (False, True):
        spec = priced({"uncertainty": uncertainty}, one, **terms)
        del spec["analyses"]["counts"]
        _, mean, deviation = measures(spec)
        assert (math.isinf(mean["value"]), deviation["value"]) == (uncertainty, math.inf)


def test_it_fits_when_first_needed_and_travels_without_its_claims():
    spec = load(priced({"uncertainty": True}, truncated_below=20), {}, installed())
    severity = spec.analyses["risk"][0].resolved.value.portfolio.value.severity
    assert not severity.fit.value._outcomes
    copy = pickle.loads(pickle.dumps(severity))
    assert copy.fit.value is None
    assert copy.moment(1) == severity.moment(1)


def rows(*values, **more):
    return [{"value": value, **more} for value in values]


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        (priced(data=rows(5, 0, 7, 9)), "the value is 0"),
        (priced(data=rows(5, -1, 7, 9)), "must be at least 0"),
        (priced(data=rows(5, None, 7, 9)), "missing: skip"),
        (priced(data=rows(5, 5, 5)), "are equal to 5"),
        (priced(data=rows(5, 6, 7, censored=True)), "too few uncensored values"),
        (priced(data=rows(5, 6, 7)), "no column year or date"),
        (priced(data=rows(5, 6, 7, truncated_below=6)), "under its own truncated_below"),
        (priced(data=rows(5, 6, 7, truncated_below=4, year=2020)), "counts would be too low"),
        (priced(threshold=1e6), "too few uncensored values above 1,000,000"),
        (priced(candidates=["lognorm"]), "did you mean lognormal?"),
        (priced(candidates=[{"type": "gamma", "shap": 1}]), "did you mean shape?"),
        (priced(candidates=[{"type": "gamma", "shape": -1}]), "got -1"),
        (priced(candidates=["gamma", "gamma"]), "two candidates"),
        (priced(candidates=["spliced"]), "threshold cannot be estimated"),
        (priced(candidates=["poisson", "gamma"]), "name a candidate"),
        (priced(candidates=["poisson"]), "whole numbers only"),
        (priced(indexed_to=2020), "inflation"),
        (priced(first_year=2020), "only with counts_of"),
        (priced(index=[{"year": 2019, "index": 1}]), "no row for 2020, 2022, 2023"),
        (priced({"ground_up": True}, threshold=5), "says nothing below"),
        (priced({"candidate": "gamma"}), "has no candidate gamma"),
        (priced({"fit": "risk"}), "contains itself"),
        (priced({"uncertainty": True}, method={"type": "fft"}), "fitted"),
    ],
    ids=lambda words: words if isinstance(words, str) else "",
)
def test_refusals(spec, words):
    assert words in refusal(spec)


def test_blank_values_can_be_skipped_with_a_warning():
    spec = priced(data=CLAIMS.assign(value=np.where(VALUES > 200, np.nan, VALUES)), missing="skip")
    found = cedent.run(spec, only=["sizes"])["sizes"]
    assert found.warnings == [f"rows left out for a blank value: {np.sum(VALUES > 200)}"]


CROWDED = [{"loss": 5 + i, "sum_insured": "50m"} for i in range(11)]


def profile(**terms):
    sums = np.repeat([1e5, 2e6, 5e7], [400, 200, 10])
    years = np.resize([2023, 2024], len(sums))
    policies = pd.DataFrame({"policy": range(len(sums)), "year": years, "sum_insured": sums})
    claims = policies.iloc[[*range(40), *range(400, 430), 600]][["policy", "year"]]
    sizes = stats.lognorm(1).rvs(71, random_state=1) * np.repeat([2e3, 3e4, 1e6], [40, 30, 1])
    book = {"type": "fitted_profile", "policies": policies, "claims": claims.assign(loss=sizes)}
    book |= {"bands": ["1m", "10m"], "candidates": ["lognormal", "exponential"]}
    spec = losses_spec(book | terms)
    spec["analyses"]["fits"] = {"type": "band_fits", "portfolio": "book"}
    return spec, sizes


def test_a_profile_is_fitted_band_by_band():
    spec, sizes = profile()
    result = cedent.run(spec)
    bands = result["fits"]["bands"]
    assert bands.policies.tolist() == [200, 100, 5]
    assert bands.claim_probability.tolist() == pytest.approx([0.1, 0.15, 0])
    assert bands.fixed_loss.tolist() == pytest.approx([0, 0, sizes[-1] / 2])
    mu = row(result["fits"], "parameters", band=bands.band[1], parameter="mu")["value"]
    assert mu == pytest.approx(np.log(sizes[40:70]).mean())
    assert_within_errors(row(result["risk"], "measures", measure="mean"), bands.expected_loss.sum())
    assert any("certain loss" in note for note in result["risk"].notes)


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"bands": [5, 2]}, "must rise"),
        ({"fewest_claims": 100}, "no band has 100 claims"),
        ({"candidates": ["poisson"]}, "is for counts"),
        ({"claims": [{"policy": "X", "loss": 5}]}, "not among the policies"),
        ({"claims": [{"loss": 5}]}, "no column sum_insured"),
        ({"claims": CROWDED, "claims_per_policy": "one"}, "11 claims on 10 policies"),
    ],
)
def test_a_profile_refuses(terms, words):
    assert words in refusal(profile(**terms)[0])
