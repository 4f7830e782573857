/* The loops behind years.pyx. dispatch.h includes this file once for each instruction set. */
#ifndef YEARS_SHARED
#define YEARS_SHARED

INLINE double layer_of(double x, double retention, double limit) {
    return at_most(at_least(x - retention, 0), limit);
}

#define TERM(value) (layered ? layer_of(value, retention, limit) : (value))

/* The sum of eight or more x or, if `layered`, of a layer of each. Eight running sums in a fixed
 * order, so that the width of the registers cannot change the bits. */
INLINE double long_sum(const double *x, ptrdiff_t n, int layered, double retention, double limit) {
    static const double keep[16] = {0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1};
    double sums[8] = {0};
    ptrdiff_t i = 0;
    #pragma GCC unroll 1
    for (; i + 8 <= n; i += 8) {
        AS_VECTORS for (int k = 0; k < 8; k++) sums[k] += TERM(x[i + k]);
    }
    /* The last eight values again, less those already counted: no loop of unknown length. */
    AS_VECTORS for (int k = 0; k < 8; k++) {
        double term = TERM(x[n - 8 + k]);
        sums[k] += keep[n - i + k] ? term : 0;
    }
    Four low, high;
    memcpy(&low, sums, sizeof low);
    memcpy(&high, sums + 4, sizeof high);
    low += high;
    return (low[0] + low[1]) + (low[2] + low[3]);
}

/* The same of fewer than eight, from first to last. It reads eight, so that no loop's length varies. */
INLINE double short_sum(const double *x, ptrdiff_t n, int layered, double retention, double limit) {
    double terms[8], running[8];
    running[0] = 0;
    if (layered) {
        AS_VECTORS for (int k = 0; k < 8; k++) terms[k] = TERM(x[k]);
        x = terms;
    }
    for (int k = 0; k < 7; k++) running[k + 1] = running[k] + x[k];
    return running[n];
}

/* Where most years have a few values, a branch on each one's length would be mispredicted. So such
 * years are first sorted into short and long ones, without a branch. */
INLINE void yearly_sums(const double *x, const int64_t *offsets, int layered, double retention,
                        double limit, double *out, ptrdiff_t years) {
    enum { AT_ONCE = 256 };
    int64_t rows = offsets[years];
    ptrdiff_t sorted = 2 * rows > years && rows < 10 * years ? years : 0;
    while (sorted && offsets[sorted - 1] + 8 > rows) sorted--; /* Eight values would pass the end. */
    for (ptrdiff_t year = sorted; year < years; year++) {
        const double *own = x + offsets[year];
        ptrdiff_t n = offsets[year + 1] - offsets[year];
        double sum = 0;
        if (n < 8)
            for (ptrdiff_t i = 0; i < n; i++) sum += TERM(own[i]);
        else
            sum = long_sum(own, n, layered, retention, limit);
        out[year] = sum;
    }
    for (ptrdiff_t first = 0; first < sorted; first += AT_ONCE) {
        ptrdiff_t end = first + AT_ONCE < sorted ? first + AT_ONCE : sorted, shorts = 0, longs = 0;
        ptrdiff_t short_years[AT_ONCE], long_years[AT_ONCE];
        for (ptrdiff_t year = first; year < end; year++) {
            int is_short = offsets[year + 1] - offsets[year] < 8;
            short_years[shorts] = long_years[longs] = year;
            shorts += is_short, longs += !is_short;
        }
        for (ptrdiff_t i = 0; i < shorts; i++) {
            const int64_t *at = offsets + short_years[i];
            out[short_years[i]] = short_sum(x + at[0], at[1] - at[0], layered, retention, limit);
        }
        for (ptrdiff_t i = 0; i < longs; i++) {
            const int64_t *at = offsets + long_years[i];
            out[long_years[i]] = long_sum(x + at[0], at[1] - at[0], layered, retention, limit);
        }
    }
}
#undef TERM

/* Runs are short, and a loop that stops exactly at the end of each would be mispredicted. So a run
 * is written in whole strides, and the next one overwrites the excess. The last few rows, where a
 * stride would leave the array, are done one by one. */
#define STRIDE 8
#define EACH_ROW_OF_RUNS(statement) \
    for (ptrdiff_t run = 0, band = 0; run < runs; run++, band = band + 1 < bands ? band + 1 : 0) { \
        ptrdiff_t first = offsets[run], end = offsets[run + 1]; \
        if (end + STRIDE > offsets[runs]) \
            for (ptrdiff_t i = first; i < end; i++) statement; \
        else \
            do { \
                AS_VECTORS for (ptrdiff_t k = 0, i = first; k < STRIDE; k++, i++) statement; \
            } while ((first += STRIDE) < end); \
    }
#endif

KERNEL(totals)(const double *x, const int64_t *offsets, double *out, ptrdiff_t years) {
    yearly_sums(x, offsets, 0, 0, 0, out, years);
}

KERNEL(excess)(const double *x, double retention, double limit, double *out, ptrdiff_t size) {
    for (ptrdiff_t i = 0; i < size; i++) out[i] = layer_of(x[i], retention, limit);
}

/* The bits of `totals` of `excess`, in one pass and with no array between. */
KERNEL(excess_totals)(const double *x, const int64_t *offsets, double retention, double limit,
                      double *out, ptrdiff_t years) {
    yearly_sums(x, offsets, 1, retention, limit, out, years);
}

KERNEL(falls)(const int64_t *offsets, int64_t *count, ptrdiff_t runs) {
    int64_t found = 0;
    for (ptrdiff_t i = 0; i < runs; i++) found += offsets[i] > offsets[i + 1];
    *count = found;
}

KERNEL(outside)(const double *part, const double *whole, int64_t *count, ptrdiff_t size) {
    int64_t found = 0;
    for (ptrdiff_t i = 0; i < size; i++)
        found += ((part[i] >= 0) & (part[i] <= whole[i] * (1 + 1e-12))) ? 0 : 1;
    *count = found;
}

KERNEL(repeated)(const int64_t *restrict values, ptrdiff_t bands, const int64_t *restrict offsets,
                 ptrdiff_t runs, int64_t *restrict out) {
    EACH_ROW_OF_RUNS(out[i] = values[band])
}

KERNEL(capped)(const double *restrict x, const double *restrict scales, const double *restrict caps,
               ptrdiff_t bands, const int64_t *restrict offsets, ptrdiff_t runs, double *restrict out) {
    EACH_ROW_OF_RUNS(out[i] = at_most(x[i] * scales[band], caps[band]))
}

/* The years sit in falling order of their counts, so those still in the deal are always the first.
 * `players` and `hands` start as zeros. Those with k claims end with the hands from players[k] on. */
KERNEL(dealt)(const double *restrict x, const int64_t *restrict counts, ptrdiff_t years, int64_t most,
              double scale, double cap, int64_t *restrict players, double *restrict hands) {
    for (ptrdiff_t year = 0; year < years; year++) players[counts[year]]++;
    for (int64_t k = most, more = 0, own; k >= 0; k--) own = players[k], players[k] = more, more += own;
    for (int64_t k = 0; k < most; x += players[k++])
        for (ptrdiff_t i = 0, n = players[k]; i < n; i++) hands[i] += at_most(x[i] * scale, cap);
}

KERNEL(fitted)(const int8_t *restrict times, double weight, const double *restrict room,
               ptrdiff_t columns, double *restrict filled, int64_t *restrict count) {
    for (ptrdiff_t i = 0; i < columns; i++) count[i] += (filled[i] += times[i] * weight) <= room[i];
}
