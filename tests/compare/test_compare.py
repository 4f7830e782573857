"""Variants side by side: matching rows, differences and their errors, time and memory."""

import math
import pickle
import tracemalloc
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
import pytest

import cedent
from cedent._base.workers import Workers
from cedent.kinds.analysis import Analysis, Findings
from compare.comparing import GAMMA, comparing, run, spec
from support import EXAMPLES, assert_nominal, assert_within_errors, refusal, row, simulated

TWO = {"low": {}, "high": {"retention": 5}}


class Given(Analysis):
    """The rows that it is given."""

    rows: list[dict[str, Any]]

    def run(self, context):
        return Findings({"rows": [dict(each) for each in self.rows]})


def given(first, second, **terms):
    analyses = {"a": {"type": "given", "rows": first}, "b": {"type": "given", "rows": second}}
    whole = comparing({"cedent": 1, "analyses": analyses}, None, {"a": "a", "b": "b"}, **terms)
    return run(whole, plugins=[Given])


def ceded_mean(retention):
    return 5 * (2 + retention) * math.exp(-retention)


def test_figures_are_those_of_each_variant_alone():
    whole = spec({name: {"method": simulated(2000)} | own for name, own in TWO.items()})
    found = run(whole)
    alone = cedent.run(whole, {"method": simulated(2000), "retention": 5}, only=["risk"])["risk"]
    where = {"view": "net", "measure": "var"}
    low, high = (row(found, "measures", variant=name, **where) for name in TWO)
    assert high.items() >= row(alone, "measures", **where).items()
    assert high["difference"] == high["value"] - low["value"]
    assert high["relative_difference"] == pytest.approx(high["value"] / low["value"] - 1)
    assert low["difference"] is None
    gross = row(found, "measures", variant="high", view="gross", measure="var")
    assert gross["difference"] == gross["difference_error"] == 0


def test_an_exact_difference_from_a_chosen_baseline():
    found = run(
        spec(TWO, baseline="high", figures=[{"figure": "mean", "where": {"view": "ceded"}}])
    )
    assert list(found.rows) == ["measures"]
    low = row(found, "measures", variant="low")
    assert_within_errors(low, ceded_mean(4) - ceded_mean(5), "difference")


@pytest.mark.study
@pytest.mark.parametrize(("years", "other_seed"), [(1500, 0), (1500, 1000), (2700, 0)])
def test_the_error_of_a_difference_is_nominal(years, other_seed):
    scores = []
    for seed in range(60):
        low = {"method": simulated(1500, seed), "retention": 2}
        high = {"method": simulated(years, seed + other_seed), "retention": 2.2}
        whole = spec({"low": low, "high": high})
        whole["analyses"]["risk"]["measures"] = {"mean": {"type": "mean"}}
        cells = row(run(whole), "measures", variant="high", view="ceded")
        exact = ceded_mean(2.2) - ceded_mean(2)
        scores.append((cells["difference"] - exact) / cells["difference_error"])
    assert_nominal(scores)
    if (years, other_seed) == (1500, 0):
        assert cells["difference_error"] < cells["error"] / 5


def test_a_change_that_moves_no_year_across_a_quantile_still_has_an_error():
    method = {"method": simulated(4000)}
    found = run(spec({"low": method, "high": method | {"retention": 4.001}}, figures=["var"]))
    assert 1e-5 < row(found, "measures", variant="high", view="net")["difference_error"] < 2e-3


def test_a_row_that_a_variant_lacks_is_blank():
    first = [{"term": "x", "value": 1.0}, {"term": "y", "value": -2.0}]
    second = [{"term": "z", "value": 5.0}, {"term": "y", "value": -1.0}]
    found = given(first, second)
    assert row(found, "rows", term="x", variant="b")["value"] is None
    assert row(found, "rows", term="z", variant="b")["difference"] is None
    assert row(found, "rows", term="y", variant="b")["relative_difference"] == 0.5


