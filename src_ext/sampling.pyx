"""Random streams, and the elementary functions that samplers are made of."""

from hashlib import blake2b

import numpy as np

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint64_t

cdef extern from *:
    """
    #define LOOPS "sampling_loops.h"
    #include "dispatch.h"
    """
    ctypedef struct Generator:
        pass
    ctypedef struct Tables:
        const double *cumulative
        const int32_t *guide
        const int64_t *starts
        const int64_t *cells
        const int64_t *shifts
    const char *pick_instruction_set()
    void build_ziggurat()
    int uniform, exponential, normal, lognormal, lognormal_by_row, capped_lognormal, gamma
    int lookup, logarithm, exponent
    void CALL(int name, ...) noexcept nogil

INSTRUCTION_SET = pick_instruction_set().decode()
build_ziggurat()
_BAD_WEIGHTS = "weights must be a row of finite numbers, at least 0, not all 0"


cdef bint _in_range(mu, sigma) except -1:
    """Whether no lognormal draw can overflow, so that the faster exponential serves."""
    return np.abs(mu).max(initial=0) < 300 and np.abs(sigma).max(initial=0) < 30


cdef _places(rows, Py_ssize_t count, str what):
    places = np.ascontiguousarray(np.asarray(rows).astype(np.int64, casting="safe", copy=False))
    # Seen as unsigned, a negative place is a huge one.
    if len(places) and places.view(np.uint64).max() >= count:
        raise ValueError(f"each row must be {what}")
    return places


