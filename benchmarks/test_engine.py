"""The reference job: 200,000 years, 2e7 lognormal claims, one layer, three measures."""

import csv
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
import yaml

import cedent
from cedent import kernels
from timing import EXAMPLES, REFERENCE_JOB, best_times, command, median_times, peak_mib, python

THAI = EXAMPLES / "thai_book" / "thai_book.yaml"
PATHS = ("avx512", "avx2")


def plain_numpy(years=200_000, block=1000):
    """The fastest plain NumPy that we found: blocks that stay in cache, and no temporaries."""
    generator = np.random.Generator(np.random.SFC64(1))
    counts = generator.poisson(100, years)
    gross, ceded, buffer = np.empty(years), np.empty(years), np.empty(block * 120)
    for first in range(0, years, block):
        ends = np.cumsum(counts[first : first + block])
        claims, starts = buffer[: ends[-1]], np.append(0, ends[:-1])
        generator.standard_normal(out=claims)
        claims *= 2.18
        claims += 10.52
        np.exp(claims, out=claims)
        gross[first : first + block] = np.add.reduceat(claims, starts)
        claims -= 1e6
        np.clip(claims, 0, 4e6, out=claims)
        ceded[first : first + block] = np.add.reduceat(claims, starts)
    np.minimum(ceded, 12e6, out=ceded)
    tails = [
        np.sort(np.partition(x, -years // 100)[-years // 100 :])
        for x in (gross, ceded, gross - ceded)
    ]
    return gross.mean(), ceded.mean(), [(tail[len(tail) // 2 - 1], tail.mean()) for tail in tails]


@pytest.mark.parametrize(("threads", "target"), [(1, 3.3), (2, 10)])
def test_against_numpy(race, threads, target):
    label = f"reference job, {threads} thread(s), times NumPy"
    result = race(
        label, lambda: cedent.run(REFERENCE_JOB, threads=threads), plain_numpy, target, rounds=15
    )
    mean = result["risk"].rows["measures"][0]
    assert mean["value"] == pytest.approx(plain_numpy()[0], abs=6 * mean["error"])


def test_two_threads(report):
    for years in (200_000, 2_000_000):
        jobs = (partial(cedent.run, REFERENCE_JOB, {"simulations": years}, n) for n in (1, 2))
        one, two = best_times(*jobs, rounds=15)
        report(f"{years:,} years, two threads, times one", one / two, at_least=1.8)
    assert two < one


def test_the_kernels_alone_on_two_threads(race):
    """What the reference job would reach if it read no spec and measured nothing."""
    size, offsets = 1 << 18, np.linspace(0, 1 << 18, 2622).astype(int)

    def half(seed):
        stream, total = kernels.Stream(seed), 0.0
        for _ in range(38):
            claims = stream.lognormal(size, 10.52, 2.18)
            total += kernels.sum_by_year(claims, offsets)[0]
            kernels.layer_by_year(claims, offsets, 1e6, 4e6)
        return total / 38

    cedent.run(REFERENCE_JOB)
    with ThreadPoolExecutor(2) as pool:
        label = "the reference job's kernels alone, 2 threads, times NumPy"
        means = race(label, lambda: list(pool.map(half, (1, 2))), plain_numpy, rounds=15)
    assert min(means) > 1e7


def test_where_the_time_goes(report):
    """Each kernel on one block of the reference job."""
    stream, size = kernels.Stream(1), 1 << 18
    claims, offsets = stream.lognormal(size, 10.52, 2.18), np.linspace(0, size, 2622).astype(int)
    steps = {
        "random words": lambda: stream.uniform(size),
        "words and normals": lambda: stream.normal(size),
        "words, normals and exponentials": lambda: stream.lognormal(size, 10.52, 2.18),
        "sum by year": lambda: kernels.sum_by_year(claims, offsets),
        "layer and its sum": lambda: kernels.layer_by_year(claims, offsets, 1e6, 4e6),
    }
    cedent.run(REFERENCE_JOB)
    for name, seconds in zip(steps, best_times(*steps.values(), rounds=99), strict=True):
        report(f"ns a claim: {name}", seconds / size * 1e9)
    (whole,) = best_times(lambda: cedent.run(REFERENCE_JOB, threads=1), rounds=15)
    report("ns a claim: the whole run", whole / 2e7 * 1e9)
    assert kernels.sum_by_year(claims, offsets).sum() == pytest.approx(claims.sum())


def test_ten_times_the_claims(report, tmp_path):
    busy = tmp_path / "busy.yaml"
    busy.write_text(REFERENCE_JOB.read_text().replace("mean: 100", "mean: 1000"))
    jobs = (lambda spec=spec: cedent.run(spec, threads=1) for spec in (REFERENCE_JOB, busy))
    usual, tenfold = best_times(*jobs, rounds=3)
    report("ten times the claims, times the time", tenfold / usual, at_most=11)
    report("reference job, peak MiB", peak_mib(command("run", REFERENCE_JOB)), at_most=200)
    report("ten times the claims, peak MiB", peak_mib(command("run", busy)), at_most=200)
    assert tenfold > usual


def test_a_claim_of_a_risk_profile(report):
    """On the Thai book. A difference of two lengths leaves out fixed costs."""
    thai = yaml.safe_load(THAI.read_text().replace("file: ", f"file: {THAI.parent}/"))
    claims = sum(
        int(row["policies"]) * float(row["claim_probability"])
        for row in csv.DictReader(THAI.with_name("thai_iar_profile.csv").read_text().splitlines())
    )

    def profile(years):
        thai["analyses"]["risk"]["method"] = {"type": "monte_carlo", "simulations": years}
        return cedent.run(thai, threads=1)

    jobs = [partial(profile, round(count / claims)) for count in (2e6, 4.2e7)]
    jobs += [partial(cedent.run, REFERENCE_JOB, {"simulations": n}, 1) for n in (20_000, 420_000)]
    few, many, short, long = median_times(*jobs, rounds=9)
    ratio = (many - few) / (long - short)
    report("a claim of a risk profile, times the cost of a collective's", ratio, at_most=2)
    assert many > few


def test_avx512(report):
    if kernels.INSTRUCTION_SET != "avx512":
        pytest.skip("this processor has no AVX-512")
    code = f"""
import os, timeit
os.environ["CEDENT_KERNELS"] = "%s"
import cedent
print(min(timeit.repeat(lambda: cedent.run({str(REFERENCE_JOB)!r}, threads=1), number=1)))"""
    wide, narrow = np.min(
        [[float(python(code % path)) for path in PATHS] for _ in range(3)], axis=0
    )
    report("reference job with AVX-512, times as fast as with AVX2", narrow / wide, at_least=1)
    assert wide < 2 * narrow
