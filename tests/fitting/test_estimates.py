import math

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import cedent
from cedent.fields import Number, Positive, Probability
from cedent.kernels import Stream
from cedent.kinds.analysis import Analysis
from cedent.kinds.distribution import Distribution
from cedent_plugins._maths.fitting.likelihood import maximise
from support import assert_within_errors, build, public_data, row

LOGNORMAL = stats.lognorm(1.2, scale=5000).rvs(300, random_state=1)


class Frechet(Distribution):
    shape: Positive
    scale: Positive = 1.0

    def cdf(self, x):
        with np.errstate(divide="ignore"):
            return np.exp(-((np.maximum(x, 0) / self.scale) ** -self.shape))

    def quantile(self, probability):
        return self.scale * (-np.log(probability)) ** (-1 / self.shape)


class Logistic(Distribution):
    location: Number
    scale: Positive

    def cdf(self, x):
        return stats.logistic._cdf((x - self.location) / self.scale)

    def quantile(self, probability):
        return self.location + self.scale * np.log(probability / (1 - probability))


class Geometric(Distribution):
    chance: Probability

    def cdf(self, x):
        return 1 - (1 - self.chance) ** np.maximum(np.floor(x) + 1, 0)

    def quantile(self, probability):
        return np.maximum(np.ceil(np.log1p(-probability) / math.log1p(-self.chance)) - 1, 0)

    def is_discrete(self):
        return True


OUTSIDE = [Frechet, Logistic, Geometric]


def spec(columns, candidates, **terms):
    data = pd.DataFrame(columns if isinstance(columns, dict) else {"value": columns})
    return {"type": "fit", "data": data, "candidates": candidates, "simulations": 0} | terms


def fit(*arguments, threads=1, **terms):
    whole = {"cedent": 1, "analyses": {"it": spec(*arguments, **terms)}}
    return cedent.run(whole, threads=threads, plugins=OUTSIDE)["it"]


def outcome(columns, candidate, **terms):
    analysis = build(Analysis, spec(columns, [candidate], **terms), OUTSIDE)
    return analysis.outcome(*analysis.families)


FAMILIES = [
    ("lognormal", {}, {"mu": 10, "sigma": 1.5}),
    ("gamma", {}, {"shape": 1.7, "scale": 4e6}),
    ("exponential", {}, {"mean": 3e-3}),
    ("weibull", {}, {"shape": 0.6, "scale": 2e5}),
    ("pareto", {"scale": 100}, {"shape": 1.4}),
    ("lomax", {}, {"shape": 1.5, "scale": 7e4}),
    ("generalized_pareto", {}, {"shape": 1.2, "scale": 30}),
    ("generalized_pareto", {}, {"shape": -0.3, "scale": 3e8}),
    ("burr", {}, {"shape": 0.8, "power": 2.5, "scale": 900}),
    ("loglogistic", {}, {"shape": 2, "scale": 5e4}),
    ("inverse_gaussian", {}, {"mean": 5e4, "shape": 6e4}),
    ("poisson", {}, {"mean": 12}),
    ("negative_binomial", {}, {"mean": 40, "size": 3}),
    ("binomial", {"trials": 60}, {"probability": 0.3}),
    ("discrete_generalized_pareto", {"threshold": 4}, {"shape": 0.4, "scale": 9}),
    ("swiss_re", {}, {"c": 3}),
    ("frechet", {}, {"shape": 2.2, "scale": 3e5}),
    ("logistic", {}, {"location": 4e6, "scale": 2e5}),
    ("geometric", {}, {"chance": 0.02}),
]


def cut(written, top=0.93):
    """A sample without its lowest fifth, and censored near its top."""
    law = build(Distribution, written, OUTSIDE)
    least, limit = law.quantile(np.array([0.2, top]))
    values = law.sample(Stream(3), 3000)
    return {"value": np.minimum(values, limit), "censored": values >= limit}, least


@pytest.mark.parametrize(("name", "held", "true"), FAMILIES, ids=[each[0] for each in FAMILIES])
def test_each_family_recovers_its_parameters_from_a_truncated_and_censored_sample(name, held, true):
    columns, least = cut({"type": name} | held | true)
    found = outcome(columns, {"type": name} | held, truncated_below=least).parameters()
    assert found.keys() == true.keys()
    for key, value in true.items():
        assert abs(found[key].value - value) < 3.5 * found[key].error < abs(value)


