"""Treaties, portfolios, the capital model and bad input."""

import math

import numpy as np
import pytest
from scipy import stats

import cedent
from cedent.kinds.treaty import Treaty
from ruin.ruin_support import EXPONENTIAL, PATHS, assert_agree, figures, layer, ruin, ruin_spec
from support import EXAMPLES, assert_within_errors, refusal, row, simulated

# Three exponential claims a year add up to a gamma.
BOOK = {"type": "collective", "frequency": {"type": "fixed", "value": 3}, "severity": EXPONENTIAL}
YEAR = {"type": "gamma", "shape": 3, "scale": 1}
STOP_LOSS = {"type": "stop_loss", "retention": 5, "limit": 4}
SLIDING = [layer(1, 2, premium=0.3, reinstatements=[1])]


class Franchise(Treaty):
    """Pays the whole of any claim above 2."""

    def cede(self, losses):
        return losses.amount * (losses.amount > 2)


def test_an_outside_treaty_that_jumps():
    terms = {"premium": 1.2, "reinsurer_loading": 0, "horizons": [1], "plugins": [Franchise]}
    found = ruin([{"type": "franchise"}], **terms)
    premium = 1.2 - 3 * math.exp(-2)
    assert row(found, "surplus", view="net")["premium"] == pytest.approx(premium, rel=1e-10)
    assert_within_errors(figures(found, "net")[0], math.exp(-premium) - math.exp(-2), errors=1)


@pytest.mark.parametrize(
    ("terms", "cost"),
    [
        ({"type": "quota_share", "cession": 0.4}, 0.6),
        (
            {"type": "quota_share", "cession": 0.4, "commission": {"type": "flat", "rate": 0.25}},
            0.45,
        ),
        (layer(1, premium={"rate": 0.2}), 0.3),
        (layer(0, premium={"type": "standard_deviation_principle", "loading": 0.2}), 1.2),
        (layer(0, premium={"type": "proportional_hazards_principle", "power": 0.8}), 1.25),
    ],
)
def test_what_a_treaty_costs(terms, cost):
    found = ruin([terms], premium=1.5)
    assert row(found, "surplus", view="net")["premium"] == pytest.approx(1.5 - cost, rel=1e-6)


def test_a_reinstatement_premium_is_paid_with_its_claim():
    found = ruin(SLIDING, premium=1.35, horizons=[1], capitals=[0])
    # 1.05 is left, and a claim x in the layer costs 1 + 0.3 (x - 1) / 2.
    assert_within_errors(figures(found, "net")[0], math.exp(-(1 + 0.05 / 0.15)), errors=1)


def test_ruinous_reinsurance_needs_infinite_capital():
    found = ruin([layer(1)], loading=0.1, reinsurer_loading=0.5, horizons=[10, "unlimited"])
    assert row(found, "minimum_capital", view="net", horizon="unlimited")["value"] == math.inf
    assert math.isfinite(row(found, "minimum_capital", view="net", horizon=10)["value"])
    assert "eventual ruin is certain" in found.warnings[0]


def test_ceding_everything_leaves_no_risk():
    found = ruin([{"type": "quota_share", "cession": 1}], loading=0.1, horizons=[5, "unlimited"])
    assert {each["value"] for each in figures(found, "net")} == {0}


@pytest.mark.parametrize(("annual_loss", "errors"), [({"type": "fft"}, 1), (simulated(), 4)])
def test_a_portfolio_is_its_annual_loss(annual_loss, errors):
    terms = {"loading": 0.2, "reinsurer_loading": 0.4, "horizons": [10, "unlimited"]}
    found, exact = (
        ruin([STOP_LOSS], BOOK, annual_loss=annual_loss, **terms),
        ruin([STOP_LOSS], claims=YEAR, **terms),
    )
    assert_agree(figures(found), figures(exact), errors)
    assert all(each["error"] < 0.03 * each["value"] for each in figures(found))
    coefficient = exact.rows["surplus"][0]["adjustment_coefficient"]
    assert_within_errors(found.rows["surplus"][0], coefficient, "adjustment_coefficient")


