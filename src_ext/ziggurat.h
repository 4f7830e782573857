/* Exact normal draws by the ziggurat of Marsaglia and Tsang (2000).
 *
 * The density is covered by strips of equal area. A word's low bits pick a strip, and its 52 high
 * bits a place across it. All but about 1 in 440 places lie under the strip above, and so under the
 * density: that test is vectorised. The rest are settled one by one, the tail with no cut-off. */
#define STRIPS 2048
#define TAIL_START 4.216370409511897 /* with the area, it makes the top strip end at the mode */
#define STRIP_AREA 0.0006126065176240461
#define LARGEST_NORMAL 13 /* TAIL_START + ln(2^53) / TAIL_START, rounded up */
#define BATCH 16

static double widths[STRIPS + 1], heights[STRIPS + 1];

static void build_ziggurat(void) {
    heights[1] = exp_any(-0.5 * TAIL_START * TAIL_START, 0);
    widths[0] = STRIP_AREA / heights[1];
    widths[1] = TAIL_START;
    for (int i = 2; i < STRIPS; i++) {
        heights[i] = heights[i - 1] + STRIP_AREA / widths[i - 1];
        widths[i] = sqrt(-2 * log_any(heights[i]));
    }
    heights[STRIPS] = 1;
}

/* Settles the try `word`, and tries again until one lies under the density. */
INLINE double settled_normal(Generator *generator, uint64_t word) {
    for (uint64_t spare[LANES];; word = spare[2]) {
        int strip = word % STRIPS;
        double z = (from_bits((word >> 12) | TWO_BITS) - 3) * widths[strip];
        if (fabs(z) < widths[strip + 1]) return z;
        random_words(generator, spare, LANES);
        for (; strip == 0; random_words(generator, spare, LANES)) {
            double excess = -log_normal_range(unit_interval(spare[0])) / TAIL_START;
            if (excess * excess < -2 * log_normal_range(unit_interval(spare[1])))
                return copysign(TAIL_START + excess, z);
        }
        double rise = (heights[strip + 1] - heights[strip]) * unit_interval(spare[0]);
        if (heights[strip] + rise < two_to_the(-0.5 * LOG2_E * z * z)) return z;
    }
}

/* n <= CHUNK draws; it writes n rounded up to a whole batch. */
INLINE void normal_chunk(Generator *generator, double *restrict out, ptrdiff_t n) {
    _Alignas(64) uint64_t words[CHUNK];
    _Alignas(64) double bounds[CHUNK][2];
    _Alignas(64) char outside[CHUNK];
    n = (n + BATCH - 1) / BATCH * BATCH;
    /* Copying each strip's two widths lets the next loop work on whole vectors. The words are read
     * back from memory, which is faster than taking them out of their register. */
    const volatile uint64_t *stored = words;
    Generator state = *generator;
    #pragma GCC unroll 2
    for (ptrdiff_t i = 0; i < n; i += LANES) {
        next_words(&state, words + i);
        for (int k = 0; k < LANES; k++)
            memcpy(bounds[i + k], widths + stored[i + k] % STRIPS, sizeof *bounds);
    }
    *generator = state;
    #pragma GCC unroll 1
    for (ptrdiff_t i = 0; i < n; i++) {
        out[i] = (from_bits((words[i] >> 12) | TWO_BITS) - 3) * bounds[i][0];
        outside[i] = fabs(out[i]) >= bounds[i][1];
    }
    for (char *at = outside; (at = memchr(at, 1, outside + n - at)); at++)
        out[at - outside] = settled_normal(generator, words[at - outside]);
}
