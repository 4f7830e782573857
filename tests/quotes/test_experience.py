"""Past years restated as the coming one."""

import math

import numpy as np
import pytest
from pytest import approx

from cedent_plugins.analyses.pricing.burning import AsIfYears, Weighing
from quotes.renewals import CLAIMS, LAYER, column, layer, rate, refused, table, the_warning, years
from support import assert_nominal, losses, row

OPEN = LAYER | {"retention": 0, "limit": 1e6}
ACCEPTED = {"free_cover": "accepted"}


@pytest.mark.parametrize("as_a_column", [True, False])
def test_the_published_experience_rating(as_a_column):
    """From the Actuarial Notes wiki."""
    factors = [1, 1.02, 1.1, 1.3]
    columns = {"development": factors} if as_a_column else {}
    past = {"years": years(premium=["4m"] * 4, trend=[1.26, 1.2, 1.14, 1.09], **columns)}
    found = rate(
        table(year=range(2021, 2025), loss=["400k", "230k", "900k", "300k"]),
        [LAYER | {"retention": "250k", "limit": "750k"}],
        past | {"inflation": None, "development": None if as_a_column else factors[::-1]},
        subject_premium="4m",
    )
    assert column(found, "layer_loss") == approx([254e3, 26e3, 750e3, 77e3])
    assert sum(column(found, "developed_loss")) == approx(1_205_620)
    assert layer(found)["experience_rate"] == approx(0.0754, abs=5e-5)
    assert layer(found)["claims"] == 4
    assert not found.warnings


def test_years_that_need_no_restating_give_the_replay_and_its_error():
    terms = [LAYER | {"aggregate_deductible": 10, "reinstatements": [], "share": 0.5}]
    replay = losses({"type": "loss_listing", "data": CLAIMS}, terms, {"type": "replay"})
    theirs, ours = row(replay, "treaties"), layer(rate(programme=terms))
    assert ours["experience_loss"] == approx(theirs["expected_loss"])
    assert ours["experience_loss_error"] == approx(theirs["expected_loss_error"])
    assert ours["experience_rate"] == approx((100 + 10 + 70) / 4000)


def test_years_with_premium_and_no_claim_count_at_either_end():
    found = rate(past={"years": years(2020, 2025), "inception": 2026})
    assert column(found, "layer_loss") == [0, 150, 20, 0, 80, 0]
    assert layer(found)["experience_rate"] == approx(250 / 6000)
    assert not found.warnings


def test_empty_years_beyond_a_busy_listing_are_doubted_until_it_states_its_period():
    past = {"years": years(2021, 2025), "inception": 2026}
    busy = table(year=[2021, 2022, 2023, 2024] * 4, loss=range(150, 310, 10))
    assert "no claim in 2025" in the_warning(rate(busy, past=past))
    found = rate(busy, past=past, listing={"last_year": 2024})
    assert column(found, "year") == [2021, 2022, 2023, 2024]
    assert not found.warnings


def test_years_that_where_leaves_out_are_not_clean_years():
    found = rate({"rows": CLAIMS, "where": {"year": [2021, 2024]}})
    assert column(found, "year") == [2021, 2023, 2024]
    early = {"rows": CLAIMS, "where": {"year": [2021, 2022]}}
    assert "where leaves out" in refused(early)
    assert column(rate(early, past={"last_year": 2023}), "layer_loss") == [150, 20, 0]


def test_annual_terms_meet_the_total_that_is_developed_and_scaled():
    terms = LAYER | {"aggregate_deductible": 30, "aggregate_limit": 140}
    past = {"years": years(premium=[800, 500, 1000, 1000]), "development": [1.5, 1.2, 1, 1]}
    found = rate(programme=[terms], past=past)
    assert column(found, "as_if_loss") == approx([140, 10, 0, 90])
    assert layer(found)["experience_loss"] == approx((800 * 140 + 500 * 10 + 1000 * 90) / 3300)


def test_totals_that_are_scaled_far_under_annual_terms_are_doubted():
    past = {"years": years(premium=[200, 1000, 1000, 1000])}
    terms = LAYER | {"aggregate_deductible": 100}
    assert "scaled by 5" in the_warning(rate(programme=[terms], past=past))
    assert not rate(past=past).warnings