@pytest.mark.study
def test_the_sampling_error_of_the_years_is_carried():
    terms = {"premium": 3.5, "capitals": [], "horizons": [10]}
    (exact,) = figures(ruin(claims=YEAR, **terms))
    runs = [figures(ruin(book=BOOK, annual_loss=simulated(5000, s), **terms))[0] for s in range(8)]
    scores = np.array([(each["value"] - exact["value"]) / each["error"] for each in runs])
    assert stats.chi2.ppf(0.001, 8) < scores @ scores < 1.2 * stats.chi2.ppf(0.999, 8)


def test_terms_that_vary_with_the_year_are_simulated():
    one_claim = BOOK | {"frequency": {"type": "fixed", "value": 1}}
    found = ruin(SLIDING, one_claim, premium=1.4)
    assert_agree(figures(found), figures(ruin(SLIDING, premium=1.4)), errors=4)


def test_threads_change_no_path():
    one, two = (ruin(SLIDING, premium=1.4, method=PATHS, threads=n).rows for n in (1, 2))
    assert one == two


@pytest.mark.parametrize("method", [{"type": "fft"}, simulated()])
def test_the_capital_model(method):
    spec = ruin_spec(claims=YEAR, premium=3.6, capitals=[]) | {
        "portfolios": {"book": BOOK | {"premium": 3.6}}
    }
    capital = {"type": "minimum_capital", "horizon": 10, "target": 0.05}
    spec["analyses"]["review"] = {
        "type": "performance",
        "portfolio": "book",
        "method": method,
        "capital": capital,
    }
    result = cedent.run(spec)
    (exact,) = figures(result["ruin"])
    assert_within_errors(result["review"].rows["performance"][0], exact["value"], "capital")


@pytest.mark.study
def test_optimise_finds_the_retention_that_needs_least():
    example = EXAMPLES / "ruin_retention" / "ruin_retention.yaml"
    best = cedent.run(example, only=["cheapest"])["cheapest"].rows["best"][0]["retention"]
    runs = (cedent.run(example, {"retention": best + d}, only=["solvency"]) for d in (-1e6, 0, 1e6))
    below, least, above = (figures(each["solvency"], "net")[-1]["value"] for each in runs)
    assert below > least < above


def test_the_charts():
    charts = ruin(SLIDING, premium=1.4).charts
    assert set(charts) == {
        "ruin_probability",
        "minimum_capital",
        "surplus_gross",
        "surplus_net_of_cover",
    }
    assert all(np.all(np.diff(each.y) >= 0) for each in charts["minimum_capital"].series)


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"targets": [5]}, "write 5%"),
        ({"capitals": [-1]}, "capitals"),
        ({"premium": 1}, "got premium, loading"),
        ({"loading": None}, "give premium; or loading"),
        ({"loading": 10}, "write 10%"),
        ({"horizons": [2.5]}, "whole number"),
        ({"horizons": [3, 3]}, "3 twice"),
        ({"capitals": [], "targets": []}, "asks nothing"),
        ({"claims": {"type": "pareto", "shape": 0.9, "scale": 1}}, "infinite mean"),
        ({"cover": [layer(2)]}, "reinsurer_loading"),
        ({"reinsurer_loading": 0.2}, "remove it"),
        ({"cover": [{"type": "surplus", "retention": 1, "lines": 2}]}, "sums insured"),
        ({"method": {"type": "fft"}}, "fft is not a method for ruin"),
        ({"method": PATHS, "horizons": ["unlimited"]}, "unlimited horizon"),
        ({"method": PATHS | {"variance_reduction": True}}, "unknown key variance_reduction"),
        ({"method": {"type": "closed_form"}, "claims": YEAR}, "exponential"),
        ({"method": {"type": "closed_form"}, "cover": SLIDING}, "fixed share"),
        ({"arrival_rate": 2}, "eventual ruin only"),
        ({"arrival_rate": 2, "cover": SLIDING}, "no years"),
        ({"interest": -0.01, "horizons": ["unlimited"]}, "next to nothing"),
    ],
)
def test_bad_input(terms, words):
    assert words in refusal(ruin_spec(**{"loading": 0.1, **terms}))
