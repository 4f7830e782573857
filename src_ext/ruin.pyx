"""The ruin recursion on a grid of polynomials, and the walk of simulated surplus paths.

A function of capital is a Legendre series in each cell of a grid. One period maps f to
E[f((x + premium) growth - Y)], with f = 1 below zero and 0 above the grid, and projects the result
back on each cell (a discontinuous Galerkin scheme). The projection's integrals are exact.
"""

import numpy as np

from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libc.string cimport memset

cdef extern from *:
    """
    #define LOOPS "ruin_loops.h"
    #include "dispatch.h"
    """
    enum: MOST_ORDER, NODES
    const char *pick_instruction_set()
    int add_moments, series, add_products, one_period, one_step
    void CALL(int name, ...) noexcept nogil

pick_instruction_set()

cdef double nodes[NODES]
cdef double weights[NODES]
cdef double few_nodes[MOST_ORDER]
cdef double few_weights[MOST_ORDER]
cdef double node_weight[NODES][NODES]  # [n][j]: what moment j adds to the weight of node n


# The positive Gauss-Legendre nodes, and their weights. NumPy's `leggauss` finds them as eigenvalues,
# whose last bits vary with the processor and the release.
GAUSS_RULES = {
    16: (
        [0.09501250983763744, 0.2816035507792589, 0.45801677765722737, 0.6178762444026438,
         0.755404408355003, 0.8656312023878318, 0.9445750230732326, 0.9894009349916499],
        [0.18945061045506864, 0.18260341504492364, 0.16915651939500265, 0.1495959888165767,
         0.12462897125553407, 0.0951585116824926, 0.062253523938647456, 0.027152459411754176],
    ),
    8: (
        [0.18343464249564978, 0.525532409916329, 0.7966664774136267, 0.9602898564975362],
        [0.36268378337836166, 0.3137066458778869, 0.22238103445337443, 0.10122853629037706],
    ),
}


cdef tuple _gauss_rule(int count):
    u, w = np.array(GAUSS_RULES[count])
    return np.append(-u[::-1], u), np.append(w[::-1], w)


cdef void _set_gauss_rules() except *:
    from numpy.polynomial.legendre import legvander

    global nodes, weights, few_nodes, few_weights, node_weight
    u, w = _gauss_rule(NODES)
    nodes = u.tolist()
    weights = w.tolist()
    node_weight = (legvander(u, NODES - 1) * np.outer(w, np.arange(NODES) + 0.5)).tolist()
    u, w = _gauss_rule(MOST_ORDER)
    few_nodes = u.tolist()
    few_weights = w.tolist()


cdef object _finite(values, int dimensions, str name):
    array = np.ascontiguousarray(values, dtype=float)
    if array.ndim != dimensions or not np.isfinite(array).all():
        raise ValueError(f"{name} must be finite, in {dimensions} dimension(s)")
    return array


cdef object _grid(edges):
    array = _finite(edges, 1, "edges")
    if len(array) < 2 or array[0] != 0 or (np.diff(array) <= 0).any():
        raise ValueError("edges must start at 0 and rise")
    return array


cdef inline Py_ssize_t _count_below(const double[::1] rising, double x) noexcept nogil:
    cdef Py_ssize_t middle, low = 0, high = rising.shape[0]
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if rising[middle] < x else (low, middle)
    return low