def test_each_layer_has_its_own_development_and_sees_what_earlier_treaties_leave():
    halves = [{"name": name, "retention": at, "limit": 25} for name, at in (("a", 50), ("b", 75))]
    programme = [{"type": "quota_share", "cession": 0.5}, {"type": "tower", "layers": halves}]
    found = rate(CLAIMS, programme, {"development": {"a": [1.2, 1, 1, 1], "b": [2, 1, 1, 1]}})
    assert layer(found, "a")["experience_rate"] == approx((50 + 10 + 25 * 1.2) / 2000)
    assert layer(found, "b")["experience_rate"] == approx((25 + 15 * 2) / 2000)


def test_a_stop_loss_on_a_loss_ratio_meets_each_years_on_level_ratio():
    terms = {"type": "stop_loss", "name": "layer", "basis": "loss_ratio"}
    programme = [terms | {"retention": "20%", "limit": "20%"}]
    found = rate(CLAIMS, programme, {"years": years(premium=[1000, 400, 1000, 1000])})
    assert column(found, "rate") == approx([0.2, 0.1, 0, 0])
    assert layer(found)["claims"] == 2


def test_an_event_layer_adds_up_trended_claims():
    claims = table(year=[2023, 2023, 2024], loss=[60, 70, 400], event=["storm", "storm", ""])
    cover = LAYER | {"type": "catastrophe_excess_of_loss"}
    found = rate(claims, [cover], {"years": years(2023), "inflation": 0.1})
    assert column(found, "layer_loss") == approx([130 * 1.21 - 100, 100])
    assert layer(found)["claims"] == 2
    found = rate(claims, [cover], {"years": years(2023), "reporting_threshold": 50})
    assert "may count towards layer" in the_warning(found)


def test_cape_cod_divides_reported_losses_by_the_premium_that_has_developed():
    past = {"development": [10, 2, 1.25, 1]}
    found = rate(past=past | {"projection": "cape_cod"})
    assert layer(found)["experience_rate"] == approx(250 / (1000 + 800 + 500 + 100))
    assert layer(found)["effective_years"] == approx(2.4)
    assert "cape_cod gives it a loss of 104" in the_warning(rate(past=past))


@pytest.mark.parametrize(
    ("past", "last"),
    [
        ({"inception": 2026}, 1.1**2),
        ({"inception": "2025-07-01"}, 1.1**1.5),
        ({"basis": "risks_attaching"}, 1.1),
        ({"years": years(months=[12, 12, 12, 6])}, 1.1**1.25),
        ({"index": table(year=range(2021, 2026), index=[1, 2, 3, 4, 5]), "inflation": None}, 1.25),
        ({"index": table(year=range(2021, 2025), index=[1, 2, 3, 4])}, 1.1),
        (
            {"index": table(year=range(2021, 2027), index=[1, 2, 3, 4, 4, 9])}
            | {"inception": "2025-07-01"},
            1.5,
        ),
    ],
)
def test_the_trend_of_an_undated_claim(past, last):
    found = rate(CLAIMS, [OPEN], {"inflation": 0.1} | past, **ACCEPTED)
    assert column(found, "layer_loss")[-1] == approx(180 * last)


@pytest.mark.parametrize(
    ("month", "basis", "time"),
    [(1, "losses_occurring", 1), (1, "risks_attaching", 1.5), (4, "losses_occurring", 1.25)],
)
def test_a_dated_claim_is_trended_from_its_date_to_the_mean_date_of_loss(month, basis, time):
    past = {"years": years(2023), "inflation": 0.1, "basis": basis}
    claims = table(date=["2024-07-01"], loss=[100])
    found = rate(claims, [OPEN], past, listing={"year_starts": month}, **ACCEPTED)
    assert column(found, "layer_loss") == approx([0, 100 * 1.1**time])


@pytest.mark.parametrize(
    ("columns", "past", "factors"),
    [
        ({"on_level": [1.3, 1.2, 1.1, 1, None]}, {}, [1.3, 1.2, 1.1, 1]),
        ({"rate_index": [50, 80, 100, 125, 100]}, {}, [2, 1.25, 1, 0.8]),
        ({"rate_change": [None, "10%", 0, "-50%", "20%"]}, {}, [0.66, 0.6, 0.6, 1.2]),
        ({"on_level": [1, 1, 1, 2, 1]}, {"premium_inflation": 0.1}, [1.1**4, 1.1**3, 1.21, 2.2]),
    ],
)
def test_premiums_are_brought_on_level(columns, past, factors):
    found = rate(past={"years": years(last=2025, **columns)} | past, subject_premium=None)
    assert column(found, "on_level", "years") == approx(factors)
    assert layer(found)["experience_rate"] == approx(250 / (1000 * sum(factors)))


