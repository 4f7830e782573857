"""Clauses that look at each loss give the same figures however the years are drawn and joined."""

import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from pytest import approx

import cedent
from cedent.engine import _streaming, runner
from clauses.slips import BOOK, MEAN, REPLAY, analysis, layer, listing, run, spec_of
from core.accounts import covered, review
from support import assert_within_errors, refusal, row, simulated

SHORTFALL = {"type": "expected_shortfall", "level": 0.9}
CAPITAL = {"type": "tail_excess", "measure": SHORTFALL, "variable_terms": "yearly"}
TIMED = {"premium": 6, "reinstatements": [1, 1], "pro_rata_as_to_time": "days"}
EVERYTHING = layer(10, 10, **TIMED) | {
    "claims_expenses": "pro_rata",
    "payment_pattern": [0.5, 0.5],
    "index_clause": {"inflation": 0.04},
    "discount_rate": 0.03,
    "commission": {"type": "profit", "share": 0.2},
}
SHARE = {"type": "quota_share", "cession": 0.3}
COLUMNS = "expected_loss", "claims_expenses", "discounted_loss", "reinstatement_premium"


def claims(seed, count=120):
    random = np.random.default_rng(seed)
    days = np.datetime64("2001-01-01") + random.integers(0, 20 * 365, count)
    amounts = random.exponential([10, 2], (count, 2)).tolist()
    return [{"date": str(d), "loss": x, "alae": e} for d, (x, e) in zip(days, amounts, strict=True)]


def past(rows, **terms):
    period = {"first_year": 2001, "last_year": 2020}
    return listing(*rows, claims_expenses="alae", **period, **{"premium": 100} | terms)


def test_the_capital_holds_each_years_own_account():
    found = review(past(claims(1)), [EVERYTHING, SHARE], REPLAY, capital=CAPITAL, keep_years=True)
    years, name = found.years, "cover.excess_of_loss"
    terms = years[f"{name}.reinstatement_premium"] - years[f"{name}.commission"]
    outgo = np.sort(years["cover.net"] + terms)
    assert covered(found)["capital"] == approx(outgo[-2:].mean() - outgo.mean())
    assert years["cover.net"].tolist() == approx(0.7 * (years["gross"] - years[name]))


def test_streamed_years_give_the_figures_of_kept_ones(monkeypatch):
    principle = {"premium": {"type": "expected_value_principle", "loading": 0.3}}
    swing = layer(25, 10, claims_expenses="pro_rata", premium={"swing": 1.2, "maximum": 5})
    arguments = past(claims(1)), [swing, EVERYTHING | principle], simulated(9000)
    kept = review(*arguments, capital=CAPITAL)
    monkeypatch.setattr(runner, "_BYTES_BEFORE_STREAMING", 0)
    monkeypatch.setattr(_streaming, "PILOT_YEARS", 3000)
    streamed = review(*arguments, capital=CAPITAL)
    for name in ("performance", "treaties"):
        assert_frame_equal(streamed[name], kept[name], rtol=1e-6)


def test_weighted_years_agree_with_plain_ones():
    programme = [layer(20, 20, undated_losses="evenly", **TIMED)]
    plain, weighted = (
        review(BOOK, programme, simulated() | {"variance_reduction": each}, keep_years=True)
        for each in (False, True)
    )
    ours, theirs = (each.rows["treaties"][0] for each in (plain, weighted))
    assert_within_errors(ours, theirs["reinstatement_premium"], "reinstatement_premium", errors=6)
    years = weighted.years
    mean = np.average(years["cover.excess_of_loss.reinstatement_premium"], weights=years["weight"])
    assert_within_errors(theirs, mean, "reinstatement_premium")


@pytest.mark.parametrize("method", [REPLAY, simulated(3000)])
def test_a_programme_on_the_parts_of_one_catalogue_is_that_on_their_claims_together(method):
    def figures(books):
        asked = analysis("performance", method, capital=CAPITAL)
        found = run(books, {"cover": [EVERYTHING, SHARE]}, asked)
        return [covered(found)["capital"], *(found.rows["treaties"][0][x] for x in COLUMNS)]

    books = {x: past(claims(seed), catalogue="past") for seed, x in enumerate(("one", "two"))}
    whole = past(claims(0) + claims(1), catalogue="past", premium=200)
    joined = books | {"book": {"type": "combined", "parts": ["one", "two"]}}
    assert figures(joined) == approx(figures({"book": whole}))


