"""Claims expenses, reinstatements as to time, the index clause and discounting."""

import math

import numpy as np
import pytest
from pytest import approx

from clauses.slips import BOOK, FFT, MEAN, analysis, first, layer, listing, run, treaties, years
from support import assert_within_errors, collective, losses, row, simulated

PRO_RATA = {"claims_expenses": "pro_rata"}
BY_DAYS = {"premium": 100, "reinstatements": [1], "pro_rata_as_to_time": "days"}
BY_MONTHS = BY_DAYS | {"pro_rata_as_to_time": "months"}


def with_expenses(*claims, **columns):
    rows = ({"year": 2020, "loss": loss, "alae": alae, **columns} for loss, alae in claims)
    return listing(*rows, claims_expenses="alae")


def test_expenses_follow_the_loss_that_annual_terms_pay_and_use_up_none_of_them():
    book = with_expenses((14, 7), (20, 2), (30, 30), (0, 5))
    terms = {"aggregate_deductible": 1, "reinstatements": [1], "premium": 4, "share": 0.5}
    found = first(book, [layer(10, 10, **terms, **PRO_RATA)])
    expenses = 3 * 7 / 14 + 10 * 2 / 20 + 7 * 30 / 30
    assert found["claims_expenses"] == approx(expenses / 2)
    assert found["expected_loss"] == approx((20 + expenses) / 2)
    assert found["reinstatement_premium"] == approx(2)
    assert found["exhaustion_probability"] == 1


def test_expenses_do_not_make_a_layer_look_exhausted():
    cover = layer(10, 10, reinstatements=[], **PRO_RATA)
    found = first(with_expenses((18, 18)), [cover])
    assert (found["expected_loss"], found["exhaustion_probability"]) == approx((16, 0))


def test_the_gross_holds_expenses_and_later_treaties_see_what_is_left_of_them():
    share = {"type": "quota_share", "cession": 0.5}
    programme = [share, layer(10, 10, **PRO_RATA), layer(12, 100, claims_expenses="included")]
    year = years(with_expenses((60, 20)), programme).iloc[0]
    assert year["gross"] == 80
    assert year["cover.excess_of_loss"] == approx(10 * 4 / 3)
    assert year["cover.net"] == approx(12)


def test_an_event_has_the_expenses_of_all_its_claims():
    book = with_expenses((30, 2), (10, 8), event="storm")
    cover = layer(20, 100, **PRO_RATA) | {"type": "catastrophe_excess_of_loss"}
    assert first(book, [cover])["claims_expenses"] == approx(5)


def test_an_hours_clause_picks_its_windows_on_the_losses_alone():
    claims = ("01", 10, 50), ("03", 10, 0), ("05", 15, 0)
    rows = ({"date": f"2020-06-{day}", "loss": x, "alae": alae} for day, x, alae in claims)
    cover = layer(18, 100, hours_clause=72, **PRO_RATA) | {"type": "catastrophe_excess_of_loss"}
    assert first(listing(*rows, claims_expenses="alae"), [cover])["expected_loss"] == approx(7)


def test_swing_rate_and_commission_count_the_expenses():
    swing, profit = {"swing": 2, "maximum": 100}, {"type": "profit", "share": 0.1}
    cover = layer(10, 10, premium=swing, commission=profit, **PRO_RATA)
    found = first(with_expenses((15, 3)), [cover])
    assert (found["premium"], found["commission"]) == approx((12, 0.6))


@pytest.mark.parametrize("method", [FFT, simulated(), simulated() | {"variance_reduction": True}])
@pytest.mark.parametrize("treatment", ["pro_rata", "included"])
def test_a_ratio_of_expenses_on_modelled_losses(method, treatment):
    books = {"bare": BOOK, "book": {"type": "with_claims_expenses", "portfolio": "bare"}}
    books["book"]["ratio"] = "20%"
    cover = [layer(15, 10, claims_expenses=treatment)]
    found = run(books, {"cover": cover}, analysis("losses", method, measures=MEAN))
    mean = 10 if treatment == "pro_rata" else 12
    paid = 3 * 12 * (math.exp(-15 / mean) - math.exp(-25 / mean))
    assert_within_errors(found.rows["treaties"][0], paid, "expected_loss")
    assert_within_errors(row(found, "measures", view="net"), 36 - paid)
    assert not found.warnings


def test_a_ratio_is_the_same_as_a_column_of_that_ratio():
    claims = [(14, 3.5), (20, 5), (30, 7.5)]
    terms = {"aggregate_deductible": 1, "reinstatements": [0.5], "premium": 20}
    cover = [layer(10, 10, loss_corridor={"above": 0.5, "up_to": 0.7}, **terms, **PRO_RATA)]
    books = {"bare": with_expenses(*claims) | {"claims_expenses": None}}
    books["book"] = {"type": "with_claims_expenses", "portfolio": "bare", "ratio": 0.25}
    asked = analysis("losses", {"type": "replay"}, measures=MEAN)
    by_ratio = run(books, {"cover": cover}, asked).rows["treaties"][0]
    assert by_ratio == approx(first(with_expenses(*claims), cover))
    assert by_ratio["expected_loss"] == approx(16 * 1.25)


