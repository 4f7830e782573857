"""Blends of experience and exposure, and the sheets that follow from them."""

import math

import pytest
from pytest import approx

import cedent
from quotes.renewals import (
    CLAIMS,
    FFT,
    LAYER,
    layer,
    rate,
    refused,
    sheet,
    spec,
    table,
    the_warning,
    total_losses,
    years,
)
from support import EXAMPLES, assert_within_errors, collective, losses, row, simulated

DEVIATION = {"type": "standard_deviation_principle", "loading": 0.2}
QUOTE = {"type": "quote"}
PARETO = collective(1, {"type": "pareto", "shape": 2, "scale": 100})


def test_the_published_blend():
    """From the Casualty Actuarial Society's Exam 8 of 2019, question 18."""
    premiums, costs = [100, 120, 150, 80, 100], [0.25, 0.3, 0.45, 0.24, 0.36]
    sizes = [100 + premium * cost for premium, cost in zip(premiums, costs, strict=True)]
    found = rate(
        table(year=range(2020, 2025), loss=sizes),
        [LAYER | {"limit": 70}],
        {"years": years(2020, premium=premiums)},
        subject_premium=100,
        exposure={"rates": {"layer": "29.024%"}},
        credibility="80%",
    )
    assert layer(found)["experience_rate"] == approx(0.334)
    assert layer(found)["blended_rate"] == approx(0.32525, abs=5e-6)
    assert not found.warnings


def test_the_published_technical_price():
    """From the Casualty Actuarial Society's Exam 8 of 2017, question 20."""
    size = {"type": "empirical", "values": [2e5] * 10 + [4.5e5] * 5 + [8e5] * 2}
    count = {"type": "binomial", "trials": 1, "probability": 0.17}
    book = {"type": "collective", "frequency": count, "severity": size}
    terms = {"loading": DEVIATION | {"loading": "8%"}, "expenses": "20%", "subject_premium": None}
    found = rate(None, [LAYER | {"retention": 0, "limit": 8e5}], model=book, **QUOTE, **terms)
    assert sheet(found)["technical_premium"] == approx(88_456, abs=0.5)
    assert not found.warnings


def test_estimated_credibility_is_that_of_a_poisson_count_with_a_gamma_prior():
    found = rate(model=total_losses(0.5), exposure={"error": "50%"})
    claims, shape = 4 * 0.5, 1 / 0.5**2
    weight = claims / (claims + shape)
    assert layer(found)["credibility"] == approx(weight)
    assert layer(found)["blended_loss"] == approx(weight * 62.5 + (1 - weight) * 50)
    error = math.hypot(weight * layer(found)["experience_loss_error"], (1 - weight) * 25)
    assert layer(found)["blended_loss_error"] == approx(error)
    assert any("Clark, 2011" in note for note in found.notes)
    assert not found.warnings


def test_a_given_rate_takes_the_variance_of_the_history_at_that_rate():
    found = layer(rate(exposure={"rates": {"layer": 0.125}, "error": 0.4}))
    sampling = found["experience_loss_error"] ** 2 * 125 / 62.5
    assert found["credibility"] == approx(50**2 / (50**2 + sampling))


def test_without_a_weight_the_two_rates_stand_side_by_side():
    found = layer(rate(model=total_losses(0.5)))
    assert (found["experience_rate"], found["exposure_rate"]) == approx((0.0625, 0.05))
    assert "blended_rate" not in found


@pytest.mark.parametrize("model", [total_losses(0.1, 600), None])
def test_a_layer_that_no_claim_has_reached_is_not_free(model):
    high = [LAYER | {"retention": 500}]
    exposure = {} if model else {"rates": {"layer": 0.01}}
    estimated = rate(CLAIMS, high, model=model, exposure=exposure | {"error": 0.3})
    assert layer(estimated)["blended_loss"] == approx(10 / (1 + 0.4 * 0.09) if model else 10)
    assert layer(estimated)["experience_loss_error"] == approx(math.sqrt(1000 / 4) if model else 0)
    assert not estimated.warnings
    given = rate(CLAIMS, high, model=model, exposure=exposure, credibility=0.8)
    assert "gives 8 of it free" in the_warning(given)