def test_numbers_that_tell_rows_apart_are_keys():
    first = [{"rank": 1, "year": 2020, "paid": 1.0}, {"rank": 2, "year": 2021, "paid": 2.0}]
    second = [{"rank": 1, "year": 2021, "paid": 7.0}, {"rank": 2, "year": 2020, "paid": 1.5}]
    assert row(given(first, second), "rows", year=2021, variant="b")["difference"] == 5
    by_rank = given(first, second, match={"rows": ["rank"]})
    assert row(by_rank, "rows", rank=1, variant="b")["difference"] == 6


def test_rows_that_cannot_be_matched_are_warned_of():
    twins = [{"name": "x", "value": 1.0}] * 2
    assert "cannot be told apart" in given(twins, twins).warnings[0]
    assert "no figure in common" in given([{"paid": 1.0}], [{"owed": 1.0}]).warnings[0]


def test_infinite_and_zero_baselines():
    def rows(*values):
        return [{"variant": name, "value": v} for name, v in zip("xyz", values, strict=True)]

    found = given(rows(math.inf, math.inf, 0.0), rows(math.inf, 1.0, 1.0)).rows["rows"][1::2]
    assert [each["rows_variant"] for each in found] == ["x", "y", "z"]
    assert [each["difference"] for each in found] == [None, -math.inf, 1]
    assert [each["relative_difference"] for each in found] == [None] * 3


def test_programmes_of_different_names_are_matched():
    whole = spec({"layer": {}, "quota": {"cover": "half"}})
    whole["parameters"]["cover"] = "cover"
    whole["programmes"]["half"] = [{"type": "quota_share", "cession": 0.5}]
    whole["analyses"]["risk"]["programmes"] = ["$cover"]
    found = run(whole)
    half = row(found, "measures", programme="half", view="ceded", measure="mean")
    assert_within_errors(half, 5 - ceded_mean(4), "difference")
    assert any("its own programme" in note for note in found.notes)


