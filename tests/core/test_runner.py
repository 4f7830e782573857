"""Every risk runs on one runner, and so has all that it offers."""

import math
import re

import numpy as np
import pytest
from scipy import stats

import cedent
from cedent.engine import _streaming, runner
from cedent.kinds.bootstrap import Bootstrap
from cedent.kinds.risk import Risk
from cedent.kinds.risk_measure import RiskMeasure
from cedent.kinds.ruin_method import Answer, RuinMethod
from cedent.outcomes.estimate import Estimate
from cedent.years import Years
from core.accounts import BOOK, LAYER
from core.models import MAIN_TABLES, life, outside_plugins, reserves, ruin, spec_of, walk
from support import assert_within_errors, losses, refusal, row, simulated

PLUGINS = outside_plugins()


def run(analysis, plugins=(), **options):
    return cedent.run(spec_of(analysis), plugins=[*PLUGINS, *plugins], **options)["risk"]


def stream(monkeypatch):
    passes, close = [], _streaming._Ledger.close
    monkeypatch.setattr(runner, "_BYTES_BEFORE_STREAMING", 0)
    monkeypatch.setattr(runner, "PILOT_YEARS", 10_000)
    monkeypatch.setattr("cedent.engine._streaming.PILOT_YEARS", 10_000)
    monkeypatch.setattr(
        "cedent.engine._streaming._Ledger.close", lambda *a: passes.append(1) or close(*a)
    )
    return passes


@pytest.mark.parametrize(("model", "table"), MAIN_TABLES.items())
def test_a_precision_is_reached_on_the_years_of_a_plain_run(model, table):
    reports = []
    found = run(model(precision=0.006), threads=2, progress=lambda _, done: reports.append(done))
    assert all(0 < r["error"] <= 0.006 * r["value"] for r in found.rows[table])
    years = int(re.search(r"stopped at ([\d,]+)", found.notes[-1])[1].replace(",", ""))
    assert years > 32_768
    assert run(model(simulations=years), threads=1).rows == found.rows
    assert 0 < min(reports) < max(reports) == 1


@pytest.mark.parametrize("model", MAIN_TABLES)
def test_a_precision_that_is_missed_warns(model):
    (warning,) = run(model(precision=1e-4, maximum_simulations=9000)).warnings
    assert "not the precision of 0.01%" in warning


def test_ruin_takes_a_precision_on_its_annual_loss():
    analysis = {
        "type": "ruin",
        "portfolio": "book",
        "premium": 14,
        "horizons": [2],
        "targets": [0.05],
    }
    analysis["annual_loss"] = {"type": "monte_carlo", "precision": 0.01}
    spec = spec_of(analysis) | {"portfolios": {"book": BOOK}}
    capital = row(cedent.run(spec)["risk"], "minimum_capital")
    assert 0 < capital["error"] <= 0.01 * capital["value"]
    analysis["method"] = simulated()
    assert "grow together" in refusal(spec)


@pytest.mark.study
def test_ruin_paths_and_the_years_they_draw_on_grow_together():
    analysis = {"type": "ruin", "portfolio": "book", "programmes": ["gross"], "premium": 18}
    analysis |= {
        "horizons": [2],
        "capitals": [0],
        "method": {"type": "monte_carlo", "precision": 0.004},
    }
    spec = spec_of(analysis) | {"portfolios": {"book": BOOK}, "programmes": {"gross": [LAYER]}}
    found = cedent.run(spec, keep_years=True)["risk"]
    assert not found.warnings
    paths = found.years[["gross.needed_capital", "gross.needed_capital_"]]
    assert (paths > 1e-6).mean().tolist() == pytest.approx(found["probability"]["value"], abs=1e-4)
    assert f"taken from {len(paths):,} simulated years" in found.notes[-2]


@pytest.mark.parametrize("model", [life, ruin, walk])
def test_any_risk_streams(model, monkeypatch):
    kept, passes = run(model(simulations=40_000)), stream(monkeypatch)
    table = MAIN_TABLES[model]
    for one, other in zip(
        run(model(simulations=40_000)).rows[table], kept.rows[table], strict=True
    ):
        assert one == pytest.approx(other)
    assert len(passes) == 1


