"""The SCR and its parts, against the closed forms of normal risks."""

import math

import numpy as np
import pytest
from scipy import stats

from cedent.engine.ranks import _rising
from company.companies import Z, figure, firm, gaussian, normal, refused
from support import assert_nominal, assert_within_errors, row, simulated

PAIR = {"a": normal(3, mean=-1), "b": normal(4)}


@pytest.mark.parametrize("correlation", [0, 0.5, -0.5])
def test_normal_risks_give_the_closed_forms(correlation):
    found = firm(PAIR, copula=gaussian(correlation))
    deviation = math.sqrt(25 + 24 * correlation)
    assert_within_errors(figure(found), Z * deviation - 1)
    assert_within_errors(figure(found, "scr_from_expected"), Z * deviation)
    assert_within_errors(figure(found, "expected_profit"), 1)
    assert_within_errors(figure(found, "diversification"), Z * (7 - deviation))
    assert figure(found, "ratio")["value"] == pytest.approx(10 / figure(found)["value"])
    first, share = row(found, "risks", risk="a"), Z * (9 + 12 * correlation) / deviation - 1
    assert_within_errors(first, 3 * Z - 1, "standalone")
    assert_within_errors(first, share, "contribution")
    assert row(found, "around_scr", risk="a")["mean_loss"] == pytest.approx(share, abs=1.2)
    assert found["risks"]["contribution"].sum() == pytest.approx(figure(found)["value"])
    assert found["around_scr"]["largest_probability"].sum() == pytest.approx(1)
    assert not found.warnings


@pytest.mark.study
@pytest.mark.parametrize("correlation", [0.5, -0.5])
def test_stated_errors_cover_a_known_scr_at_their_nominal_rate(correlation):
    exact = Z * math.sqrt(25 + 24 * correlation) - 1
    found = firm(
        PAIR,
        copula=gaussian(correlation),
        method=simulated(10_000, "$seed"),
        sweep={"seed": list(range(40))},
    )
    rows = [each for each in found.rows["capital"] if each["name"] == "scr"]
    assert_nominal([(each["value"] - exact) / each["error"] for each in rows])


def test_any_measure_serves_and_the_loss_is_discounted():
    found = firm(PAIR, measure={"type": "expected_shortfall", "level": "99%"}, yield_curve="25%")
    exact = (5 * stats.norm.pdf(stats.norm.ppf(0.99)) / 0.01 - 1) / 1.25
    assert_within_errors(figure(found), exact)
    assert_within_errors(figure(found, "expected_profit"), 1)
    assert_within_errors(found.rows["projection"][0], 13.5, "mean")
    assert found["risks"]["contribution"].sum() == pytest.approx(figure(found)["value"])


def test_a_measure_that_does_not_scale_is_not_allocated():
    found = firm(PAIR, measure={"type": "variance_principle", "loading": 0.1})
    assert [each["contribution"] for each in found.rows["risks"]] == [None, None]
    assert any("not allocated" in note for note in found.notes)


def test_a_certain_profit_has_no_ratio():
    found = firm({"a": normal(0, mean=-2)})
    assert (figure(found)["value"], figure(found, "ratio")["value"]) == (-2, None)


def test_too_few_years_give_one_warning():
    (warning,) = firm(PAIR, horizon=2, method=simulated(300)).warnings
    assert "simulate more years" in warning


def test_a_precision_is_that_of_the_scr():
    found = firm(PAIR, method={"type": "monte_carlo", "precision": "0.7%"})
    assert figure(found)["error"] <= 0.007 * figure(found)["value"]
    assert "scr" not in found.rows


def test_groups_nest():
    groups = {"pair": {"risks": ["a", "b"], "copula": gaussian(0.5)}}
    found = firm(PAIR | {"c": normal(5)}, groups=groups, copula=gaussian(-0.4), keep_years=True)
    years = found.years
    pair = years["a.profit"] + years["b.profit"]
    assert years["a.profit"].corr(years["b.profit"]) == pytest.approx(0.5, abs=0.025)
    assert pair.corr(years["c.profit"]) == pytest.approx(-0.4, abs=0.025)
    assert np.allclose(pair + years["c.profit"] + 10, years["own_funds"])
    assert_within_errors(figure(found), Z * math.sqrt(37 + 25 - 0.8 * 5 * math.sqrt(37)) - 1)


THREE = {name: normal() for name in "abc"}
SQUARE = [
    {"risk": "c", "a": 0.1, "b": None, "c": 1},
    {"risk": "b", "a": 0.6, "b": 1, "c": -0.3},
    {"risk": "a", "a": 1, "b": 0.6, "c": None},
]
LONG = [{"first": "B", "second": "a", "correlation": 0.6}]
LONG += [{"first": "b", "second": "c", "correlation": -0.3}]


@pytest.mark.parametrize(
    "written",
    [
        {"pairs": {"b": {"a": "60%", "c": -0.3}}, "others": 0.1},
        {"table": SQUARE},
        {"table": LONG, "others": 0.1},
    ],
)
def test_correlations_by_name_are_those_of_the_matrix(written):
    matrix = [[1, 0.6, 0.1], [0.6, 1, -0.3], [0.1, -0.3, 1]]
    named, plain = (firm(THREE, copula=gaussian(each)) for each in (written, matrix))
    assert named.rows["risks"] == plain.rows["risks"]


@pytest.mark.parametrize(
    ("copula", "rank", "statistic"),
    [
        ({"type": "gaussian"}, "spearman", stats.spearmanr),
        ({"type": "student", "degrees_of_freedom": 3}, "kendall", stats.kendalltau),
    ],
)
def test_rank_correlations_are_reached(copula, rank, statistic):
    copula = copula | {"correlation": {"others": 0.6, "rank": rank}}
    years = firm(PAIR, copula=copula, keep_years=True, method=simulated(60_000)).years
    assert statistic(years["a.profit"], years["b.profit"])[0] == pytest.approx(0.6, abs=0.009)


def test_an_invalid_matrix_is_refused_or_repaired_as_higham_prints():
    given = {"matrix": [[1, 1, 0], [1, 1, 1], [0, 1, 1]]}
    assert "repair: true" in refused(THREE, copula=gaussian(given))
    found = firm(THREE, copula=gaussian(given | {"repair": True}))
    assert list(found["correlations"]["used"]) == pytest.approx([0.7607, 0.1573, 0.7607], abs=5e-5)
    assert row(found, "correlations", first="a", second="c")["moved"] == pytest.approx(0.1573, 1e-3)
    assert any("a with b from 1.0000 to 0.7607" in note for note in found.notes)


def test_the_packed_sort_is_a_stable_argsort():
    random = np.random.default_rng(1)
    close = 1 + random.integers(0, 500, 5000) * 2.0**-52
    values = np.concatenate([close, -close, [0.0, -0.0, 0.0, np.inf, -np.inf], random.random(999)])
    random.shuffle(values)
    assert np.array_equal(_rising(values), np.argsort(values, kind="stable"))
