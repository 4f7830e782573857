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

/* Fewer than eight values are added from first to last. Where most years have so few, a branch on
 * each one's length would be mispredicted. So the first seven values of many years are copied side
 * by side and added as vectors, and the long years among them are listed and done again. */
INLINE void yearly_sums(const double *restrict x, const int64_t *restrict offsets, int layered,
                        double retention, double limit, double *restrict out, ptrdiff_t years) {
    enum { AT_ONCE = 128, SHORT = 7 };
    int64_t rows = offsets[years];
    ptrdiff_t copied = 2 * rows > years && rows < 10 * years ? years : 0;
    while (copied && offsets[copied - 1] + SHORT > rows) copied--; /* A copy would pass the end. */
    for (ptrdiff_t year = copied; year < years; year++) {
        const double *own = x + offsets[year];
        ptrdiff_t n = offsets[year + 1] - offsets[year];
        double sum = 0;
        if (n <= SHORT)
            for (ptrdiff_t i = 0; i < n; i++) sum += TERM(own[i]);
        else
            sum = long_sum(own, n, layered, retention, limit);
        out[year] = sum;
    }
    for (ptrdiff_t first = 0; first < copied; first += AT_ONCE) {
        _Alignas(64) double heads[SHORT][AT_ONCE];
        ptrdiff_t count = first + AT_ONCE < copied ? AT_ONCE : copied - first;
        ptrdiff_t long_years[AT_ONCE], longs = 0;
        const int64_t *at = offsets + first;
        for (ptrdiff_t i = 0; i < count; i++) {
            for (int k = 0; k < SHORT; k++) heads[k][i] = x[at[i] + k];
            long_years[longs] = i;
            longs += at[i + 1] - at[i] > SHORT;
        }
        #pragma GCC unroll 1
        for (ptrdiff_t i = 0; i < count; i++) {
            double sum = 0;
            #pragma GCC unroll 7
            for (int k = 0; k < SHORT; k++) {
                double term = TERM(heads[k][i]);
                sum += k < at[i + 1] - at[i] ? term : 0;
            }
            out[first + i] = sum;
        }
        for (ptrdiff_t j = 0; j < longs; j++) {
            ptrdiff_t i = long_years[j];
            out[first + i] = long_sum(x + at[i], at[i + 1] - at[i], layered, retention, limit);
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
