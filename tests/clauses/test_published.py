"""Worked examples, most from Exam 8 of the Casualty Actuarial Society."""

import numpy as np
import pytest
from pytest import approx

from clauses.slips import FFT, analysis, first, layer, listing, run, yearly
from support import collective, simulated

SCALE = {
    "type": "sliding_scale",
    "maximum": {"rate": "35%", "loss_ratio": "50%"},
    "between": [{"rate": "27.5%", "loss_ratio": "65%"}],
    "minimum": {"rate": "12.5%", "loss_ratio": "80%"},
    "carry_forward": "unlimited",
}


def test_swing_rate_of_exam_2017_question_19():
    swing = {"swing": 1.3, "minimum": "100k", "maximum": "325k"}
    book = yearly(12_017, 0, 204_895, 500_000, 154_158)
    found = first(book, [layer(0, "1m", premium=swing)])
    assert found["premium"] == approx(198_354, abs=0.5)
    assert found["expected_loss"] / found["premium"] == approx(0.8783, abs=5e-5)


def test_swing_rate_of_bear_and_nemlick_1990_treaty_four():
    def book(shape, expected):
        a_claim = 40 * (5 ** (1 - shape) - 1) / (1 - shape)
        size = {"type": "pareto", "scale": 40, "shape": shape}
        return collective(expected / a_claim, size, premium=6000)

    books = {"one": book(0.9, 360), "two": book(0.95, 90)}
    books["book"] = {"type": "combined", "parts": ["one", "two"]}
    swing = {"swing": "100/75", "minimum": {"rate": "3%"}, "maximum": {"rate": "10%"}}
    asked = analysis("losses", FFT, measures={"mean": {"type": "mean"}})
    found = run(books, {"cover": [layer(40, 160, premium=swing)]}, asked).rows["treaties"][0]
    assert found["expected_loss"] == approx(450, rel=1e-4)
    assert found["premium"] / 12_000 == approx(0.0520, abs=5e-5)


@pytest.mark.parametrize(
    ("unit", "premium"),
    [
        (None, 7.2e6),
        ("months", 2.07e6),
        ("days", 3.6e6 * (0.3 * 214 + 0.7 * 122 + 61) / 365),
    ],
)
def test_reinstatements_of_exam_2013_question_21(unit, premium):
    claims = {"2013-06-01": "65m", "2013-09-01": "85m", "2013-11-01": "115m"}
    book = listing(*({"date": date, "loss": loss} for date, loss in claims.items()))
    cover = layer("50m", "50m", premium="3m", reinstatements=[1.2, 1.2], pro_rata_as_to_time=unit)
    assert first(book, [cover])["reinstatement_premium"] == approx(premium)


def test_claims_expenses_of_exam_2016_question_19():
    claims = ("7.5m", "1.5m"), ("10m", "0.5m")
    rows = ({"year": 2016, "loss": loss, "alae": alae} for loss, alae in claims)
    book = listing(*rows, claims_expenses="alae")
    found = first(book, [layer("5m", "5m", claims_expenses="pro_rata")])
    assert found["claims_expenses"] == approx(0.75e6)
    assert found["expected_loss"] - found["claims_expenses"] == approx(7.5e6)


@pytest.mark.parametrize(("treatment", "paid"), [("pro_rata", 533_333), ("included", 500_000)])
def test_claims_expenses_of_the_actuarial_notes_wiki(treatment, paid):
    book = listing({"year": 2020, "loss": "900k", "alae": "300k"}, claims_expenses="alae")
    found = first(book, [layer("500k", "500k", claims_expenses=treatment)])
    assert found["expected_loss"] == approx(paid, abs=0.5)


RATIOS = np.repeat([43, 57, 68, 85], [3, 5, 9, 3]).tolist()


def test_carry_forward_of_exam_2019_question_17():
    def commission(**terms):
        share = {"type": "quota_share", "cession": 1, "commission": SCALE | terms}
        count, size = {"type": "fixed", "value": 1}, {"type": "empirical", "values": RATIOS}
        book = {"type": "collective", "frequency": count, "severity": size, "premium": 100}
        return first(book, [share], FFT)["commission"]

    assert commission() == approx(26.025)
    assert 0.85 * commission() + 0.15 * commission(brought_forward="5%") == approx(25.594, abs=5e-4)


def test_a_company_gives_both_years_of_exam_2019_question_17():
    share = {"type": "quota_share", "cession": 1, "commission": SCALE}
    risks = {"own": {"type": "underwriting", "portfolio": "book", "programme": "cover"}}
    firm = {"type": "company", "own_funds": 50, "horizon": 2, "risks": risks}
    books, method = {"book": yearly(*RATIOS, premium=100)}, simulated(100_000)
    years = run(books, {"cover": [share]}, firm | {"method": method}, keep_years=True).years
    for year, commission in ((1, 26.025), (2, 25.594)):
        profit = years.query(f"horizon == {year}")["profit"]
        assert profit.mean() == approx(commission, abs=4 * profit.sem())