cdef class Claim:
    """A law of Y: rising `atoms` with `masses`, and panels whose `lows` rise.

    A panel's mass element is its row of `densities`, a Legendre series, times du on [-1, 1].
    """

    cdef const double[::1] atoms, masses, beyond, lows, highs, reach
    cdef const double[:, ::1] densities

    def __cinit__(self, atoms, masses, lows, highs, densities):
        if not weights[0]:
            _set_gauss_rules()
        self.atoms = atoms = _finite(atoms, 1, "atoms")
        self.masses = masses = _finite(masses, 1, "masses")
        self.lows = lows = _finite(lows, 1, "lows")
        self.highs = highs = _finite(highs, 1, "highs")
        self.densities = densities = _finite(densities, 2, "densities")
        if len(atoms) != len(masses) or not len(lows) == len(highs) == len(densities):
            raise ValueError("give a mass for each atom, and a high and a density for each low")
        if not 1 <= densities.shape[1] <= NODES:
            raise ValueError(f"a density has from 1 to {NODES} coefficients")
        if (np.diff(atoms) < 0).any() or (np.diff(lows) < 0).any() or (highs <= lows).any():
            raise ValueError("atoms and lows must rise, and each high must exceed its low")
        self.beyond = np.append(np.cumsum(masses[::-1])[::-1], 0)
        self.reach = np.maximum.accumulate(highs)

    cdef double next_value(self, double y) noexcept nogil:
        """The least value from y on that Y can take."""
        cdef Py_ssize_t atom = _count_below(self.atoms, y), panel = _count_below(self.reach, y)
        cdef double least = self.atoms[atom] if atom < self.atoms.shape[0] else INFINITY
        return min(least, max(self.lows[panel], y)) if panel < self.lows.shape[0] else least

    cdef bint panel_moments(self, double low, double high, double *out) noexcept nogil:
        cdef double u[NODES]
        cdef double mass[NODES]
        cdef double start, end, part, width
        cdef Py_ssize_t n, panel = _count_below(self.reach, low)
        cdef bint found = False
        while panel < self.lows.shape[0] and self.lows[panel] < high:
            start, end = max(low, self.lows[panel]), min(high, self.highs[panel])
            if start < end:
                found, width = True, self.highs[panel] - self.lows[panel]
                part = (end - start) / width
                _spread((start - self.lows[panel]) / width, part, u)
                CALL(series, &self.densities[panel, 0], <int> self.densities.shape[1], u, mass)
                for n in range(NODES):
                    mass[n] *= weights[n] * part
                _spread((start - low) / (high - low), (end - start) / (high - low), u)
                CALL(add_moments, u, mass, out)
            panel += 1
        return found

    cdef bint moments(self, double low, double high, double *out) noexcept nogil:
        """E[P_j(Y scaled to [-1, 1]); low ≤ Y < high] for j under NODES, and whether any is."""
        cdef double u[NODES]
        cdef double mass[NODES]
        cdef Py_ssize_t n, first = _count_below(self.atoms, low)
        cdef Py_ssize_t last = _count_below(self.atoms, high)
        cdef bint found = first < last
        memset(out, 0, NODES * sizeof(double))
        while first < last:
            for n in range(NODES):
                u[n] = mass[n] = 0
            for n in range(min(NODES, last - first)):
                u[n] = 2 * (self.atoms[first + n] - low) / (high - low) - 1
                mass[n] = self.masses[first + n]
            CALL(add_moments, u, mass, out)
            first += NODES
        return self.panel_moments(low, high, out) or found

    cdef void ruin_at_once(self, double low, double high, int order, double *out) noexcept nogil:
        """P(Y > t) as a Legendre series for t from low to high."""
        cdef double m[NODES]
        cdef int k
        self.moments(low, high, m)
        for k in range(1, order):
            out[k] = (m[k + 1] - m[k - 1]) / 2
        m[0] = (m[0] + m[1]) / 2 + self.beyond[_count_below(self.atoms, high)]
        self.panel_moments(high, INFINITY, m)
        out[0] = m[0]

    cdef void block(
        self, double low, double high, double left, double right, int order, double *out
    ) noexcept nogil:
        """How a series on [left, right) adds to E[f(t - Y)] for t from low to high.

        As Y grows the two cells overlap more, then fully, then less. On each of these stretches
        the integral is a polynomial in Y, so the moments of Y there give its mean.
        """
        cdef double row = high - low, column = right - left, most = min(row, column)
        cdef double ends[4]
        cdef double m[NODES]
        cdef double u[MOST_ORDER][NODES]
        cdef double v[MOST_ORDER][NODES]
        cdef double w[MOST_ORDER][NODES]
        cdef double sums[MOST_ORDER][MOST_ORDER]
        cdef double weight, along, length, row_start, row_part, column_start, column_part
        cdef int stretch, n, j, k
        ends[0], ends[3] = low - right, high - left
        ends[1], ends[2] = min(low - left, high - right), max(low - left, high - right)
        memset(sums, 0, sizeof(sums))
        for stretch in range(3):
            if not self.moments(ends[stretch], ends[stretch + 1], m):
                continue
            if order == 1:
                weight = m[0] if stretch == 1 else (m[0] + (1 - stretch) * m[1]) / 2
                sums[0][0] += weight * most / row
                continue
            for n in range(NODES):
                weight, along = 0, (1 + nodes[n]) / 2
                for j in range(NODES):
                    weight += node_weight[n][j] * m[j]
                if stretch == 0:
                    length = most * along
                    row_start, column_start = 0, column - length
                elif stretch == 1:
                    length = most
                    row_start, column_start = along * (row - most), (1 - along) * (column - most)
                else:
                    length = most * (1 - along)
                    row_start, column_start = row - length, 0
                weight *= length / (2 * row)
                row_start, row_part = 2 * row_start / row - 1, length / row
                column_start, column_part = 2 * column_start / column - 1, length / column
                for j in range(MOST_ORDER):
                    u[j][n] = row_start + row_part * (few_nodes[j] + 1)
                    v[j][n] = column_start + column_part * (few_nodes[j] + 1)
                    w[j][n] = weight * few_weights[j]
            CALL(add_products, &u[0][0], &v[0][0], &w[0][0], sums)
        for j in range(order):
            for k in range(order):
                out[j * order + k] = (2 * k + 1) * sums[j][k]


