/* The loops behind years.pyx. dispatch.h includes this file once for each instruction set. */
#ifndef YEARS_SHARED
#define YEARS_SHARED

INLINE double layer_of(double x, double retention, double limit) {
    return at_most(at_least(x - retention, 0), limit);
}

/* The sum of x or, if `layered`, of a layer of each. Eight running sums in a fixed order, so that
 * the width of the registers cannot change the bits. */
INLINE double ordered_sum(const double *x, ptrdiff_t n, int layered, double retention, double limit) {
#define TERM(value) (layered ? layer_of(value, retention, limit) : (value))
    static const double keep[16] = {0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1};
    double sums[8] = {0};
    ptrdiff_t i = 0;
    if (n < 8) {
        for (; i < n; i++) sums[0] += TERM(x[i]);
        return sums[0];
    }
    for (; i + 8 <= n; i += 8) {
        AS_VECTORS for (int k = 0; k < 8; k++) sums[k] += TERM(x[i + k]);
    }
    /* The last eight values again, less those already counted: no loop of unknown length. */
    AS_VECTORS for (int k = 0; k < 8; k++) {
        double term = TERM(x[n - 8 + k]);
        sums[k] += keep[n - i + k] ? term : 0;
    }
    return ((sums[0] + sums[4]) + (sums[1] + sums[5])) + ((sums[2] + sums[6]) + (sums[3] + sums[7]));
#undef TERM
}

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
    for (ptrdiff_t year = 0; year < years; year++)
        out[year] = ordered_sum(x + offsets[year], offsets[year + 1] - offsets[year], 0, 0, 0);
}

KERNEL(excess)(const double *x, double retention, double limit, double *out, ptrdiff_t size) {
    for (ptrdiff_t i = 0; i < size; i++) out[i] = layer_of(x[i], retention, limit);
}

/* The bits of `totals` of `excess`, in one pass and with no array between. */
KERNEL(excess_totals)(const double *x, const int64_t *offsets, double retention, double limit,
                      double *out, ptrdiff_t years) {
    for (ptrdiff_t year = 0; year < years; year++)
        out[year] = ordered_sum(x + offsets[year], offsets[year + 1] - offsets[year], 1, retention, limit);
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
