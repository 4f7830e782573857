import math

import numpy as np
import pytest
from scipy import integrate, stats

from cedent import SpecError
from cedent.kernels import Stream
from cedent.kinds.distribution import Distribution, Frequency
from support import build

VALUES = {"values": [1, 2.5, 2.5, 40], "weights": [5, 1, 2, 2]}
CASES = [
    ({"type": "poisson", "mean": 0.3}, stats.poisson(0.3)),
    ({"type": "poisson", "mean": 1e5}, stats.poisson(1e5)),
    ({"type": "negative_binomial", "mean": 12, "variance": 48}, stats.nbinom(4, 0.25)),
    ({"type": "negative_binomial", "size": 0.2, "probability": 0.01}, stats.nbinom(0.2, 0.01)),
    ({"type": "binomial", "trials": 500, "probability": "2%"}, stats.binom(500, 0.02)),
    ({"type": "binomial", "trials": 7, "probability": 0.99}, stats.binom(7, 0.99)),
    ({"type": "lognormal", "mu": 1, "sigma": 1.2}, stats.lognorm(1.2, scale=math.e)),
    ({"type": "gamma", "shape": 0.3, "scale": 5}, stats.gamma(0.3, scale=5)),
    ({"type": "gamma", "shape": 7, "rate": 2}, stats.gamma(7, scale=0.5)),
    ({"type": "exponential", "rate": 0.25}, stats.expon(scale=4)),
    ({"type": "weibull", "shape": 0.6, "scale": 3}, stats.weibull_min(0.6, scale=3)),
    ({"type": "pareto", "shape": 2.5, "scale": 10}, stats.pareto(2.5, scale=10)),
    ({"type": "lomax", "shape": 1, "scale": 10}, stats.lomax(1, scale=10)),
    ({"type": "lomax", "shape": 1.5, "scale": 10}, stats.lomax(1.5, scale=10)),
    ({"type": "generalized_pareto", "shape": 0, "scale": 2}, stats.genpareto(0, scale=2)),
    (
        {"type": "generalized_pareto", "shape": -0.3, "scale": 2, "threshold": 5},
        stats.genpareto(-0.3, 5, 2),
    ),
    ({"type": "empirical", **VALUES}, stats.rv_discrete(values=([1, 2.5, 40], [0.5, 0.3, 0.2]))),
    ({"type": "burr", "shape": 1.5, "power": 2, "scale": 9}, stats.burr12(2, 1.5, scale=9)),
    ({"type": "loglogistic", "shape": 2.5, "scale": 9}, stats.burr12(2.5, 1, scale=9)),
    ({"type": "inverse_gaussian", "mean": 6, "shape": 2}, stats.invgauss(3, scale=2)),
]
MIXTURE = {
    "type": "mixture",
    "weights": ["70%", "20%", "10%"],
    "components": [CASES[7][0], {"type": "fixed", "value": 2.5}, CASES[11][0]],
}
DEATHS = {"type": "discrete_generalized_pareto", "threshold": 4, "scale": 3.8, "shape": 0.2}
SPLICED = {"type": "spliced", "body": CASES[6][0], "threshold": 12, "tail": CASES[11][0]}
SPLICED["tail_probability"] = 0.2
LEVELS = np.array([1e-6, 0.013, 0.31, 0.77, 0.9991, 1 - 1e-7])
each_case = pytest.mark.parametrize(("spec", "twin"), CASES, ids=lambda case: str(case)[:40])


@each_case
def test_functions_match_scipy(spec, twin):
    ours, x = build(Distribution, spec), twin.ppf(LEVELS)
    np.testing.assert_allclose(ours.quantile(LEVELS), x, rtol=1e-8)
    np.testing.assert_allclose(ours.upper_quantile(1 - LEVELS[1:]), x[1:], rtol=1e-8)
    density = twin.logpmf if len(ours.atoms()) else twin.logpdf
    np.testing.assert_allclose(ours.log_density(x[:-1]), density(x[:-1]), atol=1e-7)
    x = np.append(x, [-1, 0, np.inf])
    np.testing.assert_allclose(ours.cdf(x), twin.cdf(x), rtol=1e-8)
    np.testing.assert_allclose(ours.survival(x), twin.sf(x), rtol=1e-7, atol=1e-16)
    assert ours.moment(1) == pytest.approx(twin.mean())
    if math.isfinite(twin.var()):
        assert ours.moment(2) == pytest.approx(twin.var() + twin.mean() ** 2)
    else:
        assert ours.moment(2) == math.inf


@each_case
def test_the_limited_mean_integrates_the_survival(spec, twin):
    ours, limits = build(Distribution, spec), twin.ppf([0.3, 0.95]) + 0.25
    for limit, mean in zip(limits, ours.limited_mean(limits), strict=True):
        if len(atoms := ours.atoms()):
            exact = np.sum(np.minimum(atoms, limit) * twin.pmf(atoms))
        else:
            exact = integrate.quad(twin.sf, 0, limit, points=[twin.ppf(0)])[0]
        assert mean == pytest.approx(exact, rel=1e-7)
    assert ours.limited_mean(np.array([np.inf]))[0] == pytest.approx(twin.mean())


@pytest.mark.study
@pytest.mark.parametrize("spec", [*(spec for spec, _ in CASES), MIXTURE, DEATHS, SPLICED], ids=str)
def test_each_sampler_agrees_with_its_cdf_far_into_both_tails(spec):
    ours, size = build(Distribution, spec), 4_000_001
    draws = np.sort(ours.sample(Stream(1), size))
    tails = np.geomspace(2e-6, 0.5, 25)
    x = np.concatenate((ours.quantile(tails), ours.upper_quantile(tails)))
    beyond, chance = size - np.searchsorted(draws, x, "right"), ours.survival(x)
    assert stats.binom.cdf(beyond, size, chance).min() > 1e-5
    assert stats.binom.sf(beyond - 1, size, chance).min() > 1e-5


