"""Monte Carlo, the transform and the recursion agree within their errors, on random specs."""

import numpy as np
import pytest

from cedent_plugins._maths.lattices import grid
from support import MEASURES, collective, losses, simulated

YEARS = 40_000
MEAN = {"mean": {"type": "mean"}}
TREATY_FIGURES = "expected_loss", "pure_premium", "attachment_probability", "exhaustion_probability"


def random_spec(seed):
    generator = np.random.default_rng(seed)
    between = generator.uniform

    def pick(*choices):
        return choices[generator.integers(len(choices))]

    def layer():
        retention, limit = pick(50, between(20, 120)), pick(100, between(30, 300))
        return {
            "type": "excess_of_loss",
            "retention": retention,
            "limit": limit,
            "share": pick(1, 0.8),
        }

    severity = pick(
        {"type": "lognormal", "mean": 100, "coefficient_of_variation": between(0.2, 2)},
        {"type": "gamma", "shape": between(0.5, 5), "scale": 60},
        {"type": "pareto", "shape": between(4.5, 6), "scale": 80},
        {"type": "empirical", "values": list(between(1, 500, 50))},
    )
    mean = pick(2, 10, 60)
    frequency = pick(
        {"type": "poisson", "mean": mean},
        {"type": "negative_binomial", "mean": mean, "size": 2},
        {"type": "binomial", "trials": 3 * mean, "probability": 0.3},
        {"type": "empirical", "values": [0, 1, mean]},
    )
    book, first = {"type": "collective", "frequency": frequency, "severity": severity}, []
    if seed % 2:
        bands = [
            {"policies": pick(5, 100), "claim_probability": pick(0.05, 0.3), "sum_insured": size}
            | {"fixed_loss": pick(0, 33.3)}
            for size in (100, between(200, 600), 1000)
        ]
        severity = pick(severity, {"type": "swiss_re", "c": 1.5})
        book = {"type": "risk_profile", "data": bands, "severity": severity}
        first = pick([], [{"type": "surplus", "retention": 300, "lines": 2}])
    annual = pick({"reinstatements": [1]}, {"aggregate_deductible": between(10, 100)})
    last = pick(
        {"type": "quota_share", "cession": 0.3},
        {"type": "stop_loss", "retention": 150, "limit": 400},
    )
    middle = pick([], [layer()], [layer() | annual])
    return book, first + middle + (pick([], [last]) if first or middle else [last])


def figures(found):
    cells = {(r["view"], r["measure"]): (r["value"], r["error"]) for r in found.rows["measures"]}
    for treaty in found.rows["treaties"]:
        for name in TREATY_FIGURES:
            cells[treaty["treaty"], name] = treaty[name], treaty.get(f"{name}_error")
    return {key: cell for key, cell in cells.items() if cell[0] is not None}


def assert_agree(exact, sampled):
    assert len(exact) >= 6
    for key, (value, error) in exact.items():
        other, noise = sampled[key]
        # What no simulated year happens to show has no standard error.
        unseen = 5 / YEARS * (1 if "probability" in key[1] else 10 * exact["gross", "mean"][0])
        assert abs(value - other) <= error + 4.5 * noise + unseen, key


@pytest.mark.study
@pytest.mark.parametrize("seed", range(10))
def test_three_methods_agree(seed):
    book, programme = random_spec(seed)
    measures = MEASURES | {"wang": {"type": "wang_principle", "loading": 0.3}}
    fft, panjer, sampled = (
        figures(losses(book, programme, method, measures))
        for method in (
            {"type": "fft", "tolerance": 0.003},
            {"type": "panjer", "tolerance": 0.01},
            simulated(YEARS, seed),
        )
    )
    assert_agree(fft, sampled)
    for key, (value, error) in fft.items():
        assert abs(value - panjer[key][0]) <= error + panjer[key][1], key


@pytest.mark.parametrize(
    "treaty",
    [
        {"type": "catastrophe_excess_of_loss", "minimum_claims": 3, "retention": 5, "limit": 10},
        {"type": "excess_of_loss", "retention": 1, "limit": 2},
    ],
)
def test_events(treaty):
    deaths = {"type": "discrete_generalized_pareto", "threshold": 4, "scale": 3.8, "shape": 0.1}
    book = {"type": "life_catastrophe", "frequency": {"type": "poisson", "mean": 5}}
    book |= {"deaths": deaths, "market_share": 0.2, "theta": 0.1}
    book |= {"severity": {"type": "exponential", "mean": 1}}
    exact = losses(book, [treaty], {"type": "fft", "tolerance": 0.002})
    assert_agree(figures(exact), figures(losses(book, [treaty], simulated(YEARS))))


def test_a_stop_loss_sees_what_an_exhausted_layer_leaves():
    # Only years with much kept reach the stop loss, so the layer's total matters in those alone.
    book = collective(4, {"type": "exponential", "mean": 100})
    layer = {"type": "excess_of_loss", "retention": 200, "limit": 20, "reinstatements": []}
    programme = [layer, {"type": "stop_loss", "retention": 500, "limit": "unlimited"}]
    exact = losses(book, programme, {"type": "fft", "tolerance": 0.001})
    assert_agree(figures(exact), figures(losses(book, programme, simulated(YEARS))))


@pytest.mark.parametrize("shape", [1.5, 2, 5])
def test_what_a_deductible_keeps_has_no_heavy_tail(shape):
    book = collective(30, {"type": "pareto", "shape": shape, "scale": 50})
    layer = {"type": "excess_of_loss", "retention": 30, "limit": 60, "aggregate_deductible": 50}
    found = figures(losses(book, [layer], {"type": "fft"}, MEAN))
    gross, ceded, net = (found[view, "mean"][0] for view in ("gross", "ceded", "net"))
    assert ceded + net == pytest.approx(gross, rel=1e-4)


def test_a_smeared_atom_on_the_edge_of_attachment_is_in_the_error(monkeypatch):
    monkeypatch.setattr(grid, "MOST_POINTS", 1 << 16)
    values = [50, 10 * np.pi, 10 * np.e, 20 * np.sqrt(2), 900]
    book = collective(1, {"type": "empirical", "values": values})
    layer = {"type": "excess_of_loss", "retention": 0, "limit": 100 * np.sqrt(3)}
    programme = [layer | {"aggregate_limit": 50}, {"type": "quota_share", "cession": 0.5}]
    found = figures(losses(book, programme, {"type": "fft", "tolerance": 0.05}, MEAN))
    value, error = found["quota_share", "attachment_probability"]
    # Nothing is left only in a year with no claim, or with one of the four small ones.
    assert abs(value - (1 - 1.8 / np.e)) <= error < 0.3


def test_wrap_around_is_in_the_error_of_a_joint_law():
    bands = [
        {"policies": policies, "claim_probability": chance, "sum_insured": 160, "premium": 50}
        for policies, chance in ((5, 1), (40, 0.05))
    ]
    book = {"type": "risk_profile", "data": bands, "severity": {"type": "fixed", "value": 160}}
    layer = {"type": "excess_of_loss", "retention": 88, "limit": 600, "aggregate_deductible": 70}
    corridor = {"above": 0.5, "up_to": 0.9, "share": 0.6}
    programme = [layer, {"type": "quota_share", "cession": 0.3, "loss_corridor": corridor}]
    value, error = figures(losses(book, programme, {"type": "fft"}, MEAN))["net", "mean"]
    # Seven claims are expected, and every year passes both the deductible and the corridor.
    assert abs(value - (0.7 * (7 * 88 + 70) + 0.6 * 0.4 * 30)) <= error < 0.1
