"""Stated errors, infinite moments, and warnings where errors cannot be trusted."""

import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

import cedent
from cedent.outcomes.estimate import Estimate
from cedent.outcomes.sample import Sample
from support import assert_nominal, collective, losses, losses_spec, row, simulated


@pytest.mark.study
def test_stated_errors_cover_the_exact_values_at_their_nominal_rate():
    claims = np.arange(1, 60)
    weights = stats.poisson.pmf(claims, 3)
    var = optimize.brentq(lambda x: weights @ stats.gamma.sf(x, claims) - 0.01, 1, 50)
    es = weights @ (claims * stats.gamma.sf(var, claims + 1)) / 0.01
    exact = {"mean": 3, "deviation": math.sqrt(6), "var": var, "es": es}
    spec = losses_spec(
        collective(3, {"type": "exponential", "mean": 1}), None, simulated(24_000, "$s")
    )
    spec["analyses"]["risk"]["sweep"] = {"s": range(400)}
    for name, rows in cedent.run(spec, threads=1)["risk"]["measures"].groupby("measure"):
        assert_nominal((rows["value"] - exact[name]) / rows["error"])


def test_errors_of_combined_and_distorted_figures_are_nominal_too():
    gaps, distorted = [], []
    for seed in range(300):
        sample = Sample(np.random.default_rng(seed).exponential(size=10_000))
        gaps.append((sample.quantile(0.95) - sample.quantile(0.9)) / sample.mean())
        distorted.append(sample.distorted_mean(lambda s: s**0.9, 0.9))
    assert_nominal([(gap.value - math.log(2)) / gap.error for gap in gaps])
    assert_nominal([(each.value - 1 / 0.9) / each.error for each in distorted])


@given(
    st.integers(1, 30_000), st.floats(0.001, 0.999), st.sampled_from([2, 30, 10**9]), st.booleans()
)
def test_selection_agrees_with_a_full_sort(years, level, distinct, ordered):
    values = np.random.default_rng(years).integers(distinct, size=years).astype(float)
    sample = Sample(np.sort(values)[::-1] if ordered else values)
    assert sample.quantile(level).value == np.quantile(values, level, method="inverted_cdf")
    weights = np.clip(np.arange(1, years + 1) - level * years, 0, 1)
    assert sample.shortfall(level).value == pytest.approx(
        np.average(np.sort(values), weights=weights)
    )


def test_numerical_errors_never_cancel():
    figure = Estimate(10, tolerance=0.1)
    assert (figure - figure).error == pytest.approx(0.2)
    of_two_fits = [Estimate(1, np.array([0.3, 0.4])) for _ in range(2)]
    assert (of_two_fits[0] - of_two_fits[1]).error == pytest.approx(1)
    assert Estimate.of(lambda x: x**2, figure).error == pytest.approx(2)


HEAVY = collective(2, {"type": "pareto", "shape": 0.9, "scale": 1})


@pytest.mark.parametrize(
    ("treaty", "infinite"),
    [
        ({"type": "quota_share", "cession": 0.3}, {"gross", "ceded", "net"}),
        ({"type": "quota_share", "cession": 1}, {"gross", "ceded"}),
        ({"type": "excess_of_loss", "retention": 5, "limit": 1e9}, {"gross", "net"}),
        ({"type": "excess_of_loss", "retention": 5, "limit": "unlimited"}, {"gross", "ceded"}),
        ({"type": "stop_loss", "retention": 5, "limit": "unlimited"}, {"gross", "ceded"}),
    ],
)
def test_an_infinite_mean_is_reported_wherever_the_tail_goes(treaty, infinite):
    printed = json.loads(cedent.run(losses_spec(HEAVY, [treaty])).to_json())
    for cells in printed["analyses"]["risk"]["tables"]["measures"]:
        assert (cells["value"] == "inf") == (
            cells["view"] in infinite and cells["measure"] != "var"
        )


def test_unreliable_errors_warn():
    found = losses(collective(2, {"type": "pareto", "shape": 1.5, "scale": 1}))
    assert row(found, "measures", measure="deviation")["value"] == math.inf
    assert "the tail is too heavy" in found.warnings[0]
    assert found["doubted_figures"].row.tolist()[:2] == ["gross mean", "gross es"]
    light = collective(2, {"type": "exponential", "mean": 1})
    assert not losses(light).warnings
    assert "fewer than 20" in losses(light, method=simulated(500)).warnings[0]
    remote = {"type": "excess_of_loss", "retention": 40, "limit": 1}
    assert "too few simulated years" in losses(light, [remote]).warnings[0]
    wild = collective(2, {"type": "lognormal", "mu": 0, "sigma": 4})
    assert "extreme years dominate" in losses(wild).warnings[0]


def test_a_shortfall_beyond_an_atom_has_an_honest_error():
    counts, generator = np.arange(40), np.random.default_rng(1)
    for mean in (0.05, 0.3, 0.6):
        var = stats.poisson.ppf(0.99, mean)
        exact = var + stats.poisson.pmf(counts, mean) @ np.maximum(counts - var, 0) / 0.01
        found = (Sample(1.0 * generator.poisson(mean, 10_000)).shortfall(0.99) for _ in range(500))
        scores = np.array([(x.value - exact) / x.error for x in found if not x.cautions])
        assert 0.65 < np.sqrt(np.mean(scores**2)) < 1
        assert np.mean(scores < -3) < 0.01