def test_cover_beyond_the_largest_claim_may_take_the_exposure_rate():
    keys = {"programme": [LAYER | {"limit": 400}], "model": PARETO, "credibility": 0.5}
    whole, beyond, burnt = 1e4 * (1 / 100 - 1 / 500), 1e4 * (1 / 300 - 1 / 500), 350 / 4
    assert "13.3 a year on that unused cover" in the_warning(rate(**keys))
    assert not rate(**keys, free_cover="accepted").warnings
    found = rate(**keys, free_cover="exposure", **QUOTE)
    assert sheet(found)["free_cover"] == approx(beyond, rel=1e-3)
    assert sheet(found)["blended_loss"] == approx((burnt + beyond + whole) / 2, rel=1e-3)
    assert not found.warnings


def test_a_model_that_never_reaches_the_layer_is_doubted():
    found = rate(model=total_losses(1, 50), exposure={"error": 0.3})
    assert "rates the layer at nothing" in the_warning(found)
    assert layer(found)["blended_loss"] == approx(62.5)
    assert "nothing" in the_warning(rate(None, model=total_losses(1, 50), **QUOTE))


def test_rates_that_chance_cannot_reconcile_are_doubted():
    assert "further apart" in the_warning(rate(model=total_losses(9), credibility=0.5))


def test_a_model_of_another_premium_is_scaled():
    found = rate(model=total_losses(0.5, premium=800), credibility=0.5)
    assert layer(found)["exposure_rate"] == approx(50 / 800)
    assert not found.warnings
    bent = [LAYER | {"aggregate_deductible": 10}]
    found = rate(CLAIMS, bent, model=total_losses(0.5, premium=800), credibility=0.5)
    assert "annual terms do not scale" in the_warning(found)


@pytest.mark.parametrize(
    "method",
    [{"type": "panjer"}, simulated(), {"type": "monte_carlo", "precision": "2%", "seed": 1}],
)
def test_any_method_may_rate_the_exposure(method):
    found = rate(model=PARETO, exposure={"method": method}, credibility=0.5, **QUOTE)
    assert_within_errors(layer(found), 50, "exposure_loss")
    assert not found.warnings


def test_a_combined_portfolio_or_a_history_may_be_the_model():
    given = spec(model={"type": "combined", "parts": ["a", "b"]}, exposure={"method": simulated()})
    given["portfolios"] |= {"a": total_losses(0.2), "b": total_losses(0.3)}
    assert_within_errors(layer(cedent.run(given)["renewal"]), 50, "exposure_loss")
    replayed = rate(exposure={"portfolio": "history", "method": {"type": "replay"}})
    assert layer(replayed)["exposure_loss"] == approx(62.5)


def test_a_sheet_by_hand():
    terms = {"share": 0.6, "reinstatements": [0.5], "premium": {"rate_on_line": 0.7}}
    charges = {"brokerage": 0.1, "reinstatement_brokerage": 0.05, "expenses": 0.04}
    found = rate(
        None, [LAYER | terms], model=total_losses(0.5), loading=DEVIATION, **QUOTE, **charges
    )
    none, one = math.exp(-0.5), 0.5 * math.exp(-0.5)
    mean = 60 * one + 120 * (1 - none - one)
    loading = 0.2 * math.sqrt(60**2 * one + 120**2 * (1 - none - one) - mean**2)
    again = 0.5 * (1 - none)
    kept = 0.86 + 0.91 * again
    lines, premium = sheet(found), (mean + loading) / kept
    assert (lines["limit"], lines["retention"], lines["annual_limit"]) == (100, 100, 200)
    assert lines["technical_premium"] == approx(premium)
    parts = ("exposure_loss", "loading", "brokerage", "expenses", "reinstatement_premium")
    assert sum(lines[each] for each in parts) == approx(premium)
    assert sheet(found, column="rate")["technical_premium"] == approx(premium / 600)
    assert sheet(found, column="rate_on_line")["technical_premium"] == approx(premium / 60)
    assert lines["quoted_premium"] == approx(42)
    assert lines["loss_ratio"] == approx(mean / (42 * (1 + again)))
    assert lines["margin"] == approx((42 * kept - mean) / (42 * (1 + again)))
    assert row(found, "quotes")["adequacy"] == approx(42 / premium)


@pytest.mark.parametrize(
    "principle", [DEVIATION, {"type": "wang_principle", "loading": 0.3}], ids=lambda x: x["type"]
)
def test_with_no_charges_the_price_is_that_of_the_principle_elsewhere(principle):
    programme = [LAYER | {"reinstatements": [1, 1], "share": 0.5, "premium": principle}]
    theirs = row(losses(PARETO, programme, FFT, {"mean": {"type": "mean"}}), "treaties")
    ours = sheet(rate(None, programme, model=PARETO, **QUOTE))
    assert ours["technical_premium"] == approx(theirs["premium"])
    assert "quoted_premium" not in ours


