import pickle
from hashlib import blake2b

import numpy as np
import pytest
from scipy import special, stats

from cedent import kernels
from cedent.kernels import Lookup, Stream
from cedent.kernels.bands import lognormal_by_band, lookup_by_row


def test_uniforms_follow_numpys_sfc64_in_each_lane():
    text = ascii((7, "book")).encode()
    seed = blake2b(text, salt=b"first").digest() + blake2b(text, salt=b"second").digest()
    drawn = Stream(7, "book").uniform(1200)
    for lane, words in enumerate(np.frombuffer(seed, "<u8").reshape(4, 4).T):
        generator = np.random.SFC64()
        generator.state = generator.state | {"state": {"state": words.copy()}}
        expected = ((generator.random_raw(300) >> 12) + 0.5) / 2**52
        np.testing.assert_array_equal(drawn[lane::4], expected)


def test_normals_fill_narrow_bins_and_the_tail_beyond_the_ziggurat():
    stream, size, edges = Stream(1), 60_000_000, np.array([3.5, 4, 4.2164, 4.4, 4.7, 5, np.inf])
    tail = np.concatenate([(z := stream.normal(size // 60))[np.abs(z) > 3.5] for _ in range(60)])
    for side in (tail, -tail):
        expected = -np.diff(stats.norm.sf(edges)) * size
        score = np.sum((np.histogram(side, edges)[0] - expected) ** 2 / expected)
        assert stats.chi2.sf(score, len(expected)) > 1e-3
    counts = np.bincount((special.ndtr(stream.normal(4_000_000)) * 5000).astype(int))
    assert stats.chisquare(counts).pvalue > 1e-3


def test_streams_differ_by_key_and_not_by_history():
    used = Stream(1, "a")
    used.uniform(5)
    assert used.spawn(2).uniform(1) == Stream(1, "a", 2).uniform(1) != Stream(1, "a2").uniform(1)
    assert used.numpy.random() == Stream(1, "a").numpy.random()


@pytest.mark.parametrize("name", ["exp", "expm1", "log"])
def test_elementary_functions_match_numpy_everywhere(name):
    z = np.random.default_rng(1).normal(size=20_001)
    edges = [0, -1, np.inf, -np.inf, np.nan, 5e-324, 1e-310, 1e308, 709.78, 709.79, -745, -746]
    with np.errstate(all="ignore"):
        x = np.concatenate([z, z * 1e-9, z * 300, np.exp(z * 200), 1 + z * 1e-6, edges])
        expected = getattr(np, name)(x)
    np.testing.assert_allclose(getattr(kernels, name)(x), expected, rtol=7e-16, atol=5e-324)


@pytest.mark.parametrize("far", [1, 650])
def test_lognormals_are_the_exponentials_of_the_normals(far):
    mu, sigma, rows = np.array([-3, far]), np.array([0.5, 4]), np.arange(5001) % 2
    z, rounding = Stream(1).normal(5001), 2e-14 * far
    np.testing.assert_allclose(Stream(1).lognormal(5001, far, 4), np.exp(far + 4 * z), rounding)
    drawn = Stream(1).lognormal_by_row(rows, mu, sigma)
    np.testing.assert_allclose(drawn, np.exp(mu[rows] + sigma[rows] * z), rounding)


@pytest.mark.parametrize("far", [1, 650])
@pytest.mark.parametrize("counts", [[0], [0, 3, 0], [512, 0, 0, 512, 1], [15, 16, 17, 0, 1500] * 7])
def test_lognormals_by_band_are_those_by_row(counts, far):
    mu, sigma, cap = np.array([[-3, far, 2], [0.5, 4, 1], [np.inf, np.inf, 7]])
    rows, offsets = (np.arange(len(counts)) % 3).repeat(counts), np.append(0, np.cumsum(counts))
    ours, theirs = Stream(1), Stream(1)
    expected = np.minimum(theirs.lognormal_by_row(rows, mu, sigma), cap[rows])
    np.testing.assert_array_equal(lognormal_by_band(ours, offsets, mu, sigma, cap), expected)
    assert ours.uniform(1) == theirs.uniform(1)


def test_gamma_takes_a_shape_for_each_draw():
    shapes = np.resize([0.05, 0.9, 1, 3.5, 1e6, 0], 120_006)
    draws = Stream(1).gamma(len(shapes), shapes)
    assert not draws[shapes == 0].any()
    uniforms = stats.gamma.cdf(draws[shapes > 0], shapes[shapes > 0])
    assert stats.kstest(uniforms, "uniform").pvalue > 1e-3


def test_a_lookup_inverts_each_of_its_tables():
    tables = [0, 1, 0, 3, 0], [2.0], np.geomspace(1, 1e-9, 300)
    uniforms = Stream(1).uniform(3 * 4001).reshape(-1, 3).T
    expected = [
        np.searchsorted(np.cumsum(t) / np.sum(t), u) for t, u in zip(tables, uniforms, strict=True)
    ]
    drawn = pickle.loads(pickle.dumps(Lookup(*tables))).draw(Stream(1), 4001)
    np.testing.assert_array_equal(drawn.reshape(-1, 3).T, expected)


@pytest.mark.parametrize("count", [1, 2, 300])
def test_each_row_is_looked_up_in_its_own_table(count):
    """Some chances fall on the edges of the guide's cells, and many crowd into its last one."""
    tables = [np.append([0, 1, 0, 1, 2], 4 * 0.7 ** np.arange(9 * n)) for n in range(count)][::-1]
    rows = np.random.default_rng(1).integers(count, size=20_001)
    drawn, uniforms = lookup_by_row(Lookup(*tables), Stream(1), rows), Stream(1).uniform(len(rows))
    for number, table in enumerate(tables):
        expected = np.searchsorted(np.cumsum(table) / table.sum(), uniforms[rows == number])
        np.testing.assert_array_equal(drawn[rows == number], expected)


@pytest.mark.parametrize("size", [0, 1, 2, 3, 5, 511, 512, 513, 1025])
def test_any_length_and_extreme_parameters(size):
    stream = Stream(size)
    for draws in (
        stream.uniform(size),
        stream.exponential(size),
        stream.normal(size) ** 2,
        stream.lognormal(size, 0, 1e3),
        stream.lognormal(size, -1e300, 1),
        stream.gamma(size, 1e-300),
        stream.gamma(size, 9e17),
        Lookup([1e-300, 1e300]).draw(stream, size),
    ):
        assert draws.shape == (size,)
        assert (draws >= 0).all()


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: Stream(1.5),
        lambda: Stream(1).uniform(-1),
        lambda: Stream(1).gamma(3, [1, 2]),
        lambda: Stream(1).gamma(3, np.nan),
        lambda: Stream(1).gamma(3, -1),
        lambda: Stream(1).gamma(4, np.ones((2, 2))),
        lambda: lognormal_by_band(Stream(1), [0, 9, 2], [1], [1], [1]),
        lambda: lognormal_by_band(Stream(1), np.arange(0), [1], [1], [1]),
        lambda: lognormal_by_band(Stream(1), [0, 2], [], [], []),
        lambda: lognormal_by_band(Stream(1), [0, 2], [1, 2], [1], [1]),
        lambda: Lookup(),
        lambda: Lookup([]),
        lambda: Lookup([0, 0]),
        lambda: Lookup([1, np.nan]),
        lambda: Lookup([2, -1]),
        lambda: lookup_by_row(Lookup([1]), Stream(1), np.array([1])),
        lambda: Lookup([1]).draw(None, 1),
        lambda: Lookup([1], [1], [1], [1]).draw(Stream(1), 2**62 + 1),
        lambda: kernels.exp("text"),
    ],
)
def test_a_mistake_raises(mistake):
    with pytest.raises((ValueError, TypeError, OverflowError)):
        mistake()
