"""The example company against its own risks, and how its time grows."""

import math
import time

import pytest
import yaml

import cedent
from company.companies import Z, firm, gaussian, normal
from support import simulated
from timing import EXAMPLES, peak_mib

FOLDER = EXAMPLES / "composite_insurer"
YEARS = 1_000_000


def example(**changes):
    """The example with its firm changed. It has no standard formula, which simulates nothing."""
    text = (FOLDER / "composite_insurer.yaml").read_text().replace("file: ", f"file: {FOLDER}/")
    spec = yaml.safe_load(text)
    firm = spec["analyses"]["firm"] | {"standard_formula": None} | changes
    spec["analyses"] = {k: spec["analyses"][k] for k in ("triangles", "annuities")} | {"firm": firm}
    return spec


def seconds(spec, simulations):
    """CPU time on one thread, which other work on the machine hardly moves."""
    cedent.run(spec, {"simulations": 1000}, 1, only=["firm"])
    started = time.process_time()
    cedent.run(spec, {"simulations": simulations}, 1, only=["firm"])
    return time.process_time() - started


@pytest.mark.parametrize("horizon", [1, 5])
def test_a_company_costs_little_more_than_its_risks_alone(report, horizon):
    simulations = YEARS // horizon
    risks = example()["analyses"]["firm"]["risks"]
    alone = 0
    for name, risk in risks.items():
        if risk["type"] != "reinsurer_default":  # It cannot run alone, so it counts as joining.
            own = example(risks={name: risk}, groups={}, copula=None, horizon=horizon)
            alone += seconds(own, simulations)
    together = seconds(example(horizon=horizon), simulations)
    report(
        f"a company over {horizon} year(s), times its risks alone", together / alone, at_most=1.3
    )
    assert together > alone / len(risks)


@pytest.mark.parametrize("horizon", [1, 5])
def test_a_million_simulations_take_under_a_gibibyte(report, horizon):
    spec, settings = example(horizon=horizon), {"simulations": YEARS}
    peak = peak_mib(f"import cedent, datetime; cedent.run({spec}, {settings}, only=['firm'])")
    report(
        f"a million simulations of a company over {horizon} year(s), peak MiB", peak, at_most=1024
    )
    assert peak > 8 * YEARS / 2**20


@pytest.mark.parametrize("horizon", [1, 5])
def test_ten_programmes_cost_at_most_twice_one(report, horizon):
    sweep = {"storm_retention": [f"{millions}m" for millions in range(5, 55, 5)]}
    one = seconds(example(horizon=horizon), YEARS // horizon)
    ten = seconds(example(horizon=horizon, sweep=sweep), YEARS // horizon)
    report(f"a company's ten programmes over {horizon} year(s), times one", ten / one, at_most=2)
    assert ten < 10 * one


def test_time_grows_linearly_with_the_horizon(report):
    short, long = (seconds(example(horizon=horizon), YEARS // 50) for horizon in (10, 50))
    report("a company over 50 years, times 10", long / short, at_most=5 * 1.25)
    assert long > short


def test_time_grows_linearly_with_the_number_of_risks(report):
    def of(count):
        risk = {"type": "investments", "value": 1, "return": {"mean": 0.05, "deviation": 0.2}}
        risks = {f"fund_{number}": risk for number in range(count)}
        copula = {"type": "gaussian", "correlation": 0.25}
        return seconds(example(risks=risks, groups={}, copula=copula, horizon=1), YEARS // 5)

    few, many = of(10), of(50)
    report("a company of 50 risks, times 10", many / few, at_most=5 * 1.25)
    assert many > few


def test_the_bits_are_the_same_on_threads_and_on_dask_workers():
    ways = [{"threads": 1}, {"threads": 3}, {"threads": 2, "scheduler": "local"}]
    spec, settings = example(horizon=2), {"simulations": YEARS // 50}
    first, *others = (cedent.run(spec, settings, only=["firm"], **way)["firm"].rows for way in ways)
    assert others == [first, first]


@pytest.mark.parametrize("correlation", [0.5, -0.5])
def test_errors_cover_a_known_scr(report, correlation):
    """The risks are normal, so the SCR and the contributions have closed forms."""
    risks, seeds = {"a": normal(3), "b": normal(4)}, list(range(YEARS // 2500))
    found = firm(
        risks,
        copula=gaussian(correlation),
        method=simulated(20_000, "$seed"),
        sweep={"seed": seeds},
    )
    deviation = math.sqrt(25 + 24 * correlation)
    scr, first = found["capital"].query("name == 'scr'"), found["risks"].query("risk == 'a'")
    share = Z * (9 + 12 * correlation) / deviation
    for name, scores in {
        "SCR": (scr["value"] - Z * deviation) / scr["error"],
        "contribution": (first["contribution"] - share) / first["contribution_error"],
    }.items():
        covered = (scores.abs() < 1.96).mean()
        report(
            f"correlation {correlation}: part of {len(seeds)} seeds that cover the {name}", covered
        )
        assert covered >= 0.95 - 3 * math.sqrt(0.95 * 0.05 / len(seeds))
