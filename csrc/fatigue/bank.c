#include "myo/bank.h"

#include "../dsp/fixed.h"

void myo_bank_drive(int16_t *recent, const int16_t *samples, int32_t count, int32_t *drive) {
    for (int32_t n = 0; n < count; n++) {
        drive[n] = samples[n] - recent[1];
        recent[1] = recent[0];
        recent[0] = samples[n];
    }
}

/* Puts the outputs after the drive's `end`, and returns the bits of their sizes, ORed. */
#ifdef MYO_ARM_M0
/* As below. r0 is the position, r1 the velocity and r3 the result. r8 to r10 are the damping, the
 * stiffness and the gain, and r4 is the shift. */
MYO_ASSEMBLY static int32_t resonate(MYO_REGISTER myo_band_t *band,
                                     MYO_REGISTER const myo_wavelet_config_t *config,
                                     MYO_REGISTER const int32_t *drive, MYO_REGISTER int32_t *end) {
    /* clang-format off */
    __asm__(".syntax unified\n push {r4-r7, lr}\n mov r4, r8\n mov r5, r9\n mov r6, r10\n"
            "push {r0, r4-r6}\n mov lr, r3\n subs r3, r2\n subs r3, #4\n mov r12, r3\n"
            "ldm r1!, {r4-r7}\n mov r8, r5\n mov r9, r6\n mov r10, r7\n"
            "ldm r0, {r0, r1}\n movs r3, #0\n"
            "1: lsls r5, r1, #1\n uxth r6, r5\n asrs r5, #16\n mov r7, r8\n muls r5, r7\n"
            "muls r6, r7\n asrs r6, #16\n adds r5, r6\n"                       /* the damper */
            "lsls r6, r0, #3\n asrs r6, #16\n mov r7, r9\n muls r6, r7\n adds r5, r6\n"
            "lsls r6, r0, #3\n uxth r6, r6\n muls r6, r7\n asrs r6, #16\n"
            "adds r5, r6\n asrs r5, r4\n subs r1, r5\n"                        /* the spring */
            "ldm r2!, {r6}\n mov r7, r10\n muls r6, r7\n adds r1, r6\n"        /* the drive */
            "movs r5, r1\n asrs r5, r4\n adds r0, r5\n mov r7, r12\n str r0, [r2, r7]\n"
            "asrs r5, r0, #31\n eors r5, r0\n orrs r3, r5\n cmp r2, lr\n bne 1b\n"
            "pop {r2, r4-r6}\n stm r2!, {r0, r1}\n mov r8, r4\n mov r9, r5\n mov r10, r6\n"
            "movs r0, r3\n pop {r4-r7, pc}\n");
    /* clang-format on */
}
#else
static int32_t resonate(myo_band_t *band, const myo_wavelet_config_t *config, const int32_t *drive,
                        int32_t *end) {
    const int32_t shift = config->shift, damping = config->damping;
    const int32_t stiffness = config->stiffness, gain = config->gain;
    uint32_t position = band->position, velocity = band->velocity;
    int32_t any = 0;
    for (int32_t *output = end; drive != end; drive++, output++) {
        const int32_t pull = myo_scale((int32_t)(velocity << 1), damping) +
                             myo_scale((int32_t)(position << 3), stiffness);
        velocity += (uint32_t)(*drive * gain) - (uint32_t)(pull >> shift);
        position += (uint32_t)((int32_t)velocity >> shift);
        *output = (int32_t)position;
        any |= *output < 0 ? ~*output : *output;
    }
    band->position = position;
    band->velocity = velocity;
    return any;
}
#endif

int32_t myo_band_power(myo_band_t *band, const myo_wavelet_config_t *config, int32_t *drive,
                       int32_t count) {
    int32_t *outputs = drive + count;
    const int32_t any = resonate(band, config, drive, outputs);
    /* With 12 bits of each, the squares of a tick fit 32. */
    const int32_t shift = myo_max(myo_top_bit((uint32_t)any | 1) - 11, 0);
    const uint32_t half = 1U << shift >> 1;
    uint32_t energy = 0;
    const int32_t *end = outputs + count;
    do {
        const int32_t value = (int32_t)((uint32_t)*outputs + half) >> shift;
        energy += (uint32_t)(value * value);
    } while (++outputs != end);
    return energy ? myo_log2(energy) + 2 * shift * MYO_Q16 + config->to_power : MYO_SILENT;
}
