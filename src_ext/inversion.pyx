"""Large claims, drawn by their chances of being exceeded.

The chances stand in runs, one for each year and source, which `offsets` marks.
"""

import numpy as np

from libc.math cimport NAN
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

# The C library's expm1 has another last bit on Windows, and on a processor without FMA.
cdef extern from "elementary.h":
    double exp_any(double x, double less) noexcept nogil

cdef enum:
    # A double's exponent and its first five bits of mantissa number the cell.
    SHIFT = 47
    PER_OCTAVE = 32
    OCTAVES = 20
    CELLS = OCTAVES * PER_OCTAVE
    FIRST = (1022 - OCTAVES) * PER_OCTAVE

EDGES = (np.arange(FIRST, FIRST + CELLS + 1, dtype=np.uint64) << np.uint64(SHIFT)).view(float)
EDGES.flags.writeable = False


cdef int _check(const int64_t[::1] offsets, Py_ssize_t rows) except -1:
    cdef Py_ssize_t run, runs = offsets.shape[0] - 1
    if runs < 0 or offsets[0] != 0 or offsets[runs] != rows:
        raise ValueError("offsets must run from 0 to the number of chances")
    for run in range(runs):
        if offsets[run] > offsets[run + 1]:
            raise ValueError("offsets must never fall")
    return 0


cdef inline uint64_t _bits(double value) noexcept nogil:
    cdef uint64_t bits
    memcpy(&bits, &value, 8)
    return bits


cdef inline int64_t *_invert(
    const double *cubics, double cap, double *values, int64_t start, int64_t end, int64_t *missed
) noexcept nogil:
    """Lists the rows that it leaves from `missed` on, and returns the end of that list."""
    cdef const double *c
    cdef double rest, nearer, edge, t, size
    cdef uint64_t bits, cell
    cdef int64_t row
    for row in range(start, end):
        rest = 1 - values[row]
        nearer = values[row] if values[row] < rest else rest
        cell = _bits(nearer) >> SHIFT
        if cell - FIRST >= CELLS:
            size = 0 if rest <= 0 else NAN
        else:
            # The sign picks the side, since a branch here would be guessed wrong half the time.
            c = cubics + 8 * (cell - FIRST) + 4 * (_bits(rest - 0.5) >> 63)
            bits = cell << SHIFT
            memcpy(&edge, &bits, 8)
            t = nearer - edge
            size = c[0] + t * (c[1] + t * (c[2] + t * c[3]))
        if size == size:
            values[row] = cap if cap < size else size
        else:
            missed[0] = row
            missed += 1
    return missed


def invert(
    const double[:, :, :, ::1] cubics not None,
    const double[::1] caps not None,
    double[::1] chances not None,
    const int64_t[::1] offsets not None,
):
    """Replace each chance by the size that has it of being exceeded, up to its source's cap.

    A source has two cubics for each cell between `EDGES`, in the distance from its lower edge: one
    for a chance in the cell, and one for a chance whose complement is. A chance of 1 or more gives
    0. Returns the rows that keep their chance, because it has no cell or its cubic is NaN.
    """
    cdef Py_ssize_t sources = cubics.shape[0], runs = offsets.shape[0] - 1, run, source
    if not 0 < sources == caps.shape[0] or np.shape(cubics)[1:] != (CELLS, 2, 4):
        raise ValueError(f"give a cap and cubics of shape ({CELLS}, 2, 4) for each source")
    _check(offsets, chances.shape[0])
    result = np.empty(chances.shape[0], dtype=np.int64)
    cdef int64_t[::1] rows = result
    cdef int64_t *missed = &rows[0]
    with nogil:
        if sources == 1:
            missed = _invert(&cubics[0, 0, 0, 0], caps[0], &chances[0], 0, offsets[runs], missed)
        else:
            # One source at a time, so that its table stays in the nearest cache.
            for source in range(sources):
                run = source
                while run < runs:
                    missed = _invert(
                        &cubics[source, 0, 0, 0], caps[source], &chances[0], offsets[run],
                        offsets[run + 1], missed,
                    )
                    run += sources
    return result[: missed - &rows[0]]


def keep_below(
    double[::1] chances not None,
    const int64_t[::1] offsets not None,
    const double[::1] hazards not None,
    const int64_t[::1] counts not None,
    const double[::1] means not None,
    const double[::1] large not None,
):
    """Condition each run, in place, on holding no claim within its first so much hazard.

    A source's claims are large with the chance `large`, and `chances` are among those. If it has a
    Poisson mean, a claim within the hazard is dropped. If its mean is 0, the run is of `counts`
    claims in all, and such a claim is drawn again. A chance from 1 up is then no large claim.
    Returns each run's bar, under which no chance is left.
    """
    cdef Py_ssize_t sources = means.shape[0], runs = hazards.shape[0], run, row, source = 0
    if not 0 < sources == large.shape[0] or not runs == counts.shape[0] == offsets.shape[0] - 1:
        raise ValueError("give a hazard and a count for each run, and two terms for each source")
    _check(offsets, chances.shape[0])
    result = np.zeros(runs)
    cdef double[::1] bars = result
    cdef double rank, bar
    with nogil:
        for run in range(runs):
            if hazards[run] > 0 and means[source] > 0:
                bar = bars[run] = hazards[run] / (means[source] * large[source])
                for row in range(offsets[run], offsets[run + 1]):
                    chances[row] += chances[row] < bar
            elif hazards[run] > 0 and offsets[run] < offsets[run + 1]:
                rank = -exp_any(-hazards[run] / counts[run], 1)
                bar = bars[run] = rank / large[source]
                for row in range(offsets[run], offsets[run + 1]):
                    if chances[row] < bar:  # Its place under the bar is a fresh uniform.
                        chances[row] = bar + (1 - rank) * chances[row] / min(rank, large[source])
            source = source + 1 if source + 1 < sources else 0
    return result
