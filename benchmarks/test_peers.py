"""The reference job in other packages, each skipped unless it is installed, and in NumPy."""

import math
from functools import partial

import numpy as np
import pytest

import cedent
from test_engine import plain_numpy
from test_scale import reference_job
from timing import REFERENCE_JOB, median_times

YEARS = 200_000
SEEDS = range(1, 11)


def with_gemact():
    gemact = pytest.importorskip("gemact")
    pytest.importorskip("twiggy").emitters.clear()  # its log would be timed too

    def theirs():
        """The ceded loss alone: gemact simulates again for each view."""
        layer = gemact.Layer(deductible=1e6, cover=4e6, aggr_cover=12e6)
        model = gemact.LossModel(
            frequency=gemact.Frequency(dist="poisson", par={"mu": 100}),
            severity=gemact.Severity(
                dist="lognormal", par={"scale": math.exp(10.52), "shape": 2.18}
            ),
            policystructure=gemact.PolicyStructure(layers=layer),
            aggr_loss_dist_method="mc",
            n_sim=YEARS,
            random_state=1,
        )
        return model.mean(), model.ppf(0.995)

    return theirs


def with_pal():
    pytest.importorskip("pal")
    from pal import contracts, distributions, frequency_severity

    def theirs():
        counts, sizes = distributions.Poisson(100), distributions.LogNormal(10.52, 2.18)
        claims = frequency_severity.FrequencySeverityModel(counts, sizes).generate(YEARS)
        layer = contracts.XoL("layer", 4e6, 1e6, 1, [0, 1], aggregate_limit=12e6)
        gross, ceded = (x.aggregate().values for x in (claims, layer.apply(claims).recoveries))
        return [(x.mean(), np.quantile(x, 0.995)) for x in (gross, ceded, gross - ceded)]

    return theirs


def ours():
    return cedent.run(REFERENCE_JOB, threads=1)


def test_against_gemact(race):
    theirs = with_gemact()
    found = race("reference job, 1 thread, times gemact", ours, theirs, rounds=2)["risk"]
    ceded = found.rows["measures"][3]
    assert theirs()[0] == pytest.approx(ceded["value"], abs=6 * ceded["error"])


def test_against_pal(race):
    theirs = with_pal()
    found = race("reference job, 1 thread, times PAL", ours, theirs, rounds=2)["risk"]
    ceded = found.rows["measures"][3]
    assert theirs()[1][0] == pytest.approx(ceded["value"], abs=6 * ceded["error"])


def to_precision(seed, threads, **terms):
    job = reference_job(precision="0.2%", pool_small_claims=True, variance_reduction=True, **terms)
    job["analyses"]["risk"]["method"]["seed"] = seed
    job["analyses"]["risk"]["measures"] = {"var": {"type": "value_at_risk", "level": "99.5%"}}
    return partial(cedent.run, job, threads=threads)


def in_turn(runs):
    return lambda: [run() for run in runs]


@pytest.mark.parametrize("name", ["NumPy", "gemact", "PAL"])
def test_time_to_the_value_at_risk(report, name):
    """A rival's time for 200,000 years is scaled to the plain years that give an error of 0.2%.

    Ours is the mean over some seeds, since the seed decides how many rounds a run needs.
    """
    theirs = {"NumPy": lambda: plain_numpy, "gemact": with_gemact, "PAL": with_pal}[name]()
    plain = cedent.run(reference_job(simulations=4e7, pool_small_claims=True))["risk"]
    var = plain.rows["measures"][1]
    years = 4e7 * (var["error"] / var["value"] / 0.002) ** 2

    ways = {
        f"{'focused' if terms else 'no focus'}, {threads} thread(s)": [
            to_precision(seed, threads, **terms) for seed in SEEDS
        ]
        for terms in ({"focus_level": "99.5%"}, {})
        for threads in (1, 2)
    }
    *ours, other = median_times(*map(in_turn, ways.values()), theirs, rounds=5)
    other *= years / YEARS
    for (way, runs), seconds in zip(ways.items(), ours, strict=True):
        own, target = seconds / len(SEEDS), 600 if name == "NumPy" and "focused" in way else None
        times = f"{own * 1e3:.3g} ms against {other:.3g} s"
        report(f"VaR to 0.2%, {way}, times {name} ({times})", other / own, at_least=target)
        var = runs[0]()["risk"].rows["measures"][0]
        assert var["error"] < 0.002 * var["value"]
        assert var["value"] == pytest.approx(220_812_800, abs=4 * var["error"])
