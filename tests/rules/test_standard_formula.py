"""The non-life standard formula, against published figures and plain calculations."""

import datetime
import runpy
from pathlib import Path

import numpy as np
import pytest

import cedent
from cedent._base.scope import Scope
from cedent._spec.registry import installed
from cedent.formulas import Correlations
from cedent.rulebooks import Rulebook
from support import EXAMPLES, row

SCOPE = Scope(installed())
MADE_UP = runpy.run_path(Path(__file__).with_name("made_up_returns.py"))
MODULES = {"market.scr": 0, "default.scr": 0, "life.scr": 0, "operational.scr": 0}
TYPED = {"health": 0, "intangible_assets": 0, "adjustment": 0}


def evaluate(name, inputs, *figures, year=2020):
    book = Rulebook.shipped(f"solvency2_{name}", SCOPE)
    return book.evaluate(datetime.date(year, 12, 31), inputs, figures)


def capital(name, inputs, **more):
    analysis = {"type": "capital", "model": {"name": name}, "as_of": "2025-12-31", "inputs": inputs}
    return cedent.run({"cedent": 1, "analyses": {"it": analysis | more}})["it"]


def test_lloyds_natural_catastrophe():
    """Its year-end 2020 workbook, with the same sums insured in every zone of a country."""
    insured = [
        {
            "peril": peril,
            "region": region,
            "zone": zone + 1,
            "property": amount,
            "motor": amount / 2,
        }
        for peril, regions in MADE_UP["PERILS"].items()
        for region in regions.split()
        for amount in [400 if region == "DE" else 200]
        for zone in range(MADE_UP["ZONES"][region])
    ]
    done = evaluate("natural", {"insured": insured, "outside": []})
    published = {"windstorm": 38.651117, "earthquake": 48.008374, "flood": 192.5796}
    published |= {"hail": 41.714997, "scr": 206.460059}
    assert {n: done.figure(n).value for n in published} == pytest.approx(published, abs=5e-7)
    assert not done.warnings


@pytest.mark.parametrize(("year", "regions"), [(2016, 64), (2020, 69), (2027, 78)])
def test_every_region_has_its_tables(year, regions):
    book, day = Rulebook.shipped("solvency2_natural", SCOPE), datetime.date(year, 12, 31)
    names = "region_factor", "zone_correlation", "region_correlation"
    factors, zones, joined = (book.constant(name, day).value for name in names)
    assert isinstance(zones, Correlations) and len(factors.keys) == regions
    pairs = zip(joined.keys, joined.matrices, strict=True)
    assert {f"{peril}, {name}" for peril, each in pairs for name in each.names} == set(factors.keys)
    # The source of 2027 has weights for Irish flood, but no matrix.
    assert set(factors.keys) - set(zones.keys) <= {"flood, IE", "flood, LU"}
    if year == 2020:
        assert sum(np.linalg.eigvalsh(each.matrix)[0] < -1e-9 for each in zones.matrices) == 49


@pytest.mark.parametrize("reinstatements", [0, 1, 2])
def test_two_floods_pass_through_a_quota_share_and_a_tower(reinstatements):
    insured = [{"peril": "flood", "region": "BE", "zone": 1, "property": 1e5, "motor": 1e4}]
    layers = [(10, 15), (25, 20)]
    covers = [{"cession": 0.2}] + [
        {"retention": a, "limit": b, "reinstatements": reinstatements, "reinstatement_rate": 0.2}
        for a, b in layers
    ]
    covers = [{"peril": "flood", "region": "BE", **each} for each in covers]
    inputs = {"insured": insured, "outside": []}
    loss = evaluate("natural", inputs).figure("scr").value / 1.1

    def net(shares):
        total = 0.8 * loss * sum(shares)
        for retention, limit in layers:
            cover, spare = limit, reinstatements * limit
            for share in shares:
                paid = min(max(0.8 * loss * share - retention, 0), cover)
                restored = min(paid, spare)
                cover, spare, total = (
                    cover - paid + restored,
                    spare - restored,
                    total - paid + 0.2 * restored,
                )
        return total

    scr = evaluate("natural", inputs | {"covers": covers}).figure("scr").value
    assert scr == pytest.approx(max(net([0.65, 0.45]), net([1, 0.1]))) and scr < 0.7 * loss


@pytest.mark.parametrize(
    ("covers", "words"),
    [
        ([{"retention": 0}, {"retention": 10}], "layers overlap"),
        ([{"cession": 0.6}, {"cession": 0.6}], "over 100%"),
        ([{"limit": 5}], "either a cession, or a retention"),
        ([{"retention": 1, "limit": 5, "reinstatements": 1}], "reinstatement_rate is needed"),
    ],
)
def test_covers_that_cannot_be(covers, words):
    premiums = [{"region": "Oceania", "premium": 100}]
    with pytest.raises(cedent.SpecError, match=words):
        evaluate("np_property", {"premiums": premiums, "covers": covers})


@pytest.mark.parametrize(
    ("regions", "charge", "named"),
    [
        (["Germany", "France"], 42, "Germany, motor_other and France, motor_other"),
        (["Germany", "Germany"], 48, None),
        (["western europe", "2"], 48, None),
        (["Western Europe", "North-east USA"], 42, None),
    ],
)
def test_only_the_regions_of_annex_iii_diversify_quietly(regions, charge, named):
    volume = {"segment": "motor_other", "premium_volume": 100, "reserve_volume": 0}
    done = evaluate("premium_reserve", {"volumes": [volume | {"region": r} for r in regions]})
    assert done.figure("scr").value == pytest.approx(charge)
    assert [named in warning for warning in done.warnings] == [True] * bool(named)


