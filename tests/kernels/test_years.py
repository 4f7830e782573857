import math

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from cedent import kernels
from cedent.engine.losses import offsets_of
from cedent.kernels.bands import add_dealt, cap_by_band, repeat_by_band


@given(st.lists(st.integers(0, 40), max_size=12))
@example([0, 0, 0])
@example([0, 1_000_003, 1])
def test_loops_over_years_match_plain_python(counts):
    offsets = offsets_of(np.array(counts, dtype=int))
    values = np.random.default_rng(1).lognormal(size=offsets[-1])
    years = np.split(values, offsets[1:-1]) if counts else []
    sums = kernels.sum_by_year(values, offsets)
    np.testing.assert_allclose(sums, [math.fsum(year) for year in years], rtol=1e-12)
    running = np.concatenate([[], *(np.cumsum(year) for year in years)])
    np.testing.assert_array_equal(kernels.accumulate_by_year(values, offsets), running)
    np.testing.assert_array_equal(kernels.layer(values, 1, 2), np.clip(values - 1, 0, 2))
    layered = kernels.sum_by_year(np.clip(values - 1, 0, 2), offsets)
    np.testing.assert_array_equal(kernels.layer_by_year(values, offsets, 1, 2), layered)
    reaching = np.flatnonzero(values >= np.repeat(sums / 20, counts))
    np.testing.assert_array_equal(kernels.rows_reaching(values, offsets, sums / 20), reaching)


@pytest.mark.parametrize("mean", [0.2, 7, 30])
def test_a_year_has_the_same_bits_among_any_others(mean):
    """Short years are added from first to last, and no neighbour's infinity leaks into one."""
    generator = np.random.default_rng(2)
    offsets = offsets_of(generator.poisson(mean, 600))
    values = generator.lognormal(0, 2, offsets[-1])
    values[::97] = np.inf
    sums, layered = (
        kernels.sum_by_year(values, offsets),
        kernels.layer_by_year(values, offsets, 1, 9),
    )
    for year, own in enumerate(np.split(values, offsets[1:-1])):
        assert sums[year] == kernels.sum_by_year(own, [0, len(own)])[0]
        assert layered[year] == kernels.layer_by_year(own, [0, len(own)], 1, 9)[0]
        if 0 < len(own) < 8:
            assert sums[year] == np.cumsum(own)[-1]


@pytest.mark.parametrize("counts", [[], [0], [3], [0, 2, 9, 0, 2, 1, 11, 5]])
def test_a_deal_gives_each_year_its_count_and_each_claim_to_one_year(counts):
    """Each claim is a power of two, so a total's bits say which claims it holds."""
    counts, totals = np.array(counts, dtype=np.int64), np.zeros((len(counts), 2))
    claims = 2.0 ** np.arange(counts.sum())
    add_dealt(totals[:, 0], claims, counts, 4, np.inf)
    assert [int(each).bit_count() for each in totals[:, 0]] == counts.tolist()
    assert totals.sum() == 4 * claims.sum()
    add_dealt(totals[:, 1], claims, counts, 4, 3)
    np.testing.assert_array_equal(totals[:, 1], 3 * counts)


def test_rows_are_sorted_by_year_in_order_or_in_every_order_equally():
    order, offsets = kernels.order_by_year(np.array([2, 0, 2, 0]), 4)
    assert (order.tolist(), offsets.tolist()) == ([1, 3, 0, 2], [0, 2, 2, 4, 4])
    year = np.arange(60_000).repeat(3)
    order, _ = kernels.order_by_year(year, 60_000, kernels.Stream(1).uniform(len(year)))
    _, counts = np.unique(order.reshape(-1, 3) % 3, axis=0, return_counts=True)
    assert len(counts) == 6
    assert np.abs(counts - 10_000).max() < 4 * math.sqrt(60_000 * 5 / 36)


@pytest.mark.parametrize(("part", "within"), [(0, 1), (2, 1), (-1e-9, 0), (2.1, 0), (np.nan, 0)])
def test_all_within(part, within):
    assert kernels.all_within([1] * 9 + [part], [2] * 10) == within


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: kernels.sum_by_year([1, 2], [0, 3]),
        lambda: kernels.sum_by_year([1, 2], [0, 9, 2]),
        lambda: kernels.sum_by_year([1, 2], [-1, 2]),
        lambda: kernels.sum_by_year([1, 2], np.empty(0, dtype=int)),
        lambda: kernels.sum_by_year([1, 2], [0.0, 2.0]),
        lambda: kernels.accumulate_by_year([1, 2], [0, 3]),
        lambda: kernels.layer_by_year([1, 2], [0, 3], 0, 1),
        lambda: kernels.rows_reaching([1, 2], [0, 1, 2], [1]),
        lambda: kernels.layer(np.ones((2, 2)), 0, 1),
        lambda: kernels.all_within([1], [1, 2]),
        lambda: kernels.order_by_year([0, 5], 2),
        lambda: kernels.order_by_year([-1], 2),
        lambda: kernels.order_by_year([0, 0], 1, [0.5]),
        lambda: kernels.order_by_year([0, 0], 1, [0.5, np.nan]),
    ],
)
def test_a_mistake_raises(mistake):
    with pytest.raises((ValueError, TypeError)):
        mistake()


@pytest.mark.parametrize("mean", [0.1, 3, 40])
def test_runs_take_the_terms_of_their_bands(mean):
    counts = np.random.default_rng(1).poisson(mean, 3 * 50)
    offsets, band = np.append(0, np.cumsum(counts)), np.tile(np.arange(3), 50).repeat(counts)
    x, scale, cap = np.arange(len(band)) % 7.0, np.array([1, 0.3, 2]), np.array([np.inf, 1, 9])
    np.testing.assert_array_equal(repeat_by_band([0, 1, 2], offsets), band)
    capped = np.minimum(x * scale[band], cap[band])
    np.testing.assert_array_equal(cap_by_band(x, offsets, scale, cap), capped)


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: repeat_by_band(np.arange(0), [0, 2]),
        lambda: repeat_by_band([1], np.arange(0)),
        lambda: repeat_by_band([1], [0, 30, 2]),
        lambda: repeat_by_band([1], [0, -1]),
        lambda: cap_by_band([1, 2], [0, 3], [1], [1]),
        lambda: cap_by_band([1, 2], [0, 2], [1, 1], [1]),
        lambda: cap_by_band([1, 2], [0, 2], [], []),
    ],
)
def test_wrong_runs_raise(mistake):
    with pytest.raises(ValueError):
        mistake()


@pytest.mark.parametrize("keys", [[1, 1, 2, 2, 2, 7], [1, 2, 1, 1, 3, 1], [0, 1, 2, 3, 4, 5]])
def test_merging_joins_equal_keys_within_a_year_whether_or_not_they_rise(keys):
    values, offsets, places = 2.0 ** np.arange(6), np.array([0, 0, 3, 6, 6]), {}
    totals, counts, first, ends, into = kernels.merge_by_year(values, offsets, keys, np.arange(6))
    expected = [places.setdefault((row // 3, key), len(places)) for row, key in enumerate(keys)]
    assert into.tolist() == expected
    assert totals.tolist() == np.bincount(into, values).tolist()
    assert counts.tolist() == np.bincount(into, np.arange(6)).tolist()
    assert ends.tolist() == np.searchsorted(first, offsets).tolist()