def joined_books(programme):
    parts = [{"portfolio": "one", "programme": programme}, "two"]
    copula = {"type": "gaussian", "correlation": 0.5}
    book = {"type": "combined", "parts": parts, "copula": copula}
    return {"one": past(claims(1)), "two": BOOK, "book": book}


def test_readings_move_with_their_part_under_a_copula_and_reach_a_company():
    books, programmes = joined_books("own"), {"own": [EVERYTHING], "cover": [SHARE]}
    method, name = simulated(3000), "cover.one/excess_of_loss"
    found = run(books, programmes, analysis("losses", method, measures=MEAN), keep_years=True)
    asked = analysis("losses", method, measures=MEAN, portfolio="one", programmes=["own"])
    alone = run(books, programmes, asked).rows["treaties"][0]
    for column in COLUMNS:
        assert found.rows["treaties"][0][column] == approx(alone[column])
    years = found.years
    assert ((years[name] > 0) == (years[f"{name}.reinstatement_premium"] > 0)).all()
    costs = years.filter(like="premium").sum(axis=1) - years.filter(like="commission").sum(axis=1)
    risk = {"type": "underwriting", "portfolio": "book", "programme": "cover"}
    firm = {"type": "company", "own_funds": 100, "risks": {"own": risk}, "method": method}
    profit = run(books, programmes, firm, keep_years=True).years["profit"]
    assert np.sort(profit) == approx(np.sort(160 - years["cover.net"] - costs))


def test_readings_pass_through_a_combined_portfolio_inside_another():
    books = joined_books("own")
    books |= {"inner": books["book"], "three": past(claims(2))}
    parts = [{"portfolio": "three", "programme": "own"}, "inner"]
    books["book"] = {"type": "combined", "parts": parts, "copula": books["inner"]["copula"]}
    asked = analysis("losses", simulated(2000), measures=MEAN)
    years = run(books, {"own": [EVERYTHING], "cover": [SHARE]}, asked, keep_years=True).years
    for name in ("cover.three/excess_of_loss", "cover.inner/one/excess_of_loss"):
        assert ((years[name] > 0) == (years[f"{name}.reinstatement_premium"] > 0)).all()


def test_expenses_add_up_across_a_copula_unless_annual_terms_need_the_order():
    books, cover = joined_books(None), layer(10, 10, claims_expenses="pro_rata")
    asked = analysis("losses", simulated(3000), measures=MEAN, return_periods=[10])
    whole = run(books, {"cover": [cover]}, asked).rows["treaties"][0]
    alone = run(books, {"cover": [cover]}, asked | {"portfolio": "one"}).rows["treaties"][0]
    assert whole["claims_expenses"] == approx(alone["claims_expenses"])
    message = refusal(spec_of(books, {"cover": [cover | {"aggregate_limit": 20}]}, asked))
    assert "excess_of_loss has claims_expenses pro rata" in message


def test_ruin_pays_reinstatements_as_to_time():
    book = listing({"date": "2021-07-01", "loss": 20}, premium=20)
    cover = {"cover": [layer(10, 10, **TIMED | {"pro_rata_as_to_time": "months"})]}
    ruin = {"type": "ruin", "portfolio": "book", "programmes": ["cover"], "horizons": [1]}
    ruin |= {"premium": 10, "capitals": [8.5, 9.5], "annual_loss": simulated(1000)}
    found = run({"book": book}, cover, ruin)
    chances = [row(found, "probability", view="net", capital=x) for x in (8.5, 9.5)]
    assert [each["value"] for each in chances] == approx([1, 0], abs=1e-6)


def test_optimise_searches_a_layer_with_clauses():
    programme = [EVERYTHING | {"retention": "$retention"}]
    spec = spec_of({"book": past(claims(1))}, {"cover": programme}, analysis("performance", REPLAY))
    search = {"search": {"retention": {"values": [10, 30]}}, "maximise": "return"}
    spec["analyses"]["best"] = {"type": "optimise", "analysis": "it", **search}
    found = cedent.run(spec | {"parameters": {"retention": 10}}, threads=1)
    (best,) = found["best"].rows["best"]
    assert (best["retention"], best["return"]) == approx((10, covered(found["it"])["return"]))


def test_the_capitals_warning_names_a_swing_rate():
    swung = {key: EVERYTHING[key] for key in ("type", "retention", "limit", "claims_expenses")}
    swung["premium"] = {"swing": 1.5, "maximum": 1000}
    capital = {"type": "tail_excess", "measure": SHORTFALL}
    found = review(past(claims(1)), [swung], REPLAY, capital=capital)
    assert any(each.startswith("swing-rated premiums") for each in found.warnings)