@pytest.mark.parametrize(
    "name",
    ["lognormal", "gamma", "weibull", "pareto", "lomax", "generalized_pareto", "negative_binomial"],
)
def test_a_mean_and_a_coefficient_of_variation_fix_the_family(name):
    ours = build(Distribution, {"type": name, "mean": "4k", "coefficient_of_variation": "180%"})
    assert ours.moment(1) == pytest.approx(4000)
    assert ours.moment(2) == pytest.approx(4000**2 * (1 + 1.8**2))


@pytest.mark.parametrize(("shape", "scale"), [(0.2166, 3.8451), (0, 2), (-0.3, 9), (0.1, 2e4)])
def test_the_discrete_pareto_is_a_rounded_one(shape, scale):
    ours = build(Distribution, {**DEATHS, "shape": shape, "scale": scale})
    twin, counts = stats.genpareto(shape, 3.5, scale), np.arange(3e6)
    masses = twin.sf(counts - 0.5) - twin.sf(counts + 0.5)
    np.testing.assert_allclose(ours.cdf(counts[:99] + 0.7), np.cumsum(masses[:99]))
    assert ours.quantile(LEVELS).tolist() == np.round(twin.ppf(LEVELS)).tolist()
    assert ours.quantile(ours.cdf(counts[4:20])).tolist() == counts[4:20].tolist()
    assert ours.upper_quantile(ours.survival(counts[4:20])).tolist() == counts[4:20].tolist()
    assert [ours.moment(k) for k in (1, 2)] == pytest.approx([masses @ counts**k for k in (1, 2)])
    limits = np.array([1, 4.5, 17.25, 1e5, np.inf])
    exact = [masses @ np.minimum(counts, limit) for limit in limits]
    np.testing.assert_allclose(ours.limited_mean(limits), exact, rtol=1e-8)


def test_a_spliced_distribution_scales_each_part():
    ours, body, tail = build(Distribution, SPLICED), CASES[6][1], stats.pareto(2.5, scale=12)
    x = np.array([3, 12, 40.0])
    exact = 0.8 * np.minimum(body.cdf(x) / body.cdf(12), 1) + 0.2 * tail.cdf(x)
    np.testing.assert_allclose(ours.cdf(x), exact)
    np.testing.assert_allclose(ours.quantile(exact), x)
    for order in (1, 2):
        below = body.expect(lambda x, order=order: x**order, ub=12, conditional=True)
        assert ours.moment(order) == pytest.approx(0.8 * below + 0.2 * tail.moment(order))
    np.testing.assert_allclose(ours.limited_mean(x), Distribution.limited_mean(ours, x))
    assert ours.moment(3) == math.inf


def test_a_mixtures_quantile_lands_on_its_atom():
    ours = build(Distribution, MIXTURE)
    below, at = ours.cdf(np.array([2.5 - 1e-9, 2.5]))
    assert ours.quantile(np.array([below + 1e-6, at])).tolist() == [2.5, 2.5]
    np.testing.assert_allclose(ours.cdf(ours.quantile(LEVELS[[0, 1, 2, 4]])), LEVELS[[0, 1, 2, 4]])
    assert ours.tail_index() == 2.5


@pytest.mark.parametrize("index", [0, 2, 6, 7, 9, 10, 11, 13, 15, 16])
def test_a_cdf_and_a_quantile_give_all_the_rest(index):
    spec, twin = CASES[index]

    class Bare(Distribution):
        def cdf(self, x):
            return twin.cdf(x)

        def quantile(self, probability):
            return twin.ppf(probability)

    bare, full = Bare(), build(Distribution, spec)
    assert (bare.is_discrete(), bare.tail_index()) == (full.is_discrete(), full.tail_index())
    assert [bare.moment(1), bare.moment(2)] == pytest.approx([full.moment(1), full.moment(2)], 1e-5)
    limits = np.append(twin.ppf(LEVELS) + 0.25, 0)
    np.testing.assert_allclose(bare.limited_mean(limits), full.limited_mean(limits), rtol=1e-7)


def test_a_derived_moment_follows_a_tail_far_beyond_the_last_quantile():
    class Wide(Distribution):
        def cdf(self, x):
            return stats.lognorm.cdf(x, 4)

        def quantile(self, probability):
            return stats.lognorm.ppf(probability, 4)

    assert Wide().moment(1) == pytest.approx(math.exp(8), rel=1e-5)
    assert Wide().moment(2) == pytest.approx(math.exp(32), rel=0.01)


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        ({"type": "lognormal", "mu": 1, "mean": 3}, "give mu and sigma; or mean and coeff"),
        ({"type": "lognormal", "mu": "250k", "sigma": 1}, "logarithm"),
        ({"type": "negative_binomial", "mean": 5, "variance": 4}, "use poisson"),
        ({"type": "lomax", "mean": 5, "coefficient_of_variation": 0.5}, "above 1"),
        ({**MIXTURE, "weights": [0.5, 0.2, 0.1]}, "add up to 100%, got 80%"),
        ({"type": "empirical", "values": [1, 2], "weights": [1]}, "one for each"),
        ({"type": "fixed", "value": 1.5}, "whole numbers"),
        ({"type": "exponential", "mean": 3}, "whole numbers"),
    ],
)
def test_refusals(spec, words):
    with pytest.raises(SpecError, match=words):
        build(Frequency, spec)
