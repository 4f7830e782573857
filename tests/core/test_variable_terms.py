"""Capital that counts each year's reinstatement premiums and commissions."""

import numpy as np
import pytest
from scipy import integrate, stats

import cedent
from cedent.engine import runner
from cedent.kinds.capital_model import CapitalModel
from core.accounts import BOOK, FFT, LAYER, SHARE, SLIDING, VAR, covered, review, review_spec
from support import assert_nominal, assert_within_errors, collective, row, simulated

GAMMA = stats.gamma(1 / 0.18**2, scale=65 * 0.18**2)
MOTOR = {
    "type": "collective",
    "premium": 100,
    "frequency": {"type": "fixed", "value": 1},
    "severity": {"type": "gamma", "mean": 65, "coefficient_of_variation": 0.18},
}
CATASTROPHES = collective(0.5, {"type": "fixed", "value": 110}, premium=100)
PRICED = {"type": "expected_value_principle", "loading": 0.2}
PAID = {"type": "excess_of_loss", "retention": 10, "limit": 100, "reinstatements": [1] * 5}
PAID["premium"] = PRICED
COUNTS = np.arange(40)
CHANCES = stats.poisson(0.5).pmf(COUNTS)


def sliding_capital():
    def outgo(loss):
        return loss / 2 - 50 * np.interp(loss / 100, [0.55, 0.8], [0.4, 0.15])

    mean = integrate.quad(lambda x: outgo(x) * GAMMA.pdf(x), 0, 300, points=[55, 80])[0]
    return outgo(GAMMA.ppf(0.995)) - mean


def paid_capital():
    """Three losses is the 99.5% year."""
    recovered, reinstated = 100 * np.minimum(COUNTS, 6), np.minimum(COUNTS, 5)
    premium = 1.2 * (CHANCES @ recovered) / (1 + CHANCES @ reinstated)
    outgo = 110 * COUNTS - recovered + premium * reinstated
    return outgo[3] - CHANCES @ outgo


METHODS = [FFT, {"type": "panjer"}, simulated(50_000), simulated() | {"variance_reduction": True}]


@pytest.mark.parametrize("method", METHODS)
def test_the_default_capital_counts_a_sliding_commission(method):
    found = review(MOTOR, [SHARE], method)
    assert_within_errors(covered(found), sliding_capital(), "capital")
    assert not found.warnings
    assert "as they fall in each year" in found.notes[-1]


@pytest.mark.parametrize("method", METHODS[:3])
def test_the_default_capital_counts_paid_reinstatements(method):
    assert_within_errors(covered(review(CATASTROPHES, [PAID], method)), paid_capital(), "capital")


@pytest.mark.study
def test_the_error_allows_for_a_premium_that_is_itself_simulated():
    rows = (covered(review(CATASTROPHES, [PAID], simulated(10_000, seed))) for seed in range(150))
    assert_nominal([(r["capital"] - paid_capital()) / r["capital_error"] for r in rows])


def test_a_written_model_keeps_its_figure_and_warns_of_the_other():
    alone = (GAMMA.ppf(0.995) - 65) / 2
    written, expected, yearly = (
        review(MOTOR, [SHARE], FFT, capital=VAR | terms)
        for terms in ({}, {"variable_terms": "expected"}, {"variable_terms": "yearly"})
    )
    assert_within_errors(covered(written), alone, "capital")
    assert_within_errors(covered(yearly), sliding_capital(), "capital")
    assert covered(expected) == covered(written)
    (warning,) = written.warnings
    assert "variable_terms: yearly" in warning and f"{sliding_capital():.2f}"[:4] in warning
    assert not expected.warnings + yearly.warnings


def test_terms_that_hardly_vary_draw_no_warning():
    gentle = SLIDING | {"minimum": {"rate": 0.399, "loss_ratio": 0.8}}
    for commission in (gentle, {"type": "flat", "rate": 0.3}):
        assert not review(MOTOR, [SHARE | {"commission": commission}], FFT, capital=VAR).warnings


def test_a_sweep_warns_once():
    spec = review_spec(MOTOR, [SHARE | {"cession": "$part"}], FFT, capital=VAR)
    spec["analyses"]["review"]["sweep"] = {"part": [0.1, 0.2, 0.3, 0.4, 0.5, 0.6]}
    assert len(cedent.run(spec)["review"].warnings) == 1


@pytest.mark.study
def test_minimum_capital_counts_them_by_default():
    """Over one year it is the value at risk of the outgo, less the income."""
    model = {"type": "minimum_capital", "horizon": 1, "target": 0.005}
    for method in (FFT, simulated()):
        found = review(MOTOR, [SHARE], method, capital=model, expenses=0.28)
        assert_within_errors(covered(found), GAMMA.ppf(0.995) / 2 - 50 - 7.5 + 28, "capital")


def test_an_outside_model_gets_both_outcomes():
    class Gap(CapitalModel):
        def required(self, position, context):
            both = position.net_loss_with_terms, position.net_loss_alone
            return both[0].quantile(0.995) - both[1].quantile(0.995)

    found = review(MOTOR, [SHARE], FFT, capital={"type": "gap"}, plugins=[Gap])
    gap = sliding_capital() - (GAMMA.ppf(0.995) - 65) / 2
    assert_within_errors(covered(found), gap, "capital")


STOP_LOSS = {"type": "stop_loss", "retention": 12, "limit": 4, "premium": 1}
PROFIT = {"type": "profit", "share": 0.3}
STEPPED = SHARE | {"commission": SLIDING | {"loss_ratio_step": 0.05}}
FREE = {"type": "excess_of_loss", "retention": 3, "limit": 5, "premium": 3}
SHORTFALL = {"type": "tail_excess", "measure": {"type": "expected_shortfall", "level": 0.95}}


