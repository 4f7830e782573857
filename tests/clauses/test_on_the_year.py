"""Swing rates, deficits carried forward, and layers for the common account."""

import math

import numpy as np
import pytest
from pytest import approx

from clauses.slips import BOOK, FFT, MEAN, REPLAY, analysis, first, layer, run, yearly, years
from core.accounts import covered, review
from support import assert_within_errors, losses, row, simulated

SWING = {"swing": 1.25, "minimum": 2, "maximum": 15}
SHORTFALL = {"type": "expected_shortfall", "level": 0.9}
CAPITAL = {"type": "tail_excess", "measure": SHORTFALL, "variable_terms": "yearly"}


def share(commission=None, cession=0.5):
    return {"type": "quota_share", "cession": cession, "commission": commission}


def profit(**terms):
    return {"type": "profit", "share": 0.2, "expenses": 0.1, **terms}


def firm(book, programme, method, risks=None, **terms):
    own = {"type": "underwriting", "portfolio": "book", "programme": "cover"}
    books = {"book": book, "other": BOOK}
    terms |= {"type": "company", "own_funds": 100, "risks": {"own": own, **(risks or {})}}
    return run(books, {"cover": programme}, terms | {"method": method}, keep_years=True)


def test_a_swing_rate_has_a_margin_and_is_written_for_the_whole_layer():
    swing = {"swing": 1.1, "minimum": {"rate": "2%"}, "margin": 2, "maximum": {"rate_on_line": 0.6}}
    found = years(yearly(5, 15, 40, premium=200), [layer(10, 20, premium=swing, share=0.5)])
    assert found["cover.excess_of_loss.premium"].tolist() == approx([2, 3.75, 6])


@pytest.mark.parametrize("minimum", [0, 2])
def test_a_swing_rate_enters_the_capital_by_every_method(minimum):
    programme = [layer(15, 10, premium=SWING | {"minimum": minimum})]
    found = review(BOOK, programme, simulated(), capital=CAPITAL, keep_years=True)
    premium = np.clip(1.25 * found.years["cover.excess_of_loss"], minimum, 15)
    outgo = np.sort(found.years["cover.net"] + premium)
    assert covered(found)["capital"] == approx(outgo[-2000:].mean() - outgo.mean())
    assert covered(found)["net_premium"] == approx(60 - premium.mean())
    exact = covered(review(BOOK, programme, FFT, capital=CAPITAL))
    assert_within_errors(covered(found), exact["capital"], "capital")
    assert not found.warnings


def test_a_company_pays_each_year_its_swing_rated_premium():
    programme = [layer(15, 10, premium=SWING)]
    own = years(BOOK, programme, simulated(2000))
    profits = 60 - own["cover.net"] - own["cover.excess_of_loss.premium"]
    found = firm(BOOK, programme, simulated(2000))
    assert np.sort(found.years["profit"]) == approx(np.sort(profits))
    error = row(found, "capital", name="expected_profit")["error"]
    assert error == approx(profits.sem(), rel=0.2)


def test_ruin_counts_a_swing_rate_as_the_losses_that_it_takes_back():
    """A premium of all the recoveries leaves the insurer with its gross losses."""
    cover = {"cover": [layer(10, 10, premium={"swing": 1, "maximum": 10})]}
    ruin = {"type": "ruin", "claims": {"type": "exponential", "mean": 10}, "premium": 12}
    ruin |= {"programmes": ["cover"], "capitals": [20], "horizons": [3]}
    gross, net = run({}, cover, ruin).rows["probability"]
    assert net["value"] == approx(gross["value"], rel=1e-3)


@pytest.mark.parametrize(
    ("terms", "profits"),
    [
        ({}, [0, 0, 10, 10, 60]),
        ({"carry_forward": "unlimited"}, [0, 0, 0, 0, 30]),
        ({"carry_forward": 1}, [0, 0, 0, 10, 60]),
        ({"carry_forward": 2}, [0, 0, 0, 0, 60]),
        ({"carry_forward": 3}, [0, 0, 0, 0, 40]),
        ({"carry_forward": "unlimited", "brought_forward": "25%"}, [0, 0, 0, 0, 5]),
    ],
)
def test_deficits_cross_the_years_of_a_replay_and_the_oldest_go_first(terms, profits):
    """The years' own results are -30, -20, 10, 10 and 60."""
    book = yearly(240, 220, 160, 160, 60, premium=200)
    programme = [share(profit(**terms))]
    commissions = years(book, programme)["cover.quota_share.commission"]
    assert commissions.tolist() == approx(0.2 * np.array(profits))
    found = covered(review(book, programme, REPLAY, capital=CAPITAL))
    assert found["commission"] == approx(commissions.mean())
    outgo = np.array([120, 110, 80, 80, 30]) - commissions
    assert found["capital"] == approx(outgo.max() - outgo.mean())