def test_cash_flows_at_several_rates_are_asked_for_their_currencies():
    flows = [{"maturity": 10, "amount": x, "rate": r} for x, r in ((1000, 0.03), (-1000, 0.04))]
    assert "add the column currency" in evaluate("interest", {"cash_flows": flows}).warnings[0]


def test_the_default_charge_is_the_double_sum_over_names():
    steps, losses = np.array([1, 3, 3, 4]), np.array([50.0, 20, 30, 5])
    p = np.array([0.0001, 0.0024, 0.0024, 0.012])
    weights = p * (1 - p) * losses
    between = (np.outer(weights, weights) / (1.25 * np.add.outer(p, p) - np.outer(p, p))).sum()
    rows = [
        {"name": f"N{n}", "credit_quality_step": step, "kind": "other", "loss_given_default": loss}
        for n, (step, loss) in enumerate([*zip(steps, losses, strict=True), ("exempt", 99)])
    ]
    done = evaluate("default", {"counterparties": rows}, "variance_between")
    assert done.figure("variance_between").value == pytest.approx(between)


def test_an_own_deviation_inside_its_bounds_is_the_least_on_a_grid():
    x = np.array([20.0, 45, 80, 150, 260, 400, 700, 900])
    y = x * [0.95, 0.55, 0.82, 0.62, 0.79, 0.65, 0.77, 0.64]
    delta, gamma = np.meshgrid(np.linspace(0, 1, 401), np.linspace(-3, -1, 801))
    p = 1 / np.log(
        1
        + ((1 - delta[..., None]) * x.mean() / x + delta[..., None]) * np.exp(2 * gamma[..., None])
    )
    s = np.exp(gamma + (len(x) / 2 + (p * np.log(y / x)).sum(-1)) / p.sum(-1))
    misses = np.log(y / x) + 1 / (2 * p) + (gamma - np.log(s))[..., None]
    best = np.argmin((p * misses**2 - np.log(p)).sum(-1))
    history = [{"year": n, "premium": x[n], "loss": y[n]} for n in range(len(x))]
    found = evaluate("own_deviation", {"history": history}, "estimate").figure("estimate").value
    assert 0 < delta.flat[best] < 1 and found == pytest.approx(s.flat[best], rel=0.004)


def test_a_typed_charge_stands_for_its_module():
    replace = MODULES | {"non_life.premium_reserve.scr": 0}
    parts = {"natural": 3, "np_property": 0, "man_made": 4, "other": {"premiums": []}}
    for catastrophe in (5, parts):
        inputs = TYPED | {"non_life": {"lapse": 0, "catastrophe": catastrophe}}
        assert (
            row(capital("solvency2_scr", inputs, replace=replace), "figures", name="scr")["value"]
            == 5
        )
    with pytest.raises(cedent.SpecError, match=r"catastrophe is missing.*giving natural") as caught:
        capital("solvency2_scr", TYPED | {"non_life.lapse": 0}, replace=replace)
    assert len(caught.value.faults) == 1


def test_no_charge_is_replaced_by_a_negative_one():
    charges = """
        life.scr default.scr default.type_1 operational.scr market.scr market.equity market.currency
        market.interest.scr market.spread.scr market.concentration.scr market.equity_type_2 bscr mcr
        non_life.catastrophe.natural.flood non_life.catastrophe.man_made.fire
        minimum.linear_non_life health.catastrophe.pandemic non_life.premium_reserve.segment_charge
        intangible"""
    names = charges.split()
    with pytest.raises(cedent.SpecError) as caught:
        capital("solvency2", {}, replace=dict.fromkeys(names, -1))
    assert [n for n in names if f"replace.{n}: must be at least 0" not in str(caught.value)] == []


def test_the_templates_add_up():
    found = cedent.run(EXAMPLES / "whole_formula/whole_formula.yaml")["return"]
    cells = {(r["template"], r["row"], r["column"]): r["value"] for r in found.rows["templates"]}

    def scr(*rows):
        return sum(cells["S.25.01", f"R{each:04}", None] for each in rows)

    assert scr(10, 20, 30, 40, 50, 60, 70) == pytest.approx(scr(100)) and scr(60) < 0
    assert scr(100, 130, 140, 150) == pytest.approx(scr(200))
    assert scr(200, 210) == pytest.approx(scr(220)) == row(found, "figures", name="scr")["value"]
    assert cells["S.28.01", "R0400", "C0070"] == row(found, "figures", name="mcr")["value"]
    assert not found.warnings


@pytest.mark.study
def test_in_a_study_of_the_whole_formula_each_company_gets_its_own_bits(tmp_path):
    tables, book = MADE_UP["market"](3), Rulebook.shipped("solvency2", SCOPE)
    found = cedent.run(MADE_UP["impact_spec"](tables, tmp_path))["study"]
    alone = book.evaluate(MADE_UP["DATES"][1], MADE_UP["alone"](tables, "Insurer 2"), ["scr"])
    together = row(found, "companies", figure="scr", company="Insurer 2")["after"]
    assert together == alone.figure("scr").value


def test_an_amendment_with_an_add_on_of_its_own_counts_it_once(write):
    own = {"constants": {"capital_add_on": 10}, "formulas": {"final": "scr + capital_add_on"}}
    model = write(amends={"name": "solvency2_scr"}, **own)
    found = capital(None, TYPED, model=model, replace=MODULES | {"non_life.scr": 100})
    final, scr = (row(found, "figures", name=name)["value"] for name in ("final", "scr"))
    plain = capital("solvency2_scr", TYPED, replace=MODULES | {"non_life.scr": 100})
    assert final - 10 == scr == row(plain, "figures", name="scr")["value"]
    assert not found.warnings