cdef inline void _spread(double start, double part, double *out) noexcept nogil:
    """The nodes, squeezed into a `part` of [-1, 1] that begins at the fraction `start`."""
    cdef int n
    for n in range(NODES):
        out[n] = (2 * start - 1) + part * (nodes[n] + 1)


cdef Py_ssize_t _reached(
    Claim claim, const double[::1] edges, double low, double high, int64_t *out
) noexcept nogil:
    """How many cells t - Y can fall in, for t from low to high; `out`, if given, lists them."""
    cdef Py_ssize_t count = 0, cell = edges.shape[0] - 2
    cdef double y
    while cell >= 0:
        y = claim.next_value(low - edges[cell + 1])
        if y < high - edges[cell]:
            if out:
                out[count] = cell
            count, cell = count + 1, cell - 1
        else:
            cell = min(cell, _count_below(edges, high - y)) - 1
    return count


def count_blocks(Claim claim not None, edges, double premium, double growth):
    """How many blocks `transition` would give each cell."""
    cdef const double[::1] x = _grid(edges)
    if not (growth > 0 and np.isfinite([premium, growth]).all()):
        raise ValueError("premium must be finite, and growth finite and above zero")
    result = np.empty(x.shape[0] - 1, dtype=np.int64)
    cdef int64_t[::1] counts = result
    cdef Py_ssize_t i
    with nogil:
        for i in range(counts.shape[0]):
            counts[i] = _reached(
                claim, x, (x[i] + premium) * growth, (x[i + 1] + premium) * growth, NULL
            )
    return result


def transition(Claim claim not None, edges, double premium, double growth, int order):
    """One period as sparse blocks: starts, columns, blocks and source.

    Cell i becomes source[i] plus f[columns[b]] @ blocks[b] for b from starts[i] to starts[i + 1].
    """
    if not 1 <= order <= MOST_ORDER:
        raise ValueError(f"order must be from 1 to {MOST_ORDER}, got {order}")
    cdef const double[::1] x = _grid(edges).copy()
    offsets = np.append(0, np.cumsum(count_blocks(claim, x, premium, growth)))
    count, cells = offsets[len(offsets) - 1], x.shape[0] - 1
    listed, filled = np.empty(count, dtype=np.int64), np.empty((count, order, order))
    at_once = np.empty((cells, order))
    cdef int64_t[::1] starts = offsets, columns = listed
    cdef double[:, :, ::1] blocks = filled
    cdef double[:, ::1] source = at_once
    cdef Py_ssize_t i, b
    cdef double low, high
    with nogil:
        for i in range(source.shape[0]):
            low, high = (x[i] + premium) * growth, (x[i + 1] + premium) * growth
            claim.ruin_at_once(low, high, order, &source[i, 0])
            _reached(claim, x, low, high, &columns[starts[i]])
            for b in range(starts[i], starts[i + 1]):
                claim.block(low, high, x[columns[b]], x[columns[b] + 1], order, &blocks[b, 0, 0])
    return offsets, listed, filled, at_once


