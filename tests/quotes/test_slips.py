"""Years that do not fit their neighbours, and messages that must name the true cause."""

import pytest
from pytest import approx

import cedent
from quotes.renewals import CLAIMS, LAYER, column, rate, refused, spec, table, the_warning, years

SMALL = table(year=[2021, 2022, 2023, 2024] * 6, loss=[2 * 1.15**i for i in range(24)])
SHARE = {"type": "quota_share", "cession": 0.5}
SWING = {"swing": 1.25, "maximum": {"rate": 0.18}}
CARRIED = {"type": "profit", "share": 0.2, "carry_forward": 3}
PROFILE = {
    "type": "risk_profile",
    "data": [{"sum_insured": 0.4, "premium": 1000, "loss_ratio": 0.6}],
    "severity": {"type": "swiss_re", "c": 3},
}


@pytest.mark.parametrize("growth", [1, 1.8])
@pytest.mark.parametrize("slip", [1e-3, 0.1, 10, 1e3])
@pytest.mark.parametrize("place", range(5))
def test_one_premium_that_is_far_out_is_named(place, slip, growth):
    premiums = [1e6 * growth**i * (slip if i == place else 1) for i in range(5)]
    found = rate(
        CLAIMS + SMALL, past={"years": years(premium=premiums[:4])}, subject_premium=premiums[4]
    )
    assert f"in {[2021, 2022, 2023, 2024, 'the coming year'][place]}" in the_warning(found)


@pytest.mark.parametrize(
    "premiums", [[1, 3, 9, 27, 81], [1, 40, 150, 250, 300], [1, 6, 30, 140, 600], [16, 8, 4, 2, 1]]
)
def test_a_start_up_a_growing_book_and_a_run_off_draw_no_warning(premiums):
    claims = table(year=[2021, 2022, 2023, 2023, 2024, 2024], loss=[120, 150, 300, 130, 180, 250])
    past = {"years": years(premium=[1e3 * each for each in premiums[:4]])}
    assert not rate(claims, past=past, subject_premium=1e3 * premiums[4]).warnings


def test_a_change_of_unit_part_way_is_named():
    found = rate(past={"years": years(premium=[1e3, 1e3, 1e6, 1e6])}, subject_premium=1e6)
    assert "1,000 in 2022 and 1m in 2023" in the_warning(found)


@pytest.mark.parametrize("name", ["trend", "on_level", "development"])
@pytest.mark.parametrize("place", range(4))
def test_one_factor_that_is_far_out_is_named(name, place):
    factors = [1, 1.05, 1.2, 1.6] if name == "development" else [1.3, 1.2, 1.1, 1.05]
    keys = {"inflation": None} if name == "trend" else {}
    assert not rate(past={"years": years(**{name: factors})} | keys).warnings
    factors[place] *= 10
    warning = the_warning(rate(past={"years": years(**{name: factors})} | keys))
    assert f"{factors[place]:g} in {2021 + place}" in warning


def test_steep_factors_that_are_smooth_draw_no_warning():
    past = {
        "years": years(
            trend=[30, 14, 6, 2.5], on_level=[30, 14, 6, 2.5], premium=[1e3, 2e3, 5e3, 1e4]
        )
    }
    past |= {"development": [20, 4, 2, 1.4], "projection": "cape_cod", "inflation": None}
    assert not rate(past=past, subject_premium=3e4).warnings


def test_a_note_says_which_factor_went_to_which_year():
    notes = "\n".join(rate(past={"development": [1.5, 1.3, 1.2, 1.1, 1.05, 1]}).notes)
    assert "1.5 for 2024 back to 1.1 for 2021; those left over are not used: 1.05 and 1" in notes


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"past": {"development": [120, 105, 100, 100]}}, "for 120 write 1.2"),
        ({"past": {"years": years(development=[100, 100, 105, 120])}}, "for 120 write 1.2"),
        ({"past": {"years": years(on_level=[120, 110, 105, 100])}}, "look like percentages"),
        ({"past": {"years": years(last=2025), "inception": "2025-07-01"}}, "as subject_premium"),
        ({"programme": [LAYER | {"premium": SWING | {"swing": 125}}]}, "factor on the recoveries"),
        (
            {"programme": [LAYER | {"share": 0.9, "premium": SWING | {"minimum": {"rate": 0.25}}}]},
            "minimum of 25% (250) is above the maximum of 18% (180)",
        ),
        ({"programme": [SHARE | {"commission": CARRIED | {"brought_forward": 5}}]}, "write 5%"),
        ({"programme": [SHARE | {"commission": CARRIED | {"brought_forward": 1}}]}, "write 1%"),
        (
            {"programme": [SHARE | {"commission": CARRIED | {"brought_forward": "50k"}}]},
            "brought_f",
        ),
        ({"model": PROFILE}, "is 0.4, but the lowest retention is 100"),
        ({"model": PROFILE, "programme": [LAYER | {"retention": 1}]}, "has a claim of 300"),
    ],
)
def test_refusals_name_the_cause(keys, words):
    assert words in refused(**keys)


def test_the_two_layouts_of_a_july_inception():
    claims = table(date=["2021-08-01", "2025-06-01"], loss=[150, 300])
    past = {"inception": "2025-07-01", "years": years(last=2025, premium=[1e3] * 4 + [2e3])}
    found = rate(claims, past=past, listing={"year_starts": "july"}, subject_premium=None)
    assert column(found, "as_if_loss") == approx([100, 0, 0, 200])
    rows = years(last=2026, premium=[1e3] * 4 + [None] * 2, rate_change=[0] * 5 + [0.21])
    found = rate(past={"inception": "2025-07-01", "years": rows})
    assert column(found, "on_level", "years") == approx([1.1] * 4)


def test_only_a_share_before_a_layer_is_said_to_inure():
    assert any("inure" in note for note in rate(programme=[SHARE, LAYER]).notes)
    assert not any("inure" in note for note in rate(programme=[LAYER, SHARE]).notes)


def test_a_surplus_in_another_unit_than_its_profile_is_doubted():
    whole = spec(None, [{"type": "surplus", "retention": 400, "lines": 2}], model=PROFILE)
    analysis = {"type": "exposure_rating", "portfolio": "model", "programmes": ["cover"]}
    warnings = cedent.run(whole | {"analyses": {"rate": analysis}})["rate"].warnings
    assert any("check that both are in the same unit" in warning for warning in warnings)
