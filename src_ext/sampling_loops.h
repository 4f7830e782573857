/* The loops behind sampling.pyx. dispatch.h includes this file once for each instruction set. */
#ifndef SAMPLING_SHARED
#define SAMPLING_SHARED

#define CHUNK 512 /* draws made at a time: their scratch space stays in the first-level cache */
#define EACH_CHUNK(total) \
    for (ptrdiff_t done = 0, n; (n = (total) - done < CHUNK ? (total) - done : CHUNK) > 0; done += n)

#include "generator.h"
#include "ziggurat.h"

/* One try of Marsaglia and Tsang (2000) for each shape d + 1/3; a rejected try gives -1. */
INLINE void gamma_tries(Generator *generator, const double *d, double *restrict out, ptrdiff_t n) {
    _Alignas(64) double z[CHUNK], ratio[CHUNK];
    _Alignas(64) uint64_t words[CHUNK];
    normal_chunk(generator, z, n);
    random_words(generator, words, n);
    for (ptrdiff_t i = 0; i < n; i++) {
        double root = 1 + z[i] / sqrt(9 * d[i]);
        out[i] = at_least(root * root * root, 0x1p-1000);
    }
    for (ptrdiff_t i = 0; i < n; i++)
        ratio[i] = fma(d[i], 1 - out[i] + log_normal_range(out[i]), 0.5 * z[i] * z[i]);
    for (ptrdiff_t i = 0; i < n; i++)
        out[i] = log_normal_range(unit_interval(words[i])) < ratio[i] ? d[i] * out[i] : -1;
}

/* Tables of cumulative chances stand end to end, and so do their guides. A guide has a power of two
 * of cells, so a word's high bits number its cell. A cell holds the position that all its draws
 * get or, if they differ, the complement of the place in `cumulative` at which to start looking. */
typedef struct {
    const double *cumulative;
    const int32_t *guide;
    const int64_t *starts, *cells, *shifts;
} Tables;

/* Draw i is a position in table rows[i] or, without `rows`, in table i mod `count`. */
INLINE void looked_up(Generator *generator, Tables all, ptrdiff_t count, const int64_t *rows,
                      int64_t *restrict out, ptrdiff_t size) {
    _Alignas(64) uint64_t words[CHUNK];
    struct { int32_t draw, table; } waiting[CHUNK];
    EACH_CHUNK(size) {
        ptrdiff_t left = 0;
        random_words(generator, words, n);
        for (ptrdiff_t i = 0, t = done % count; i < n; i++, t = t + 1 < count ? t + 1 : 0) {
            if (rows) t = rows[done + i];
            int64_t position = out[done + i] = all.guide[all.cells[t] + (words[i] >> all.shifts[t])];
            waiting[left].draw = i, waiting[left].table = t;
            left += position < 0;
        }
        for (ptrdiff_t k = 0; k < left; k++) {
            double draw = unit_interval(words[waiting[k].draw]);
            int64_t place = ~out[done + waiting[k].draw];
            /* One step without a branch settles nearly all of them. */
            for (place += all.cumulative[place] <= draw; all.cumulative[place] <= draw;) place++;
            out[done + waiting[k].draw] = place - all.starts[waiting[k].table];
        }
    }
}
#endif

/* Each of the three cases is compiled apart, without the work of the others. */
KERNEL(lookup)(Generator *generator, Tables all, ptrdiff_t count, const int64_t *rows, int64_t *out,
               ptrdiff_t size) {
    if (count == 1)
        looked_up(generator, all, 1, NULL, out, size);
    else if (rows)
        looked_up(generator, all, 1, rows, out, size);
    else
        looked_up(generator, all, count, NULL, out, size);
}

KERNEL(uniform)(Generator *generator, double *out, ptrdiff_t size) {
    _Alignas(64) uint64_t words[CHUNK];
    EACH_CHUNK(size) {
        random_words(generator, words, n);
        for (ptrdiff_t i = 0; i < n; i++) out[done + i] = unit_interval(words[i]);
    }
}

KERNEL(exponential)(Generator *generator, double *out, ptrdiff_t size) {
    _Alignas(64) uint64_t words[CHUNK];
    EACH_CHUNK(size) {
        random_words(generator, words, n);
        for (ptrdiff_t i = 0; i < n; i++) out[done + i] = -log_normal_range(unit_interval(words[i]));
    }
}

KERNEL(normal)(Generator *generator, double *out, ptrdiff_t size) {
    _Alignas(64) double z[CHUNK];
    EACH_CHUNK(size) {
        normal_chunk(generator, z, n);
        memcpy(out + done, z, n * sizeof(double));
    }
}

KERNEL(lognormal)(Generator *generator, double mu, double sigma, double *out, ptrdiff_t size) {
    _Alignas(64) double z[CHUNK];
    double centre = mu * LOG2_E, slope = sigma * LOG2_E;
    int in_range = fabs(mu) + LARGEST_NORMAL * fabs(sigma) < 690;
    EACH_CHUNK(size) {
        normal_chunk(generator, z, n);
        if (in_range)
            for (ptrdiff_t i = 0; i < n; i++) out[done + i] = two_to_the(fma(slope, z[i], centre));
        else
            for (ptrdiff_t i = 0; i < n; i++) out[done + i] = exp_any(fma(sigma, z[i], mu), 0);
    }
}