def recurse(starts, columns, blocks, source, horizons):
    """From no ruin at all, the series of each cell after each of these rising numbers of periods."""
    cdef const int64_t[::1] first, column, stops
    first, column, stops = (
        np.asarray(each).astype(np.int64, casting="safe") for each in (starts, columns, horizons)
    )
    cdef const double[:, :, ::1] matrix = np.ascontiguousarray(blocks, dtype=float)
    cdef const double[:, ::1] added = np.ascontiguousarray(source, dtype=float)
    cdef Py_ssize_t i, cells = added.shape[0], count = column.shape[0]
    cdef int order = min(added.shape[1], MOST_ORDER + 1)
    cdef bint wrong = not 1 <= order <= MOST_ORDER or first.shape[0] != cells + 1
    wrong = wrong or np.shape(blocks) != (count, order, order)
    wrong = wrong or first[0] != 0 or first[cells] != count or (np.diff(first) < 0).any()
    for i in range(count):
        wrong |= not 0 <= column[i] < cells
    if wrong or (np.diff(stops, prepend=0) < 0).any():
        raise ValueError("give what transition returns, and horizons that rise from 0")
    result = np.empty((stops.shape[0], cells, order))
    cdef double[:, :, ::1] out = result, both = np.zeros((2, cells, order))
    cdef int64_t done = 0
    with nogil:
        for i in range(stops.shape[0]):
            while done < stops[i]:
                CALL(
                    one_period, order, cells, &first[0], &column[0], &matrix[0, 0, 0],
                    &added[0, 0], &both[done % 2, 0, 0], &both[1 - done % 2, 0, 0],
                )
                done += 1
            out[i, :, :] = both[done % 2]
    return result


def first_at_most(edges, coefficients, double level):
    """The least x at which the series is at most `level`; else inf."""
    cdef const double[::1] x = np.ascontiguousarray(edges, dtype=float)
    cdef const double[:, ::1] c = np.ascontiguousarray(coefficients, dtype=float)
    if not (c.shape[0] == x.shape[0] - 1 and 1 <= c.shape[1] <= NODES):
        raise ValueError(f"give each cell from 1 to {NODES} coefficients")
    cdef double u[NODES]
    cdef double values[NODES]
    cdef double low, high
    cdef Py_ssize_t cell
    cdef int n, _
    for cell in range(c.shape[0]):
        low, high = -1, 1
        for _ in range(13):  # each round narrows the bracket fifteen-fold
            for n in range(NODES):
                u[n] = low + (high - low) * n / (NODES - 1)
            CALL(series, &c[cell, 0], <int> c.shape[1], u, values)
            n = 0
            while n < NODES and not values[n] <= level:
                n += 1
            if n == 0 or n == NODES:
                break
            low, high = u[n - 1], u[n]
        if n < NODES or high - low < 2:
            return x[cell] + (x[cell + 1] - x[cell]) * ((low if n == 0 else high) + 1) / 2
    return INFINITY


def walk(outgo, discounts, double[::1] deficit not None, double[::1] deepest not None):
    """Add each row of `outgo`, discounted, to the paths' `deficit`, and keep each one's `deepest`."""
    cdef const double[:, ::1] rows = np.ascontiguousarray(outgo, dtype=float)
    cdef const double[::1] factors = np.ascontiguousarray(discounts, dtype=float)
    cdef Py_ssize_t row, paths = rows.shape[1]
    if factors.shape[0] != rows.shape[0] or not deficit.shape[0] == deepest.shape[0] == paths:
        raise ValueError("give a discount for each row, and a deficit and a deepest for each column")
    with nogil:
        for row in range(rows.shape[0]):
            CALL(one_step, &rows[row, 0], factors[row], &deficit[0], &deepest[0], paths)
