"""Loops over losses that lie year after year: year y holds rows offsets[y] to offsets[y + 1]."""

import numpy as np

from libc.stdint cimport int8_t, int64_t, uint64_t

cdef extern from *:
    """
    #define LOOPS "years_loops.h"
    #include "dispatch.h"
    """
    const char *pick_instruction_set()
    int totals, excess, excess_totals, falls, outside, repeated, capped, dealt, fitted
    void CALL(int name, ...) noexcept nogil

pick_instruction_set()


cdef const double[::1] _doubles(values):
    return np.ascontiguousarray(values, dtype=float)


cdef const int64_t[::1] _integers(values):
    return np.ascontiguousarray(np.asarray(values).astype(np.int64, casting="safe", copy=False))


cdef const int64_t[::1] _offsets(offsets, Py_ssize_t rows):
    cdef const int64_t[::1] bounds = _integers(offsets)
    cdef Py_ssize_t years = bounds.shape[0] - 1
    cdef int64_t count = 0
    CALL(falls, &bounds[0], &count, years)
    if count or years < 0 or bounds[0] != 0 or bounds[years] != rows:
        raise ValueError(f"offsets must rise from 0 to the number of rows, {rows}")
    return bounds


def running_offsets(counts):
    """The offsets of years that hold these numbers of rows."""
    cdef const int64_t[::1] count = _integers(counts)
    result = np.empty(count.shape[0] + 1, dtype=np.int64)
    cdef int64_t[::1] out = result
    cdef int64_t total = 0
    cdef Py_ssize_t year
    out[0] = 0
    for year in range(count.shape[0]):
        total = <uint64_t> total + <uint64_t> count[year]
        out[year + 1] = total
    return result


def sum_by_year(values, offsets):
    """Each year's total."""
    cdef const double[::1] x = _doubles(values)
    cdef const int64_t[::1] bounds = _offsets(offsets, x.shape[0])
    result = np.empty(bounds.shape[0] - 1)
    cdef double[::1] out = result
    with nogil:
        CALL(totals, &x[0], &bounds[0], &out[0], out.shape[0])
    return result


def accumulate_by_year(values, offsets):
    """Running totals that start again each year."""
    cdef const double[::1] x = _doubles(values)
    cdef const int64_t[::1] bounds = _offsets(offsets, x.shape[0])
    result = np.empty(x.shape[0])
    cdef double[::1] out = result
    cdef Py_ssize_t year, i
    cdef double total
    with nogil:
        for year in range(bounds.shape[0] - 1):
            total = 0
            for i in range(bounds[year], bounds[year + 1]):
                total += x[i]
                out[i] = total
    return result


def layer(values, double retention, double limit):
    """min(max(x - retention, 0), limit) of each value."""
    cdef const double[::1] x = _doubles(values)
    result = np.empty(x.shape[0])
    cdef double[::1] out = result
    with nogil:
        CALL(excess, &x[0], retention, limit, &out[0], x.shape[0])
    return result


def layer_by_year(values, offsets, double retention, double limit):
    """`sum_by_year` of `layer`, to the bit, in one pass."""
    cdef const double[::1] x = _doubles(values)
    cdef const int64_t[::1] bounds = _offsets(offsets, x.shape[0])
    result = np.empty(bounds.shape[0] - 1)
    cdef double[::1] out = result
    with nogil:
        CALL(excess_totals, &x[0], &bounds[0], retention, limit, &out[0], out.shape[0])
    return result


def repeat_by_band(values, offsets):
    """Each row's band's whole number. The offsets mark runs of rows: each band in turn, repeatedly."""
    cdef const int64_t[::1] value = _integers(values), bounds = _integers(offsets)
    bounds = _offsets(bounds, bounds[bounds.shape[0] - 1] if bounds.shape[0] else 0)
    if not value.shape[0]:
        raise ValueError("give a value for each band")
    result = np.empty(bounds[bounds.shape[0] - 1], dtype=np.int64)
    cdef int64_t[::1] out = result
    with nogil:
        CALL(repeated, &value[0], value.shape[0], &bounds[0], bounds.shape[0] - 1, &out[0])
    return result