KERNEL(lognormal_by_row)(Generator *generator, const int64_t *rows, const double *mu,
                         const double *sigma, int in_range, double *out, ptrdiff_t size) {
    _Alignas(64) double z[CHUNK];
    EACH_CHUNK(size) {
        const int64_t *row = rows + done;
        normal_chunk(generator, z, n);
        for (ptrdiff_t i = 0; i < n; i++) z[i] = fma(sigma[row[i]], z[i], mu[row[i]]);
        if (in_range)
            for (ptrdiff_t i = 0; i < n; i++) out[done + i] = two_to_the(LOG2_E * z[i]);
        else
            for (ptrdiff_t i = 0; i < n; i++) out[done + i] = exp_any(z[i], 0);
    }
}

/* The bits of `lognormal_by_row`, up to each band's cap, with no array of rows. The offsets mark
 * runs of draws, for each band in turn. Runs are short, so each is written in whole batches, and
 * the next one overwrites the excess. */
KERNEL(capped_lognormal)(Generator *generator, const int64_t *offsets, const double *mu,
                         const double *sigma, const double *caps, ptrdiff_t bands, int in_range,
                         double *out, ptrdiff_t size) {
    _Alignas(64) double z[CHUNK + BATCH] = {0}, power[CHUNK + BATCH], cap[CHUNK + BATCH];
    ptrdiff_t band = 0;
    EACH_CHUNK(size) {
        normal_chunk(generator, z, n);
        for (ptrdiff_t i = 0;; offsets++, band = band + 1 < bands ? band + 1 : 0) {
            ptrdiff_t end = offsets[1] - done < n ? offsets[1] - done : n;
            double centre = mu[band], slope = sigma[band], most = caps[band];
            do {
                const double *restrict normals = z + i;
                double *restrict powers = power + i, *restrict limits = cap + i;
                AS_VECTORS for (ptrdiff_t k = 0; k < BATCH; k++)
                    powers[k] = fma(slope, normals[k], centre), limits[k] = most;
            } while ((i += BATCH) < end);
            if ((i = end) == n) break;
        }
        if (in_range)
            for (ptrdiff_t i = 0; i < n; i++) out[done + i] = at_most(two_to_the(LOG2_E * power[i]), cap[i]);
        else
            for (ptrdiff_t i = 0; i < n; i++) out[done + i] = at_most(exp_any(power[i], 0), cap[i]);
    }
}

/* Draw i has shapes[i * stride]. A shape under 1 is drawn as shape + 1, times U^(1 / shape). */
KERNEL(gamma)(Generator *generator, const double *shapes, ptrdiff_t stride, double *out,
              ptrdiff_t size) {
    _Alignas(64) double shape[CHUNK], d[CHUNK], tries[CHUNK];
    _Alignas(64) uint64_t words[CHUNK];
    ptrdiff_t waiting[CHUNK];
    EACH_CHUNK(size) {
        double *draws = out + done;
        int64_t small = 0;
        for (ptrdiff_t i = 0; i < n; i++) shape[i] = shapes[(done + i) * stride];
        for (ptrdiff_t i = 0; i < n; i++) {
            small |= shape[i] < 1 ? 1 : 0;
            d[i] = shape[i] + (shape[i] < 1 ? 2.0 / 3 : -1.0 / 3);
        }
        gamma_tries(generator, d, draws, n);
        ptrdiff_t left = 0;
        for (ptrdiff_t i = 0; i < n; i++) { waiting[left] = i; left += draws[i] < 0; }
        for (ptrdiff_t i = 0; i < left; i++) d[i] = d[waiting[i]];
        while (left) {
            ptrdiff_t tried = left;
            gamma_tries(generator, d, tries, tried);
            left = 0;
            for (ptrdiff_t i = 0; i < tried; i++) {
                draws[waiting[i]] = tries[i];
                waiting[left] = waiting[i]; d[left] = d[i];
                left += tries[i] < 0;
            }
        }
        if (!small) continue;
        random_words(generator, words, n);
        for (ptrdiff_t i = 0; i < n; i++) d[i] = log_normal_range(unit_interval(words[i])) / shape[i];
        for (ptrdiff_t i = 0; i < n; i++) draws[i] *= exp_any(shape[i] < 1 ? d[i] : 0, 0);
    }
}

KERNEL(logarithm)(const double *x, double *out, ptrdiff_t size) {
    for (ptrdiff_t i = 0; i < size; i++) out[i] = log_any(x[i]);
}

KERNEL(exponent)(const double *x, double less, double *out, ptrdiff_t size) {
    for (ptrdiff_t i = 0; i < size; i++) out[i] = exp_any(x[i], less);
}
