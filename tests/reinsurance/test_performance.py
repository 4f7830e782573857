import math

import numpy as np
import pytest

import cedent
from cedent.engine import runner
from cedent_plugins.methods import monte_carlo
from support import assert_within_errors, collective, losses, refusal, row, simulated

LOSSES = np.array([20, 40, 60, 160])
HISTORY = {
    "type": "loss_listing",
    "premium": 100,
    "data": [{"year": year, "loss": loss} for year, loss in enumerate(LOSSES.tolist())],
}
BOOK = collective(5, {"type": "exponential", "mean": 10}, premium=80)
QUOTA = {"type": "quota_share", "cession": 0.4, "commission": {"type": "flat", "rate": 0.3}}
SLIDING = {
    "type": "sliding_scale",
    "maximum": {"rate": 0.3, "loss_ratio": 0.5},
    "minimum": {"rate": 0.1, "loss_ratio": 0.8},
}
LAYER = {"type": "excess_of_loss", "retention": 15, "limit": 30, "premium": 14}
WORST_HALF = {"type": "expected_shortfall", "level": 0.5}


def spec(portfolio, programmes, parameters=None, **terms):
    analysis = {"type": "performance", "portfolio": "book", "programmes": list(programmes)}
    sections = {"portfolios": {"book": portfolio}, "programmes": programmes}
    analyses = {"review": analysis | {"method": simulated(), **terms}}
    return {"cedent": 1, "parameters": parameters or {}, **sections, "analyses": analyses}


def review(*arguments, **terms):
    return cedent.run(spec(*arguments, **terms))["review"]


def replayed(programmes, capital="tail_excess", **terms):
    model = {"type": capital, "measure": WORST_HALF, "credit_charge": 0.1}
    return review(HISTORY, programmes, method={"type": "replay"}, capital=model, **terms)


@pytest.mark.parametrize(("base", "expenses"), [("gross", 20), ("net", 12)])
def test_every_figure_by_hand(base, expenses):
    found = replayed(
        {"quota": [QUOTA]},
        expenses={"brokerage": 0.15, "operating": 0.05},
        expense_base=base,
        investment_return=0.05,
        available_capital=50,
        measures={"worst": WORST_HALF},
    )
    earned, capital = 63 - 42 + 12 - expenses, 66 - 42 + 2.8
    expected = {"net_premium": 60, "net_loss": 42, "net_deviation": 0.6 * LOSSES.std()}
    expected |= {"commission": 12, "expenses": expenses, "return": earned, "capital": capital}
    expected |= {"raroc": earned / capital, "car": 50 / capital, "worst": 66}
    cells = row(found, "performance", programme="quota")
    assert {key: cells[key] for key in expected} == pytest.approx(expected)
    assert row(found, "performance", programme=None)["raroc"] == pytest.approx(15 / 40)
    compared = row(found, "comparison")
    assert compared["cost_of_capital_saved"] == pytest.approx((15 - earned) / (40 - capital))


@pytest.mark.parametrize(("model", "capital"), [("whole_loss", 68.8), ("underwriting_loss", 16.8)])
def test_other_capital_models(model, capital):
    found = replayed({"quota": [QUOTA]}, model, expenses=0.2)
    assert row(found, "performance", programme="quota")["capital"] == pytest.approx(capital)


def test_reinstatement_premiums_come_off_the_net_premium():
    found = replayed({"layer": [LAYER | {"reinstatements": [1]}]})
    used = np.clip(LOSSES - 15, 0, 30).mean() / 30
    cells = row(found, "performance", programme="layer")
    assert cells["net_premium"] == pytest.approx(100 - 14 * (1 + used))


def test_a_last_quota_share_is_scaled_to_the_same_figures_and_errors():
    """An idle corridor stops the scaling, and six bases are more than are held at once."""
    quota = QUOTA | {"cession": "$cession", "commission": SLIDING}
    layer = LAYER | {"retention": "$retention"}
    idle = {"loss_corridor": {"above": 0.5, "up_to": 0.6, "share": 0}}
    found = review(
        BOOK,
        {"scaled": [layer, quota], "settled": [layer, quota | idle]},
        method=simulated(3000),
        sweep={"cession": [0, 0.3, 0.9], "retention": [10, 12, 14, 16, 18, 20]},
        measures={"wang": {"type": "wang_principle", "loading": 0.2}, "es": WORST_HALF},
    )
    table = found["performance"].set_index("programme")
    assert table.loc["scaled"].to_numpy() == pytest.approx(table.loc["settled"].to_numpy())


def test_a_streamed_run_gives_the_same_figures(monkeypatch):
    programmes = {"cover": [LAYER, QUOTA | {"commission": SLIDING}]}
    kept = review(BOOK, programmes)["performance"].raroc
    monkeypatch.setattr(runner, "_BYTES_BEFORE_STREAMING", 0)
    monkeypatch.delattr(monte_carlo.MonteCarlo, "_simulation")  # which keeps every year
    assert list(review(BOOK, programmes)["performance"].raroc) == pytest.approx(list(kept))


def test_simulation_agrees_with_fft():
    programmes = {"cover": [LAYER, QUOTA | {"commission": SLIDING}]}
    exact = row(review(BOOK, programmes, method={"type": "fft"}), "performance", programme="cover")
    cells = row(review(BOOK, programmes), "performance", programme="cover")
    for column in ("net_loss", "net_deviation", "commission", "return", "capital", "raroc"):
        assert_within_errors(cells, exact[column], column)