def cap_by_band(values, offsets, scales, caps):
    """min(x scale, cap) of each value, with the terms of its band. Runs are as in `repeat_by_band`."""
    cdef const double[::1] x = _doubles(values), scale = _doubles(scales), cap = _doubles(caps)
    cdef const int64_t[::1] bounds = _offsets(offsets, x.shape[0])
    if not 0 < scale.shape[0] == cap.shape[0]:
        raise ValueError("give a scale and a cap for each band")
    result = np.empty(x.shape[0])
    cdef double[::1] out = result
    with nogil:
        CALL(
            capped, &x[0], &scale[0], &cap[0], cap.shape[0], &bounds[0], bounds.shape[0] - 1, &out[0]
        )
    return result


def add_dealt(double[:] totals not None, claims, counts, double scale, double cap):
    """Deal claims to the years like cards, so many to each, and add min(claim scale, cap) of each.

    Which year gets which claim does not matter if they are independent draws of one law. Each round
    of the deal is then a loop over whole vectors, however few claims a year has.
    """
    cdef const double[::1] x = _doubles(claims)
    cdef const int64_t[::1] count = _integers(counts)
    cdef Py_ssize_t year, years = count.shape[0], rows = x.shape[0]
    cdef uint64_t most = 0, total = 0  # Seen as unsigned, a negative count is a huge one.
    for year in range(years):
        most, total = max(most, <uint64_t> count[year]), total + <uint64_t> count[year]
    if totals.shape[0] != years or most > <uint64_t> rows or total != <uint64_t> rows:
        raise ValueError(f"give a count for each total, which add up to the {rows} claims")
    cdef int64_t[::1] players = np.zeros(most + 1, dtype=np.int64)
    cdef double[::1] hands = np.zeros(years)
    with nogil:
        CALL(dealt, &x[0], &count[0], years, most, scale, cap, &players[0], &hands[0])
        for year in range(years):
            totals[year] += hands[players[count[year]]]
            players[count[year]] += 1


def rows_reaching(values, offsets, bars):
    """The rows whose value is at least their year's bar."""
    cdef const double[::1] x = _doubles(values), bar = _doubles(bars)
    cdef const int64_t[::1] bounds = _offsets(offsets, x.shape[0])
    if bar.shape[0] != bounds.shape[0] - 1:
        raise ValueError(f"got {bar.shape[0]} bars for {bounds.shape[0] - 1} years")
    result = np.empty(x.shape[0], dtype=np.int64)
    cdef int64_t[::1] out = result
    cdef Py_ssize_t year, i, found = 0
    with nogil:
        for year in range(bar.shape[0]):
            for i in range(bounds[year], bounds[year + 1]):
                if x[i] >= bar[year]:
                    out[found] = i
                    found += 1
    return result[:found]


def all_within(parts, wholes):
    """Whether each part lies between zero and its whole, up to rounding. NaN does not."""
    cdef const double[::1] part = _doubles(parts), whole = _doubles(wholes)
    cdef int64_t count = 0
    if part.shape[0] != whole.shape[0]:
        raise ValueError(f"got {part.shape[0]} parts for {whole.shape[0]} wholes")
    with nogil:
        CALL(outside, &part[0], &whole[0], &count, part.shape[0])
    return count == 0


def rows_within(const int8_t[:, ::1] times not None, groups, weights, room):
    """For each column, how many rows fit in its room, if each weighs so many times its weight.

    `times` has a row for each group, and `groups` gives each row's.
    """
    cdef const int64_t[::1] group = _integers(groups)
    cdef const double[::1] weight = _doubles(weights), most = _doubles(room)
    cdef Py_ssize_t row, rows = group.shape[0], columns = times.shape[1]
    if weight.shape[0] != rows or most.shape[0] != columns:
        raise ValueError("give a weight for each row, and the room of each column")
    if rows and np.asarray(group).view(np.uint64).max() >= times.shape[0]:
        raise ValueError(f"each row's group must be under {times.shape[0]}")
    result = np.zeros(columns, dtype=np.int64)
    cdef int64_t[::1] out = result
    cdef double[::1] filled = np.zeros(columns)
    with nogil:
        for row in range(rows):
            CALL(fitted, &times[group[row], 0], weight[row], &most[0], columns, &filled[0], &out[0])
    return result


