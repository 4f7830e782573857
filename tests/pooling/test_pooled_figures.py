"""Pooled runs against the FFT and against closed forms."""

import math

import numpy as np
import pytest
from scipy import stats

from cedent.kinds.distribution import Distribution
from pooling.pooled_books import (
    BOOK,
    FFT,
    LOGNORMAL,
    REDUCED,
    assert_agree,
    layer,
    pooled,
    profile,
    run,
    scores,
    share,
    was_pooled,
)
from support import assert_nominal, assert_within_errors, collective, row, simulated

SURPLUS = {"type": "surplus", "retention": 2e5, "lines": 5}
STOP_LOSS = {"type": "stop_loss", "retention": 2.2e6, "limit": 5e5}
SPREAD = {"type": "negative_binomial", "mean": 200, "size": 1.5}
PARETO = {"type": "lomax", "shape": 2.6, "scale": 8000}


class Triangular(Distribution):
    """An outside size that gives only what it must."""

    def cdf(self, x):
        return 1 - (1 - np.clip(x / 1e5, 0, 1)) ** 2

    def quantile(self, probability):
        return 1e5 * (1 - np.sqrt(1 - probability))


class EvenCount(Distribution):
    """An outside count: any of 0 to 499."""

    def cdf(self, x):
        return np.clip((np.floor(x) + 1) / 500, 0, 1)

    def quantile(self, probability):
        return np.maximum(np.ceil(500 * probability) - 1, 0)


CASES = {
    "stop loss": (BOOK, [STOP_LOSS]),
    "annual terms": (BOOK, [layer(aggregate_deductible=5e4, reinstatements=[1])]),
    "share first": (BOOK, [share(), layer(30_000)]),
    "negative binomial": (BOOK | {"frequency": SPREAD}, [layer()]),
    "power tail": (collective(300, PARETO), [layer()]),
    "outside": (
        collective(1, {"type": "triangular"}) | {"frequency": {"type": "even_count"}},
        [layer(90_000)],
    ),
    "surplus": (profile(), [SURPLUS, share()]),
    "surplus and layer": (profile(), [SURPLUS, layer()]),
    "poisson profile": (profile(poisson=True), [layer()]),
}


QUICK = "share first", "negative binomial", "outside", "surplus"


@pytest.mark.parametrize(
    "name", [x if x in QUICK else pytest.param(x, marks=pytest.mark.study) for x in CASES]
)
def test_agrees_with_the_fft(name):
    plugins = [Triangular, EvenCount]
    exact = run(*CASES[name], FFT, plugins=plugins)
    for method in (pooled(), pooled(**REDUCED)):
        found = run(*CASES[name], method, plugins=plugins)
        assert was_pooled(found)
        assert_agree(found, exact)


@pytest.mark.parametrize("count", [{"type": "poisson", "mean": 80}, SPREAD])
def test_claims_of_one_amount_keep_their_atoms(count):
    book = collective(1, {"type": "fixed", "value": 1234.56}) | {"frequency": count}
    found = run(book)
    law = stats.poisson(80) if count["type"] == "poisson" else stats.nbinom(1.5, 1.5 / 201.5)
    median = row(found, "measures", measure="median")
    assert was_pooled(found)
    assert median["value"] / 1234.56 == pytest.approx(round(median["value"] / 1234.56), abs=1e-9)
    assert_within_errors(median, 1234.56 * law.median())


@pytest.mark.parametrize("poisson", [False, True])
def test_many_thin_bands_under_a_surplus_keep_their_moments(poisson):
    """The surplus tells forty bands apart, and only the first band has claims enough to pool."""
    policies, insured = np.append(3000, np.arange(5, 45)), 1e5 * np.arange(1, 42)
    mu = np.linspace(4, 6, 41)
    rows = [
        {"policies": int(n), "sum_insured": s, "claim_probability": 0.2, "mu": m, "fixed_loss": 0}
        for n, s, m in zip(policies, insured.tolist(), mu.tolist(), strict=True)
    ]
    measures = {"mean": {"type": "mean"}, "deviation": {"type": "standard_deviation"}}
    surplus = [{"type": "surplus", "retention": 1e5, "lines": 50}]
    found = run(profile(rows, poisson=poisson), surplus, measures=measures)
    assert was_pooled(found)
    first, second = np.exp(mu + 1.4**2 / 2), np.exp(2 * mu + 2 * 1.4**2)
    means, variances = 0.2 * policies * [first, second - (not poisson) * 0.2 * first**2]
    for view, part in (("gross", np.ones(41)), ("net", 1e5 / insured)):
        mean, deviation = (row(found, "measures", view=view, measure=name) for name in measures)
        assert_within_errors(mean, part @ means)
        assert_within_errors(deviation, math.sqrt(part**2 @ variances))


