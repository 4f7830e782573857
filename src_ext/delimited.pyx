"""Delimited text, cut into cells. A cell is a span of one UTF-8 buffer, not a Python object."""

from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.float cimport LDBL_MANT_DIG
from libc.math cimport NAN, isfinite
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t, uintptr_t
from libc.string cimport memchr, memcmp, memcpy

import numpy as np

# A cell's kind is one of these, or else the first byte of its text.
cdef enum:
    BLANK, NUMBER, POINT, POINT_OR_GROUP, OTHER

cdef enum:
    LF = 10, CR = 13, SPACE = 32, QUOTE = 34, PLUS = 43, MINUS = 45, DOT = 46, ZERO = 48
    SLOTS = 1 << 16

cdef double TENS[20]
TENS[:] = [float(f"1e{power}") for power in range(20)]


cdef struct Column:
    uint32_t* starts
    uint32_t* ends
    double* numbers
    uint8_t* kinds


def split(bytes content, uint8_t separator, Py_ssize_t most_cells, Py_ssize_t most_columns):
    """The text; each column's starts, ends, numbers and kinds; each row's width and line.

    Spans leave out quotes and padding. A quote left open or followed by more text, or a bare zero
    byte, raises ValueError(line), and a table beyond the limits OverflowError(rows, columns).
    """
    if len(content) >> 32 or not 0 < most_columns < 1 << 20 or separator in (0, LF, CR, QUOTE):
        raise OverflowError(len(content), 1)
    cdef uint8_t* text = <uint8_t*> PyBytes_AS_STRING(content)
    cdef Py_ssize_t size = len(content), i, room = _line_ends(text, size) + 1
    all_widths, all_lines = np.empty(room, np.int32), np.empty(room, np.int64)
    cdef int[::1] widths = all_widths
    cdef int64_t[::1] lines = all_lines
    cdef uint8_t[::1] pointers = np.empty(most_columns * sizeof(Column), np.uint8)
    cdef Column* columns = <Column*> &pointers[0]
    cdef Column* column
    cdef Py_ssize_t rows = 0, width, widest = 0, line = 1, start, end, opened
    cdef bint copied = False
    cdef double number
    cdef uint8_t kind
    cdef uint8_t stops[256]
    for i in range(256):
        stops[i] = i == separator or i == LF or i == CR or i == 0
    arrays = []

    i = 0
    while i < size:
        lines[rows], width = line, 0
        while True:
            while text[i] <= SPACE and not stops[text[i]]:
                i += 1
            if text[i] == QUOTE:
                opened = line
                start = end = i = i + 1
                while text[i] != QUOTE or text[i + 1] == QUOTE:
                    if i >= size:
                        raise ValueError(opened)
                    line += text[i] == LF or (text[i] == CR and text[i + 1] != LF)
                    if end < i:  # closing up after a doubled quote
                        text[end] = text[i]
                    if text[i] == QUOTE:
                        i += 1
                        if not copied:
                            content, copied = PyBytes_FromStringAndSize(<char*> text, size), True
                            text = <uint8_t*> PyBytes_AS_STRING(content)
                    i, end = i + 1, end + 1
                i += 1
                while text[i] <= SPACE and not stops[text[i]]:
                    i += 1
                if not stops[text[i]]:
                    raise ValueError(opened)
                while start < end and text[start] <= SPACE:
                    start += 1
                kind = OTHER
            else:
                start = i
                i += _scan(text + i, size - i, &number, &kind)
                if not stops[text[i]] or not _digit(text[start]) or not _digit(text[i - 1]):
                    kind = OTHER
                    while not stops[text[i]]:
                        i += 1
                end = i
            if kind == OTHER:
                while end > start and text[end - 1] <= SPACE:
                    end -= 1
                kind = _read(text + start, end - start, &number)

            column = columns + width
            if width == widest:
                widest += 1
                if widest > most_columns or widest * room > most_cells:
                    raise OverflowError(room, widest)
                arrays.append(_new_column(room, column))
            column.starts[rows], column.ends[rows] = start, end
            column.numbers[rows], column.kinds[rows] = number, kind
            width += 1
            i += 1
            if text[i - 1] != separator:
                break
        if i <= size and text[i - 1] == 0:  # it would end a row for which there is no room
            raise ValueError(line)
        widths[rows] = width
        rows, line = rows + 1, line + 1
        i += i < size and text[i - 1] == CR and text[i] == LF
    for i in range(rows):
        for width in range(widths[i], widest):
            columns[width].numbers[i] = NAN
    cut = [[part[:rows] for part in parts] for parts in arrays]
    return content, cut, all_widths[:rows], all_lines[:rows]


