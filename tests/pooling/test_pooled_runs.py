"""Pooling in sweeps, searches, long runs, combined books and the company."""

import pickle
from types import SimpleNamespace

import numpy as np
import pytest

import cedent
from cedent.engine import runner
from cedent.fields import Named
from cedent.kernels import Stream
from cedent.kinds.portfolio import Portfolio
from cedent_plugins.methods._pooling import Pooling
from pooling.pooled_books import (
    BOOK,
    FFT,
    LOGNORMAL,
    REDUCED,
    TAIL,
    assert_agree,
    layer,
    pooled,
    profile,
    run,
    share,
    was_pooled,
)
from support import build, collective, losses_spec, row, simulated

GROSS_VAR = "gross", "var"
SWEEP = {"sweep": {"retention": [20_000, 50_000, 900_000]}}
STORMS = {
    "type": "event_loss_table",
    "data": [{"event": 1, "rate": 0.3, "mean": 4e5}, {"event": 2, "rate": 0.05, "mean": 2e6}],
}


def with_retention(spec):
    return spec | {"parameters": {"retention": 50_000}}


def combined(method, whole, own, **terms):
    parts = [{"portfolio": "motor", "programme": "own"}, "homes", "storms"]
    book = {"type": "combined", "parts": parts, "copula": {"type": "gaussian", "correlation": 0.4}}
    spec = losses_spec(book, whole, method, TAIL, **terms)
    spec["portfolios"] |= {"motor": BOOK, "homes": profile(), "storms": STORMS}
    spec["programmes"]["own"] = own
    return spec


def gross_figures(found):
    return {x["value"] for x in found.rows["measures"] if (x["view"], x["measure"]) == GROSS_VAR}


def test_the_points_of_a_sweep_share_their_years():
    spec = with_retention(losses_spec(BOOK, [layer("$retention")], pooled(), TAIL, **SWEEP))
    found = cedent.run(spec)["risk"]
    assert len(gross_figures(found)) == 1
    assert "up to 20,000 are pooled" in found.notes[0]


def test_so_do_those_that_change_the_treaty_of_a_part():
    spec = with_retention(combined(pooled(3000), None, [layer("$retention")], **SWEEP))
    assert len(gross_figures(cedent.run(spec)["risk"])) == 1


def test_a_search_values_every_point_on_the_same_years(monkeypatch):
    plans, original = [], Pooling.of

    def watched(*arguments):
        plans.append((found := original(*arguments)).notes[0])
        return found

    monkeypatch.setattr(Pooling, "of", watched)
    cover = [layer("$retention", premium=1e5)]
    spec = with_retention(losses_spec(BOOK, cover, pooled(2000), TAIL))
    spec["analyses"]["best"] = {
        "type": "optimise",
        "analysis": "risk",
        "search": {"retention": {"minimum": 20_000, "maximum": 200_000, "step": 100}},
        "maximise": {"figure": "value", "where": {"view": "net", "measure": "mean"}},
        "constraints": [
            {"figure": "value", "where": {"view": "ceded", "measure": "mean"}, "at_least": 1.5e5}
        ],
    }
    notes = cedent.run(spec, only=["best"])["best"].notes
    (note,) = (each for each in notes if "are pooled" in each)
    assert note.startswith("in valuing the best point of")
    *search, _, _ = plans  # The winner is valued again on fresh years.
    assert len(search) > 2
    assert len(set(search)) == 1


@pytest.mark.parametrize(
    "whole",
    [
        [{"type": "stop_loss", "retention": 6e6, "limit": 2e6}],
        [
            share(0.2, applies_to={"part": "homes"}),
            layer(30_000, applies_to={"part": "motor"}),
            {"type": "catastrophe_excess_of_loss", "retention": 1e5, "limit": 1e6},
        ],
    ],
)
def test_the_parts_of_a_combined_book_are_pooled(whole):
    found, plain = (
        cedent.run(combined(method, whole, [share(), layer()], return_periods=[2, 50]))["risk"]
        for method in (pooled(2000), simulated(1000, seed=2))
    )
    assert sum(" are pooled" in note for note in found.notes) == 2
    for table in ("measures", "allocation", "return_periods"):
        assert_agree(found, plain, table)
    assert_agree(found, plain, "treaties", "expected_loss")


def test_a_company_grows_and_is_stressed_on_pooled_years():
    def firm(method):
        spec = with_retention(losses_spec(BOOK, [layer("$retention", premium=2e5)]))
        spec["portfolios"]["other"] = collective(100, LOGNORMAL)
        spec["analyses"]["risk"] = {
            "type": "company",
            "own_funds": 2e6,
            "horizon": 2,
            "growth": 0.2,
            "risks": {
                "motor": {"type": "underwriting", "portfolio": "book", "programme": "cover"},
                "other": {"type": "other_loss", "portfolio": "other"},
            },
            "copula": {"type": "gaussian", "correlation": 0.8},
            "stresses": {"lower": {"retention": 30_000}},
            "method": method,
        }
        return cedent.run(spec)["risk"]

    found, plain = firm(pooled()), firm(simulated(5000, seed=2))
    assert any("book up to 30,000 are pooled" in note for note in found.notes)
    assert_agree(found, plain, "capital")
    assert_agree(found, plain, "stresses", "scr")