@pytest.mark.parametrize(
    ("basis", "shares"),
    [("losses_occurring", [0, 0, 1 / 8, 7 / 8]), ("risks_attaching", [0, 0, 0.5, 1])],
)
def test_dated_rate_changes_go_by_the_parallelogram(basis, shares):
    changes = table(date=["2023-07-01"], rate_change=["20%"])
    found = rate(past={"rate_changes": changes, "basis": basis})
    assert column(found, "on_level", "years") == approx([1.2 / (1 + 0.2 * x) for x in shares])


@pytest.mark.parametrize(
    ("rule", "paid"), [("fixed", [110, 130]), ("trended", [121, 143]), (115, [115, 115])]
)
def test_policy_limits_apply_after_trend(rule, paid):
    claims = table(year=[2023, 2024], loss=[100, 130], sum_insured=[110, 120])
    past = {"years": years(2023), "inflation": 0.1, "policy_limit": rule}
    assert column(rate(claims, [OPEN], past, **ACCEPTED), "layer_loss") == approx(paid)


def test_a_surplus_shares_by_the_trended_sum_insured():
    claims = table(year=[2023, 2024], loss=[100, 100], sum_insured=[200, 400])
    programme = [{"type": "surplus", "retention": 100, "lines": 9}, OPEN]
    found = rate(claims, programme, {"years": years(2023), "inflation": 0.1}, **ACCEPTED)
    assert column(found, "layer_loss") == approx([50, 25])


def test_a_part_year_counts_for_its_months():
    days = np.arange("2021-01-03", "2024-06-30", 9, dtype="datetime64[D]").astype(str).tolist()
    claims = table(date=days, loss=[200] * len(days))
    found = rate(
        claims,
        past={"years": years(premium=[1e4] * 4, months=[None] * 3 + [6])},
        subject_premium=1e4,
    )
    assert layer(found)["experience_rate"] == approx(100 * len(days) / 35_000)
    assert not found.warnings
    whole = {"years": years(premium=[1e4] * 4)}
    assert "too low" in the_warning(rate(claims, past=whole, subject_premium=1e4))
    assert not rate(claims, past=whole | {"last_year": 2023}, subject_premium=1e4).warnings
    assert "its claims span" in refused(claims, past={"years": years(months=[12, 12, 12, 3])})


def test_leaving_out_the_latest_year_keeps_the_ages_of_the_others():
    found = rate(past={"development": [2, 1.5, 1.2], "first_year": 2022, "last_year": 2023})
    assert column(found, "development") == [1.2, 1.5]


def test_a_threshold_that_trend_lifts_above_the_retention():
    past = {"inflation": 0.1, "reporting_threshold": 80}
    warning = the_warning(rate(past=past))
    assert "up to 117 in 2021 and 2022, above the retention of layer" in warning
    assert "the other years alone is 49" in warning
    assert not rate(past=past | {"first_year": 2023}).warnings
    assert not rate(past=past | {"reporting_threshold": 68}).warnings
    halved = [{"type": "quota_share", "cession": 0.5}, LAYER | {"retention": 60, "limit": 50}]
    assert not rate(CLAIMS, halved, past).warnings


@pytest.mark.parametrize(("start", "words"), [(90, "which seems to be"), (140, "begin abruptly")])
def test_a_threshold_that_is_not_stated_is_seen_in_the_claims(start, words):
    sizes = start * np.linspace(1, 0.02, 60) ** -0.5
    claims = table(year=[2021, 2022, 2023, 2024] * 15, loss=sizes.tolist())
    assert words in the_warning(rate(claims, past={"inflation": 0.1}))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"past": {"inflation": None}}, "not trended"),
        ({"past": {"development": [1, 1.02, 1.1, 1.3]}}, "starts with the latest year"),
        ({"past": {"development": [0.6, 0.8, 0.9, 1]}}, "not shares reported"),
        ({"subject_premium": 1e6}, "check the units"),
        ({"subject_premium": 1, "past": {"years": years(premium=[1] * 4)}}, "times its premium"),
        ({"past": {"years": years(ldf=[1, 1, 1.1, 1.2])}}, "ldf is not read"),
        ({"claims": [each | {"limit": 500} for each in CLAIMS]}, "caps no trended claim"),
        ({"past": {"last_year": 2021}}, "no spread"),
        ({"programme": [LAYER | {"retention": 500}]}, "rated at nothing"),
        ({"programme": [LAYER | {"retention": 500}], **ACCEPTED}, "rated at nothing"),
        ({"programme": [LAYER | {"aggregate_deductible": 160}]}, "rated at nothing"),
        ({"programme": [LAYER | {"limit": 400}]}, "more than 200 of layer"),
        ({"programme": [LAYER | {"limit": "unlimited"}]}, "gives the rest free"),
    ],
)
def test_one_doubt_gives_one_warning(keys, words):
    assert words in the_warning(rate(**keys))