@pytest.mark.parametrize(
    ("date", "starts", "days", "months"),
    [
        ("2021-01-01", 1, 1, 1),
        ("2020-12-31", 1, 1 / 366, 1 / 12),
        ("2021-06-15", 1, 200 / 365, 7 / 12),
        ("2024-02-29", "july", 123 / 366, 5 / 12),
        ("1965-07-01", "july", 1, 1),
    ],
)
def test_the_time_left_counts_the_day_or_the_month_of_the_loss(date, starts, days, months):
    book = listing({"date": date, "loss": 20}, year_starts=starts)
    assert first(book, [layer(10, 10, **BY_DAYS)])["reinstatement_premium"] == approx(100 * days)
    found = first(book, [layer(10, 10, **BY_MONTHS)])
    assert found["reinstatement_premium"] == approx(100 * months)


def test_a_claim_of_an_event_that_runs_past_the_year_has_no_time_left():
    rows = ({"date": day, "loss": 15, "event": "x"} for day in ("2020-12-31", "2021-01-01"))
    found = years(listing(*rows), [layer(10, 10, **BY_DAYS)])
    assert found["cover.excess_of_loss.reinstatement_premium"].sum() == approx(50 / 366)


@pytest.mark.parametrize(
    ("columns", "left"),
    [({"day": 1}, 365), ({"day": 183}, 183), ({"day": 366}, 1), ({"day": 1, "month": 12}, 31)],
)
def test_a_year_loss_table_dates_its_losses(columns, left):
    data = [{"year": 1, "event": 1, "loss": 20, **columns}]
    book = {"type": "year_loss_table", "years": 1, "data": data}
    cover = layer(10, 10, **BY_DAYS) | {"type": "catastrophe_excess_of_loss"}
    assert first(book, [cover])["reinstatement_premium"] == approx(100 * left / 365)


def test_undated_losses_fall_at_random_in_a_simulation():
    """Each claim exhausts the limit, so only the first of a Poisson process is paid for."""
    book = collective(2, {"type": "fixed", "value": 20})
    cover = layer(10, 10, undated_losses="evenly", **BY_DAYS)
    found = years(book, [cover], simulated())["cover.excess_of_loss.reinstatement_premium"]
    assert found.mean() == approx(100 * (1 - (1 - math.exp(-2)) / 2), abs=4 * found.sem())
    assert (found > 50).mean() == approx(1 - math.exp(-1), abs=0.014)


def test_undated_losses_take_their_mean_dates_in_a_replay():
    book = listing(*[{"year": 2020, "loss": 20}] * 2)
    evenly = {"undated_losses": "evenly"}
    found = losses(book, [layer(10, 10, **BY_DAYS, **evenly)], {"type": "replay"}, MEAN)
    assert found.rows["treaties"][0]["reinstatement_premium"] == approx(200 / 3)
    assert any("taken to fall evenly" in note for note in found.notes)
    left = np.mean([1 - (1 - month / 12) ** 2 for month in range(1, 13)])
    found = first(book, [layer(10, 10, **BY_MONTHS, **evenly)])
    assert found["reinstatement_premium"] == approx(100 * left)


def test_a_principle_and_a_commission_rest_on_the_premium_as_to_time():
    book = listing({"date": "2021-07-01", "loss": 20})
    terms = BY_MONTHS | {"commission": {"type": "flat", "rate": 0.1}}
    terms["premium"] = {"type": "expected_value_principle", "loading": 0.5}
    found = first(book, [layer(10, 10, **terms)])
    figures = "pure_premium", "premium", "reinstatement_premium", "commission"
    assert [found[each] for each in figures] == approx([10 / 1.5, 10, 5, 1.5])


PATTERN = {"payment_pattern": ["20%", "30%", "50%"]}
INDEX = [100, 105, 110, 150]


@pytest.mark.parametrize(
    ("clause", "deflators"),
    [
        ({"index": INDEX}, [1.05, 1.1, 1.5]),
        ({"index": INDEX, "franchise": "10%"}, [1, 1, 1.5]),
        ({"index": INDEX, "severe_inflation": "25%"}, [1, 1, 1.2]),
        ({"inflation": "4%"}, 1.04 ** np.array([0.5, 1.5, 2.5])),
    ],
)
def test_an_index_clause_moves_the_retention_and_the_limits(clause, deflators):
    factor = 1 / np.sum(np.array([0.2, 0.3, 0.5]) / deflators)
    book = listing(*({"year": 2020 + i, "loss": x} for i, x in enumerate([101, 150, 900])))
    cover = layer(100, 100, index_clause=clause, reinstatements=[1], premium=10, **PATTERN)
    found = years(book, [cover])
    paid = np.array([0, 150 - 100 * factor, 100 * factor])
    assert found["cover.excess_of_loss"].tolist() == approx(paid)
    assert found["cover.excess_of_loss.reinstatement_premium"].tolist() == approx(
        paid / factor / 10
    )