def test_threads_streaming_and_precision_give_the_same_figures(monkeypatch):
    case, method = (BOOK, [layer()]), pooled(precision=0.0005, views=["gross"], measures=["mean"])
    del method["simulations"]
    adaptive = run(*case, method)
    years = int(adaptive.notes[-1].split()[-2].replace(",", ""))
    kept = run(*case, pooled(years), threads=2)
    assert kept.rows["measures"] == adaptive.rows["measures"]
    monkeypatch.setattr(runner, "_BYTES_BEFORE_STREAMING", 0)
    streamed = run(*case, pooled(years))
    assert was_pooled(streamed)
    for one, other in zip(streamed.rows["measures"], kept.rows["measures"], strict=True):
        assert (one["value"], one["error"]) == pytest.approx((other["value"], other["error"]))


def test_a_plan_travels_to_a_worker():
    book = Pooling.of(Named("book", build(Portfolio, profile())), [], {}, 1).portfolio.value
    here, there = (
        x.simulate(Stream(1), 50, "years") for x in (book, pickle.loads(pickle.dumps(book)))
    )
    assert np.array_equal(here.totals, there.totals)


def test_the_error_includes_the_bias_of_the_lattice():
    spec = losses_spec(BOOK, None, pooled(), {"mean": {"type": "mean"}})
    found = cedent.run(spec, keep_years=True)["risk"]
    sums = np.bincount(np.arange(20_000) % 256, found.years["gross"] - found.years["gross"].mean())
    assert row(found, "measures")["error"] == pytest.approx(np.hypot.reduce(sums) / 2e4, rel=0.02)
    for years in (10**7, 10**9):
        pooling = Pooling.of(Named("book", build(Portfolio, BOOK)), [], {}, years)
        assert 0 < pooling.distance * years**0.5 < 0.1


@pytest.mark.parametrize(("retention", "advised"), [(1e6, True), (0, False)])
def test_a_plain_run_says_when_pooling_would_pay(retention, advised):
    found = run(collective(2e5, LOGNORMAL), [layer(retention)], simulated(300))
    assert any("pool_small_claims: true" in note for note in found.notes) == advised


def test_variance_reduction_still_gains_with_pooling():
    book = collective(100, LOGNORMAL | {"sigma": 2.2})
    plain, reduced = (run(book, None, pooled(variance_reduction=x)) for x in (False, True))
    assert_agree(reduced, run(book, None, FFT))
    errors = [row(each, "measures", measure="var")["error"] for each in (plain, reduced)]
    assert errors[1] < errors[0] / 3


DEDUCTIBLES = [
    {"policies": 40, "sum_insured": 2e6, "claim_probability": 0.3, "deductible": 5e3, "mu": 9},
    {"policies": 2, "sum_insured": 3e5, "claim_probability": 1, "deductible": 0, "mu": 11},
    {"policies": 1, "sum_insured": 5e6, "claim_probability": 0.5, "deductible": 1e5, "mu": 12},
]
BETAS = [
    {"event": n, "rate": 0.9 / n**2, "mean": 1e5 * n, "maximum": 2e6 * n}
    | {"independent_deviation": 6e4 * n * (n != 3), "correlated_deviation": 9e4 * n * (n != 3)}
    for n in range(1, 9)
]


@pytest.mark.parametrize(
    "book",
    [
        profile(DEDUCTIBLES),
        pytest.param(profile(DEDUCTIBLES, poisson=True), marks=pytest.mark.study),
        {"type": "event_loss_table", "data": BETAS, "clustering": 0.7},
    ],
)
def test_variance_reduction_of_profiles_and_event_tables(book):
    cover = [layer(2e5, 1e6, aggregate_limit=1.5e6)]
    plain, reduced = (run(book, cover, simulated() | more) for more in ({}, REDUCED))
    assert_agree(reduced, plain)
    gross = [SimpleNamespace(rows={"measures": reduced.rows["measures"][:4]}), run(book, None, FFT)]
    assert_agree(*gross)
    errors = [
        row(each, "measures", view="gross", measure="es")["error"] for each in (plain, reduced)
    ]
    assert errors[1] < errors[0] / 2


@pytest.mark.study
def test_variance_reduction_keeps_the_rows_of_an_event_tied():
    data = [each | {"region": "north"} for each in BETAS]
    data += [each | {"region": "south", "mean": 0.7 * each["mean"]} for each in BETAS]
    book = {"type": "event_loss_table", "data": data, "labels": ["region"]}
    cover = [{"type": "catastrophe_excess_of_loss", "retention": 2e5, "limit": 1e6}]
    cover[0]["applies_to"] = {"region": "south"}
    assert_agree(run(book, cover, simulated() | REDUCED), run(book, cover, simulated(20_000, 2)))


def test_ruin_pools_the_annual_loss_and_says_so():
    spec = with_retention(losses_spec(BOOK, [layer("$retention", premium=2e5)]))
    spec["analyses"]["risk"] = {
        "type": "ruin",
        "portfolio": "book",
        "programmes": ["cover"],
        "premium": 3e6,
        "horizons": [1],
        "capitals": [0],
        "annual_loss": pooled(10_000),
        "sweep": {"retention": [20_000, 50_000]},
    }
    notes = [note for note in cedent.run(spec)["risk"].notes if "pooled" in note]
    assert len(notes) == 1
    assert "up to 20,000 are pooled" in notes[0]