def test_estimators_keep_their_errors_and_their_difference_has_none():
    noise = np.random.default_rng(1).normal(size=(40, 2))
    data = [
        {"entity": str(i // 5), "period": i % 5, "x": x, "y": 2 * x + e + i // 5}
        for i, (x, e) in enumerate(noise.tolist())
    ]
    model = {
        "type": "regression",
        "data": data,
        "response": "y",
        "terms": ["x"],
        "estimator": "$by",
    }
    whole = {"cedent": 1, "parameters": {"by": {"type": "pooled_ols"}}, "analyses": {"m": model}}
    found = run(comparing(whole, "m", {"pooled": {}, "fixed": {"by": {"type": "fixed_effects"}}}))
    x, y = (np.array([each[key] for each in data]) for key in "xy")
    within = [(v.reshape(8, 5) - v.reshape(8, 5).mean(axis=1)[:, None]).ravel() for v in (x, y)]
    slope = row(found, "coefficients", term="x", variant="fixed")
    assert slope["difference"] == pytest.approx(np.polyfit(*within, 1)[0] - np.polyfit(x, y, 1)[0])
    assert slope["error"] > 0
    assert slope["difference_error"] is None
    assert any("the differences have no error" in note for note in found.notes)
    assert row(found, "fit", figure="r_squared", variant="fixed")["difference"] > 0


def test_the_errors_of_two_fits_are_not_subtracted():
    data = [{"value": value} for value in np.random.default_rng(1).gamma(2, size=50).tolist()]
    fit = {"type": "fit", "data": data, "candidates": ["$family"]}
    whole = {"cedent": 1, "parameters": {"family": "lognormal"}, "analyses": {"f": fit}}
    found = run(comparing(whole, "f", {"two": {}, "one": {"family": "exponential"}}))
    rows = [each for each in found.rows["moments"] if each["difference"] is not None]
    assert rows
    assert all(each["difference_error"] is None for each in rows)


class Hungry(Analysis):
    """Keeps an array from one run to the next, as a fit is kept."""

    megabytes: int
    tracing: ClassVar[list[bool]] = []

    @cached_property
    def kept(self):
        return np.empty(self.megabytes * 10**6, dtype=np.uint8)

    def run(self, context):
        self.tracing.append(tracemalloc.is_tracing())
        return Findings({"size": [{"value": len(self.kept)}]})


def test_memory_is_measured_afresh_in_a_run_of_its_own():
    hungry = {"h": {"type": "hungry", "megabytes": "$size"}}
    whole = {"cedent": 1, "parameters": {"size": 3}, "analyses": hungry}
    whole = comparing(whole, "h", {"large": {"size": 30}, "small": {}}, resources=True)
    rows = run(whole, plugins=[Hungry]).rows["resources"]
    assert [each["peak_megabytes"] for each in rows] == pytest.approx([30, 3], abs=0.2)
    assert all(0 < each["preparation_seconds"] <= each["seconds"] for each in rows)
    assert Hungry.tracing.count(True) == 2
    assert not tracemalloc.is_tracing()


def test_jobs_and_their_answers_pickle(monkeypatch):
    def copied(thing):
        return pickle.loads(pickle.dumps(thing))

    variants = {name: {"method": simulated(2000)} | own for name, own in TWO.items()}
    whole = spec(variants, backtest={"observed": [{"value": 9}, {"value": 20}]})
    here = run(whole).rows
    monkeypatch.setattr(Workers, "each", lambda _, jobs: [copied(copied(job)()) for job in jobs])
    assert run(whole).rows == here


def test_provenance_has_each_variants_seed_and_plugin():
    result = cedent.run(spec({"exact": {}, "drawn": {"method": simulated(500, 7)}}), only=["it"])
    assert result.provenance["seeds"] == {"it": [7]}
    assert "monte_carlo" in [plugin["name"] for plugin in result.provenance["plugins"]]


def test_a_sweep_reaches_into_the_variants():
    variants = {
        "low": {"method": simulated(500)},
        "high": {"method": simulated(500), "claims": "$n"},
    }
    found = run(spec(variants, sweep={"n": [5, 50]}, figures=["mean"]))
    same, more = (row(found, "measures", n=n, view="gross", variant="high") for n in (5, 50))
    assert same["difference"] == 0
    assert_within_errors(more, 90, "difference")


@pytest.mark.parametrize(
    ("variants", "terms", "words"),
    [
        ({"a": {}, "b": {"retension": 5}}, {}, "does not read $retension; did you mean retention?"),
        ({"a": {}, "b": {"size": GAMMA | {"shape": -1}}}, {}, "variants.b.size.shape"),
        ({"a": {}, "b": "risc"}, {}, "did you mean risk?"),
        ({"a": {}, "b": "it"}, {}, "contains itself"),
        ({"a": {}, "b": None}, {}, "write {} for the analysis as it stands"),
        ({"a": {}}, {}, "give two or more"),
        (TWO, {"analysis": None}, "add analysis: NAME"),
        (TWO, {"baseline": "lo"}, "did you mean low?"),
        (TWO, {"figures": ["meen"]}, "did you mean mean?"),
        (TWO, {"figures": [{"figure": "mean", "analysis": "risk"}]}, "remove this"),
    ],
)
def test_faults_are_found_by_check(variants, terms, words):
    whole = spec(variants)
    whole["analyses"]["it"] |= terms
    with pytest.raises(cedent.SpecError) as caught:
        cedent.check(whole)
    assert words in str(caught.value)


def test_every_variants_faults_come_at_once():
    message = refusal(spec({"a": {"retention": -1, "typo": 1}, "b": {"claims": "many"}}))
    assert all(word in message for word in ("-1", "$typo", "many"))


@pytest.mark.study
def test_the_example_of_three_methods():
    found = cedent.run(EXAMPLES / "three_methods/three_methods.yaml", only=["methods"])["methods"]
    for each in found.rows["measures"]:
        if each["variant"] != "fft":
            assert_within_errors(each, 0, "difference")
    assert len(found.charts["error_against_time"].series) == 4


@pytest.mark.study
def test_the_example_of_four_capitals():
    found = cedent.run(EXAMPLES / "four_capitals/four_capitals.yaml", only=["capitals"])["capitals"]
    where = {"programme": None, "figure": "capital"}
    standard = row(found, "performance", variant="standard_formula", **where)
    assert standard["value"] == pytest.approx(3 * 0.08 * 0.8 * 60e6)
    assert row(found, "performance", variant="ruin", **where)["difference"] > 0