def test_deficits_cross_the_replayed_years_of_parts_and_of_their_whole():
    books = {x: yearly(120, 30, premium=100, catalogue="past") for x in ("one", "two")}
    parts = [{"portfolio": "one", "programme": "cover"}, "two"]
    books["book"] = {"type": "combined", "parts": parts}
    cover = {"cover": [share(profit(carry_forward=3))]}
    part, whole = run(books, cover, analysis("losses", REPLAY, measures=MEAN)).rows["treaties"]
    assert (part["commission"], whole["commission"]) == approx((0.2 * 15 / 2, 0.2 * 22.5 / 2))


def test_the_years_of_a_model_each_start_afresh_and_a_note_says_so():
    data = [{"year": 1, "event": 1, "loss": 120}, {"year": 2, "event": 2, "loss": 30}]
    book = {"type": "year_loss_table", "years": 2, "data": data, "premium": 100}
    found = losses(book, [share(profit(carry_forward=3), 1)], REPLAY, MEAN)
    assert found.rows["treaties"][0]["commission"] == approx(0.2 * 60 / 2)
    assert any("starts from brought_forward" in note for note in found.notes)


def test_deficits_stay_with_a_companys_paths_as_it_grows_under_a_copula():
    def profits(**terms):
        programme = [share(profit(**terms))]
        other = {"other": {"type": "other_loss", "portfolio": "other"}}
        terms = {"horizon": 3, "growth": 0.1, "copula": {"type": "gaussian", "correlation": 0.5}}
        found = firm(
            BOOK,
            programme if programme[0]["commission"]["share"] else [share()],
            simulated(2000),
            other,
            **terms,
        )
        return found.years["own.profit"].to_numpy().reshape(-1, 3)

    bare, carried = profits(share=0), profits(carry_forward="unlimited", brought_forward=0.5)
    deficit = 15
    for year in range(3):  # The reinsurer's half of the result is the same as the insurer's.
        result = bare[:, year] - 3 * 1.1**year - deficit
        assert carried[:, year] - bare[:, year] == approx(0.2 * np.maximum(result, 0), abs=1e-9)
        deficit = np.maximum(-result, 0)


COMMON = layer(10, 10, premium=8, reinstatements=[1], common_account=True)


def test_a_share_bears_its_part_of_a_layer_for_the_common_account():
    programme = [COMMON, share({"type": "flat", "rate": 0.2}, 0.25)]
    found = review(yearly(15, 5, premium=100), programme, REPLAY, capital=CAPITAL)
    on_layer, on_share = found.rows["treaties"]
    assert (on_layer["premium"], on_layer["reinstatement_premium"]) == approx((8, 0.75 * 2))
    assert (on_share["premium"], on_share["commission"]) == approx((23, 4.6))
    assert covered(found)["net_premium"] == approx(0.75 * (100 - 8 - 2))
    assert covered(found)["capital"] == approx(0.75 * (14 - 5) / 2)
    assert not any("gross premium, but" in note for note in found.notes)


@pytest.mark.parametrize("method", [FFT | {"tolerance": 0.002}, simulated(2000)])
@pytest.mark.parametrize("cover", [COMMON, layer(10, 10, premium=SWING, common_account=True)])
def test_the_common_account_leaves_the_insurer_a_plain_part_of_everything(method, cover):
    alone = covered(review(BOOK, [cover | {"common_account": False}], method, capital=CAPITAL))
    shared = covered(review(BOOK, [cover, share(cession=0.4)], method, capital=CAPITAL))
    for name in ("net_premium", "return", "capital"):
        assert shared[name] == approx(0.6 * alone[name], rel=5e-3)


def test_a_share_after_a_layer_that_is_not_common_draws_a_note():
    plain = COMMON | {"common_account": False}
    found = losses(BOOK, [plain, share()], simulated(100), MEAN)
    assert found.rows["treaties"][1]["premium"] == 30
    (note,) = (each for each in found.notes if "common_account" in each)
    assert "gross premium" in note
    assert not any(
        "common_account" in x for x in losses(BOOK, [share(), plain], simulated(100), MEAN).notes
    )


def test_a_swing_rate_has_its_closed_form():
    book = BOOK | {"frequency": {"type": "fixed", "value": 1}}
    found = first(book, [layer(0, "unlimited", premium=SWING)], FFT)
    assert found["premium"] == approx(2 + 12.5 * (math.exp(-0.16) - math.exp(-1.2)), rel=1e-4)
