"""Clauses that cannot be what was meant, and subclasses that already use a clause's name."""

import pytest
from pytest import approx

from cedent.testing import check
from cedent_plugins.commissions.profit import Profit
from cedent_plugins.portfolios.loss_listing import LossListing
from cedent_plugins.treaties.excess_of_loss import ExcessOfLoss
from clauses.slips import BOOK, FFT, analysis, first, layer, listing, refused, spec_of, yearly
from support import refusal, simulated

SHARE = {"type": "quota_share", "cession": 0.5}
PRINCIPLE = {"type": "expected_value_principle", "loading": 0.1}
SWING = {"swing": 1.2, "maximum": 5}
TIMED = {"premium": 1, "reinstatements": [1], "pro_rata_as_to_time": "days"}
PAID = {"payment_pattern": [0.5, 0.5]}
CARRIED = {"type": "profit", "share": 0.2, "carry_forward": 3}
WITH_EXPENSES = listing({"year": 2020, "loss": 9, "alae": 1}, claims_expenses="alae")


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"premium": SWING | {"minimum": 6}}, "minimum of 6 is above the maximum of 5"),
        ({"premium": SWING | {"minimum": {"rate": 0.1}}}, "minimum of 10% (6) is above the max"),
        ({"premium": SWING | {"margin": 6}}, "margin of 6 is above"),
        ({"premium": SWING | {"minimum": "3%"}}, "write {rate: 3%}"),
        ({"premium": SWING | {"swing": 130}}, "write 130%"),
        ({"premium": SWING | {"swing": "100/0"}}, "such as 100/75"),
        ({"premium": {"swing": 1.2}}, "maximum"),
        ({"premium": SWING, "reinstatements": [1]}, "make them free"),
        ({"premium": SWING, "loss_corridor": {"above": 0.5, "up_to": 0.6}}, "and a swing rate"),
        ({"premium": SWING | {"maximum": {"rate_on_line": 0.1}}, "limit": "unlimited"}, "a limit"),
        (TIMED, "write undated_losses: evenly"),
        (TIMED | {"reinstatements": [0]}, "no reinstatement is paid for"),
        ({"undated_losses": "evenly"}, "only pro_rata_as_to_time"),
        ({"claims_expenses": "pro_rata"}, "with_claims_expenses"),
        (PAID, "changes nothing without"),
        ({"discount_rate": 0.03}, "add payment_pattern"),
        ({"discount_rate": 3, **PAID}, "write 3%"),
        ({"index_clause": {"inflation": 0.03}}, "add payment_pattern"),
        ({"payment_pattern": [0.5, 0.4], "discount_rate": 0.03}, "add up to 100%, got 90%"),
        ({"payment_pattern": [0.5, 1], "discount_rate": 0.03}, "not the total so far"),
        ({"index_clause": {"index": [100, 104]}, **PAID}, "needs 3 values"),
        ({"index_clause": {"index": [100, 1.04, 1.08]}, **PAID}, "falls below"),
        ({"index_clause": {"franchise": 0.1}, **PAID}, "give inflation; or index"),
        ({"index_clause": {"inflation": 0.03, "franchise": 10}, **PAID}, "write 10%"),
        (
            {"index_clause": {"inflation": 0, "franchise": 0.1, "severe_inflation": 0.2}, **PAID},
            "got franchise, severe_inflation",
        ),
        ({"premium": PRINCIPLE, "commission": CARRIED}, "known before the losses"),
        ({"premium": 1, "commission": CARRIED | {"carry_forward": True}}, "whole number of years"),
        ({"premium": 1, "commission": CARRIED | {"carry_forward": 1.5}}, "whole number of years"),
        (
            {"premium": 1, "commission": {"type": "profit", "share": 0.2, "brought_forward": 0.1}},
            "without carry_forward",
        ),
        ({"premium": SWING, "commission": CARRIED | {"brought_forward": 0.1}}, "give it a minimum"),
        ({"common_account": True}, "give premium as an amount or a rate"),
        ({"common_account": True, "premium": 1}, "no quota share follows"),
    ],
)
def test_a_layers_terms_are_refused(terms, words):
    assert words in refused(BOOK, [layer(10, 10) | terms], simulated(100))