def test_the_technical_rate_put_on_the_slip_earns_just_the_loading():
    def quoted(premium):
        terms = {"share": 0.5, "reinstatements": [1], "retention": 80, "premium": premium}
        terms["commission"] = {"type": "flat", "rate": 0.15}
        programme = [{"type": "quota_share", "cession": 0.2}, LAYER | terms]
        keys = {"loading": DEVIATION, "brokerage": 0.1, "credibility": 0.4, **QUOTE}
        return rate(CLAIMS, programme, model=total_losses(0.5, premium=1000), **keys)

    lines = sheet(quoted({"rate": row(quoted(10), "quotes")["technical_rate"]}))
    assert lines["adequacy"] == approx(1)
    assert lines["expected_profit"] == approx(lines["loading"])
    assert lines["commission"] == approx(0.15 * lines["quoted_income"])


def test_reinstatements_and_the_loading_follow_the_blend():
    programme = [LAYER | {"reinstatements": [1] * 12}]
    found = rate(
        CLAIMS, programme, model=total_losses(0.25), credibility=0.5, loading=DEVIATION, **QUOTE
    )
    loss = (62.5 + 25) / 2
    assert sheet(found)["loading"] == approx(loss * 0.2 * 50 / 25)
    assert sheet(found)["technical_premium"] == approx(1.4 * loss / (1 + loss / 100))


def test_a_quote_from_experience_alone_takes_its_spread_from_the_years():
    found = rate(loading=DEVIATION, **QUOTE)
    deviation = math.sqrt((150**2 + 20**2 + 80**2) / 4 - 62.5**2)
    assert sheet(found)["technical_premium"] == approx(62.5 + 0.2 * deviation)
    capital = {"type": "value_at_risk", "level": 0.995}
    tail = {"type": "cost_of_capital_principle", "rate": 0.06, "capital": capital}
    assert "4 years cannot show" in the_warning(rate(loading=tail, **QUOTE))


def test_a_sheet_states_the_terms_that_have_no_line_of_their_own():
    found = rate(programme=[LAYER | {"franchise": 130}], **QUOTE)
    assert sheet(found, column="detail")["limit"] == "excess of loss; franchise 130"


def test_a_sweep_gives_a_quote_at_each_point():
    given = spec(
        programme=[LAYER | {"retention": "$retention"}], sweep={"retention": [100, 130]}, **QUOTE
    )
    found = cedent.run(given)["renewal"]
    assert [each["technical_premium"] for each in found.rows["quotes"]] == approx([62.5, 42.5])
    assert "technical_premium_by_retention" in found.charts


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"claims": None}, "needs experience, or an exposure"),
        ({"subject_premium": None}, "give subject_premium"),
        ({"model": PARETO}, "nothing weighs experience against exposure"),
        ({"credibility": 0.5}, "give both"),
        ({"model": PARETO, "credibility": 80}, "write 80%"),
        ({"model": PARETO, "credibility": {"top": 0.5}}, "no layer named top"),
        ({"model": PARETO, "exposure": {"error": 30}}, "write 30%"),
        ({"exposure": {"rates": {}}, "credibility": 0.5}, "nothing for the layer layer"),
        ({"model": PARETO, "past": {"portfolio": "model"}}, "is not a loss_listing"),
        ({"free_cover": "exposure"}, "needs an exposure"),
        ({"brokerage": 0.6, "expenses": 0.4}, "leaves nothing for claims"),
        ({"programme": [{"type": "quota_share", "cession": 0.5}]}, "no layer to rate"),
        ({"programme": [LAYER | {"share": 0}]}, "none of it is placed"),
        ({"programme": [LAYER | {"type": "catastrophe_excess_of_loss"}]}, "needs events"),
        (
            {"claims": None, "model": PARETO, "loading": DEVIATION}
            | {"programme": [LAYER | {"limit": "unlimited"}]},
            "infinite price",
        ),
    ],
)
def test_bad_input_is_refused(keys, words):
    assert words in refused(**QUOTE, **keys)


def test_the_example_gives_a_sheet_for_each_layer_without_a_warning():
    found = cedent.run(EXAMPLES / "renewal_quote" / "renewal_quote.yaml")["renewal"]
    for name in ("first", "second", "third"):
        lines = sheet(found, name)
        low, high = sorted((lines["experience_loss"], lines["exposure_loss"]))
        assert low < lines["blended_loss"] < high
    assert not found.warnings