cdef class Stream:
    """Random numbers named by a key: equal keys give equal bits on any processor.

    A stream belongs to one thread at a time.
    """

    cdef Generator generator
    cdef readonly tuple key
    cdef object _numpy

    def __cinit__(self, *key):
        cdef Py_ssize_t i
        if not all(type(part) in (int, str) for part in key):
            raise TypeError(f"a stream's key holds integers and text, got {key!r}")
        self.key = key
        text = ascii(key).encode()
        seed = blake2b(text, salt=b"first").digest() + blake2b(text, salt=b"second").digest()
        cdef const unsigned char *octets = seed
        cdef uint64_t *words = <uint64_t *> &self.generator
        for i in range(128):
            words[i // 8] |= <uint64_t> octets[i] << (8 * (i % 8))

    def spawn(self, *key):
        """An independent stream, whatever has been drawn from this one."""
        return Stream(*self.key, *key)

    @property
    def numpy(self):
        """A NumPy generator on this key, for distributions that the kernels lack."""
        if self._numpy is None:
            digest = blake2b(ascii(self.key).encode(), salt=b"numpy").digest()
            self._numpy = np.random.default_rng(int.from_bytes(digest, "little"))
        return self._numpy

    def uniform(self, Py_ssize_t size):
        """Uniform draws, strictly between 0 and 1."""
        result = np.empty(size)
        cdef double[::1] out = result
        with nogil:
            CALL(uniform, &self.generator, &out[0], size)
        return result

    def exponential(self, Py_ssize_t size):
        """Exponential draws of mean 1."""
        result = np.empty(size)
        cdef double[::1] out = result
        with nogil:
            CALL(exponential, &self.generator, &out[0], size)
        return result

    def normal(self, Py_ssize_t size):
        """Standard normal draws."""
        result = np.empty(size)
        cdef double[::1] out = result
        with nogil:
            CALL(normal, &self.generator, &out[0], size)
        return result

    def lognormal(self, Py_ssize_t size, double mu, double sigma):
        """exp(mu + sigma Z) for standard normal Z, in one pass."""
        result = np.empty(size)
        cdef double[::1] out = result
        with nogil:
            CALL(lognormal, &self.generator, mu, sigma, &out[0], size)
        return result

    def lognormal_by_row(self, rows, mu, sigma):
        """One draw for each entry of `rows`, which is a place in `mu` and in `sigma`."""
        cdef const double[::1] mus = np.ascontiguousarray(mu, dtype=float)
        cdef const double[::1] sigmas = np.ascontiguousarray(sigma, dtype=float)
        cdef Py_ssize_t count = min(len(mus), len(sigmas))
        cdef const int64_t[::1] row = _places(rows, count, "a place in both mu and sigma")
        cdef bint in_range = _in_range(mus, sigmas)
        result = np.empty(row.shape[0])
        cdef double[::1] out = result
        with nogil:
            CALL(
                lognormal_by_row, &self.generator, &row[0], &mus[0], &sigmas[0], in_range,
                &out[0], row.shape[0],
            )
        return result

    def gamma(self, Py_ssize_t size, shape):
        """Gamma draws of scale 1, with one shape for all or one for each. Shape 0 gives 0."""
        given = np.ascontiguousarray(shape, dtype=float)
        cdef const double[::1] shapes = given
        cdef Py_ssize_t stride = shapes.shape[0] != 1
        if stride and shapes.shape[0] != size:
            raise ValueError(f"give one shape or {size}, got {shapes.shape[0]}")
        if size and not (given.min() >= 0 and given.max() < 1e18):
            raise ValueError("a gamma shape must be at least 0 and under 1e18")
        result = np.empty(size)
        cdef double[::1] out = result
        with nogil:
            CALL(gamma, &self.generator, &shapes[0], stride, &out[0], size)
        return result


def lognormal_by_band(Stream stream not None, offsets, mu, sigma, caps):
    """`Stream.lognormal_by_row`, to the bit, up to caps. Runs are as in `repeat_by_band`."""
    cdef const int64_t[::1] bounds = np.asarray(offsets).astype(np.int64, casting="safe")
    terms = np.array([mu, sigma, caps], dtype=float)
    cdef const double[:, ::1] term = terms
    cdef Py_ssize_t i, runs = bounds.shape[0] - 1
    cdef bint wrong = runs < 0 or bounds[0] != 0 or not term.shape[1]
    for i in range(runs):
        wrong |= bounds[i] > bounds[i + 1]
    if wrong:
        raise ValueError("give the terms of each band, and offsets that rise from 0")
    cdef bint in_range = _in_range(terms[0], terms[1])
    result = np.empty(bounds[runs])
    cdef double[::1] out = result
    with nogil:
        CALL(
            capped_lognormal, &stream.generator, &bounds[0], &term[0, 0], &term[1, 0], &term[2, 0],
            term.shape[1], in_range, &out[0], out.shape[0],
        )
    return result


cdef class Lookup:
    """Draws positions in tables of weights, by inversion with a guide (Chen and Asau 1974)."""

    cdef double[::1] cumulative
    cdef int32_t[::1] guide
    cdef int64_t[::1] starts, cells, shifts
    cdef tuple tables

    def __cinit__(self, *tables):
        if not tables:
            raise ValueError("give at least one table of weights")
        self.tables = tables
        arrays = [np.asarray(table, dtype=float) for table in tables]
        if not all(each.ndim == 1 and len(each) for each in arrays):
            raise ValueError(_BAD_WEIGHTS)
        if sum(map(len, arrays)) >= 2**31:
            raise ValueError("the tables must hold fewer than 2^31 weights in all")
        # A few tables can afford guides so fine that nearly every cell settles its draws.
        least = max(2048 // len(tables), 128)
        bits = [(max(4 * len(each), least) - 1).bit_length() for each in arrays]
        self.cumulative = np.concatenate(arrays)
        self.starts = np.cumsum([0, *map(len, arrays)], dtype=np.int64)
        self.cells = np.cumsum([0, *(1 << each for each in bits)], dtype=np.int64)
        self.shifts = 64 - np.array(bits, dtype=np.int64)
        self.guide = np.empty(self.cells[len(tables)], dtype=np.int32)
        for table in range(len(tables)):
            self._tabulate(table)

    cdef int _tabulate(self, Py_ssize_t table) except -1:
        """Turn a table's weights into cumulative chances, and fill its guide."""
        cdef int64_t start = self.starts[table], end = self.starts[table + 1], place, cell
        cdef int64_t cells = self.cells[table + 1] - self.cells[table]
        cdef double total = 0
        for place in range(start, end):
            total += self.cumulative[place] if self.cumulative[place] >= 0 else INFINITY
            self.cumulative[place] = total
        if not 0 < total < INFINITY:
            raise ValueError(_BAD_WEIGHTS)
        for place in range(start, end):
            self.cumulative[place] /= total
        cdef int32_t *guide = &self.guide[self.cells[table]]
        place = start
        for cell in range(cells):
            while self.cumulative[place] * cells <= cell:
                place += 1
            guide[cell] = place - start if self.cumulative[place] * cells >= cell + 1 else ~place
        return 0

    def __reduce__(self):
        return Lookup, self.tables

    def draw(self, Stream stream not None, Py_ssize_t rounds):
        """One position in each table, `rounds` times over: round by round in one flat array."""
        return self._positions(stream, NULL, int(rounds) * len(self.tables))

    cdef _positions(self, Stream stream, const int64_t *rows, Py_ssize_t size):
        result = np.empty(size, dtype=np.int64)
        cdef int64_t[::1] out = result
        cdef Py_ssize_t tables = len(self.tables)
        cdef Tables held = Tables(
            &self.cumulative[0], &self.guide[0], &self.starts[0], &self.cells[0], &self.shifts[0]
        )
        with nogil:
            CALL(lookup, &stream.generator, held, tables, rows, &out[0], size)
        return result


def lookup_by_row(Lookup lookup not None, Stream stream not None, rows):
    """One position for each entry of `rows`, in the table that it numbers."""
    cdef const int64_t[::1] row = _places(rows, len(lookup.tables), "the number of a table")
    return lookup._positions(stream, &row[0], row.shape[0])


cdef _elementwise(values, bint is_log, double less):
    given = np.asarray(values, dtype=float)
    result = np.empty(given.shape)
    cdef const double[::1] x = given.ravel()
    cdef double[::1] out = result.reshape(-1)
    with nogil:
        if is_log:
            CALL(logarithm, &x[0], &out[0], x.shape[0])
        else:
            CALL(exponent, &x[0], less, &out[0], x.shape[0])
    return result


def log(values):
    """Natural logarithms, with the same bits on any processor."""
    return _elementwise(values, True, 0)


def exp(values):
    """Exponentials, with the same bits on any processor."""
    return _elementwise(values, False, 0)


def expm1(values):
    """exp(x) - 1, accurate near zero, with the same bits on any processor."""
    return _elementwise(values, False, 1)