def test_cover_above_the_policy_limit_is_not_free_cover():
    assert not rate(programme=[LAYER | {"limit": 400}], past={"policy_limit": 250}).warnings


@pytest.mark.parametrize(
    ("past", "words"),
    [
        ({"years": years(2022)}, "2021 has 2 claims, but no premium"),
        ({"years": years(premium=[1000, None, 1000, 1000])}, "2022 has 1 claim, but no premium"),
        ({"years": years(premium=[1000, 0, 1000, 1000])}, "2022 has 1 claim, but no premium"),
        ({"years": years(premium=[1000, 1000, None, 1000])}, "2023 is a year of the listing"),
        ({"years": years(trend=[1.1, None, 1, 1]), "inflation": None}, "2022 has no trend"),
        ({"years": years(on_level=[None, 1, 1, 1])}, "2021 has no on_level"),
        ({"years": years(development=[None, 1, 1, 1])}, "2021 has no development"),
        ({"development": [1.2, 1.1, 1]}, "factors for 3 of the 4 years"),
        ({"development": {"layr": [1]}}, "did you mean layer"),
        ({"development": [0.3, 0.1, 0, 0]}, "is a factor"),
        ({"years": years(trend=[0.04] * 4), "inflation": None}, "trend is a factor"),
        ({"years": years(trend=[1] * 4)}, "keep one of the two"),
        ({"years": years(on_level=[1] * 4, rate_index=[1] * 4)}, "keep one"),
        ({"years": years(rate_change=[0] * 4)}, "no row for 2025"),
        ({"years": years(last=2025, rate_change=[5] * 5)}, "write one such as 5%"),
        ({"years": years() + years(2024)}, "2024 is given twice"),
        ({"index": table(year=[2022, 2023, 2024], index=[1, 2, 3])}, "no row for 2021"),
        ({"inception": 2024}, "not before the coming year"),
        ({"inception": "2024-07-01"}, "2024 has not ended"),
        ({"inception": "soon"}, "a year or a date"),
        ({"inception": 2570}, "over 100 years"),
        ({"inflation": 4}, "write 4%"),
        ({"first_year": 2030}, "no year is left"),
        ({"policy_limit": "fixed"}, "column sum_insured"),
        ({"policy_limit": "big"}, "fixed or trended"),
    ],
)
def test_bad_input_is_refused(past, words):
    assert words in refused(past=past)


def test_a_year_in_which_nothing_was_written_is_left_out():
    assert column(rate(past={"years": years(premium=[1000, 1000, 0, 1000])}), "year") == [
        2021,
        2022,
        2024,
    ]


@pytest.mark.parametrize("cape_cod", [False, True])
def test_the_sampling_error_is_of_the_right_size_when_years_differ(cape_cod):
    random, volume = np.random.default_rng(1), np.linspace(0.5, 1.5, 40)
    sizes = volume / np.geomspace(1, 3, 40)
    weights = sizes if cape_cod else volume
    weighing = Weighing(weights / weights.sum(), sizes)
    means = [weighing.mean(random.poisson(30 * sizes) / sizes) for _ in range(400)]
    assert_nominal([(each.value - 30) / each.error for each in means])


def test_weighted_years_measure_as_repeated_ones():
    weights = np.array([0.5, 0.25, 0.25])
    outcome = AsIfYears(np.array([4.0, 0.0, 9.0]), math.inf, Weighing(weights, weights))
    assert [outcome.quantile(level).value for level in (0.25, 0.75, 0.8)] == [0, 4, 9]
    assert outcome.distorted_mean(np.sqrt).value == approx(4 * 0.75**0.5 + 5 * 0.5)
    plain, mean = outcome.distorted_mean(lambda x: x), outcome.mean()
    assert (plain.value, plain.error) == approx((mean.value, mean.error))
