"""A figure is doubted for a few extreme years only if its own error is large."""

import numpy as np

from cedent.outcomes.sample import Sample
from support import collective, losses, simulated


def test_a_shortfall_is_judged_whole_and_so_is_what_comes_of_it():
    years = np.random.default_rng(1).normal(1000, 1, 10_000)
    years[7] += 200
    outcome = Sample(years)
    shortfall = outcome.shortfall(0.99)
    assert shortfall.error < 0.025 * shortfall.value
    assert not shortfall.cautions
    (caution,) = (shortfall - outcome.mean()).cautions
    assert "extreme years dominate" in caution


def test_precise_weighted_years_of_a_nearly_normal_total_draw_no_warning():
    count = {"type": "negative_binomial", "mean": 300, "size": 50}
    book = collective(1, {"type": "exponential", "mean": 1}) | {"frequency": count}
    for seed in range(4):
        method = simulated(10_000, seed) | {"variance_reduction": True}
        assert not losses(book, None, method, return_periods=[200]).warnings
