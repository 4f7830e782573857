/* Logarithm and exponential, without branches or tables.
 *
 * They use only operations that IEEE 754 rounds exactly (+, *, /, sqrt, fma), so every processor
 * gives the same bits, whether or not the compiler vectorises the loop around them. The
 * polynomials are Chebyshev fits over the reduced ranges; results are within 2 units in the last
 * place. */
#include <math.h>
#include <stdint.h>
#include <string.h>

#define INLINE static inline __attribute__((always_inline))

/* Before a short loop of fixed length. GCC vectorises it only as a loop, and clang only unrolled. */
#ifdef __clang__
#define AS_VECTORS _Pragma("clang loop unroll(full)")
#else
#define AS_VECTORS _Pragma("GCC unroll 1")
#endif

#define LN2 0.6931471805599453
#define LOG2_E 1.4426950408889634
#define LN2_REMAINDER 2.3190468138462996e-17
#define ONE_BITS 0x3ff0000000000000ULL
#define TWO_BITS 0x4000000000000000ULL
#define ROOT_HALF_BITS 0x3fe6a09e667f3bcdULL
#define ROUNDER 0x1.8p52 /* adding it leaves the nearest integer in the low bits */

typedef double Four __attribute__((vector_size(32)));

INLINE double from_bits(uint64_t bits) { double x; memcpy(&x, &bits, 8); return x; }
INLINE uint64_t to_bits(double x) { uint64_t bits; memcpy(&bits, &x, 8); return bits; }
INLINE double at_least(double x, double low) { return x < low ? low : x; }
INLINE double at_most(double x, double high) { return x > high ? high : x; }

/* The midpoint of one of 2^52 equal cells of (0, 1): never 0 or 1. */
INLINE double unit_interval(uint64_t bits) {
    return from_bits((bits >> 12) | ONE_BITS) - (1 - 0x1p-53);
}

/* ln(x) - shift ln(2), for a positive, normal, finite x = 2^k m with m in [sqrt(1/2), sqrt(2)). */
INLINE double log_shifted(double x, double shift) {
    uint64_t bits = to_bits(x) + (ONE_BITS - ROOT_HALF_BITS);
    double k = from_bits((bits >> 52) | 0x4330000000000000ULL) - (0x1p52 + 1023 + shift);
    double f = from_bits((bits & 0x000fffffffffffffULL) + ROOT_HALF_BITS) - 1;
    double s = f / (2 + f), z = s * s, zz = z * z;
    double low = fma(fma(0.22222211130259878, z, 0.2857142862600327), zz,
                     fma(0.39999999999899444, z, 0.666666666666667));
    double high = fma(0.14616585424888623, zz, fma(0.15331710618210773, z, 0.18182889455674947));
    double series = fma(high, zz * zz, low);
    return fma(k, LN2, fma(s, fma(z, series, -f), f)); /* 2s = f - sf */
}

INLINE double log_normal_range(double x) { return log_shifted(x, 0); }

INLINE double log_any(double x) {
    int tiny = x < 0x1p-1022;
    double result = log_shifted(x * (tiny ? 0x1p54 : 1), tiny ? 54 : 0);
    result = x < INFINITY ? result : x;
    result = x == 0 ? -INFINITY : result;
    return x < 0 ? NAN : result;
}

/* exp(r) - 1 for r = x - k ln(2), where `rounded` holds k as ROUNDER leaves it. */
INLINE double exp_reduced(double x, double rounded) {
    double k = rounded - ROUNDER;
    double r = fma(k, -LN2_REMAINDER, fma(k, -LN2, x)), rr = r * r;
    double p = fma(2.510038549551032e-08, r, 2.7620088445409746e-07);
    p = fma(p, rr, fma(2.7557268459997064e-06, r, 2.4801521295954376e-05));
    p = fma(p, rr, fma(0.00019841269863053618, r, 0.0013888888917213717));
    p = fma(p, rr, fma(0.008333333333330062, r, 0.04166666666662413));
    p = fma(p, rr, fma(0.16666666666666669, r, 0.5000000000000001));
    return fma(p, rr, r);
}

INLINE double in_powers_of_two(double x) { return fma(x, LOG2_E, ROUNDER); }
INLINE double power_of_two(double rounded) { return from_bits((to_bits(rounded) << 52) + ONE_BITS); }

/* 2^x for |x| < 1000, in the fewest multiplications. */
INLINE double two_to_the(double x) {
    static const double terms[] = {
        7.072585949269223e-09, 1.0208690299958306e-07, 1.321544258792169e-06, 1.5252657260200837e-05,
        0.0001540353044173605, 0.0013333558230164974, 0.009618129107606888, 0.05550410866444772,
        0.24022650695910097, 0.69314718055995, 1.0};
    double rounded = x + ROUNDER, r = x - (rounded - ROUNDER), p = terms[0];
    #pragma GCC unroll 10
    for (int k = 1; k < 11; k++) p = fma(p, r, terms[k]);
    return from_bits(to_bits(p) + (to_bits(rounded) << 52));
}

/* exp(x) - less. The scale is applied in two halves, so that it overflows only if the result does. */
INLINE double exp_any(double x, double less) {
    x = at_most(at_least(x, -750), 750);
    double rounded = in_powers_of_two(x), half = fma(rounded - ROUNDER, 0.5, ROUNDER);
    double first = power_of_two(half), second = power_of_two(rounded - half + ROUNDER);
    double inverse_second = power_of_two(half - rounded + ROUNDER);
    return fma(exp_reduced(x, rounded), first, fma(-less, inverse_second, first)) * second;
}
