/* The loops behind inversion.pyx. dispatch.h includes this file once for each instruction set. */
#ifndef INVERSION_SHARED
#define INVERSION_SHARED

/* A double's exponent and its first five bits of mantissa number the cell. */
enum { SHIFT = 47, PER_OCTAVE = 32, OCTAVES = 20, CHANCES_AT_ONCE = 64 };
enum { CELLS = OCTAVES * PER_OCTAVE, FIRST = (1022 - OCTAVES) * PER_OCTAVE };

/* Where a chance's cubic starts, and its distance from the cell's edge, which is NaN if it has none. */
INLINE uint64_t place_of(double chance, double *distance) {
    double rest = 1 - chance, nearer = chance < rest ? chance : rest;
    uint64_t cell = to_bits(nearer) >> SHIFT;
    /* The sign picks the side, since a branch here would be guessed wrong half the time. */
    uint64_t place = 8 * (cell - FIRST) + 4 * (to_bits(rest - 0.5) >> 63);
    double from_edge = nearer - from_bits(cell << SHIFT);
    *distance = cell - FIRST < CELLS ? from_edge : NAN;
    return cell - FIRST < CELLS ? place : 0;
}

INLINE double size_at(const double *c, double t, double cap, double chance) {
    double size = at_most(c[0] + t * (c[1] + t * (c[2] + t * c[3])), cap);
    return chance >= 1 ? 0 : size;
}

/* Turns the chances of these rows into sizes. It lists from `missed` on those that it must leave,
 * and returns the end of that list. */
INLINE int64_t *invert_rows(const double *cubics, double cap, double *values, int64_t start,
                            int64_t end, int64_t *missed) {
    for (int64_t row = start; row < end; row++) {
        double distance;
        const double *cubic = cubics + place_of(values[row], &distance);
        double size = size_at(cubic, distance, cap, values[row]);
        if (size == size) values[row] = size;
        else *missed++ = row;
    }
    return missed;
}

/* Drops the chances under the bar. Runs are short, and a loop that stopped exactly at the end of
 * each would be mispredicted, so whole strides are rewritten as far as the `rows` allow. */
INLINE void drop_under(double bar, double *chances, int64_t row, int64_t end, int64_t rows) {
    enum { STRIDE = 16 };
    for (; row < end && row + STRIDE <= rows; row += STRIDE) {
        AS_VECTORS for (int64_t k = 0; k < STRIDE; k++)
            chances[row + k] = ((k < end - row) & (chances[row + k] < bar)) ? 1 : chances[row + k];
    }
    for (; row < end; row++) chances[row] = chances[row] < bar ? 1 : chances[row];
}

/* Draws again the chances under the bar, which stands at this rank among all claims. A chance's
 * place under the bar is a fresh uniform. */
INLINE void redraw_under(double rank, double large, double *chances, int64_t row, int64_t end) {
    for (double bar = rank / large; row < end; row++)
        if (chances[row] < bar) chances[row] = bar + (1 - rank) * chances[row] / at_most(rank, large);
}
#endif

KERNEL(kept_below)(double *chances, const int64_t *offsets, const double *hazards, const int64_t *counts,
                   ptrdiff_t runs, const double *means, const double *large, ptrdiff_t sources,
                   double *bars) {
    for (ptrdiff_t run = 0, s = 0; run < runs; run++, s = s + 1 < sources ? s + 1 : 0) {
        bars[run] = 0;
        if (hazards[run] > 0 && means[s] > 0) {
            bars[run] = hazards[run] / (means[s] * large[s]);
            drop_under(bars[run], chances, offsets[run], offsets[run + 1], offsets[runs]);
        } else if (hazards[run] > 0 && offsets[run] < offsets[run + 1]) {
            /* The C library's expm1 has another last bit on Windows, and on a processor without FMA. */
            double rank = -exp_any(-hazards[run] / counts[run], 1);
            bars[run] = rank / large[s];
            redraw_under(rank, large[s], chances, offsets[run], offsets[run + 1]);
        }
    }
}

/* The same for one long run. Copying each chance's cubic lets the rest work on whole vectors. */
KERNEL(invert_run)(const double *cubics, double cap, double *values, int64_t count, int64_t **missed) {
    _Alignas(64) double distance[CHANCES_AT_ONCE], cubic[CHANCES_AT_ONCE][4], size[CHANCES_AT_ONCE];
    _Alignas(64) uint64_t place[CHANCES_AT_ONCE];
    int64_t first = 0;
    for (; first + CHANCES_AT_ONCE <= count; first += CHANCES_AT_ONCE) {
        double *chance = values + first;
        int64_t misses = 0;
        for (int i = 0; i < CHANCES_AT_ONCE; i++) place[i] = place_of(chance[i], &distance[i]);
        for (int i = 0; i < CHANCES_AT_ONCE; i++) {
            Four terms;
            memcpy(&terms, cubics + place[i], sizeof terms);
            *(Four *)cubic[i] = terms;
        }
        for (int i = 0; i < CHANCES_AT_ONCE; i++) {
            size[i] = size_at(cubic[i], distance[i], cap, chance[i]);
            misses += size[i] == size[i] ? 0 : 1;
        }
        if (misses)
            *missed = invert_rows(cubics, cap, values, first, first + CHANCES_AT_ONCE, *missed);
        else
            for (int i = 0; i < CHANCES_AT_ONCE; i++) chance[i] = size[i];
    }
    *missed = invert_rows(cubics, cap, values, first, count, *missed);
}
