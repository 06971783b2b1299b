"""The random numbers: the generator's reference output, and the law of the normals."""

import ctypes
import inspect
import math

import mpmath
import numpy as np
import pytest
from numba import types
from scipy import stats

from epirepro.compiled import cache, compiler, elementary, pointers
from epirepro.compiled.vectors import lanes, traced
from epirepro.simulation.kernel import normals
from epirepro.simulation.kernel.layout import LANES
from epirepro.simulation.streams import initial_streams, stream_key

MASK = 2**64 - 1
ALPHA = 1e-4  # the chance that each statistical test fails on a right generator


def compiled(function):
    """A traced function of (streams, rows, pairs), callable on arrays."""
    body = traced(function)
    signature = types.void(pointers.WORDS, pointers.FLOATS, types.int64)
    source = inspect.getsource(function)
    address = cache.load(source, lambda: compiler.machine_code(lambda s, r, n: body((s, r, n, 1.0)), signature))
    call = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_int64)(address)

    def run(rows, streams=None):
        padded = np.vstack([rows, np.zeros(LANES)])  # the transform needs a spare row
        call(None if streams is None else streams.ctypes.data, padded.ctypes.data, len(rows) // 2)
        return padded[:-1]

    return run


def words(streams, rows, pairs, _):
    normals.fill_words(streams, rows, pairs)


def transform(_, rows, pairs, variance):
    normals.box_muller(rows, pairs, variance)


def exponential(_, rows, pairs, __):
    for lane in lanes(4, pairs * 2 * LANES):
        rows[0, lane] = elementary.exp(rows[0, lane])


def xoshiro(state, count):
    """xoshiro256++ on Python's own integers."""
    s, outputs = list(state), []

    def rotated(x, k):
        return ((x << k) | (x >> (64 - k))) & MASK

    for _ in range(count):
        outputs.append((rotated((s[0] + s[3]) & MASK, 23) + s[0]) & MASK)
        shifted = (s[1] << 17) & MASK
        s[2] ^= s[0]
        s[3] ^= s[1]
        s[1] ^= s[2]
        s[0] ^= s[3]
        s[2] ^= shifted
        s[3] = rotated(s[3], 45)
    return outputs


def test_generator_gives_the_published_output():
    streams = np.repeat(np.array([[1], [2], [3], [4]], np.uint64), LANES, axis=1)
    output = compiled(words)(np.empty((6, LANES)), streams).view(np.uint64)
    expected = [41943041, 58720359, 3588806011781223, 3591011842654386, 9228616714210784205, 9973669472204895162]
    assert output[:, 0].tolist() == expected
    assert output[:, -1].tolist() == expected


def test_every_lane_follows_its_own_stream_across_calls():
    streams = initial_streams(stream_key(7, "a"), np.arange(LANES))
    states = streams.T.tolist()
    output = np.vstack([compiled(words)(np.empty((10, LANES)), streams) for _ in range(3)]).view(np.uint64)
    assert output.T.tolist() == [xoshiro(state, 30) for state in states]


def test_streams_are_seeded_by_splitmix64():
    seeded = initial_streams(np.full(4, 1234567, np.uint64), np.arange(3))
    assert seeded[0].tolist() == [6457827717110365317, 3203168211198807973, 9817491932198370423]


def test_transform_is_box_muller_to_rounding():
    bits = np.random.default_rng(1).integers(0, 2**64, (40, LANES), np.uint64)
    bits[0, :4] = [0, MASK, 1 << 12, MASK - (1 << 12)]  # the smallest and largest radii
    bits[2] = MASK - (np.uint64(1) << np.arange(LANES, dtype=np.uint64))  # the whole tail
    result = compiled(transform)(bits.view(float).copy())
    mpmath.mp.dps = 30
    for row, lane in np.ndindex(20, LANES):
        first, second = int(bits[2 * row, lane]), int(bits[2 * row + 1, lane])
        radius = mpmath.sqrt(-2 * mpmath.log(1 - mpmath.mpf(first >> 12) / 2**52))
        angle = (mpmath.mpf(second >> 12) / 2**52 - 0.5) * mpmath.pi / 2
        pair = [radius * mpmath.cos(angle) * (-1 if second & 1 else 1), radius * mpmath.sin(angle)]
        expected = [float(value) for value in (pair[::-1] if second & 2 else pair)]
        assert result[2 * row : 2 * row + 2, lane] == pytest.approx(expected, rel=0, abs=1e-15 * float(radius))
    assert np.hypot(result[0, 1], result[1, 1]) == pytest.approx(8.49, abs=0.01)


@pytest.fixture(scope="module")
def draws():
    streams = initial_streams(stream_key(1, "normals"), np.arange(LANES))
    return compiled(normals.fill_normals)(np.empty((2**18, LANES)), streams)  # 16.8 million


def test_normals_have_the_normal_law(draws):
    edges = stats.norm.ppf(np.linspace(0, 1, 201))
    counts = np.diff(np.searchsorted(np.sort(draws, axis=None), edges))
    assert stats.chisquare(counts).pvalue > ALPHA


@pytest.mark.parametrize("level", [3, 4, 4.5])
@pytest.mark.parametrize("side", [1, -1])
def test_normals_have_the_normal_tails(draws, level, side):
    assert stats.binomtest(int((side * draws > level).sum()), draws.size, stats.norm.sf(level)).pvalue > ALPHA


def test_normals_are_independent_within_pairs_over_time_and_across_paths(draws):
    limit = stats.norm.isf(ALPHA / 12)
    for a, b in ((draws[0::2], draws[1::2]), (draws[:-2], draws[2:]), (draws[:, :-1], draws[:, 1:])):
        assert abs((a * b).mean()) * math.sqrt(a.size) < limit
        assert abs(((a * a - 1) * (b * b - 1)).mean()) / 2 * math.sqrt(a.size) < limit


def test_the_exponential_of_one_lane_does_not_depend_on_the_others():
    near = np.linspace(-0.34, 0.34, LANES)
    rows = np.array([near, np.where(np.arange(LANES) % 4, near, 5.0)])
    alone, beside_large_ones = compiled(exponential)(np.tile(rows, (64, 1)))[:2]
    assert np.array_equal(alone[1::2], beside_large_ones[1::2])


def test_exponential_is_accurate_to_rounding():
    x = np.concatenate([np.linspace(-708, 709, 63 * LANES), np.linspace(-1, 1, 64 * LANES), np.zeros(LANES)])
    x[-3:] = [710, np.nan, -800]
    result = compiled(exponential)(x.reshape(-1, LANES).copy()).ravel()
    np.testing.assert_allclose(result[:-3], np.exp(x[:-3]), rtol=4.5e-16)
    assert result[-4] == 1
    assert result[-3] == np.inf
    assert np.isnan(result[-2])
    assert 0 < result[-1] < 1e-307