@pytest.mark.parametrize(
    ("book", "premium", "later", "words"),
    [
        (BOOK, 70, SHARE, "leaves quota_share no premium"),
        (BOOK, 1, SHARE | {"premium": 5}, "a premium of its own"),
        (BOOK | {"premium": None}, 1, SHARE, "has none; give it one"),
        (
            listing({"year": 2020, "loss": 1, "sum_insured": 9}, premium=9),
            1,
            {"type": "surplus", "retention": 1, "lines": 2},
            "takes no one share",
        ),
    ],
)
def test_a_common_account_needs_a_plain_share_of_a_premium(book, premium, later, words):
    programme = [layer(10, 10, common_account=True, premium=premium), later]
    assert words in refused(book, programme, simulated(100))


def test_a_treaty_year_that_is_not_that_of_the_dates_tells_no_time():
    book = listing({"year": 2020, "date": "2021-03-01", "loss": 20})
    assert "undated_losses: evenly" in refused(book, [layer(10, 10, **TIMED)])


def test_a_layer_must_say_how_it_treats_expenses():
    assert "does not say how it treats them" in refused(WITH_EXPENSES, [layer(1, 1)])
    for name in ("loss", "10%"):
        assert "a column of its own" in refused(WITH_EXPENSES | {"claims_expenses": name}, [])
    assert "fees" in refused(WITH_EXPENSES | {"claims_expenses": "fees"}, [])
    blank = listing({"year": 2020, "loss": 9, "alae": None}, claims_expenses="alae")
    assert "blank in every row" in refused(blank, [])


def test_expenses_are_not_added_twice():
    again = {"type": "with_claims_expenses", "portfolio": "bare", "ratio": 0.1}
    books = {"bare": WITH_EXPENSES, "book": again}
    spec = spec_of(books, {"cover": []}, analysis("losses", simulated(100)))
    assert "has claims expenses already" in refusal(spec)


def test_a_towers_clauses_may_not_make_its_layers_overlap():
    def tower(**terms):
        return [{"type": "tower", "layers": [layer(10, 10, **terms), layer(20, 10)]}]

    indexed = tower(index_clause={"inflation": 0.04}, **PAID)
    assert "the same index_clause" in refused(BOOK, indexed, FFT)
    assert "the same claims_expenses" in refused(WITH_EXPENSES, tower(claims_expenses="pro_rata"))


@pytest.mark.parametrize(
    ("terms", "name"),
    [
        (TIMED | {"undated_losses": "evenly"}, "pro_rata_as_to_time"),
        ({"discount_rate": 0.03, "premium": 1, **PAID}, "discount_rate"),
    ],
)
def test_exact_methods_and_plain_claims_refuse_a_clause_by_name(terms, name):
    message = refused(BOOK, [layer(10, 10, **terms)], FFT)
    assert "fft cannot treat excess_of_loss" in message
    assert name in message
    assert name in refusal(ruin([layer(10, 10, **terms)], claims=BOOK["severity"]))


def ruin(programme, **terms):
    terms |= {"type": "ruin", "premium": 60, "capitals": [1], "horizons": [2]}
    return spec_of({"book": BOOK}, {"cover": programme}, terms | {"programmes": ["cover"]})


@pytest.mark.parametrize("source", [{"claims": BOOK["severity"]}, {"portfolio": "book"}])
def test_ruin_refuses_a_deficit_and_a_backward_swing(source):
    assert "remove carry_forward" in refusal(ruin([SHARE | {"commission": CARRIED}], **source))
    backward = layer(10, 10, premium=SWING | {"minimum": 6})
    assert "above the maximum" in refusal(ruin([backward], **source))


class OlderLayer(ExcessOfLoss):
    """It had these names before its base class did."""

    claims_expenses: float = 0.1
    payment_pattern: str = "slow"
    common_account: bool = True

    def discount_rate(self):
        return 0.5

    @property
    def index_clause(self):
        return 2

    def cede(self, losses):
        return super().cede(losses) * self.discount_rate() / self.index_clause


class OlderProfit(Profit):
    brought_forward: float = 1e6

    def carry_forward(self):
        return True


class OlderListing(LossListing):
    claims_expenses: float = 0.1


def test_a_subclass_keeps_its_own_use_of_a_clauses_name():
    commission = {"type": "older_profit", "share": 0.5}
    cover = layer(10, 10, premium=5, commission=commission) | {"type": "older_layer"}
    book = yearly(18) | {"type": "older_listing"}
    found = first(book, [cover], plugins=[OlderLayer, OlderProfit, OlderListing])
    assert (found["expected_loss"], found["commission"]) == approx((2, 1.5))


def test_a_layer_with_clauses_passes_the_kit():
    terms = {"index_clause": {"inflation": 0.04}, "claims_expenses": "pro_rata", **PAID, **TIMED}
    check(ExcessOfLoss(retention=10, limit=10, **terms))