cdef Py_ssize_t _line_ends(const uint8_t* text, Py_ssize_t size) noexcept:
    """Counted in blocks, in single bytes, which the compiler can vectorise."""
    cdef Py_ssize_t total = 0, block, i
    cdef uint8_t count
    for block in range(0, size, 240):
        count = 0
        # Bytes end with a zero beyond their size, so looking one ahead is safe.
        for i in range(block, min(block + 240, size)):
            count += (text[i] == LF) | ((text[i] == CR) & (text[i + 1] != LF))
        total += count
    return total


cdef list _new_column(Py_ssize_t rows, Column* column):
    parts = [np.zeros(rows, kind) for kind in (np.uint32, np.uint32, np.float64, np.uint8)]
    column.starts = <uint32_t*> <uintptr_t> parts[0].ctypes.data
    column.ends = <uint32_t*> <uintptr_t> parts[1].ctypes.data
    column.numbers = <double*> <uintptr_t> parts[2].ctypes.data
    column.kinds = <uint8_t*> <uintptr_t> parts[3].ctypes.data
    return parts


cdef inline bint _digit(uint8_t byte) noexcept:
    return <uint8_t> (byte - ZERO) < 10


cdef inline int _read(const uint8_t* cell, Py_ssize_t size, double* number) except -1:
    """The cell's kind. Its number is what float() makes of a plain one, to the bit, or NaN."""
    number[0] = NAN
    if not size or cell[0] > ZERO + 9:
        return cell[0] if size else BLANK
    cdef uint8_t kind
    cdef Py_ssize_t sign = cell[0] == MINUS or cell[0] == PLUS
    cdef Py_ssize_t end = sign + _scan(cell + sign, size - sign, number, &kind)
    cdef bint has_digits = end > sign + (end > sign and cell[sign] == DOT)
    if not has_digits or (end < size and not _is_exponent(cell, end, size)):
        number[0] = NAN
        return max(cell[0], <uint8_t> OTHER)
    if end < size or kind == OTHER:
        number[0] = float(PyBytes_FromStringAndSize(<const char*> cell, size))
        if not isfinite(number[0]):
            number[0] = NAN
            return cell[0]
        return POINT if memchr(cell, DOT, size) else NUMBER
    if cell[0] == MINUS:
        number[0] = -number[0]
    return kind


cdef inline Py_ssize_t _scan(
    const uint8_t* cell, Py_ssize_t size, double* number, uint8_t* kind
) noexcept:
    """The length of the digits and point at the start. The kind is OTHER if they need float()."""
    cdef Py_ssize_t i = 0, point = -1
    cdef uint64_t whole = 0
    while i < size and _digit(cell[i]):
        whole = whole * 10 + (cell[i] - ZERO)
        i += 1
    if i == size or cell[i] != DOT:
        number[0], kind[0] = <int64_t> whole, NUMBER if i <= 15 else OTHER
        return i
    point = i
    i += 1
    while i < size and _digit(cell[i]):
        whole = whole * 10 + (cell[i] - ZERO)
        i += 1
    cdef bint fits = i <= 20 + (point == 1 and cell[0] == ZERO)  # 19 digits, less the 0 of 0.1
    number[0] = _quotient(whole, i - point - 1) if fits else NAN
    if number[0] != number[0]:
        kind[0] = OTHER
    elif i - point == 4 and 1 <= point <= 3 and cell[0] != ZERO:
        kind[0] = POINT_OR_GROUP
    else:
        kind[0] = POINT
    return i


cdef inline double _quotient(uint64_t whole, Py_ssize_t decimals) noexcept:
    """whole / 10^decimals, correctly rounded since both operands are exact; or else NaN."""
    if whole <= (<uint64_t> 1) << 53:
        return <double> <int64_t> whole / TENS[decimals]
    # Windows has the x87 unit round to 53 bits. That divides a signed integer rightly, but a larger
    # one would be rounded as it is loaded.
    if whole >> 63 or (LDBL_MANT_DIG != 64 and LDBL_MANT_DIG != 113):
        return NAN
    cdef long double wide = <long double> <int64_t> whole / <long double> TENS[decimals]
    cdef double narrow = <double> wide
    # Rounding twice can err only if the first rounding fell midway between two doubles.
    cdef long double beyond = wide + (wide - narrow)
    return NAN if wide != narrow and beyond == <double> beyond else narrow


cdef bint _is_exponent(const uint8_t* cell, Py_ssize_t i, Py_ssize_t size) noexcept:
    if cell[i] != ord("e") and cell[i] != ord("E"):
        return False
    i += 1 + (i + 1 < size and (cell[i + 1] == MINUS or cell[i + 1] == PLUS))
    if i == size:
        return False
    while i < size and _digit(cell[i]):
        i += 1
    return i == size


cdef const uint8_t* _checked(
    bytes text, const uint32_t[::1] starts, const uint32_t[::1] ends
) except NULL:
    cdef Py_ssize_t row, size = len(text)
    cdef bint outside = False
    if starts.shape[0] != ends.shape[0]:
        raise ValueError("starts and ends must be of one length")
    for row in range(starts.shape[0]):
        outside |= (starts[row] > ends[row]) | (ends[row] > size)
    if outside:
        raise ValueError("each span must lie within the text")
    return <const uint8_t*> PyBytes_AS_STRING(text)