@pytest.mark.parametrize(
    "programme",
    [
        [LAYER],
        [LAYER | {"aggregate_deductible": 2, "share": 0.7, "commission": PROFIT}],
        [LAYER, SHARE],
        [FREE, STEPPED],
        [SHARE, LAYER | {"retention": 1.5}],
        [FREE | {"commission": PROFIT}, SHARE],
        [LAYER, SHARE, STOP_LOSS | {"commission": PROFIT}],
        [SHARE | {"loss_corridor": {"above": 0.7, "up_to": 0.9}}, SHARE],
    ],
)
def test_a_grid_agrees_with_the_years_added_up_by_hand(programme):
    capital = SHORTFALL | {"variable_terms": "yearly"}
    found = review(BOOK, programme, simulated(100_000), capital=capital, keep_years=True)
    years = found.years
    owed, back = (years.filter(like=k).sum(axis=1) for k in ("reinstatement_premium", "commission"))
    outgo = np.sort(years["cover.net"] + owed - back)
    assert covered(found)["capital"] == pytest.approx(outgo[-5000:].mean() - outgo.mean())
    exact = covered(review(BOOK, programme, FFT | {"tolerance": 1e-3}, capital=capital))
    assert_within_errors(covered(found), exact["capital"], "capital")


def test_beyond_two_totals_a_grid_says_so():
    lower = FREE | {"retention": 1, "limit": 2, "commission": PROFIT}
    tower = [{"type": "tower", "layers": [lower, FREE | {"commission": PROFIT}]}]
    default = review(BOOK, tower, FFT)
    expected = review(BOOK, tower, FFT, capital=VAR | {"variable_terms": "expected"})
    assert covered(default)["capital"] == covered(expected)["capital"]
    assert "may be too low" in default.warnings[0] and "monte_carlo" in default.warnings[0]
    asked = review(BOOK, tower, FFT, capital=VAR | {"variable_terms": "yearly"})
    assert covered(asked)["capital"] is None and "3 annual totals" in asked.warnings[0]


def test_a_joint_law_does_not_follow_a_commission_that_moves_in_steps():
    (warning,) = review(BOOK, [LAYER, STEPPED], FFT).warnings
    assert "may be too low" in warning and "jumps" in warning


def test_a_streamed_run_counts_them_alike(monkeypatch):
    arguments = BOOK, [LAYER | {"premium": PRICED}, SHARE], simulated(60_000)
    kept = covered(review(*arguments))
    monkeypatch.setattr(runner, "_BYTES_BEFORE_STREAMING", 0)
    monkeypatch.setattr("cedent.engine._streaming.PILOT_YEARS", 20_000)
    monkeypatch.delattr("cedent_plugins.methods.monte_carlo.MonteCarlo._simulation")
    assert covered(review(*arguments)) == pytest.approx(kept)


def test_the_terms_of_a_combined_portfolios_parts_move_with_their_years():
    parts = [{"portfolio": "motor", "programme": "own"}, "other"]
    book = {"type": "combined", "parts": parts, "copula": {"type": "gaussian", "correlation": 1}}
    spec = review_spec(book, [], simulated(50_000))
    spec["portfolios"] |= {"motor": MOTOR, "other": MOTOR}
    spec["programmes"]["own"] = [SHARE]
    # Comonotone parts add their values at risk.
    exact = sliding_capital() + GAMMA.ppf(0.995) - 65
    assert_within_errors(covered(cedent.run(spec)["review"]), exact, "capital")


@pytest.mark.parametrize(("aggregate", "restorable"), [(100, 0), (250, 1.5), (900, 5)])
def test_only_cover_that_can_be_restored_is_paid_for(aggregate, restorable):
    layer = PAID | {"aggregate_limit": aggregate, "premium": 10}
    treaty = row(review(CATASTROPHES, [layer], FFT), "treaties")
    exact = 10 * CHANCES @ np.minimum(COUNTS, restorable)
    assert (treaty["reinstatement_premium"] or 0) == pytest.approx(exact)


def test_a_commissions_loss_ratio_is_on_the_premium_with_its_reinstatements():
    layer = PAID | {"premium": 80, "commission": PROFIT}
    earned = 80 * (1 + np.minimum(COUNTS, 5))
    exact = CHANCES @ (0.3 * np.maximum(earned - 100 * np.minimum(COUNTS, 6), 0))
    assert row(review(CATASTROPHES, [layer], FFT), "treaties")["commission"] == pytest.approx(exact)


def ruin_of(terms, programme):
    ruin = {"type": "ruin", "premium": 100, "horizons": [1], "targets": [0.005], **terms}
    spec = review_spec(MOTOR, programme, FFT) | {
        "analyses": {"ruin": ruin | {"programmes": ["cover"]}}
    }
    return row(cedent.run(spec)["ruin"], "minimum_capital", view="net")


@pytest.mark.parametrize("source", [{"portfolio": "book"}, {"claims": MOTOR["severity"]}])
def test_ruin_discounts_what_is_certain_at_the_years_end(source):
    share = SHARE | {"cession": 0.1, "commission": {"type": "flat", "rate": 0.3}}
    found = ruin_of(source | {"interest": 0.05, "targets": [1e-5]}, [share])
    assert_within_errors(found, (0.9 * GAMMA.isf(1e-5) - 3) / 1.05 - 90)


def test_ruin_joins_varying_terms_on_a_grid():
    terms = {"portfolio": "book", "annual_loss": FFT, "targets": [1e-5]}
    assert_within_errors(ruin_of(terms, [SHARE]), GAMMA.isf(1e-5) / 2 - 7.5 - 50)