@pytest.mark.parametrize("bound", [True, False])
def test_a_streamed_measure_may_loop_over_thresholds(bound, monkeypatch):
    class Steps(RiskMeasure):
        def measure(self, outcome):
            total = Estimate(0.0)
            for step in (10, 20, 30):
                own = (lambda x, t=step: x > t) if bound else (lambda x: x > step)  # noqa: B023
                total += outcome.expectation(own, growth=0)
            return total

    terms = {"method": simulated(40_000), "measures": {"m": {"type": "steps"}}, "plugins": [Steps]}
    kept = row(losses(BOOK, **terms), "measures")
    stream(monkeypatch)
    assert row(losses(BOOK, **terms), "measures") == pytest.approx(kept)


def test_an_outside_risk_carries_its_state_from_year_to_year():
    for cells in run(walk(simulations=30_000)).rows["outlook"]:
        year = cells["year"]
        assert_within_errors(cells, stats.norm(0.02 * year, math.sqrt(year)).ppf(0.9))


def test_risks_of_two_types_share_no_random_numbers():
    class Other(PLUGINS[0]):
        pass

    other = walk(simulations=9000) | {"risk": {"type": "other", "drift": 0.02}}
    pair = (run(each, [Other], keep_years=True).years for each in (walk(simulations=9000), other))
    assert abs(np.corrcoef([years["loss"][::2] for years in pair])[0, 1]) < 4 / math.sqrt(9000)


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda draw: np.zeros(draw.size), "not Years"),
        (lambda draw: Years({"loss": np.zeros(draw.size)}), "the shape"),
        (lambda draw: Years({"loss": np.full((2, draw.size), np.nan)}), "NaN"),
        (lambda draw: Years({f"c{draw.number}": np.zeros((2, draw.size))}), "same columns"),
    ],
)
def test_a_risks_wrong_answer_is_named(answer, words):
    class Wrong(Risk):
        def simulate(self, draw):
            return answer(draw)

    with pytest.raises(cedent.PluginError, match=f"the risk wrong .*{words}"):
        run(walk(simulations=9000) | {"risk": {"type": "wrong"}}, [Wrong])


def test_a_bootstrap_keeps_a_field_of_its_own_named_precision():
    class Noisy(Bootstrap):
        precision: float = 4.0

        def simulate(self, ladder, stream, size):
            return ladder.expected + stream.normal(size)[:, None] / self.precision

    found = run(reserves(type="noisy", simulations=2000, precision=9), [Noisy], keep_years=True)
    assert len(found.years) == 2000


def test_an_outside_ruin_method():
    class OnePeriod(RuinMethod):
        def solve(self, surplus, question, context):
            funds = np.array(question.capitals) * surplus.growth + surplus.income
            chances = zip(question.capitals, surplus.law.survival(funds), strict=True)
            return Answer({(1, capital): Estimate(float(chance)) for capital, chance in chances})

    analysis = ruin(type="one_period") | {"horizons": [1], "targets": []}
    chance = row(run(analysis, [OnePeriod]), "probability")["value"]
    assert chance == pytest.approx(math.exp(-3.1 * 1.02))
    with pytest.raises(cedent.PluginError, match=r"ruin method one_period .* no entry"):
        run(analysis | {"horizons": [2]}, [OnePeriod])


@pytest.mark.parametrize(
    ("model", "figure"),
    [
        (life, {"figure": "internal_model", "where": {"horizon": 3, "rule": "expected_shortfall"}}),
        (ruin, {"figure": "minimum_capital", "where": {"horizon": 5}}),
        (reserves, {"figure": "scr", "where": {"variant": "risk_free"}}),
    ],
)
def test_a_winner_is_valued_again_on_the_next_seed(model, figure):
    spec = spec_of(model(simulations=5000, seed=1))
    search = {"search": {"rate": {"values": [0.02, 0.01]}}, "minimise": figure}
    spec["analyses"]["best"] = {"type": "optimise", "analysis": "risk", **search}
    best = row(cedent.run(spec, only=["best"])["best"], "best")
    fresh, old = (
        row(run(model(simulations=5000, seed=seed)), figure["figure"], **figure["where"])["value"]
        for seed in (2, 1)
    )
    label = "_".join([figure["figure"], *map(str, figure["where"].values())])
    assert (best[label], best["in_search"]) == (fresh, old)


def test_the_scr_from_the_expected_loss_takes_the_mean_off():
    class Biased(Bootstrap):
        def simulate(self, ladder, stream, size):
            return ladder.expected * (1.2 + stream.uniform(size)[:, None])

    found = run(reserves(type="biased", simulations=2000), [Biased], keep_years=True)
    loss = np.sort(found.years["one_year"])
    assert loss.mean() > 0.3 * loss[1989]
    scr = row(found, "scr", variant="from_expected")["value"]
    assert scr == pytest.approx(loss[1989] - loss.mean())
