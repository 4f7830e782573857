"""Errors allow for what a run has not seen."""

import math

import numpy as np
import pytest
from scipy import stats

import cedent
from cedent.engine import runner
from cedent.kinds.portfolio import Portfolio
from cedent.kinds.risk_measure import RiskMeasure
from cedent.outcomes.sample import Sample
from support import assert_within_errors, build, collective, losses, losses_spec, row, simulated

WIDE = collective(2, {"type": "lognormal", "mean": 1, "coefficient_of_variation": 4})
SIZE = stats.lognorm(math.sqrt(math.log(17)), scale=17**-0.5)
LAYER = {"type": "excess_of_loss", "retention": 1, "limit": 300}
REMOTE = {"type": "excess_of_loss", "retention": 1500, "limit": 1000}
ES = {"es": {"type": "expected_shortfall", "level": 0.99}}
MEAN = {"mean": {"type": "mean"}}


def over_seeds(book, programme, years, measures, view, seeds=30):
    spec = losses_spec(book, programme, simulated(years, "$s"), measures, sweep={"s": range(seeds)})
    return [r for r in cedent.run(spec, threads=1)["risk"].rows["measures"] if r["view"] == view]


def test_a_net_shortfall_allows_for_claims_that_pass_the_top_of_the_layer():
    exact = row(losses(WIDE, [LAYER], {"type": "fft"}, ES), "measures", view="net")["value"]
    rows = over_seeds(WIDE, [LAYER], 20_000, ES, "net")
    assert min(cells["value"] for cells in rows) < 0.9 * exact
    for cells in rows:
        assert_within_errors(cells, exact)


def test_so_does_a_company_for_its_parts():
    company = {"type": "combined", "parts": [{"portfolio": "part", "programme": "cover"}]}
    spec = losses_spec(company, None, simulated(10_000), ES)
    spec |= {"portfolios": {"book": company, "part": WIDE}, "programmes": {"cover": [LAYER]}}
    assert row(cedent.run(spec)["risk"], "measures", view="net")["error"] > 0.3


def test_precision_does_not_stop_before_the_tail_is_seen():
    method = {"type": "monte_carlo", "seed": 3, "precision": 0.01, "views": ["net"]}
    found = losses(WIDE, [LAYER], method | {"maximum_simulations": 70_000}, ES)
    assert "not the precision of 1%" in found.warnings[0]


def test_a_stop_loss_can_be_exhausted_by_many_small_claims():
    book = collective(5, {"type": "exponential", "mean": 1})
    cover = [{"type": "stop_loss", "retention": 10, "limit": 14}]
    exact = row(losses(book, cover, {"type": "fft"}, ES), "measures", view="net")["value"]
    rows = over_seeds(book, cover, 5000, ES, "net", seeds=10)
    assert exact > 10 == min(cells["value"] for cells in rows)
    for cells in rows:
        assert_within_errors(cells, exact)


def test_a_layer_that_no_year_reaches_has_its_worth_as_its_error():
    found = losses(WIDE, [REMOTE], simulated(20_000), MEAN)
    x = np.linspace(1500, 2500, 2001)
    ceded = row(found, "measures", view="ceded")
    assert ceded["value"] == 0
    assert ceded["error"] == pytest.approx(2 * np.trapezoid(SIZE.sf(x), x), rel=0.25)
    (warning,) = (each for each in found.warnings if "too few simulated years" in each)
    assert "doubted_figures" in warning
    assert "cover ceded mean" in found["doubted_figures"].row.tolist()


def test_it_holds_back_precision_even_if_the_claims_are_not_known():
    class Opaque(Portfolio):
        def rows_per_year(self):
            return 2

        def simulate(self, stream, years, level):
            return build(Portfolio, WIDE).simulate(stream, years, level)

    method = {"type": "monte_carlo", "precision": 0.1, "maximum_simulations": 40_000}
    method |= {"views": ["ceded"]}
    for book in (WIDE, {"type": "opaque"}):
        found = losses(book, [REMOTE], method, MEAN, plugins=[Opaque])
        assert "ceded mean reached no reliable error" in found.warnings[0]


def test_a_layer_that_no_claim_can_reach_does_not():
    method = {"type": "monte_carlo", "precision": 0.1}
    found = losses(collective(2, {"type": "fixed", "value": 7}), [REMOTE], method, MEAN)
    assert "the simulation stopped at 32,768 years" in found.notes


def test_a_distorted_price_allows_for_the_weight_beyond_the_worst_year():
    price = {"price": {"type": "proportional_hazards_principle", "power": 0.5}}
    exact = losses(WIDE, None, {"type": "fft"}, price).rows["measures"][0]["value"]
    for cells in over_seeds(WIDE, None, 3000, price, "gross"):
        assert_within_errors(cells, exact)


@pytest.mark.parametrize("change", [1e-4, 1e-2, 0.3])
def test_a_difference_of_close_quantiles_has_its_true_error(change):
    scores = []
    for seed in range(150):
        first, second = np.random.default_rng(seed).normal(size=(2, 5000))
        gap = Sample(first + change * second).quantile(0.98) - Sample(first).quantile(0.98)
        scores.append((gap.value - (math.hypot(1, change) - 1) * stats.norm.ppf(0.98)) / gap.error)
    assert 0.7 < np.std(scores) < 1.25
    assert np.max(np.abs(scores)) < 4


def test_the_unseen_cancels_where_two_figures_share_it():
    class Gap(RiskMeasure):
        def measure(self, outcome):
            return outcome.map(lambda x: 2 * x, math.inf).shortfall(0.99) / outcome.shortfall(0.99)

    found = losses(WIDE, None, measures={"gap": {"type": "gap"}}, plugins=[Gap])
    assert found.rows["measures"][0]["error"] < 1e-12


def test_a_streamed_run_allows_for_the_same(monkeypatch):
    kept = losses(WIDE, [LAYER], simulated(40_000))
    monkeypatch.setattr(runner, "_BYTES_BEFORE_STREAMING", 0)
    streamed = losses(WIDE, [LAYER], simulated(40_000))
    for one, other in zip(kept.rows["measures"], streamed.rows["measures"], strict=True):
        assert other == pytest.approx(one)


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("terms", [{}, {"aggregate_limit": 40}])
def test_no_unseen_year_takes_one_recovery_past_the_limit(weighted, terms):
    book = collective(10, {"type": "lognormal", "mu": 0, "sigma": 1.5})
    layer = {"type": "excess_of_loss", "retention": 2, "limit": 10, **terms}
    method = simulated(10_000) | {"variance_reduction": weighted}
    found = losses(book, [layer], method, return_periods=[200])
    cells = row(found, "return_periods", view="ceded", basis="occurrence")
    assert (cells["shortfall"], cells["shortfall_error"]) == pytest.approx((10, 0), abs=1e-9)
