/* The sliding DFT's inner loop, private to sdft.c.
 *
 * `accumulate` adds a change times a row of 8 twiddles to 8 pairs of sums. The change comes with
 * its sign for the odd bins and for the even ones. `accumulate_mirrored` turns the sines over. */
#ifndef MYO_ACCUMULATE_H
#define MYO_ACCUMULATE_H

#include "../dsp/fixed.h"

/* clang-format off */
#define IN_ASSEMBLY(name, code)                                                                    \
    MYO_ASSEMBLY static void name(MYO_REGISTER int32_t *sum, MYO_REGISTER const int32_t *row,      \
                                  MYO_REGISTER int32_t odd, MYO_REGISTER int32_t even) {           \
        __asm__(".syntax unified\n" code);                                                         \
    }

#if defined(MYO_ARM_DSP)

/* These multiplies drop 16 bits, which the table's factor of 2 and a shift by 15 make up. */
#define LOOP(prepare, odd_sine, even_sine)                                                         \
    "push {r4-r9, lr}\n lsls r2, #15\n lsls r3, #15\n" prepare                                     \
    ".rept 4\n ldm r0, {r4-r7}\n ldm r1!, {r12, lr}\n"                                             \
    "smlawb r4, r2, r12, r4\n smlawt r5, " odd_sine ", r12, r5\n"                                  \
    "smlawb r6, r3, lr, r6\n smlawt r7, " even_sine ", lr, r7\n"                                   \
    "stm r0!, {r4-r7}\n .endr\n pop {r4-r9, pc}\n"
IN_ASSEMBLY(accumulate, LOOP("", "r2", "r3"))
IN_ASSEMBLY(accumulate_mirrored, LOOP("neg r8, r2\n neg r9, r3\n", "r8", "r9"))

#elif defined(MYO_ARM_M0)

#define BIN(change, add_sine)                                                                      \
    "ldm r1!, {r4}\n sxth r5, r4\n asrs r4, #16\n muls r5, " change "\n muls r4, " change "\n"     \
    "ldr r6, [r0]\n ldr r7, [r0, #4]\n adds r6, r5\n" add_sine " r7, r4\n stm r0!, {r6, r7}\n"
#define LOOP(add_sine)                                                                             \
    "push {r4-r7, lr}\n .rept 4\n" BIN("r2", add_sine) BIN("r3", add_sine) ".endr\n"               \
    "pop {r4-r7, pc}\n"
IN_ASSEMBLY(accumulate, LOOP("adds"))
IN_ASSEMBLY(accumulate_mirrored, LOOP("subs"))

#else
/* clang-format on */

#if defined(__SSE2__) && __STDC_HOSTED__ && !defined(MYO_NARROW)
#include <emmintrin.h>

/* A change is the sum of two 16-bit halves, and one instruction multiplies both and adds. */
static inline void add_row(int32_t *sum, const int32_t *row, int32_t odd, int32_t even,
                           int32_t sign) {
    const __m128i changes = _mm_set_epi32(sign * even, even, sign * odd, odd);
    const __m128i half = _mm_srai_epi32(changes, 1), rest = _mm_sub_epi32(changes, half);
    const __m128i halves =
        _mm_or_si128(_mm_and_si128(half, _mm_set1_epi32(0xFFFF)), _mm_slli_epi32(rest, 16));
    __m128i *sums = (__m128i *)sum;
    for (int32_t k = 0; k < 2; k++, sums += 2) {
        const __m128i waves = _mm_loadu_si128((const __m128i *)row + k);
        const __m128i first = _mm_madd_epi16(_mm_unpacklo_epi16(waves, waves), halves);
        const __m128i second = _mm_madd_epi16(_mm_unpackhi_epi16(waves, waves), halves);
        _mm_storeu_si128(sums, _mm_add_epi32(_mm_loadu_si128(sums), first));
        _mm_storeu_si128(sums + 1, _mm_add_epi32(_mm_loadu_si128(sums + 1), second));
    }
}
#else
static inline void add_row(int32_t *sum, const int32_t *row, int32_t odd, int32_t even,
                           int32_t sign) {
    for (int32_t k = 0; k < 8; k += 2) {
        sum[2 * k] += odd * (int16_t)row[k];
        sum[2 * k + 1] += sign * odd * (row[k] >> 16);
        sum[2 * k + 2] += even * (int16_t)row[k + 1];
        sum[2 * k + 3] += sign * even * (row[k + 1] >> 16);
    }
}
#endif

#define accumulate(sum, row, odd, even) add_row(sum, row, odd, even, 1)
#define accumulate_mirrored(sum, row, odd, even) add_row(sum, row, odd, even, -1)

#endif
#endif
