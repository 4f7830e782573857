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
#endif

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
