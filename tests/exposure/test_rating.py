"""The analysis exposure_rating, and the new profiles in other analyses."""

import math

import numpy as np
import pandas as pd
import pytest

import cedent
from exposure.test_profiles import FFT, MOMENTS, layer, profile, swiss_re
from support import assert_within_errors, collective, losses_spec, refusal, row

BANDS = [
    {"sum_insured": 300, "deductible": 0, "premium": 900, "loss_ratio": 0.6, "fixed_loss": 40},
    {"sum_insured": 1000, "deductible": 25, "premium": 700, "loss_ratio": 0.5, "fixed_loss": 0},
    {"sum_insured": 4000, "deductible": 90, "premium": 500, "loss_ratio": 0.7, "fixed_loss": 0},
]
BOOK = profile(BANDS, {"type": "swiss_re", "c": 3})
SHARE, SURPLUS = (
    {"type": "quota_share", "cession": 0.3},
    {"type": "surplus", "retention": 500, "lines": 4},
)
TOWER = {
    "type": "tower",
    "layers": [
        {"retention": 100, "limit": 200},
        {"retention": 300, "limit": "unlimited", "share": 0.6},
    ],
}


def rated(book, programme):
    spec = losses_spec(book, programme, FFT, {"mean": MOMENTS["mean"]})
    spec["analyses"]["rate"] = {
        "type": "exposure_rating",
        "portfolio": "book",
        "programmes": ["cover"],
    }
    return spec


def only_rated(book, programme):
    spec = rated(book, programme)
    del spec["analyses"]["risk"]
    return spec


@pytest.mark.parametrize(
    "programme",
    [
        [TOWER],
        [SURPLUS],
        [SURPLUS, SHARE, TOWER, SHARE],
        [*layer(200, 300), SHARE, *layer(50, 150)],
        [layer(100, 500)[0] | {"franchise": 300}],
        [layer(0, 50)[0] | {"franchise": 123.456}],
    ],
)
def test_the_rate_is_the_mean_of_the_lattice(programme):
    result = cedent.run(rated(BOOK, programme))
    ours, theirs = (result[name].rows["treaties"] for name in ("rate", "risk"))
    for rate, lattice in zip(ours, theirs, strict=True):
        assert rate["treaty"] == lattice["treaty"]
        assert rate["expected_loss"] == pytest.approx(lattice["expected_loss"], rel=1e-6)
        parts = result["rate"]["bands"].query(f"treaty == '{rate['treaty']}'")
        assert parts.before_annual_terms.sum() == pytest.approx(rate["expected_loss"])
    assert not result["rate"].warnings


def test_more_policies_than_a_lattice_takes():
    sums = np.geomspace(50, 9000, 3000)
    data = pd.DataFrame({"sum_insured": sums, "premium": sums / 500, "loss_ratio": 0.6})
    found = cedent.run(only_rated(profile(data, BOOK["severity"]), layer(400, 600)))["rate"]
    exact = sum(0.6 * s / 500 * (swiss_re(1000 / s, 3) - swiss_re(400 / s, 3)) for s in sums)
    assert row(found, "treaties")["rate"] == pytest.approx(exact / data.premium.sum(), rel=1e-9)
    assert row(found, "bands", band="100 to 200")["before_annual_terms"] == 0
    assert found["bands"].gross_loss.sum() == pytest.approx(0.6 * data.premium.sum())


def test_a_layer_is_finite_where_the_gross_mean_is_not():
    severity = {"type": "pareto", "shape": 1, "scale": 10}
    book = profile([{"claim_frequency": 2}], severity, cap_at_sum_insured=False)
    first, second = cedent.run(only_rated(book, [TOWER]))["rate"].rows["treaties"]
    assert first["expected_loss"] == pytest.approx(20 * math.log(3))
    assert second["expected_loss"] == math.inf
    share = cedent.run(only_rated(book, [*layer(100, "unlimited"), SHARE]))["rate"].rows[
        "treaties"
    ][1]
    assert share["expected_loss"] == pytest.approx(0.3 * 20 * (1 + math.log(10)))


def test_annual_terms_leave_the_expected_loss_blank():
    plain, limited = (
        cedent.run(only_rated(BOOK, [layer(100, 200)[0] | terms]))["rate"]
        for terms in ({}, {"reinstatements": [1], "share": 0.5})
    )
    cells = row(limited, "treaties")
    assert cells["expected_loss"] is None
    assert cells["before_annual_terms"] == pytest.approx(
        row(plain, "treaties")["expected_loss"] / 2
    )
    assert any("annual terms of excess_of_loss" in note for note in limited.notes)


@pytest.mark.parametrize(
    ("book", "programme", "words"),
    [
        (collective(1, {"type": "fixed", "value": 1}), [SHARE], "is no profile"),
        (BOOK, [{"type": "stop_loss", "retention": 900, "limit": 900}], "cannot treat stop_loss"),
        (BOOK, [TOWER, SURPLUS], "cannot treat surplus"),
        (BOOK, [layer(9, 99)[0] | {"reinstatements": []}, SHARE], "has annual terms"),
        (BOOK, [layer(9, 99)[0] | {"from_event": 2}], "cannot treat excess_of_loss"),
    ],
)
def test_refusals(book, programme, words):
    assert words in refusal(only_rated(book, programme))


def test_ruin_and_the_company_take_such_a_profile():
    band = {"policies": 2, "claim_frequency": 5, "deductible": 100, "premium": 600}
    book = profile(band, cap_at_sum_insured=False)
    alike = collective(10 / math.e, book["severity"], premium=600)
    method = {"type": "monte_carlo", "simulations": 4000, "seed": 1}
    risks = {"year": {"type": "underwriting", "portfolio": "book"}}
    analyses = {"firm": {"type": "company", "own_funds": 2000, "risks": risks, "method": method}}
    for name in "book", "alike":
        analyses[name] = {
            "type": "ruin",
            "portfolio": name,
            "capitals": [300],
            "horizons": [3],
            "premium": 600,
        }
    result = cedent.run(
        {"cedent": 1, "portfolios": {"book": book, "alike": alike}, "analyses": analyses}
    )
    assert_within_errors(
        row(result["firm"], "capital", name="expected_profit"), 600 - 1000 / math.e
    )
    ours, theirs = (result[name].rows["probability"][0] for name in ("book", "alike"))
    assert ours["value"] == pytest.approx(theirs["value"], rel=1e-3)


def test_clauses_that_move_only_the_price_leave_the_rate_as_it_was():
    plain = {"retention": 100, "limit": 200, "premium": 50, "reinstatements": [1]}
    clauses = {"pro_rata_as_to_time": "days", "payment_pattern": [1], "discount_rate": 0.03}
    towers = ([{"type": "tower", "layers": [each]}] for each in (plain, plain | clauses))
    without, found = (cedent.run(only_rated(BOOK, each))["rate"] for each in towers)
    assert found.rows["treaties"] == without.rows["treaties"]
    assert any("not discounted" in note for note in found.notes)


@pytest.mark.parametrize("rule", ["pro_rata", "included"])
def test_a_profile_with_claims_expenses_has_the_mean_of_the_lattice(rule):
    loaded = {"type": "with_claims_expenses", "portfolio": "plain", "ratio": 0.15}
    spec = rated(loaded, [SURPLUS, layer(100, 200)[0] | {"claims_expenses": rule}, SHARE])
    spec["portfolios"]["plain"] = BOOK
    result = cedent.run(spec)
    ours, theirs = (result[name]["treaties"].expected_loss.tolist() for name in ("rate", "risk"))
    assert ours == pytest.approx(theirs, rel=1e-6)