def test_exact_methods_treat_an_index_clause_and_broker_figures_follow_it():
    indexed = {"index_clause": {"index": [100, 150]}, "payment_pattern": [1]}
    figures = [
        losses(BOOK, [cover], FFT | {"tolerance": 0.001}, MEAN, return_periods=[10]).rows[
            "treaties"
        ][0]
        for cover in (
            layer(10, 10, aggregate_deductible=2, reinstatements=[1], **indexed),
            layer(15, 15, aggregate_deductible=3, reinstatements=[1]),
        )
    ]
    for name in ("expected_loss", "pure_premium", "exhaustion_return_period"):
        assert figures[0][name] == approx(figures[1][name], rel=1e-3)


def test_recoveries_are_discounted_from_when_the_payments_pass_the_retention():
    book, rate = listing({"year": 2020, "loss": 300}), {"discount_rate": "5%", **PATTERN}
    principle = {"type": "expected_value_principle", "loading": 0.1}
    found = first(book, [layer(100, 150, premium=principle, **rate)])
    worth = 50 / 1.05**1.5 + 100 / 1.05**2.5
    assert (found["expected_loss"], found["discounted_loss"]) == approx((150, worth))
    assert (found["pure_premium"], found["premium"]) == approx((worth, 1.1 * worth))


def test_discounting_follows_the_index_the_annual_terms_and_the_expenses():
    terms = {"index_clause": {"index": INDEX}, "aggregate_deductible": 20, **PATTERN, **PRO_RATA}
    found = first(with_expenses((600, 60)), [layer(100, 300, discount_rate=0.05, **terms)])
    payments = np.array([120, 180, 300])
    factors = np.cumsum(payments) / np.cumsum(payments / np.array([1.05, 1.1, 1.5]))
    covered = np.clip(np.cumsum(payments) - 100 * factors, 0, 300 * factors)
    owed = 1.1 * np.maximum(covered - 20 * factors, 0)
    assert found["expected_loss"] == approx(owed[-1])
    worth = np.diff(owed, prepend=0) @ 1.05 ** -np.array([0.5, 1.5, 2.5])
    assert found["discounted_loss"] == approx(worth)


def test_each_layer_of_a_tower_keeps_its_own_readings():
    book = listing({"date": "2021-07-01", "loss": 25, "alae": 5}, claims_expenses="alae")
    terms = BY_MONTHS | PRO_RATA
    tower = {"type": "tower", "layers": [layer(10, 10, **terms), layer(20, 10, **terms)]}
    stop = {"type": "stop_loss", "retention": 11, "limit": 5}
    *layers, last = treaties(book, [tower, stop])
    assert [each["reinstatement_premium"] for each in layers] == approx([50, 25])
    assert [each["claims_expenses"] for each in layers] == approx([2, 1])
    assert last["expected_loss"] == approx(1)


def test_a_ratio_of_expenses_adds_no_doubt_and_hides_none():
    def doubts(retention, name):
        books = {"bare": listing(*({"year": 2000 + i % 9, "loss": 100 + i} for i in range(90)))}
        books["book"] = {"type": "with_claims_expenses", "portfolio": "bare", "ratio": 0.5}
        treatment = {"bare": "included", "book": "pro_rata"}[name]
        cover = {"cover": [layer(retention, 100, claims_expenses=treatment)]}
        asked = analysis("losses", {"type": "replay"}, measures=MEAN, portfolio=name)
        return run(books, cover, asked).warnings

    assert doubts(120, "book") == []
    assert doubts(70, "book") == doubts(70, "bare") != []


def test_parts_keep_their_own_ratios_and_a_blank_expense_is_nil():
    books = {"bare": listing({"year": 2020, "loss": 20}), "two": with_expenses((20, 2), (20, None))}
    books["one"] = {"type": "with_claims_expenses", "portfolio": "bare", "ratio": 0.5}
    books["book"] = {"type": "combined", "parts": ["one", "two"]}
    asked = analysis("losses", simulated(100), measures=MEAN)
    found = run(books, {"cover": [layer(10, 10, **PRO_RATA)]}, asked)
    assert found.rows["treaties"][0]["claims_expenses"] == approx(5 + 1)
    assert any("blanks taken as nil: 1" in note for note in found.notes)
