"""Tabulated quantile functions, and the conditioning of claims on their year's largest."""

import numpy as np
import pytest
from scipy import stats

from cedent.kernels import Stream
from cedent.kernels.inversion import EDGES, invert, keep_below, put_leaders
from cedent_plugins._maths.inversion import Inverses


def test_tables_follow_their_functions_through_jumps_and_to_both_ends():
    functions = [stats.lognorm(2).isf, lambda x: x**-1.2, lambda x: np.floor(-np.log(x))]
    caps = np.array([np.inf, 1e4, np.inf])
    chances = np.concatenate((Stream(1).uniform(5000), EDGES, 1 - EDGES, [1e-200, 1 - 2.0**-53]))
    offsets = len(chances) * np.array([0, 0, 1, 2, 3])
    sizes = Inverses(functions, caps).sizes(np.tile(chances, 3), offsets).reshape(3, -1)
    for own, place in zip(sizes, (1, 2, 0), strict=True):
        true = np.minimum(functions[place](chances), caps[place])
        assert own == pytest.approx(true, rel=2e-7)


@pytest.mark.parametrize("count", [0, 63, 64, 65, 1000])
def test_one_source_gets_the_bits_that_it_would_among_others(count):
    generator = np.random.default_rng(3)
    cubics, chances = generator.random((2, len(EDGES) - 1, 2, 4)), generator.random(count)
    cubics[0, -9, 1, 0] = np.nan
    chances[5::300], chances[9::70] = 1e-30, 1.5
    alone, among, caps = chances.copy(), chances.copy(), np.array([0.9, 0.1])
    missed = invert(cubics[:1], caps[:1], alone, np.array([0, count]))
    np.testing.assert_array_equal(missed, invert(cubics, caps, among, np.array([0, count, count])))
    np.testing.assert_array_equal(alone, among)
    np.testing.assert_array_equal(alone[missed], chances[missed])
    assert set(range(5, count, 300)) <= set(missed)
    assert not alone[9::70].any()


def test_odd_chances_read_nothing_outside_a_table():
    cubics, chances = np.ones((1, len(EDGES) - 1, 2, 4)), np.array([1, 7, 0, -1, np.nan, 0.5])
    assert invert(cubics, np.ones(1), chances, np.array([0, 6])).tolist() == [2, 3, 4, 5]
    np.testing.assert_array_equal(chances, [0, 0, 0, -1, np.nan, 0.5])


@pytest.mark.parametrize("offsets", [[], [1, 3], [0, 4], [0, 5, 3]])
def test_bad_offsets_are_refused(offsets):
    offsets, ones = np.array(offsets, dtype=np.int64), np.ones(1)
    runs = max(len(offsets) - 1, 0)
    with pytest.raises(ValueError, match="offsets"):
        invert(np.ones((1, len(EDGES) - 1, 2, 4)), ones, np.ones(3), offsets)
    with pytest.raises(ValueError, match=r"offsets|each run"):
        keep_below(np.ones(3), offsets, np.ones(runs), np.ones(runs, dtype=np.int64), ones, ones)


def test_claims_within_the_hazard_are_dropped_or_drawn_again():
    chances, offsets = Stream(2).uniform(20_000), np.array([0, 10_000, 20_000])
    hazards, counts = np.array([1.0, -4 * np.log(0.8)]), np.array([0, 4])
    bars = keep_below(chances, offsets, hazards, counts, np.array([8.0, 0]), np.array([0.5, 1]))
    assert bars == pytest.approx([0.25, 0.2])
    dropped, redrawn = chances.reshape(2, -1)
    assert dropped.min() >= 0.25
    assert np.mean(dropped >= 1) == pytest.approx(0.25, abs=0.02)
    assert stats.kstest(redrawn, stats.uniform(0.2, 0.8).cdf).pvalue > 1e-3


def test_short_runs_keep_to_their_own_bars():
    generator = np.random.default_rng(4)
    counts, hazards = generator.poisson(9, 500), 8 * generator.random(500)
    offsets, given = np.append(0, np.cumsum(counts)), generator.random(counts.sum())
    chances = given.copy()
    bars = keep_below(chances, offsets, hazards, counts, np.array([9.0]), np.ones(1))
    np.testing.assert_array_equal(chances, np.where(given < bars.repeat(counts), 1, given))


def test_a_leader_takes_the_place_that_its_uniform_picks():
    chances, offsets = np.ones(7), np.array([0, 4, 4, 5, 7])
    leading, uniforms = np.array([True, True, False, True]), np.array([0.3, 0.5, 0.5, 1 - 2.0**-53])
    put_leaders(chances, offsets, np.array([0.1, 0.2, 0.3, 0.4]), leading, uniforms)
    assert chances.tolist() == [1, 0.1, 1, 1, 1, 1, 0.4]