def numbers(bytes text, const uint32_t[::1] starts, const uint32_t[::1] ends):
    """The numbers and kinds of these spans."""
    cdef const uint8_t* source = _checked(text, starts, ends)
    all_numbers, all_kinds = np.empty(starts.shape[0]), np.empty(starts.shape[0], np.uint8)
    cdef double[::1] values = all_numbers
    cdef uint8_t[::1] kinds = all_kinds
    cdef Py_ssize_t row
    for row in range(starts.shape[0]):
        kinds[row] = _read(source + starts[row], ends[row] - starts[row], &values[row])
    return all_numbers, all_kinds


def texts(bytes text, const uint32_t[::1] starts, const uint32_t[::1] ends):
    """Each span's place in a list of texts, and that list.

    A text is listed once, unless there are too many to remember within the processor's cache.
    """
    cdef const uint8_t* source = _checked(text, starts, ends)
    cdef const uint8_t* cell
    cdef Py_ssize_t row, i, size, seen, count = 0
    cdef uint64_t slot = 0
    cdef bint sharing = True
    all_codes = np.empty(starts.shape[0], np.int64)
    cdef int64_t[::1] codes = all_codes
    cdef uint32_t[::1] slots = np.zeros(SLOTS, np.uint32)  # one more than the row first seen there
    cdef list found = []
    for row in range(starts.shape[0]):
        cell, size, seen = source + starts[row], ends[row] - starts[row], -1
        if sharing:
            slot = size
            for i in range(size):
                slot = slot * 33 + cell[i]
            slot = (slot * 11400714819323198485ULL) >> 48  # Fibonacci hashing
            while slots[slot]:
                i = slots[slot] - 1
                if ends[i] - starts[i] == size and not memcmp(source + starts[i], cell, size):
                    seen = codes[i]
                    break
                slot = (slot + 1) % SLOTS
        if seen < 0:
            found.append(PyUnicode_DecodeUTF8(<const char*> cell, size, "replace"))
            seen, count = count, count + 1
            if count < SLOTS // 2:
                slots[slot] = row + 1
            elif count == SLOTS // 2:
                sharing = row > SLOTS  # references that seldom repeat are not worth looking up
        codes[row] = seen
    return all_codes, found


def fingerprints(
    bytes text, const uint32_t[::1] starts, const uint32_t[::1] ends, const double[::1] numbers
):
    """A 64-bit hash of each span or, where that is empty, of its number."""
    cdef const uint8_t* source = _checked(text, starts, ends)
    if numbers.shape[0] != starts.shape[0]:
        raise ValueError("there must be a number for each span")
    cdef uint64_t[::1] found = np.empty(starts.shape[0], np.uint64)
    cdef Py_ssize_t row, i, end
    cdef uint64_t state, word
    for row in range(starts.shape[0]):
        i, end = starts[row], ends[row]
        state, word = end - i, 0
        if i == end and numbers[row] == numbers[row]:
            memcpy(&word, &numbers[row], 8)
            state = 1ULL << 32
        state = _mixed(state)
        while i + 8 <= end:
            memcpy(&word, source + i, 8)
            state, word, i = _mixed(state ^ word), 0, i + 8
        while i < end:
            word, i = word << 8 | source[i], i + 1
        found[row] = _mixed(state ^ word)
    return np.asarray(found)


cdef inline uint64_t _mixed(uint64_t state) noexcept:
    state = (state ^ state >> 32) * 11400714819323198485ULL
    return state ^ state >> 29


def containing(bytes text, const uint32_t[::1] starts, const uint32_t[::1] ends, list stems):
    """Which spans may hold one of the stems: its first three bytes occur, in either ASCII case.

    One that begins and ends with a digit is a figure, and is passed over.
    """
    cdef const uint8_t* source = _checked(text, starts, ends)
    cdef uint8_t[::1] wanted = np.zeros(1 << 21, np.uint8)
    cdef uint8_t[::1] found = np.zeros(starts.shape[0], np.uint8)
    cdef Py_ssize_t row, i
    cdef uint32_t window
    cdef uint8_t hit
    for stem in stems:
        window = (stem[0] & 127 | 32) << 14 | (stem[1] & 127 | 32) << 7 | stem[2] & 127 | 32
        wanted[window] = 1
    for row in range(starts.shape[0]):
        if starts[row] == ends[row] or _digit(source[starts[row]]) & _digit(source[ends[row] - 1]):
            continue
        window = hit = 0
        for i in range(starts[row], ends[row]):
            window = (window << 7 | source[i] & 127 | 32) & 0x1FFFFF
            hit |= wanted[window]
        found[row] = hit
    return np.asarray(found).view(bool)
