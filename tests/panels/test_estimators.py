"""Each estimator against a calculation that forms the full matrices, and on simulated panels."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import linalg, optimize, stats

from cedent.kinds.estimator import Estimator, Panel, Unfit
from support import build

TRUTH = np.array([1.0, 2.0, -0.5])


def simulated(seed, companies=40, years=8, effects=0.0, rho=0.0, unequal=0.0, missing=0.0):
    random = np.random.default_rng(seed)
    terms = random.normal(size=(companies, years, 2)) + random.normal(size=(companies, 1, 2))
    errors = random.normal(size=(companies, years))
    errors[:, 0] /= np.sqrt(1 - rho**2)
    for year in range(1, years):
        errors[:, year] += rho * errors[:, year - 1]
    errors *= np.exp(unequal * random.normal(size=(companies, 1)))
    errors += effects * random.normal(size=(companies, 1))
    design = np.column_stack([np.ones(errors.size), terms.reshape(-1, 2)])
    entity, period = np.divmod(np.arange(errors.size), years)
    names = [f"C{number}" for number in range(companies)]
    response = design @ TRUTH + errors.ravel()
    panel = Panel(response, design, ["intercept", "a", "b"], entity, names, period)
    return panel.only(random.random(errors.size) >= missing)


def estimate(panel, name, **terms):
    return build(Estimator, {"type": name, **terms}).estimate(panel)


def ols(x, y):
    coefficients = np.linalg.solve(x.T @ x, x.T @ y)
    return coefficients, y - x @ coefficients, np.linalg.inv(x.T @ x)


def dummies(panel):
    return 1.0 * (panel.entity[:, None] == np.arange(len(panel.entities)))


RAGGED = simulated(1, 30, 6, effects=1, rho=0.4, unequal=0.5, missing=0.45)


def test_the_ragged_panel_has_gaps_and_single_rows():
    assert (RAGGED.counts == 1).any()
    assert (~RAGGED.follows).sum() > len(RAGGED.entities)


@pytest.mark.parametrize("covariance", ["classical", "robust", "clustered"])
def test_pooled_covariances(covariance):
    x, (n, k), g = RAGGED.design, RAGGED.design.shape, len(RAGGED.entities)
    coefficients, e, bread = ols(x, RAGGED.response)
    together = dummies(RAGGED) @ dummies(RAGGED).T
    omega, freedom = {
        "classical": (np.eye(n) * (e @ e) / (n - k), n - k),
        "robust": (np.diag(e**2) * n / (n - k), n - k),
        "clustered": (np.outer(e, e) * together * g / (g - 1) * (n - 1) / (n - k), g - 1),
    }[covariance]
    fit = estimate(RAGGED, "pooled_ols", covariance=covariance)
    assert fit.coefficients == pytest.approx(coefficients)
    assert fit.covariance == pytest.approx(bread @ x.T @ omega @ x @ bread)
    assert fit.degrees_of_freedom == freedom


def test_fixed_effects_are_a_dummy_for_each_company():
    x = np.column_stack([RAGGED.design[:, 1:], dummies(RAGGED)])
    coefficients, e, bread = ols(x, RAGGED.response)
    fit = estimate(RAGGED, "fixed_effects")
    assert fit.degrees_of_freedom == len(x) - x.shape[1]
    assert fit.coefficients[1:] == pytest.approx(coefficients[:2])
    assert fit.effects + fit.coefficients[0] == pytest.approx(coefficients[2:])
    assert fit.covariance[1:, 1:] == pytest.approx(bread[:2, :2] * (e @ e) / fit.degrees_of_freedom)
    assert list(fit.left_out) == np.flatnonzero(RAGGED.counts[RAGGED.entity] == 1).tolist()


def test_random_effects_are_gls_on_swamy_and_aroras_variances():
    x, y, z = RAGGED.design, RAGGED.response, dummies(RAGGED)
    (n, k), g, p = x.shape, z.shape[1], z @ np.linalg.pinv(z)
    e = ols(np.column_stack([x[:, 1:], z]), y)[1]
    within = e @ e / (n - g - k + 1)
    _, e, bread = ols(p @ x, p @ y)
    between = (e @ e - (g - k) * within) / (n - np.trace(bread @ x.T @ z @ z.T @ x))
    weights = np.linalg.inv(within * np.eye(n) + between * z @ z.T)
    fit = estimate(RAGGED, "random_effects")
    assert fit.figures["effect_deviation"] ** 2 == pytest.approx(between)
    assert fit.coefficients == pytest.approx(np.linalg.solve(x.T @ weights @ x, x.T @ weights @ y))
    assert fit.effects == pytest.approx(between * z.T @ weights @ (y - x @ fit.coefficients))


@pytest.mark.parametrize("autocorrelation", ["per_entity", "common"])
@pytest.mark.parametrize("rho", ["regression", "correlation"])
@pytest.mark.parametrize("transform", ["prais_winsten", "cochrane_orcutt"])
def test_kmenta_row_by_row(autocorrelation, rho, transform):
    x, y, company, year = RAGGED.design, RAGGED.response, RAGGED.entity, RAGGED.period
    e, companies = ols(x, y)[1], range(len(RAGGED.entities))
    later = [
        t for t in range(1, len(y)) if (company[t], year[t] - 1) == (company[t - 1], year[t - 1])
    ]

    def coefficient(members):
        pairs = [t for t in later if company[t] in members]
        if rho == "correlation":
            return sum(e[t] * e[t - 1] for t in pairs) / sum(e[np.isin(company, members)] ** 2)
        found = sum(e[t] * e[t - 1] for t in pairs) / sum(e[t - 1] ** 2 for t in pairs)
        return np.clip(found, -0.95, 0.95)

    paired = list(set(company[later]))
    own = autocorrelation == "per_entity"
    rhos = np.array([coefficient([i] if own and i in paired else paired) for i in companies])
    whiten = np.diag(np.sqrt(1 - rhos[company] ** 2))
    for t in later:
        whiten[t, t - 1 : t + 1] = -rhos[company[t]], 1
    used = later if transform == "cochrane_orcutt" else list(range(len(y)))
    x, y, company = whiten[used] @ x, whiten[used] @ y, company[used]
    u = ols(x, y)[1]
    variances = [np.mean((u[company == i] if sum(company == i) > 1 else u) ** 2) for i in company]
    coefficients, _, covariance = ols(x / np.sqrt(variances)[:, None], y / np.sqrt(variances))

    fit = estimate(RAGGED, "kmenta", autocorrelation=autocorrelation, rho=rho, transform=transform)
    assert fit.entity_figures["rho"] == pytest.approx(rhos)
    assert fit.coefficients == pytest.approx(coefficients)
    assert fit.covariance == pytest.approx(covariance)
    assert (fit.degrees_of_freedom, len(fit.left_out)) == (len(used) - 3, len(e) - len(used))
    assert any("was clipped" in w for w in fit.warnings) == (np.abs(rhos) == 0.95).any()


def test_prais_winsten_inverts_the_full_covariance():
    panel = simulated(2, 6, 12, rho=0.5, unequal=0.5)
    fit = estimate(panel, "kmenta")
    blocks = [
        deviation**2 / (1 - rho**2) * linalg.toeplitz(rho ** np.arange(12))
        for rho, deviation in zip(*fit.entity_figures.values(), strict=True)
    ]
    information = panel.design.T @ np.linalg.solve(linalg.block_diag(*blocks), panel.design)
    assert fit.covariance == pytest.approx(np.linalg.inv(information))


def test_quantile_regression_solves_the_linear_programme():
    n = len(RAGGED.response)
    costs = np.concatenate([np.zeros(3), np.full(n, 0.7), np.full(n, 0.3)])
    matrix = np.hstack([RAGGED.design, np.eye(n), -np.eye(n)])
    bounds = [(None, None)] * 3 + [(0, None)] * 2 * n
    best = optimize.linprog(costs, A_eq=matrix, b_eq=RAGGED.response, bounds=bounds).x[:3]
    fit = estimate(RAGGED, "quantile_regression", level=0.7)
    assert fit.coefficients == pytest.approx(best, abs=1e-3)


@pytest.mark.parametrize(
    "terms",
    [
        {"name": "robust_regression"},
        {"name": "robust_regression", "loss": "bisquare"},
        {"name": "quantile_regression"},
    ],
)
def test_wild_ratios_do_not_drag_a_resistant_fit(terms):
    panel = simulated(3)
    panel.response[::40] = 1e7
    fit = estimate(panel, **terms)
    assert (np.abs(fit.coefficients - TRUTH) < 4 * np.sqrt(np.diag(fit.covariance))).all()
    assert np.diag(fit.covariance).max() < 0.01


NAMES = [
    "pooled_ols",
    "fixed_effects",
    "random_effects",
    "kmenta",
    "robust_regression",
    "quantile_regression",
]


@pytest.mark.parametrize("name", NAMES)
def test_units_change_nothing(name):
    units = np.array([1, 1e18, 1e-9])
    rescaled = replace(RAGGED, design=RAGGED.design * units, response=RAGGED.response * 1e-7)
    fit, other = estimate(RAGGED, name), estimate(rescaled, name)
    assert other.coefficients * units * 1e7 == pytest.approx(fit.coefficients, rel=1e-5)
    errors = np.sqrt(np.diag(other.covariance)) * units * 1e7
    assert errors == pytest.approx(np.sqrt(np.diag(fit.covariance)), rel=1e-4)


@pytest.mark.parametrize("name", NAMES[2:])
def test_an_exact_fit_is_refused_where_a_spread_is_needed(name):
    with pytest.raises(Unfit, match="use pooled_ols"):
        estimate(replace(RAGGED, response=RAGGED.design @ TRUTH), name)


PERSISTENT = {"effects": 1, "rho": 0.5, "unequal": 0.3, "missing": 0.1}


@pytest.mark.study
@pytest.mark.parametrize(
    ("name", "terms", "market", "trials"),
    [
        ("pooled_ols", {}, {}, 300),
        ("pooled_ols", {"covariance": "robust"}, {"unequal": 0.5}, 300),
        ("pooled_ols", {"covariance": "clustered"}, PERSISTENT, 300),
        ("fixed_effects", {}, {"effects": 2, "missing": 0.3}, 300),
        ("fixed_effects", {"covariance": "clustered"}, PERSISTENT, 300),
        ("random_effects", {}, {"effects": 2, "missing": 0.3}, 300),
        ("kmenta", {}, {"companies": 8, "years": 100, "rho": 0.5, "unequal": 0.5}, 300),
        ("kmenta", {"covariance": "jackknife"}, {"companies": 20, "years": 5, "rho": 0.5}, 80),
        ("robust_regression", {}, {}, 150),
        ("robust_regression", {"covariance": "clustered"}, PERSISTENT, 150),
        ("quantile_regression", {"covariance": "clustered"}, PERSISTENT, 80),
    ],
)
def test_intervals_cover_the_truth(name, terms, market, trials):
    estimator, scores = build(Estimator, {"type": name, **terms}), []
    for seed in range(trials):
        fit = estimator.estimate(simulated(seed, **market))
        reach = stats.t.ppf(0.95, fit.degrees_of_freedom) * np.sqrt(np.diag(fit.covariance))
        scores.append((np.abs(fit.coefficients - TRUTH) < reach)[1:])
    assert np.mean(scores) == pytest.approx(0.9, abs=3.5 * np.sqrt(0.9 * 0.1 / np.size(scores)))
