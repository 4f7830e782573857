/* Compiles the loops of the file named by LOOPS once for each instruction set, and picks one at run
 * time. That file declares each loop with KERNEL(name); callers write CALL(name, arguments). */
#include <stddef.h>
#include <stdlib.h>
#include "elementary.h"

enum { PORTABLE, AVX2, AVX512 };
static int instruction_set = PORTABLE;

#define KERNEL(name) static void name##_portable
#include LOOPS
#undef KERNEL

/* GCC for Windows spills vectors to a stack that it has not aligned (its bug 54412). Clang does not. */
#if defined(__x86_64__) && (defined(__clang__) || !defined(_WIN32))
#include <cpuid.h>

#define KERNEL(name) __attribute__((target("avx2,fma"))) static void name##_avx2
#include LOOPS
#undef KERNEL

#define KERNEL(name) \
    __attribute__((target("avx2,fma,avx512f,avx512dq,avx512vl,avx512bw"))) static void name##_avx512
#include LOOPS
#undef KERNEL

#define CALL(name, ...) \
    (instruction_set == AVX512 ? name##_avx512 : instruction_set == AVX2 ? name##_avx2 : name##_portable)(__VA_ARGS__)
#define HAS(flags, wanted) (((flags) & (wanted)) == (wanted))

/* The processor must have the instructions, and the system must save their registers. The processor
 * is asked directly, as not every compiler's runtime library has __builtin_cpu_supports. */
static int widest_instruction_set(void) {
    unsigned a, b, c, d, saved;
    if (!__get_cpuid(1, &a, &b, &c, &d) || !HAS(c, bit_OSXSAVE | bit_AVX | bit_FMA)) return PORTABLE;
    __asm__ volatile("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
    if (!__get_cpuid_count(7, 0, &a, &b, &c, &d) || !HAS(b, bit_AVX2) || !HAS(saved, 0x06))
        return PORTABLE;
    return HAS(b, bit_AVX512F | bit_AVX512DQ | bit_AVX512VL | bit_AVX512BW) && HAS(saved, 0xe6) ? AVX512 : AVX2;
}
#else
#define CALL(name, ...) name##_portable(__VA_ARGS__)
static int widest_instruction_set(void) { return PORTABLE; }
#endif

/* The widest that the processor has, or a narrower one that CEDENT_KERNELS names. */
static const char *pick_instruction_set(void) {
    static const char *const names[] = {"portable", "avx2", "avx512"};
    const char *wanted = getenv("CEDENT_KERNELS");
    instruction_set = widest_instruction_set();
    for (int set = PORTABLE; wanted && set < instruction_set; set++)
        if (strcmp(wanted, names[set]) == 0) instruction_set = set;
    return names[instruction_set];
}
