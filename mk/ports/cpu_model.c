/* What __builtin_cpu_supports reads on x86. The runtimes of gcc and clang have it, but zig's does
   not. The names and the bits are theirs; only the features that the kernels ask for are set. */
#include <cpuid.h>

enum { HAS_SSE2 = 1 << 4, HAS_AVX2 = 1 << 10, HAS_FMA = 1 << 14, SAVES_AVX_REGISTERS = 6 };

struct {
    unsigned vendor, type, subtype, features;
} __cpu_model;

static unsigned find_features(void)
{
    unsigned a, b, c, d, saved = 0, features = HAS_SSE2;
    __cpuid(1, a, b, c, d);
    if (c & bit_OSXSAVE)
        __asm__ volatile("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
    if ((saved & SAVES_AVX_REGISTERS) != SAVES_AVX_REGISTERS)
        return features;
    if (c & bit_FMA)
        features |= HAS_FMA;
    if (__get_cpuid_count(7, 0, &a, &b, &c, &d) && b & bit_AVX2)
        features |= HAS_AVX2;
    return features;
}

void __cpu_indicator_init(void)
{
    if (!__cpu_model.features)
        __cpu_model.features = find_features();
}
