"""Large claims, drawn by their chances of being exceeded.

The chances stand in runs, one for each year and source, which `offsets` marks.
"""

import numpy as np

from libc.stdint cimport int64_t, uint8_t

cdef extern from *:
    """
    #define LOOPS "inversion_loops.h"
    #include "dispatch.h"
    """
    enum:
        SHIFT, CELLS, FIRST
    const char *pick_instruction_set()
    int64_t *invert_rows(
        const double *cubics, double cap, double *values, int64_t start, int64_t end, int64_t *missed
    ) noexcept nogil
    int invert_run, kept_below
    void CALL(int name, ...) noexcept nogil

pick_instruction_set()

EDGES = (np.arange(FIRST, FIRST + CELLS + 1, dtype=np.uint64) << np.uint64(SHIFT)).view(float)
EDGES.flags.writeable = False


cdef int _check(const int64_t[::1] offsets, Py_ssize_t rows) except -1:
    cdef Py_ssize_t run, runs = offsets.shape[0] - 1
    if runs < 0 or offsets[0] != 0 or offsets[runs] != rows:
        raise ValueError("offsets must run from 0 to the number of chances")
    cdef bint falls = False
    for run in range(runs):
        falls |= offsets[run] > offsets[run + 1]
    if falls:
        raise ValueError("offsets must never fall")
    return 0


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
            CALL(invert_run, &cubics[0, 0, 0, 0], caps[0], &chances[0], offsets[runs], &missed)
        else:
            # One source at a time, so that its table stays in the nearest cache.
            for source in range(sources):
                run = source
                while run < runs:
                    missed = invert_rows(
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
    cdef Py_ssize_t sources = means.shape[0], runs = hazards.shape[0]
    if not 0 < sources == large.shape[0] or not runs == counts.shape[0] == offsets.shape[0] - 1:
        raise ValueError("give a hazard and a count for each run, and two terms for each source")
    _check(offsets, chances.shape[0])
    result = np.empty(runs)
    cdef double[::1] bars = result
    with nogil:
        CALL(
            kept_below, &chances[0], &offsets[0], &hazards[0], &counts[0], runs, &means[0],
            &large[0], sources, &bars[0],
        )
    return result


def put_leaders(
    double[::1] chances not None,
    const int64_t[::1] offsets not None,
    const double[::1] bars not None,
    const uint8_t[::1] leading not None,
    const double[::1] uniforms not None,
):
    """In each `leading` run that is not empty, set the chance that a uniform picks to its bar."""
    cdef Py_ssize_t runs = offsets.shape[0] - 1, run, length
    if not runs == bars.shape[0] == leading.shape[0] == uniforms.shape[0]:
        raise ValueError("give a bar, a flag and a uniform for each run")
    _check(offsets, chances.shape[0])
    with nogil:
        for run in range(runs):
            length = offsets[run + 1] - offsets[run]
            if leading[run] and length and 0 <= uniforms[run] < 1:
                chances[offsets[run] + <int64_t> (uniforms[run] * length)] = max(bars[run], 1e-300)
