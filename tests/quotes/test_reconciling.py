"""Subject premiums behind a surplus, and the lines and tables that reconcile a quote."""

import math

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
    total_losses,
    years,
)

QUOTE = {"type": "quote", "free_cover": "accepted"}
SURPLUS = {
    "type": "surplus",
    "retention": 400,
    "lines": 2,
    "commission": {"type": "flat", "rate": 0.3},
}
ON_RATE = LAYER | {"share": 0.8, "premium": {"rate": 0.09}}
INSURED = [each | {"sum_insured": 500} for each in CLAIMS]
PROFILE = {
    "type": "risk_profile",
    "data": table(sum_insured=[300, 500], premium=[500, 500], loss_ratio=[0.3, 0.3]),
    "severity": {"type": "swiss_re", "c": 2},
    "claims_per_policy": "several",
}


@pytest.mark.parametrize(
    "keys", [{"model": PROFILE, "credibility": 0.5}, {"net_subject_premium": 900}]
)
def test_a_rate_behind_a_surplus_is_on_the_net_premium(keys):
    lines = sheet(rate(INSURED, [SURPLUS, ON_RATE], **QUOTE, **keys))
    assert lines["subject_premium"] == approx(500 + 500 * 0.8)
    assert lines["quoted_premium"] == approx(0.09 * 900 * 0.8)
    assert lines["experience_loss"] == approx(0.8 * (20 + 100 + 44) / 4)


def test_a_swing_rate_behind_a_surplus_is_on_it_too():
    swung = LAYER | {"premium": {"swing": 1, "minimum": {"rate": 0.02}, "maximum": {"rate": 0.1}}}
    lines = sheet(rate(INSURED, [SURPLUS, swung], net_subject_premium=900, **QUOTE))
    assert (lines["minimum_premium"], lines["maximum_premium"]) == approx((18, 90))
    assert lines["quoted_premium"] == approx((90 + 18 + 18 + 44) / 4)


def test_a_gross_premium_is_called_one():
    found = rate(INSURED, [SURPLUS, LAYER], **QUOTE)
    assert sheet(found)["gross_premium"] == 1000
    assert "subject_premium" not in sheet(found)


@pytest.mark.parametrize(
    ("programme", "net", "words"),
    [
        ([SURPLUS, ON_RATE], None, "give the analysis net_subject_premium"),
        ([SURPLUS, ON_RATE], 1200, "above the gross premium"),
        ([SURPLUS, ON_RATE], {"other": 900}, "no layer named other"),
        ([ON_RATE], 900, "remove this"),
        (
            [SURPLUS, LAYER, {"type": "quota_share", "cession": 0.5}, LAYER | {"name": "b"}],
            900,
            "by name",
        ),
    ],
)
def test_a_net_subject_premium_is_asked_for_and_checked(programme, net, words):
    assert words in refused(INSURED, programme, net_subject_premium=net)


def test_the_sheet_has_the_indexed_terms_and_a_note_has_the_factor():
    indexed = LAYER | {"payment_pattern": [1], "index_clause": {"index": [100, 120]}}
    found = rate(programme=[indexed | {"limit": 50}], **QUOTE)
    assert (sheet(found)["indexed_retention"], sheet(found)["indexed_limit"]) == approx((120, 60))
    assert any("multiplies its amounts by 1.2000" in note for note in found.notes)


def test_the_sheet_has_the_models_chances():
    lines = sheet(
        rate(None, [LAYER | {"reinstatements": [1]}], model=total_losses(0.5), type="quote")
    )
    assert lines["attachment_probability"] == approx(1 - math.exp(-0.5))
    assert lines["exhaustion_probability"] == approx(1 - 1.5 * math.exp(-0.5))


def test_pro_rata_expenses_are_bridged_and_blended():
    claims = table(year=[2024, 2024], loss=[160, 50], alae=[40, 2])
    programme = [LAYER | {"claims_expenses": "pro_rata", "share": 0.5}]
    past, listing = {"years": years(2024), "development": [2]}, {"claims_expenses": "alae"}
    found = rate(claims, programme, past, total_losses(0.5, premium=1000), listing, credibility=0.4)
    bridge = [column(found, name)[0] for name in ("scaled_loss", "claims_expenses", "as_if_loss")]
    assert bridge == approx([120, 60 * 0.25, 75])
    assert layer(found)["blended_loss"] == approx(0.4 * 75 + 0.6 * 0.5 * 50 * (1 + 42 / 210))
    assert any("ratio of 20.0% is added" in each for each in found.warnings)
    (claim,) = found.rows["as_if_claims"]
    assert (claim["trended_expenses"], claim["subject_loss"], claim["layer_loss"]) == approx(
        (40, 160, 60)
    )


def test_the_claims_that_reach_a_layer_add_up_to_its_years():
    past = {"years": years(trend=[1.3, 1.2, 1.1, 1]), "inflation": None}
    found = rate(programme=[{"type": "quota_share", "cession": 0.2}, LAYER], past=past)
    assert column(found, "listed_loss", "as_if_claims") == approx([150, 300, 120, 180])
    assert column(found, "subject_loss", "as_if_claims") == approx([156, 312, 115.2, 144])
    assert column(found, "layer_loss", "as_if_claims") == approx([56, 100, 15.2, 44])
    assert column(found, "layer_loss") == approx([156, 15.2, 0, 44])


def test_a_layer_on_events_lists_events():
    dates = ["2024-03-01", "2024-03-02", "2024-12-01"]
    claims = table(date=dates, loss=[90, 70, 80], event=["a", "a", "b"])
    cover = LAYER | {"type": "catastrophe_excess_of_loss"}
    (event,) = rate(claims, [cover], {"years": years(2024)}).rows["as_if_claims"]
    assert (event["date"], event["listed_loss"], event["layer_loss"]) == ("2024-03-01", 160, 60)


def test_each_year_of_a_quote_starts_from_the_deficit_brought_forward():
    commission = {"type": "profit", "share": 0.5, "carry_forward": 3, "brought_forward": "10%"}
    terms = {"premium": 100, "commission": commission}
    found = rate(programme=[LAYER | terms], **QUOTE)
    paid_back = 0.5 * (0 + 70 + 90 + 10) / 4
    assert sheet(found)["expected_profit"] == approx(100 - 62.5 - paid_back)
    assert any("starts from brought_forward" in note for note in found.notes)
    modelled = rate(None, [LAYER | terms], model=total_losses(0.5), type="quote")
    assert sheet(modelled)["expected_profit"] == approx(100 - 50 - 45 * math.exp(-0.5))
