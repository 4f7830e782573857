"""Precision and variance reduction."""

import math

import numpy as np
import pytest
from scipy import stats

import cedent
from cedent.kernels import Stream
from cedent.kinds.risk_measure import RiskMeasure
from cedent.outcomes.weighted import strata
from cedent.years import Years
from support import (
    assert_nominal,
    assert_within_errors,
    collective,
    losses,
    losses_spec,
    refusal,
    row,
    simulated,
)

BOOK = collective(8, {"type": "lognormal", "mu": 0, "sigma": 1.6})
LAYER = {"type": "excess_of_loss", "retention": 10, "limit": 40, "reinstatements": [1]}
REDUCED = {"variance_reduction": True}

VAR = {"var": {"type": "value_at_risk", "level": 0.995}}
FOCUSED = REDUCED | {"focus_level": "99.5%"}


def until(precision, **terms):
    return {"type": "monte_carlo", "precision": precision, "seed": 1, **terms}


@pytest.mark.study
@pytest.mark.parametrize("reduced", [REDUCED, FOCUSED], ids=["even", "focused"])
def test_weighted_errors_cover_the_fft_value_at_their_nominal_rate(reduced):
    measures = {
        "mean": {"type": "mean"},
        "var": {"type": "value_at_risk", "level": 0.995},
        "es": {"type": "expected_shortfall", "level": 0.99},
    }
    programme = [LAYER | {"reinstatements": None}]
    exact = losses(BOOK, programme, {"type": "fft"}, measures)
    spec = losses_spec(
        BOOK, programme, simulated(50_000, "$s") | reduced, measures, sweep={"s": range(250)}
    )
    table = cedent.run(spec, threads=1)["risk"]["measures"]
    for (view, name), rows in table.groupby(["view", "measure"]):
        value = row(exact, "measures", view=view, measure=name)["value"]
        if (view, name) == ("gross", "mean"):  # the control itself
            np.testing.assert_allclose(rows["value"], value, rtol=1e-6)
        else:
            assert_nominal((rows["value"] - value) / rows["error"])


def test_variance_reduction_needs_far_fewer_years():
    plain, reduced = (losses(BOOK, method=simulated(100_000) | more) for more in ({}, REDUCED))
    errors = [row(found, "measures", measure="es")["error"] for found in (plain, reduced)]
    assert errors[1] < errors[0] / 5


@pytest.mark.parametrize("level", [0.9, 0.995, 1 - 1e-6])
def test_focused_weights_make_the_chances_uniform_again(level):
    chances, weights = strata(Stream(1), 0, 1 << 18, level)
    for bound in (0.1 * (1 - level), 1 - level, 3 * (1 - level), 0.5, 1):
        groups = (weights * (chances <= bound)).reshape(-1, 256).mean(axis=0)
        assert abs(groups.mean() - bound) < 4 * groups.std() / 16 < 0.1 * bound
    assert weights.max() <= 15
    assert 0 < chances.min() < chances.max() < 1


def test_a_focus_sharpens_its_own_level_and_blurs_the_middle():
    book = collective(100, {"type": "lognormal", "mu": 10.52, "sigma": 2.18})
    measures = {str(level): {"type": "value_at_risk", "level": level} for level in (0.5, 0.995)}
    methods = {"type": "fft"}, simulated(50_000) | REDUCED, simulated(50_000) | FOCUSED
    exact, even, focused = (losses(book, None, x, measures).rows["measures"] for x in methods)
    for true, own in zip(exact, focused, strict=True):
        assert own["value"] == pytest.approx(true["value"], abs=4 * own["error"])
    assert focused[0]["error"] > even[0]["error"]
    assert focused[1]["error"] < even[1]["error"] / 1.5


@pytest.mark.study
def test_a_focus_that_misses_what_decides_a_figure_still_has_honest_errors():
    """Many claims make this book's bad years, so a few heavy years carry its tail."""
    size = {"type": "pareto", "shape": 1.5, "scale": 1e5}
    book = collective(80, size) | {
        "frequency": {"type": "negative_binomial", "mean": 80, "size": 4}
    }
    cover, measures = [LAYER | {"retention": 2e6, "limit": 8e6, "reinstatements": None}], VAR
    exact = row(losses(book, cover, {"type": "fft"}, measures), "measures", view="net")["value"]
    method = simulated(50_000, "$s") | FOCUSED | {"pool_small_claims": True}
    spec = losses_spec(book, cover, method, measures, sweep={"s": range(60)})
    net = cedent.run(spec)["risk"]["measures"].query("view == 'net'")
    scores = (net["value"] - exact) / net["error"]
    assert scores.abs().max() < 3.5
    assert abs(scores.mean()) < 4 / math.sqrt(60)


@pytest.mark.parametrize("reduced", [REDUCED, FOCUSED], ids=["even", "focused"])
def test_weighted_errors_allow_for_rare_years_of_many_claims(reduced):
    """Strata reach no such year by design, and only they reach this stop loss."""
    count = {"type": "negative_binomial", "mean": 10, "size": 1}
    book = collective(10, {"type": "lognormal", "mu": 11, "sigma": 1}) | {"frequency": count}
    cover = [{"type": "stop_loss", "retention": 11e6, "limit": "unlimited"}]
    mean = {"mean": {"type": "mean"}}
    exact = losses(book, cover, {"type": "fft"}, mean).rows["measures"]
    for seed in range(8):
        gross, *others = losses(book, cover, simulated(50_000, seed) | reduced, mean).rows[
            "measures"
        ]
        assert gross["error"] < 1e-9 * gross["value"]
        for own, true in zip(others, exact[1:], strict=True):
            assert own["value"] == pytest.approx(true["value"], abs=4 * own["error"])
            assert own["error"] < 0.005 * gross["value"]


