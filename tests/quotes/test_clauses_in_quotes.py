"""The clauses of a slip, on restated years and in a quote."""

import pytest
from pytest import approx

from quotes.renewals import (
    CLAIMS,
    LAYER,
    column,
    layer,
    rate,
    refused,
    sheet,
    table,
    the_warning,
    total_losses,
    years,
)
from support import assert_within_errors, losses, row, simulated

QUOTE = {"type": "quote", "free_cover": "accepted"}
DOUBLED = {"years": years(2024), "development": [2]}
PATTERN = {"payment_pattern": [0.5, 0.5]}


@pytest.mark.parametrize(("rule", "paid"), [("pro_rata", 50 * (1 + 44 / 150)), ("included", 94)])
def test_expenses_are_trended_and_lie_outside_the_policy_limit(rule, paid):
    claims = table(year=[2024], loss=[160], alae=[40])
    past = {"years": years(2024), "inflation": 0.1, "policy_limit": 150}
    programme, listing = [LAYER | {"claims_expenses": rule}], {"claims_expenses": "alae"}
    found = rate(claims, programme, past, listing=listing)
    assert layer(found)["experience_loss"] == approx(paid)
    assert "claims_expenses" in refused(claims, past=past, listing=listing)


def test_expenses_follow_what_the_annual_terms_pay_of_the_developed_loss():
    terms = {"claims_expenses": "pro_rata", "aggregate_deductible": 70}
    claims = table(year=[2024], loss=[160], alae=[40])
    found = rate(claims, [LAYER | terms], DOUBLED, listing={"claims_expenses": "alae"})
    assert column(found, "as_if_loss") == approx([(120 - 70) * 1.25])


def test_expenses_on_one_side_of_a_blend_are_doubted():
    claims, listing = [each | {"alae": 5} for each in CLAIMS], {"claims_expenses": "alae"}
    programme = [LAYER | {"claims_expenses": "included"}]
    found = rate(claims, programme, model=total_losses(0.5), listing=listing)
    assert "only history has claims expenses" in the_warning(found)


def test_a_developed_loss_is_reinstated_from_its_own_date_and_no_further_than_the_cover():
    programme = [LAYER | {"reinstatements": [1], "pro_rata_as_to_time": "months"}]
    found = rate(table(date=["2024-10-01"], loss=[180]), programme, DOUBLED, **QUOTE)
    assert sheet(found)["technical_premium"] == approx(160 / (1 + 3 / 12))
    assert "undated_losses" in refused(programme=programme)


def test_an_exact_method_refuses_a_clause_by_name_and_a_simulation_prices_it():
    terms = {"reinstatements": [1], "pro_rata_as_to_time": "days", "undated_losses": "evenly"}
    programme, model = [LAYER | terms], total_losses(0.5)
    assert "pro_rata_as_to_time" in refused(None, programme, model=model, type="quote")
    found = rate(None, programme, model=model, exposure={"method": simulated()}, type="quote")
    # The first loss of a year, at an exponential time, leaves 1 − (1 − exp(−λ)) / λ on average.
    assert_within_errors(row(found, "quotes"), 48.3673 / 1.213061, "technical_premium")


@pytest.mark.parametrize(
    "terms",
    [
        PATTERN | {"index_clause": {"inflation": 0.1}},
        PATTERN | {"discount_rate": 0.1, "aggregate_deductible": 10},
        PATTERN | {"discount_rate": 0.1, "index_clause": {"inflation": 0.1}, "reinstatements": [1]},
    ],
)
def test_an_index_clause_and_a_discount_give_the_pure_premium_of_a_replay(terms):
    replay = losses({"type": "loss_listing", "data": CLAIMS}, [LAYER | terms], {"type": "replay"})
    found = rate(programme=[LAYER | terms], **QUOTE)
    lines = sheet(found)
    assert lines["experience_loss"] == approx(row(replay, "treaties")["expected_loss"])
    assert lines["technical_premium"] == approx(row(replay, "treaties")["pure_premium"])
    parts = ("experience_loss", "discount", "reinstatement_premium")
    assert sum(lines.get(each, 0) for each in parts) == approx(lines["technical_premium"])
    assert not found.warnings


def test_an_index_clause_lifts_the_retention_above_a_threshold():
    past = {"reporting_threshold": 105}
    assert "threshold" in the_warning(rate(past=past))
    indexed = LAYER | PATTERN | {"index_clause": {"inflation": 0.1}}
    assert not rate(programme=[indexed], past=past).warnings


def test_a_swing_rate_is_quoted_at_its_mean():
    programme = [LAYER | {"premium": {"swing": 1.25, "minimum": 30, "maximum": 120}}]
    lines = sheet(rate(programme=programme, brokerage=0.1, **QUOTE))
    assert lines["quoted_premium"] == approx((120 + 30 + 30 + 100) / 4)
    assert lines["loss_ratio"] == approx(62.5 / 70)
    assert lines["technical_premium"] == approx(62.5 / 0.9)
    blend = rate(CLAIMS, programme, model=total_losses(0.5), credibility=0.5, **QUOTE)
    assert sheet(blend)["quoted_premium"] == approx((70 + 120 - 90 * 0.60653066) / 2)
    given = {"exposure": {"rates": {"layer": 0.05}}, "credibility": 0.5}
    assert "swing rate" in refused(programme=programme, **given, **QUOTE)


def test_a_layer_for_the_common_account_is_priced_whole():
    terms = {"reinstatements": [1], "premium": 50, "commission": {"type": "flat", "rate": 0.1}}
    share = {"type": "quota_share", "cession": 0.5}
    common = rate(programme=[LAYER | terms | {"common_account": True}, share], **QUOTE)
    assert sheet(common) == approx(sheet(rate(programme=[LAYER | terms], **QUOTE)))
