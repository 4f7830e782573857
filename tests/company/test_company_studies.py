"""Stresses, sensitivities, sweeps, searches and comparisons, and the example."""

import math

import pytest

from cedent_plugins.analyses.company import store
from cedent_plugins.portfolios.collective import Collective
from company.companies import DRAWN, Z, figure, firm, gaussian, normal, run, spec
from support import EXAMPLES, assert_within_errors, collective, row, simulated

PARAMETERS = {"parameters": {"small": 3, "large": 4, "cost": "1", "rho": "95%"}}
RISKS = {"a": normal("$small", "$cost"), "b": normal("$large")}
STORMS = {
    "parameters": {"retention": 10},
    "portfolios": {"book": collective(2, {"type": "exponential", "mean": 10}, premium=30)},
    "programmes": {
        "cover": [
            {
                "type": "excess_of_loss",
                "retention": "$retention",
                "limit": "unlimited",
                "premium": {"type": "expected_value_principle", "loading": "60%"},
            }
        ]
    },
}
YEAR = {"type": "underwriting", "portfolio": "book", "programme": "cover"}


def test_stresses_run_on_common_years_and_simulate_only_what_they_touch():
    DRAWN.clear()
    stresses = {"dearer": {"cost": 3}, "wilder": {"large": 8}}
    found = firm(RISKS, PARAMETERS, stresses=stresses, copula=gaussian(0.5))
    assert sorted(DRAWN) == [3, 3, 4, 8]
    assert row(found, "stresses", stress="base")["scr"] == figure(found)["value"]
    dearer = row(found, "stresses", stress="dearer")
    assert (dearer["scr_change"], dearer["scr_change_error"]) == pytest.approx((2, 0), abs=1e-9)
    exact = Z * (math.sqrt(97) - math.sqrt(37))
    assert_within_errors(row(found, "stresses", stress="wilder"), exact, "scr_change")


def test_parameters_are_ranked_by_how_far_they_move_the_scr():
    found = firm(RISKS, PARAMETERS, sensitivities={}, copula=gaussian("$rho"))
    assert list(found["sensitivities"]["parameter"]) == ["large", "small", "rho", "cost"]
    exact = Z * (math.sqrt(9 + 4.4**2 + 1.9 * 3 * 4.4) - math.sqrt(25 + 1.9 * 12))
    assert_within_errors(found.rows["sensitivities"][0], exact, "scr_change_up")
    assert row(found, "sensitivities", parameter="rho")["scr_change_up"] is None
    assert any("rho cannot move up" in note for note in found.notes)


@pytest.mark.parametrize("kept", [0, 1 << 28])
def test_a_sweep_of_programmes_draws_the_claims_once_and_matches_single_runs(monkeypatch, kept):
    monkeypatch.setattr(store, "_KEPT_BYTES", kept)
    blocks, simulate = [], Collective.simulate
    monkeypatch.setattr(Collective, "simulate", lambda *a: blocks.append(a[2]) or simulate(*a))
    risks = {"year": YEAR, "other": normal(7), "trend": {"type": "trend", "noise": 1}}
    terms = {"copula": gaussian(0.3), "horizon": 2}
    DRAWN.clear()
    swept = firm(risks, STORMS, sweep={"retention": [5, 20, 10]}, **terms)
    # One block serves each year. A run also draws a few years, to see whether to doubt the terms.
    assert (blocks.count(max(blocks)), DRAWN) == (2, [7, 7])
    single = firm(risks, STORMS, **terms)
    for table in ("capital", "risks", "projection"):
        own = [each for each in swept.rows[table] if each.pop("retention") == 10]
        assert own == single.rows[table]


def test_a_search_chooses_for_the_company_and_leaves_other_risks_alone():
    def best(deviation):
        written = spec({"year": YEAR, "other": normal(deviation, -20)}, STORMS)
        written["analyses"]["best"] = {
            "type": "optimise",
            "analysis": "firm",
            "search": {"retention": {"minimum": 1, "maximum": 61, "step": 6}},
            "minimise": "scr",
        }
        DRAWN.clear()
        found = run(written, only=["best"])["best"]
        assert len(DRAWN) == 2  # once for the search, and once to value the winner afresh
        return found.rows["best"][0]["retention"]

    # Beside a far larger risk the claims diversify away, so less cover is worth its cost.
    assert best(1) == 1
    assert best(150) > 12


def test_variants_are_compared():
    written = spec(RISKS, PARAMETERS)
    variants = {"now": {}, "dearer": {"cost": 3}}
    written["analyses"]["both"] = {"type": "compare", "analysis": "firm", "variants": variants}
    found = run(written, only=["both"])["both"]
    dearer = row(found, "capital", name="scr", variant="dearer")
    assert dearer["difference"] == pytest.approx(2)


@pytest.mark.study
def test_the_standard_formula_stands_beside_each_module():
    modules = {"market.scr": 30, "default.scr": 0, "life.scr": 0, "non_life.scr": 40}
    standard = {
        "type": "capital",
        "model": {"type": "rulebook", "name": "solvency2_scr"},
        "as_of": "2026-12-31",
        "inputs": {"health": 0, "intangible_assets": 0, "adjustment": 0},
        "replace": modules | {"operational.scr": 0},
    }
    sections = STORMS | {"analyses": {"standard": standard}}
    found = firm(
        {"year": YEAR, "other": normal()}, sections, standard_formula={"analysis": "standard"}
    )
    non_life, total = (row(found, "standard_formula", module=m) for m in ("non_life.scr", "total"))
    assert non_life["internal"] == row(found, "risks", risk="year")["standalone"]
    assert non_life["over_standard"] == pytest.approx(non_life["internal"] / 40)
    assert total["standard"] == pytest.approx(math.sqrt(2500 + 600))
    assert total["internal"] == figure(found)["value"]
    assert any("stands beside other" in note for note in found.notes)


def test_the_bits_are_the_same_on_any_number_of_threads():
    rates = {"bonds": [{"term": 9, "amount": 50}], "interest_rates": {"deviation": "1%"}}
    risks = {"year": YEAR, "bonds": {"type": "investments", **rates}}
    written = spec(risks, STORMS, copula=gaussian(0.3), horizon=2, method=simulated(70_000))
    assert run(written)["firm"].rows == run(written, threads=3)["firm"].rows


def test_the_example_is_quiet_and_adds_up():
    path = EXAMPLES / "composite_insurer" / "composite_insurer.yaml"
    found = run(path, parameters={"simulations": 20_000}, only=["firm"])["firm"]
    assert found.warnings == []
    assert set(found.charts) == {"build_up", "profit", "own_funds"}
    assert found["lines"]["contribution"].sum() == pytest.approx(figure(found)["value"])
