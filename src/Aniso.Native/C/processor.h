/* Which build of the engine this processor can run. One that is built for more would abort the process as it starts. */
#ifndef ANISO_PROCESSOR_H
#define ANISO_PROCESSOR_H

#if defined(__x86_64__)
#include <cpuid.h>

static int has_all(unsigned found, unsigned wanted) { return (found & wanted) == wanted; }

/* 512, 256 and 128 stand for the levels v4, v3 and v2 of x86-64. .NET runs on nothing below those, which gives 0. */
static int find_vector_bits(void)
{
    unsigned a, b, c, d, basic = 0, extended = 0, later = 0, saved = 0;
    __get_cpuid(1, &a, &b, &basic, &d);
    __get_cpuid(0x80000001, &a, &b, &extended, &d);
    __get_cpuid_count(7, 0, &a, &later, &c, &d);
    if (!has_all(basic, bit_SSE3 | bit_SSSE3 | bit_SSE4_1 | bit_SSE4_2 | bit_POPCNT))
        return 0;

    /* The system must also save the wide registers when it switches threads. */
    if (basic & bit_OSXSAVE)
        __asm__ volatile("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
    if (!has_all(saved, 0x06) || !has_all(basic, bit_AVX | bit_FMA | bit_F16C | bit_MOVBE) || !has_all(extended, bit_LZCNT)
        || !has_all(later, bit_AVX2 | bit_BMI | bit_BMI2))
        return 128;
    return has_all(saved, 0xe0) && has_all(later, bit_AVX512F | bit_AVX512BW | bit_AVX512CD | bit_AVX512DQ | bit_AVX512VL) ? 512 : 256;
}
#else
static int find_vector_bits(void) { return 128; }
#endif

#endif
