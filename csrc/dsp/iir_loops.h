/* Quicker loops for one section, private to iir.c. Each `run_quickly` filters as many samples as
 * it can from the start, and returns how many. `count` is at least 1. */
#ifndef MYO_IIR_LOOPS_H
#define MYO_IIR_LOOPS_H

#include "fixed.h"
#include "myo/iir.h"

#if defined(MYO_ARM_DSP)

/* The oldest input and output make room for the newest, so a second step swaps their names. */
#define STEP(x1, x2, y1, y2)                                                                       \
    "mov lr, #0\n smlal r12, lr, r5, " x2 "\n smlal r12, lr, r4, " x1 "\n"                         \
    "ldr " x2 ", [r1]\n lsl " x2 ", " x2 ", #2\n smlal r12, lr, r3, " x2 "\n"                      \
    "smlal r12, lr, r7, " y2 "\n smlal r12, lr, r6, " y1 "\n"                                      \
    "ssat lr, #30, lr\n str lr, [r1], #4\n lsl " y2 ", lr, #2\n"

/* r0 is the state, r1 to r2 the samples, and r3 the section. Returns the sticky Q flag. */
MYO_ASSEMBLY static uint32_t run_loop(MYO_REGISTER myo_iir_t *state, MYO_REGISTER int32_t *samples,
                                      MYO_REGISTER const int32_t *end,
                                      MYO_REGISTER const myo_biquad_t *section) {
    /* clang-format off */
    __asm__("push {r4-r11, lr}\n"
            "ldm r3, {r3-r7}\n negs r6, r6\n negs r7, r7\n" /* b0, b1, b2, -a1, -a2 */
            "ldm r0, {r8-r12}\n"                            /* x1, x2, y1, y2, the fraction */
            "sub lr, r2, r1\n msr APSR_nzcvq, lr\n lsls lr, lr, #30\n bcc 1f\n"
            STEP("r8", "r9", "r10", "r11")                  /* an odd sample */
            "mov lr, r8\n mov r8, r9\n mov r9, lr\n mov lr, r10\n mov r10, r11\n mov r11, lr\n"
            "cmp r1, r2\n beq 2f\n"
            "1:\n"
            STEP("r8", "r9", "r10", "r11")
            STEP("r9", "r8", "r11", "r10")
            "cmp r1, r2\n bne 1b\n"
            "2: stm r0, {r8-r12}\n mrs r0, APSR\n and r0, r0, #1 << 27\n pop {r4-r11, pc}\n");
    /* clang-format on */
}

static inline int32_t run_quickly(myo_iir_t *state, const myo_biquad_t *section, int32_t *samples,
                                  int32_t count, int32_t *saturated) {
    *saturated = (int32_t)run_loop(state, samples, samples + count, section);
    return count;
}

#elif defined(MYO_ARM_M0)

/* A Butterworth or Bessel section has 4 b0 = 1 + s a1 + a2 and a numerator b0 (1, 2 s, 1), where
 * s is 1 for a low-pass and -1 for a high-pass. With t = x + 2 s x1 + x2, its output is then
 *
 *   y2 + (a1 u + b v) / 4, where b = 1 + a2, u = s t - 4 y1 and v = t - 4 y2
 *
 * which is two products in place of five. A first-order section is the same with t = 2 (x + s x1).
 * While samples are within +-2^27, the products of their signed halves add up in 32 bits.
 *
 * r0 is the state, and r1 to r2 the samples. r3 holds the halves of a1 and of b, low first, then s,
 * and b2. Returns where it stopped. */
