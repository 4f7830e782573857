"""Books unlike the reference job, each against plain NumPy on one thread."""

import numpy as np
import pandas as pd
import pytest

import cedent
from timing import EXAMPLES

THAI = EXAMPLES / "thai_book" / "thai_book.yaml"


def spec(portfolio, programme, years):
    method = {"type": "monte_carlo", "simulations": years}
    risk = {"type": "losses", "portfolio": "book", "programmes": ["cover"], "method": method}
    sections = {"portfolios": {"book": portfolio}, "programmes": {"cover": programme}}
    return {"cedent": 1, **sections, "analyses": {"risk": risk}}


def assert_same_net(result, net):
    (ours,) = (
        r for r in result["risk"].rows["measures"] if (r["view"], r["measure"]) == ("net", "mean")
    )
    assert net.mean() == pytest.approx(ours["value"], abs=6 * ours["error"])


def by_year(claims, counts):
    return np.diff(np.append(0, np.cumsum(claims))[np.append(0, np.cumsum(counts))])


def test_the_thai_book(race):
    bands, years = pd.read_csv(THAI.with_name("thai_iar_profile.csv")), 200_000

    def plain():
        generator, net = np.random.Generator(np.random.SFC64(1)), np.zeros(years)
        for band in bands.itertuples():
            insured, total = band.total_sum_insured / band.policies, band.fixed_loss
            if band.claim_probability:
                counts = generator.binomial(band.policies, band.claim_probability, years)
                claims = np.exp(generator.standard_normal(counts.sum()) * band.sigma + band.mu)
                total = total + by_year(np.minimum(claims, insured), counts)
            net += 0.7 * total * (1 - np.clip(insured - 60e6, 0, 360e6) / insured)
        return np.sort(net)

    result = race(
        "pooled Thai book, times NumPy", lambda: cedent.run(THAI, threads=1), plain, rounds=2
    )
    assert_same_net(result, plain())


def test_a_tower_of_ten_layers(race):
    years, edges = 200_000, 1e6 * 1.6 ** np.arange(11)
    layers = list(zip(edges[:-1].tolist(), np.diff(edges).tolist(), strict=True))
    tower = [{"retention": low, "limit": width, "reinstatements": [1]} for low, width in layers]
    severity = {"type": "lognormal", "mu": 10.52, "sigma": 2.18}
    book = {
        "type": "collective",
        "frequency": {"type": "poisson", "mean": 100},
        "severity": severity,
    }
    job = spec(book, [{"type": "tower", "layers": tower}], years)

    def plain():
        generator, nets = np.random.Generator(np.random.SFC64(1)), []
        for counts in generator.poisson(100, years).reshape(-1, 1000):
            claims = np.exp(generator.standard_normal(counts.sum()) * 2.18 + 10.52)
            net = np.add.reduceat(claims, np.cumsum(counts) - counts)
            large = np.flatnonzero(claims > edges[0])
            year, claims = np.searchsorted(np.cumsum(counts), large, "right"), claims[large]
            for low, width in layers:
                covered = np.bincount(year, np.clip(claims - low, 0, width), len(counts))
                net -= np.minimum(covered, 2 * width)
            nets.append(net)
        return np.sort(np.concatenate(nets))

    result = race("ten layers, times NumPy", lambda: cedent.run(job, threads=1), plain, rounds=3)
    assert_same_net(result, plain())


def test_a_hundred_thousand_single_policies(race):
    generator, years = np.random.default_rng(1), 10_000
    insured, chance = generator.lognormal(14, 1, 100_000), generator.uniform(0.001, 0.02, 100_000)
    mu = np.log(insured / 20).round(2)
    data = pd.DataFrame({"sum_insured": insured, "claim_probability": chance, "mu": mu})
    severity = {"type": "lognormal", "mu": {"column": "mu"}, "sigma": 1.5}
    book = {"type": "risk_profile", "data": data, "severity": severity}
    job = spec(book, [{"type": "surplus", "retention": 2e6, "lines": 9}], years)
    kept = 1 - np.clip(insured - 2e6, 0, 18e6) / insured

    def plain():
        generator, net = np.random.Generator(np.random.SFC64(1)), np.empty(years)
        for year in range(years):
            hit = np.flatnonzero(generator.random(len(chance)) < chance)
            claims = np.exp(generator.standard_normal(len(hit)) * 1.5 + mu[hit])
            net[year] = np.minimum(claims, insured[hit]) @ kept[hit]
        return np.sort(net)

    result = race(
        "100,000 policies, times NumPy", lambda: cedent.run(job, threads=1), plain, rounds=2
    )
    assert_same_net(result, plain())
