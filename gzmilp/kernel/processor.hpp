// AVX2 where the processor has it, chosen at run time. `target_clones` and `__builtin_cpu_supports` would need help
// from the loader or from the compiler's library, which not every platform gives.
#pragma once

// Marks the code that `with_wide_loops` compiles twice. Both copies give the same bits, since neither fuses a multiply
// with an add.
#define WIDE_LOOPS __attribute__((always_inline))

#ifdef __x86_64__

#include <cpuid.h>

inline bool detect_avx2() {
    unsigned eax = 0, ebx = 0, ecx = 0, edx = 0;
    if (!__get_cpuid(1, &eax, &ebx, &ecx, &edx) || !(ecx & bit_OSXSAVE) || !(ecx & bit_AVX)) return false;
    constexpr unsigned WIDE_REGISTERS = 6;  // the system must save both halves of them when it switches threads
    __asm__ volatile("xgetbv" : "=a"(eax), "=d"(edx) : "c"(0));
    if ((eax & WIDE_REGISTERS) != WIDE_REGISTERS) return false;
    return __get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx) && (ebx & bit_AVX2);
}

static const bool HAS_AVX2 = detect_avx2();

template <class Loops>
__attribute__((target("avx2"))) void with_avx2(Loops loops) {
    loops();
}

template <class Loops>
void with_wide_loops(Loops loops) {
    if (HAS_AVX2)
        with_avx2(loops);
    else
        loops();
}

#else

template <class Loops>
void with_wide_loops(Loops loops) {
    loops();
}

#endif