@pytest.mark.parametrize("claims", [1e5, pytest.param(1e8, marks=pytest.mark.study)])
def test_any_number_of_claims_has_the_right_moments(claims):
    """The second is more than a plain run takes."""
    measures = {"mean": {"type": "mean"}, "deviation": {"type": "standard_deviation"}}
    mean, deviation = run(collective(claims, LOGNORMAL), measures=measures).rows["measures"]
    assert_within_errors(mean, claims * math.exp(8 + 1.4**2 / 2))
    assert_within_errors(deviation, math.sqrt(claims) * math.exp(8 + 1.4**2))


def test_an_infinite_mean_stays_infinite():
    book = collective(300, PARETO | {"shape": 0.8})
    found = run(book, [layer(1e6, 1e7)])
    assert was_pooled(found)
    assert row(found, "measures", view="net", measure="mean")["value"] == math.inf
    assert_agree(found, run(book, [layer(1e6, 1e7)], simulated(3000)))


def random_case(generator):
    def between(low, high):
        return float(np.exp(generator.uniform(np.log(low), np.log(high))))

    claims = between(60, 3000)
    count = [
        {"type": "poisson", "mean": claims},
        {"type": "negative_binomial", "mean": claims, "size": between(1, 100)},
        {"type": "binomial", "trials": int(claims * 3), "probability": 1 / 3},
    ][generator.integers(3)]
    size = [
        {"type": "lognormal", "mu": 8, "sigma": between(0.7, 1.7)},
        {"type": "lomax", "shape": between(3, 5), "scale": 12_000},
        {"type": "gamma", "shape": between(0.2, 1), "scale": 15_000},
        {"type": "weibull", "shape": between(0.45, 0.8), "scale": 4000},
    ][generator.integers(4)]
    book = collective(1, size) | {"frequency": count}
    treaties = [share(between(0.1, 0.5))] * int(generator.integers(2))
    if generator.random() < 0.3:
        book = profile(poisson=generator.random() < 0.5)
        treaties += [SURPLUS] * int(generator.integers(2))
    terms = [{}, {"reinstatements": [1, 1, 1]}, {"franchise": 25_000}][generator.integers(3)]
    return book, [*treaties, layer(between(8000, 20_000), between(5e4, 5e5), **terms)]


@pytest.mark.study
def test_random_specs_agree_with_the_fft():
    generator, gaps = np.random.default_rng(8), []
    for seed in range(16):
        case = random_case(generator)
        found = run(*case, pooled(20_000, seed, variance_reduction=bool(seed % 2)))
        assert was_pooled(found), (case, found.notes)
        gaps.extend(scores(found, run(*case, FFT)))
    assert np.abs(gaps).max() < 4.5
    assert 0.6 < np.std(gaps) < 1.2


@pytest.mark.study
@pytest.mark.parametrize("reduced", [False, True])
def test_errors_are_of_the_right_size_over_many_seeds(reduced):
    case, measures = (BOOK, [layer()]), {"var": {"type": "value_at_risk", "level": 0.99}}
    exact = run(*case, FFT, measures=measures)
    runs = (pooled(10_000, seed, variance_reduction=reduced) for seed in range(60))
    gaps = np.array([scores(run(*case, each, measures=measures), exact) for each in runs])
    assert_nominal(gaps[:, 0])
    assert_nominal(gaps[:, 2])
    assert np.abs(gaps.mean(axis=0)).max() < 4 / math.sqrt(60)