def order_by_year(year_of_row, Py_ssize_t years, uniforms=None):
    """The order that sorts rows by year, and the offsets that result.

    Rows of a year keep their order or, given one uniform draw a row, are shuffled.
    """
    cdef const int64_t[::1] year = _integers(year_of_row)
    cdef Py_ssize_t i, place, other, first, rows = year.shape[0]
    cdef bint shuffle = uniforms is not None
    cdef const double[::1] draws = _doubles(uniforms if shuffle else ())
    if shuffle and (draws.shape[0] != rows or not all_within(draws, np.ones(rows))):
        raise ValueError(f"give {rows} uniform draws between 0 and 1")
    counts = np.bincount(year, minlength=years)
    if len(counts) != years:
        raise ValueError(f"each row's year must be under {years}")
    offsets = np.concatenate(([0], np.cumsum(counts, dtype=np.int64)))
    result = np.zeros(rows, dtype=np.int64)
    cdef int64_t[::1] order = result, starts = offsets, ends = offsets.copy()
    with nogil:
        for i in range(rows):
            other = place = ends[year[i]]
            ends[year[i]] += 1
            if shuffle:
                first = starts[year[i]]
                other = min(place, first + <int64_t> (draws[i] * (place - first + 1)))
                order[place] = order[other]
            order[other] = i
    return result, offsets


def merge_by_year(values, offsets, keys, counts=None):
    """Merge the rows of each year that share a key, in order of first occurrence.

    Gives each merged row's total, its count of rows (or sum of `counts`) and its first row, then
    the new offsets, and the merged row that each row went into.
    """
    cdef const double[::1] x = _doubles(values)
    cdef const int64_t[::1] bounds = _offsets(offsets, x.shape[0]), key = _integers(keys)
    cdef bint counted = counts is not None
    cdef const int64_t[::1] count = _integers(counts if counted else keys)
    cdef Py_ssize_t year, i, start, end, found = 0, rows = x.shape[0], longest = 1
    if key.shape[0] != rows or count.shape[0] != rows:
        raise ValueError(f"give a key, and any count, for each of the {rows} rows")
    cdef Py_ssize_t runs, all_runs = 0
    cdef bint may_recur = False
    with nogil:  # No year has more merged rows than runs of equal keys.
        for year in range(bounds.shape[0] - 1):
            runs = bounds[year] < bounds[year + 1]
            for i in range(bounds[year] + 1, bounds[year + 1]):
                runs += key[i] != key[i - 1]
                may_recur |= key[i] < key[i - 1]
            longest, all_runs = max(longest, runs), all_runs + runs
    # An open hash table, at most a quarter full. Entries of earlier years count as empty.
    cdef int bits = int(4 * (longest if may_recur else 1) - 1).bit_length()
    cdef uint64_t slot, mask = (<uint64_t> 1 << bits) - 1
    cdef int64_t[::1] table = np.full(mask + 1, -1, dtype=np.int64)
    totals_, ends_ = np.empty(all_runs), np.zeros(bounds.shape[0], dtype=np.int64)
    sizes_, firsts_, into_ = [np.empty(n, dtype=np.int64) for n in (all_runs, all_runs, rows)]
    cdef double[::1] total = totals_
    cdef int64_t[::1] size = sizes_, first = firsts_, into = into_, ends = ends_
    cdef int64_t merged = 0, claims
    cdef double amount
    with nogil:
        for year in range(bounds.shape[0] - 1):
            start = found
            i, end = bounds[year], bounds[year + 1]
            while i < end:
                merged = found
                if may_recur:
                    slot = (<uint64_t> key[i] * <uint64_t> 0x9E3779B97F4A7C15ULL) >> (64 - bits)
                    while table[slot] >= start and key[first[table[slot]]] != key[i]:
                        slot = (slot + 1) & mask
                    if table[slot] < start:
                        table[slot] = found
                    merged = table[slot]
                if merged == found:
                    first[found], amount, claims = i, 0, 0
                    found += 1
                else:
                    amount, claims = total[merged], size[merged]
                while True:
                    into[i] = merged
                    amount += x[i]
                    claims += count[i] if counted else 1
                    i += 1
                    if i == end or key[i] != key[i - 1]:
                        break
                total[merged], size[merged] = amount, claims
            ends[year + 1] = found
    return totals_[:found], sizes_[:found], firsts_[:found], ends_, into_