@pytest.mark.study
def test_a_spliced_distribution_and_a_mixture_recover_theirs():
    body, tail = {"type": "lognormal", "mu": 3, "sigma": 1}, {"shape": 1.5, "scale": 60}
    spliced = {"type": "spliced", "threshold": 60}
    parts = {"body": body, "tail": {"type": "pareto", **tail}, "tail_probability": 0.2}
    mixture = {"type": "mixture", "components": [body, body | {"mu": 7}], "weights": [0.7, 0.3]}
    for written, candidate, true in (
        (spliced | parts, spliced, [0.2, 3, 1, 1.5]),
        (mixture, {"type": "mixture", "components": ["lognormal"] * 2}, [0.7, 3, 1, 7, 1]),
    ):
        columns, least = cut(written, 0.98)
        found = outcome(columns, candidate, truncated_below=least).parameters().values()
        for estimate, value in zip(found, true, strict=True):
            assert abs(estimate.value - value) < 3.5 * estimate.error < value


def test_the_lognormal_matches_its_closed_forms():
    found, logs, n = fit(LOGNORMAL, ["lognormal"]), np.log(LOGNORMAL), len(LOGNORMAL)
    mu, sigma = logs.mean(), logs.std()
    for name, value, error in (
        ("mu", mu, sigma / n**0.5),
        ("sigma", sigma, sigma / (2 * n) ** 0.5),
    ):
        cells = row(found, "parameters", parameter=name)
        assert (cells["value"], cells["error"]) == pytest.approx((value, error), rel=1e-4)
    twin, (ranking,), (moments,) = (
        stats.lognorm(sigma, scale=math.exp(mu)),
        *(found.rows[table] for table in ("ranking", "moments")),
    )
    assert set(found.charts) == {"quantiles", "survival", "mean_excess", "shape_by_threshold"}
    observed = found.charts["mean_excess"].series[0]
    excesses = [np.mean(LOGNORMAL[x < LOGNORMAL] - x) for x in observed.x]
    np.testing.assert_allclose(observed.y, excesses)
    assert ranking["bic"] == pytest.approx(2 * math.log(n) - 2 * twin.logpdf(LOGNORMAL).sum())
    assert ranking["kolmogorov_smirnov"] == pytest.approx(
        stats.kstest(LOGNORMAL, twin.cdf)[0], 1e-5
    )
    assert ranking["anderson_darling"] == pytest.approx(anderson_darling(twin.cdf(LOGNORMAL)), 1e-5)
    assert (moments["mean"], moments["deviation"]) == pytest.approx((twin.mean(), twin.std()))
    error = twin.mean() * math.sqrt((sigma**2 + sigma**4 / 2) / n)
    assert moments["mean_error"] == pytest.approx(error, rel=1e-3)


def anderson_darling(u):
    u, n = np.sort(u), len(u)
    return -n - np.mean((2 * np.arange(n) + 1) * (np.log(u) + np.log1p(-u[::-1])))


def test_weights_count_as_repeats_however_large_or_fractional():
    weights = np.arange(300) % 4
    plain = outcome(LOGNORMAL.repeat(weights), "weibull")
    for factor in (1, 0.37, 1e9):
        weighted = outcome({"value": LOGNORMAL, "weight": weights * factor}, "weibull")
        assert weighted.log_likelihood == pytest.approx(plain.log_likelihood * factor)
        for name, estimate in weighted.parameters().items():
            assert estimate.error * factor**0.5 == pytest.approx(
                plain.parameters()[name].error, 1e-3
            )


def test_each_row_may_have_its_own_deductible_and_limit():
    deductibles = np.resize([0, 1000, 4000], 300)
    values, limits = LOGNORMAL, np.resize([2e4, 1e9], 300)
    columns = {"value": np.minimum(values, limits), "censored": values > limits}
    listed = pd.DataFrame(columns | {"truncated_below": deductibles})[values > deductibles]
    found = fit(dict(listed), ["exponential"], simulations=20)
    exact = (listed.value - listed.truncated_below).sum() / (~listed.censored).sum()
    assert row(found, "parameters", parameter="mean")["value"] == pytest.approx(exact)
    assert found.rows["ranking"][0]["anderson_darling_p_value"] < 0.05


def test_a_threshold_is_the_location_and_terms_can_be_held():
    found = fit(LOGNORMAL, ["exponential", {"type": "gamma", "shape": 2}], threshold=4000)
    excess = np.mean(LOGNORMAL[LOGNORMAL > 4000] - 4000)
    assert row(found, "parameters", parameter="scale")["value"] == pytest.approx(excess / 2)
    assert row(found, "parameters", parameter="shape")["held"]
    assert row(found, "moments", candidate="exponential")["mean"] == pytest.approx(4000 + excess)


def test_values_are_indexed_before_the_threshold_applies():
    years = np.resize([2020, 2021, 2022], 300)
    index = [{"year": year, "index": 100 * 1.1 ** (year - 2020)} for year in range(2020, 2025)]
    today = outcome(LOGNORMAL * 1.1 ** (2024 - years), "lognormal", threshold=3000)
    for terms in ({"inflation": "10%"}, {"index": index}):
        columns = {"value": LOGNORMAL, "date": [f"{year}-06-30" for year in years]}
        found = outcome(columns, "lognormal", threshold=3000, indexed_to=2024, **terms)
        assert found.log_likelihood == pytest.approx(today.log_likelihood)


