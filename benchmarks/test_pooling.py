"""Pooled small claims, and variance reduction beyond collective portfolios."""

import math
from functools import partial

import pytest
import yaml

import cedent
from test_engine import plain_numpy
from test_scale import reference_job
from timing import EXAMPLES, REFERENCE_JOB, best_times, median_times

THAI = EXAMPLES / "thai_book" / "thai_book.yaml"


def test_a_million_years(report):
    job = reference_job(simulations=1e6, pool_small_claims=True)
    label = "pooled reference job, 1e6 years, 1 thread, times NumPy"
    ours, theirs = partial(cedent.run, job, threads=1), partial(plain_numpy, 1_000_000)
    own, other = median_times(ours, theirs, rounds=9)
    report(f"{label} ({own * 1e3:.4g} ms against {other * 1e3:.4g} ms)", other / own, at_least=15)
    var = ours()["risk"].rows["measures"][1]
    assert var["value"] == pytest.approx(220_812_800, abs=4 * var["error"])


@pytest.mark.parametrize("count", [{"type": "poisson"}, {"type": "negative_binomial", "size": 200}])
def test_a_motor_book(report, count):
    job = reference_job(simulations=200_000, pool_small_claims=True)
    job["portfolios"]["property"]["frequency"] = count | {"mean": 100_000}
    job["portfolios"]["property"]["severity"] |= {"mu": 7.5, "sigma": 1.5}
    motor, plain = best_times(*(partial(cedent.run, x, threads=1) for x in (job, REFERENCE_JOB)))
    label = f"pooled motor book, {count['type']}, times the plain reference job's time"
    report(label, motor / plain, at_most=3)
    mean = cedent.run(job)["risk"].rows["measures"][0]
    assert mean["value"] == pytest.approx(1e5 * math.exp(7.5 + 1.5**2 / 2), abs=4 * mean["error"])


@pytest.mark.parametrize(
    "book",
    [
        {
            "type": "risk_profile",
            "data": {"file": str(THAI.with_name("thai_iar_profile.csv")), "where": {"year": 2009}},
            "severity": yaml.safe_load(THAI.read_text())["portfolios"]["book"]["severity"],
        },
        {
            "type": "event_loss_table",
            "data": [
                {"event": n, "rate": 0.003, "mean": 1e9 / n, "maximum": 1e10 / n}
                | {"independent_deviation": 8e8 / n}
                for n in range(1, 1001)
            ],
        },
    ],
    ids=lambda book: book["type"],
)
def test_variance_reduction(report, book):
    """The gain is that in the product of the time and the squared error."""
    jobs = [reference_job(simulations=100_000, variance_reduction=x) for x in (False, True)]
    for job in jobs:
        job["portfolios"]["property"] = book
    runs = [partial(cedent.run, job, threads=1) for job in jobs]
    times = best_times(*runs, rounds=1)
    plain, reduced = (run()["risk"].rows["measures"][1] for run in runs)
    fewer = (plain["error"] / reduced["error"]) ** 2
    report(f"{book['type']}, gross VaR: variance reduction, times fewer years", fewer)
    report(f"{book['type']}, gross VaR: the same, times as fast", fewer * times[0] / times[1])
    assert reduced["value"] == pytest.approx(plain["value"], abs=5 * plain["error"])