MYO_ASSEMBLY static int32_t *run_loop(MYO_REGISTER myo_iir_t *state, MYO_REGISTER int32_t *samples,
                                      MYO_REGISTER const int32_t *end,
                                      MYO_REGISTER const int32_t *parts) {
    /* clang-format off */
    __asm__(".syntax unified\n push {r4-r7, lr}\n"
            "mov r4, r8\n mov r5, r9\n mov r6, r10\n mov r7, r11\n push {r0, r4-r7}\n"
            "mov lr, r2\n ldm r3, {r2-r7}\n push {r2-r7}\n"
            "ldm r0!, {r2-r6}\n asrs r2, #2\n asrs r3, #2\n movs r0, r1\n"
            "mov r8, r2\n mov r9, r3\n mov r10, r4\n mov r11, r5\n mov r12, r6\n" /* the state */
            "1: ldr r1, [r0]\n ldr r3, [sp, #16]\n mov r2, r8\n muls r2, r3\n adds r2, r2\n"
            "adds r2, r1\n ldr r4, [sp, #20]\n cmp r4, #0\n beq 2f\n mov r1, r9\n"
            "2: adds r2, r1\n"                                                    /* t */
            "muls r3, r2\n mov r1, r10\n subs r1, r3, r1\n"                       /* u */
            "mov r7, r11\n subs r2, r7\n asrs r7, #2\n"                           /* v, and y2 */
            "sxth r3, r1\n subs r1, r3\n asrs r1, #16\n ldr r4, [sp]\n ldr r5, [sp, #4]\n"
            "movs r6, r5\n muls r6, r1\n adds r7, r6\n"                           /* high */
            "muls r5, r3\n muls r1, r4\n adds r5, r1\n muls r4, r3\n"             /* middle, low */
            "sxth r3, r2\n subs r2, r3\n asrs r2, #16\n ldr r1, [sp, #12]\n"
            "movs r6, r1\n muls r6, r2\n adds r7, r6\n ldr r6, [sp, #8]\n"
            "muls r1, r3\n muls r2, r6\n adds r1, r2\n muls r3, r6\n adds r4, r3\n"
            "asrs r3, r4, #31\n mov r6, r12\n adds r6, r4\n adcs r7, r3\n"        /* r7:r6 is the sum */
            "lsls r4, r5, #16\n asrs r5, #16\n adds r6, r4\n adcs r7, r5\n"
            "lsls r4, r1, #16\n asrs r1, #16\n adds r6, r4\n adcs r7, r1\n"
            "ldr r1, [r0]\n asrs r2, r1, #27\n adds r2, #1\n asrs r3, r7, #27\n adds r3, #1\n"
            "orrs r2, r3\n cmp r2, #1\n bhi 3f\n"                                 /* too large */
            "stm r0!, {r7}\n mov r9, r8\n mov r8, r1\n mov r11, r10\n lsls r7, #2\n mov r10, r7\n"
            "mov r12, r6\n cmp r0, lr\n bne 1b\n"
            "3: add sp, #24\n mov r2, r8\n mov r3, r9\n lsls r2, #2\n lsls r3, #2\n"
            "mov r4, r10\n mov r5, r11\n mov r6, r12\n pop {r1}\n stm r1!, {r2-r6}\n"
            "pop {r4-r7}\n mov r8, r4\n mov r9, r5\n mov r10, r6\n mov r11, r7\n pop {r4-r7, pc}\n");
    /* clang-format on */
}

static inline uint32_t offset(int32_t value) { return (uint32_t)value + (1U << 29); }

static inline int32_t run_quickly(myo_iir_t *state, const myo_biquad_t *section, int32_t *samples,
                                  int32_t count, const int32_t *saturated) {
    (void)saturated;
    const int32_t a = section->a1, b = (int32_t)((1U << 30) + (uint32_t)section->a2);
    const int32_t sign = section->b1 < 0 ? -1 : 1, b2 = section->b2;
    const uint32_t b0 = (uint32_t)section->b0, middle = (uint32_t)sign * (uint32_t)section->b1;
    if ((b0 | middle) >> 31 || middle != b0 + (uint32_t)b2 || (b2 && (uint32_t)b2 != b0) ||
        2 * middle != (uint32_t)b + (uint32_t)(sign * a) || (int16_t)a == -32768 ||
        (offset(state->x1) | offset(state->x2) | offset(state->y1) | offset(state->y2)) >> 30) {
        return 0;
    }
    const int32_t parts[] = {
        (int16_t)a, ((a >> 15) + 1) >> 1, (int16_t)b, ((b >> 15) + 1) >> 1, sign, b2};
    return (int32_t)(run_loop(state, samples, samples + count, parts) - samples);
}

#elif UINTPTR_MAX > UINT32_MAX && !defined(MYO_NARROW)

/* With 64-bit registers nothing needs widening. It stops at a sample that would saturate. */
static inline int32_t run_quickly(myo_iir_t *state, const myo_biquad_t *section, int32_t *samples,
                                  int32_t count, const int32_t *saturated) {
    (void)saturated;
    const int64_t b0 = section->b0, b1 = section->b1, b2 = section->b2;
    const int64_t a1 = section->a1, a2 = section->a2;
    int64_t x1 = state->x1 >> 2, x2 = state->x2 >> 2, y1 = state->y1 >> 2, y2 = state->y2 >> 2;
    int64_t fraction = state->fraction >> 2;
    int32_t n = 0;
    for (; n < count; n++) {
        const int64_t x = samples[n];
        const int64_t sum = b0 * x + b1 * x1 + b2 * x2 - a2 * y2 + fraction - a1 * y1;
        if (MYO_RARELY((uint64_t)((sum >> 59) + 1) > 1)) {
            break;
        }
        x2 = x1;
        x1 = x;
        y2 = y1;
        y1 = sum >> 30;
        fraction = sum & ((1 << 30) - 1);
        samples[n] = (int32_t)y1;
    }
    state->x1 = (int32_t)((uint32_t)x1 << 2);
    state->x2 = (int32_t)((uint32_t)x2 << 2);
    state->y1 = (int32_t)((uint32_t)y1 << 2);
    state->y2 = (int32_t)((uint32_t)y2 << 2);
    state->fraction = (uint32_t)fraction << 2;
    return n;
}

#else

#define run_quickly(state, section, samples, count, saturated) 0

#endif
#endif