def test_an_outside_family_gets_the_maximum_and_every_table():
    values = stats.invweibull(2.5, scale=4e5).rvs(200, random_state=2)
    found = fit(values, ["frechet"], simulations=5)
    best = optimize.minimize(
        lambda p: -stats.invweibull.logpdf(values, p[0], scale=p[1] * 1e5).sum(), [2.5, 4]
    )
    assert found.rows["ranking"][0]["log_likelihood"] == pytest.approx(-best.fun, abs=1e-4)
    assert_within_errors(found.rows["moments"][0], 2.5, "tail_index")


def test_many_rows_give_the_same_maximum_as_their_tally():
    values = np.round(stats.genpareto(-0.2, scale=50).rvs(20_000, random_state=1)) + 0.5
    analysis = build(Analysis, spec(values, ["generalized_pareto"]))
    found = maximise(analysis.families["generalized_pareto"], analysis.observations(False))
    distinct, counts = np.unique(values, return_counts=True)
    tallied = outcome({"value": distinct, "weight": counts}, "generalized_pareto")
    assert found.log_likelihood == pytest.approx(tallied.log_likelihood, abs=1e-5)


@pytest.mark.study
def test_p_values_allow_for_the_estimation_on_any_number_of_threads():
    """Lilliefors tabulated this test; without the allowance the p-value would be far higher."""
    from statsmodels.stats.diagnostic import lilliefors

    values = stats.lognorm(1).rvs(60, random_state=11)
    one, two = (fit(values, ["lognormal"], simulations=300, threads=n).rows for n in (1, 2))
    assert one == two
    exact = lilliefors(np.log(values))[1]
    assert_within_errors(one["ranking"][0], exact, "kolmogorov_smirnov_p_value")


@pytest.mark.study
@pytest.mark.parametrize("name", ["exponential", "poisson"])
def test_p_values_are_uniform_under_truncation_and_censoring(name):
    chances = []
    for seed in range(16):
        values = build(Distribution, {"type": name, "mean": 8}).sample(Stream(seed), 50)
        limits = np.resize([10, 13], 50)
        columns = {"value": np.minimum(values, limits), "censored": values >= limits}
        found = fit(columns, [name], truncated_below=5, simulations=15, seed=seed)
        chances.append(found.rows["ranking"][0]["anderson_darling_p_value"])
    assert abs(np.mean(chances) - 17 / 32) < 3 * math.sqrt(1 / 12 / 16)


def test_counts_get_the_dispersion_test_and_their_own_ranking():
    counts = np.array([3, 9, 4, 22, 15, 7, 30])
    found = fit(counts, ["poisson", "gamma", "negative_binomial"])
    statistic, chance = stats.chisquare(counts)
    (test,) = found.rows["dispersion"]
    assert (test["statistic"], test["p_value"]) == pytest.approx((statistic, chance))
    ranks = [(cells["candidate"], cells["rank"]) for cells in found.rows["ranking"]]
    assert ranks == [("gamma", 1), ("negative_binomial", 1), ("poisson", 2)]


@pytest.mark.parametrize(
    ("values", "candidate", "words"),
    [
        (
            [4, 5, 6, 5, 4, 6],
            "negative_binomial",
            "no maximum: it keeps rising as size runs to inf",
        ),
        (np.linspace(1, 2, 30), "lomax", "no maximum"),
        (stats.beta(3, 0.5).rvs(40, random_state=1), "generalized_pareto", "upper end closes"),
        ([1, 1, 2, 1, 1], {"type": "discrete_generalized_pareto", "threshold": 1}, "not converge"),
        ([1.5, 2, 3], "poisson", "whole numbers only"),
        ([1, 2, 3], "binomial", "trials cannot be estimated"),
        ([1, 2, 3], "pareto", "give a threshold"),
        ([1, 2, 3], "burr", "too few for 3 parameters"),
        ([1, 2, 9], {"type": "binomial", "trials": 5}, "no chance"),
    ],
)
def test_a_failure_is_named_and_not_ranked(values, candidate, words):
    found = fit(values, [candidate, "exponential"])
    assert [cells["candidate"] for cells in found.rows["ranking"]] == ["exponential"]
    assert words in found.rows["failures"][0]["reason"]
    assert any(words in warning for warning in found.warnings)


def test_the_danish_fire_losses():
    losses = pd.read_csv(public_data("danish_fire.csv")).Loss
    shape = outcome(losses, "generalized_pareto", threshold=10).parameters()["shape"]
    assert (shape.value, shape.error) == pytest.approx((0.497, 0.136), abs=1e-3)
    for name in ("gamma", "inverse_gaussian"):
        assert "no maximum" in outcome(losses, name, truncated_below=1).reason
