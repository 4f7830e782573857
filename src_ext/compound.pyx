"""Sums of a random number of claims, on a lattice."""

import math

import numpy as np

from libc.math cimport fabs
from libc.stdint cimport int64_t

cdef double LARGE = 1e100
cdef double SMALL = 1e-200


cdef double _dot(const double *x, const double *y, Py_ssize_t size) noexcept nogil:
    # Eight sums side by side let the compiler vectorise without reordering any of them.
    cdef double sums[8]
    cdef double total = 0
    cdef Py_ssize_t i, lane, whole = size - size % 8
    for lane in range(8):
        sums[lane] = 0
    for i in range(0, whole, 8):
        for lane in range(8):
            sums[lane] += x[i + lane] * y[i + lane]
    for i in range(whole, size):
        total += x[i] * y[i]
    for lane in range(8):
        total += sums[lane]
    return total


def panjer(masses, double a, double b, double log_first, Py_ssize_t size):
    """g[k] = sum over j ≥ 1 of (a + b j / k) masses[j] g[k - j], from g[0] = exp(log_first).

    The recursion is linear, so it runs on a multiple of g, and g[0] may be far too small to hold.
    """
    claim = np.asarray(masses, dtype=float)
    if claim.ndim != 1 or not len(claim) or size < 1:
        raise ValueError("masses must be a list of at least one number, and size at least 1")
    cdef Py_ssize_t k, j, used, reach = len(claim) - 1, live = 0
    cdef const double[::1] plain = np.ascontiguousarray(a * claim[::-1])
    cdef const double[::1] by_size = np.ascontiguousarray((b * claim * np.arange(reach + 1))[::-1])
    result = np.zeros(size)
    cdef double[::1] g = result
    cdef double value, rescaled = 0
    with nogil:
        g[0] = 1
        for k in range(1, size):
            used = min(k - live, reach)
            value = _dot(&by_size[reach - used], &g[k - used], used) / k
            if a != 0:
                value += _dot(&plain[reach - used], &g[k - used], used)
            g[k] = value if not fabs(value) < SMALL else 0
            if value > LARGE:
                rescaled += 1
                for j in range(live, k + 1):
                    g[j] = g[j] / LARGE if fabs(g[j]) > SMALL * LARGE else 0
                while live < k and g[live] == 0:
                    live += 1
    # Python's exponential, since a compiler may bring its own, with another last bit.
    value = log_first + rescaled * math.log(LARGE)
    value = math.inf if value > 709 else math.exp(value)
    for k in range(live, size):
        g[k] *= value
    return result


cdef enum:
    LANES = 16


cdef struct Less1:
    # Complex numbers less 1, so that those near 1 keep their digits; side by side, to vectorise.
    double real[LANES]
    double imag[LANES]


cdef inline void _multiply(Less1 *x, const Less1 *y) noexcept nogil:
    cdef Less1 product
    cdef int k
    for k in range(LANES):
        product.real[k] = x.real[k] + y.real[k] + (x.real[k] * y.real[k] - x.imag[k] * y.imag[k])
        product.imag[k] = x.imag[k] + y.imag[k] + (x.real[k] * y.imag[k] + x.imag[k] * y.real[k])
    x[0] = product


cdef inline bint _vanishes(const Less1 *x) noexcept nogil:
    cdef int k
    for k in range(LANES):
        if not fabs(1 + x.real[k]) + fabs(x.imag[k]) < 1e-14:
            return False
    return True


def power_series(u, powers, chances):
    """The sum of chances[i] ((1 + u)^powers[i] - 1), for each u with |1 + u| ≤ 1."""
    result = np.array(u, dtype=complex, order="C")
    cdef double[::1] parts = result.reshape(-1).view(float)
    cdef const int64_t[::1] gaps = np.diff(
        np.asarray(powers).astype(np.int64, casting="safe"), prepend=0
    )
    cdef const double[::1] weights = np.ascontiguousarray(chances, dtype=float)
    if gaps.shape[0] != weights.shape[0] or np.any(np.asarray(gaps) < 0):
        raise ValueError("powers must rise from 0 or more, with one chance for each")
    cdef const double[::1] left = np.cumsum(np.asarray(weights)[::-1])[::-1].copy()
    cdef Py_ssize_t block, i, k, point, count = parts.shape[0] // 2
    cdef int64_t gap
    cdef int bit, known
    cdef Less1 power, total
    cdef Less1 squares[64]
    with nogil:
        for block in range((count + LANES - 1) // LANES):
            known = 1
            for k in range(LANES):
                point = 2 * min(block * LANES + k, count - 1)
                squares[0].real[k], squares[0].imag[k] = parts[point], parts[point + 1]
                power.real[k] = power.imag[k] = total.real[k] = total.imag[k] = 0
            for i in range(gaps.shape[0]):
                gap, bit = gaps[i], 0
                while gap:
                    if bit == known:
                        squares[bit] = squares[bit - 1]
                        _multiply(&squares[bit], &squares[bit - 1])
                        known += 1
                    if gap & 1:
                        _multiply(&power, &squares[bit])
                    gap, bit = gap >> 1, bit + 1
                if _vanishes(&power):  # and so do all higher ones
                    for k in range(LANES):
                        total.real[k] -= left[i]
                    break
                for k in range(LANES):
                    total.real[k] += weights[i] * power.real[k]
                    total.imag[k] += weights[i] * power.imag[k]
            for k in range(min(<Py_ssize_t>LANES, count - block * LANES)):
                point = 2 * (block * LANES + k)
                parts[point], parts[point + 1] = total.real[k], total.imag[k]
    return result