@pytest.mark.study
def test_the_error_of_raroc_is_its_spread_over_seeds():
    found = review(
        BOOK,
        {"cover": [LAYER, QUOTA | {"commission": SLIDING}]},
        method=simulated(4000, "$seed"),
        capital={"type": "tail_excess", "measure": {"type": "value_at_risk", "level": 0.95}},
        sweep={"seed": list(range(60))},
    )
    table = found["performance"].query("programme == 'cover'")
    assert table.raroc.std() == pytest.approx(table.raroc_error.mean(), rel=4 / math.sqrt(120))


def test_raroc_on_no_capital_is_undefined():
    found = review(BOOK, {"all": [QUOTA | {"cession": 1}]}, available_capital=10)
    cells = row(found, "performance", programme="all")
    assert (cells["capital"], cells["raroc"], cells["car"]) == (0, None, None)
    assert any("all raroc, car undefined: the capital is zero" in w for w in found.warnings)


def test_a_programme_that_costs_more_than_the_premium_is_pointed_out():
    assert "dear costs more than" in replayed({"dear": [LAYER | {"premium": 101}]}).warnings[0]


def test_what_a_lattice_cannot_give_is_blank():
    layers = [LAYER | {"retention": at, "limit": 10, "reinstatements": []} for at in (10, 20, 30)]
    programme = [{"type": "tower", "layers": layers}, QUOTA | {"commission": None}]
    found = review(BOOK, {"cover": programme}, method={"type": "fft"})
    cells = row(found, "performance", programme="cover")
    assert cells["raroc"] is None
    assert cells["net_premium"] == pytest.approx(80 * 0.6 - 3 * 14)
    assert any("capital, raroc undefined" in warning for warning in found.warnings)
    risk = losses(BOOK, programme, {"type": "fft"})
    assert row(risk, "treaties", treaty="quota_share")["attachment_probability"] is None


def test_infinite_means_give_no_nan():
    book = collective(2, {"type": "pareto", "shape": 0.8, "scale": 1}, premium=80)
    top = LAYER | {"limit": "unlimited"}
    priced = top | {"premium": {"type": "expected_value_principle", "loading": 0.1}}
    programmes = {"top": [top], "priced": [priced | {"commission": QUOTA["commission"]}]}
    found = review(book, programmes, expense_base="net", expenses=0.1)
    gross, capped, unpriced = found.rows["performance"]
    assert (gross["return"], gross["capital"], gross["raroc"]) == (-math.inf, None, None)
    assert math.isfinite(capped["raroc"])
    assert unpriced["raroc"] is None
    assert any("infinite premium" in warning for warning in found.warnings)


def test_the_treaties_of_a_combined_books_parts_are_paid_for():
    whole = spec({"type": "combined", "parts": [{"portfolio": "a", "programme": "own"}, "b"]}, {})
    whole["portfolios"] |= {"a": BOOK, "b": BOOK}
    whole["programmes"] = {"own": [LAYER]}
    assert cedent.run(whole)["review"].rows["performance"][1]["net_premium"] == 160 - 14
    whole["programmes"] = {"own": [LAYER | {"premium": None}]}
    assert "needs the premium of a/excess_of_loss" in refusal(whole)


def test_charts():
    tower = {"type": "tower", "layers": [LAYER, LAYER | {"retention": 45, "share": 0.5}]}
    programmes = {"cover": [QUOTA | {"cession": "$cession"}, tower]}
    charts = review(BOOK, programmes, sweep={"cession": [0.2, 0.4]}).charts
    assert [series.label for series in charts["RAROC_by_cession"].series] == ["gross", "cover"]
    *_, top = charts["structure_cover"].series
    assert (top.low, top.y, top.names) == ([45], [75], ["tower_2: 30 xs 45, 50% placed"])


def test_a_programme_is_drawn_with_amounts_for_heights_and_shares_for_widths():
    beside = [LAYER | {"retention": 45, "share": share} for share in (0.5, 0.25)]
    tower = {"type": "tower", "layers": [*beside, LAYER | {"retention": 75, "limit": "unlimited"}]}
    chart = review(BOOK, {"cover": [tower, QUOTA | {"cession": 0.3}]}).charts["structure_cover"]
    assert [(*each.low, *each.y, *each.across) for each in chart.series[1:]] == [
        (45, 75, 0, 0.5),
        (45, 75, 0.5, 0.75),
        (75, math.inf, 0, 1),
        (0, math.inf, 0, 0.3),
    ]


@pytest.mark.parametrize(
    ("portfolio", "treaty", "terms", "words"),
    [
        (BOOK | {"premium": None}, LAYER, {}, "performance needs a premium"),
        (BOOK, LAYER | {"premium": None}, {}, "needs the premium of excess_of_loss"),
        (BOOK, LAYER, {"expenses": {"a": 0.6, "b": 0.6}}, "add up to 120%"),
        (BOOK, LAYER, {"expenses": 25}, "write 25%"),
        (BOOK, LAYER, {"measures": {"capital": WORST_HALF}}, "a column of the results"),
        (
            HISTORY | {"data": [{"year": 1, "loss": 5, "sum_insured": 9}]},
            {"type": "facultative", "above": 5},
            {},
            "cannot be split by risk",
        ),
    ],
)
def test_refusals(portfolio, treaty, terms, words):
    assert words in refusal(spec(portfolio, {"cover": [treaty]}, **terms))