def test_a_quantile_on_one_heavy_year_is_doubted_and_has_an_error():
    values, weights = np.arange(10_000.0), np.append(np.ones(9900), np.full(100, 0.001))
    weights[9899] = 15
    var = Years({"loss": values}, weights=weights).outcome("loss").quantile(0.9995)
    assert var.value == 9899
    assert var.error > 1
    assert var.cautions


@pytest.mark.parametrize("seed", range(12))
def test_a_handful_of_claims_is_no_control_variate(seed):
    size = {"type": "lognormal", "mu": 13, "sigma": 1.5}
    case, measures = (collective(3e-4, size), [LAYER]), {"mean": {"type": "mean"}}
    exact = row(losses(*case, {"type": "fft"}, measures), "measures", view="net")["value"]
    found = losses(*case, simulated(10_000, seed) | REDUCED, measures)
    net = row(found, "measures", view="net")
    is_doubted = any("net mean" in warning for warning in found.warnings)
    assert is_doubted or net["value"] == pytest.approx(exact, abs=4 * net["error"])


def test_atoms_and_the_order_of_claims_keep_their_law():
    book = collective(3, {"type": "empirical", "values": [1, 20, 60], "weights": [7, 2, 1]})
    programme = [LAYER | {"reinstatements": []}, LAYER | {"retention": 15}]
    measures = {
        "deviation": {"type": "standard_deviation"},
        "wang": {"type": "wang_principle", "loading": 0.5},
    }
    plain, reduced = (
        losses(book, programme, simulated(200_000) | more, measures) for more in ({}, REDUCED)
    )
    assert_within_errors(
        row(reduced, "measures", view="gross", measure="deviation"), math.sqrt(3 * 440.7)
    )
    for table, column in (("measures", "value"), ("treaties", "expected_loss")):
        error = "error" if column == "value" else f"{column}_error"
        for ours, theirs in zip(reduced.rows[table], plain.rows[table], strict=True):
            assert abs(ours[column] - theirs[column]) < 4 * math.hypot(ours[error], theirs[error])


def test_one_claim_a_year_gives_the_severitys_own_quantile():
    book = BOOK | {"frequency": {"type": "fixed", "value": 1}}
    cells = row(losses(book, method=simulated() | REDUCED), "measures", measure="var")
    assert_within_errors(cells, stats.lognorm(1.6).ppf(0.99))


def test_a_measure_that_ignores_the_weights_is_named():
    class Largest(RiskMeasure):
        def measure(self, outcome):
            return outcome.values.max()

    with pytest.raises(cedent.PluginError, match="risk measure largest"):
        losses(BOOK, None, simulated() | REDUCED, {"top": {"type": "largest"}}, plugins=[Largest])


@pytest.mark.parametrize("more", [{}, REDUCED])
def test_a_precision_is_reached_at_the_same_point_on_any_threads(more):
    method = until("0.3%", measures=["var"], views=["gross"], **more)
    one, five = (losses(BOOK, [LAYER], method, threads=n) for n in (1, 5))
    assert (one.rows, one.notes) == (five.rows, five.notes)
    cells = row(one, "measures", view="gross", measure="var")
    assert 0.0015 < cells["error"] / cells["value"] <= 0.003
    years = int(one.notes[0].split()[-2].replace(",", ""))
    assert losses(BOOK, [LAYER], simulated(years) | more).rows == one.rows


@pytest.mark.study
def test_errors_stay_nominal_when_they_decide_where_to_stop():
    book = collective(1, {"type": "exponential", "mean": 1}) | {
        "frequency": {"type": "fixed", "value": 1}
    }
    measures = {"var": {"type": "value_at_risk", "level": 0.99}}
    spec = losses_spec(book, None, until("0.6%", seed="$s"), measures, sweep={"s": range(300)})
    rows = cedent.run(spec, threads=1)["risk"]["measures"]
    assert_nominal((rows["value"] - math.log(100)) / rows["error"])


def test_a_cap_that_comes_first_warns():
    found = losses(BOOK, method=until("0.01%", maximum_simulations=50_000, measures=["var"]))
    assert "not the precision of 0.01%, in 50,000 years" in found.warnings[0]


@pytest.mark.parametrize(
    ("book", "method", "words"),
    [
        (BOOK, until(0.01, simulations=9), "write maximum_simulations"),
        (BOOK, until(0.01, measures=["vra"]), "no figure vra"),
        (BOOK, simulated() | {"views": ["net"]}, "goes with precision"),
        (BOOK, simulated() | {"focus_level": 0.99}, "goes with variance_reduction"),
        (BOOK, simulated() | REDUCED | {"focus_level": "0.5%"}, "90% or more, such as 99.5%"),
        (BOOK, simulated(49_999) | FOCUSED, "at least 50,000 years"),
        (BOOK, simulated(1e9) | REDUCED, "needs every year kept"),
        (
            {"type": "loss_listing", "data": [{"year": 1, "loss": 1}]},
            simulated() | REDUCED,
            "cannot be stratified",
        ),
    ],
)
def test_refusals(book, method, words):
    assert words in refusal(losses_spec(book, method=method))


def test_a_weighted_shortfall_just_beyond_an_atom_has_an_honest_error():
    book = collective(5, {"type": "exponential", "mean": 1})
    cover = [{"type": "stop_loss", "retention": 10, "limit": 14}]
    es = {"es": {"type": "expected_shortfall", "level": 0.99}}
    exact = row(losses(book, cover, {"type": "fft"}, es), "measures", view="net")["value"]
    for seed in (4, 15, 27, 31):  # Each draws too few years that exhaust the cover.
        method = simulated(10_000, seed) | {"variance_reduction": True}
        assert_within_errors(row(losses(book, cover, method, es), "measures", view="net"), exact)
