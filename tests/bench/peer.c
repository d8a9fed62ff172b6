/* The same jobs as product.c, by CMSIS-DSP. Each input is already in the peer's own format. */
#include "arm_math.h"
#include "job.h"

#define POINTS 128

static void band_pass(void) {
    static q31_t coefficients[10], state[8];
    arm_biquad_casd_df1_inst_q31 filter;
    load("coefficients.bin", coefficients, sizeof coefficients);
    arm_biquad_cascade_df1_init_q31(&filter, 2, coefficients, state, 1);
    for (q31_t *at = input.words; job.times; job.times--, at += BLOCK) {
        arm_biquad_cascade_df1_q31(&filter, at, at, BLOCK);
    }
    save(&input, sizeof input);
}

/* The transform spoils its input, so the window is copied first. The bins are saved in place of
 * the powers, which in the fixed-point forms have lost half of their bits. */
#define SPECTRUM(type, start, transform, powers)                                                   \
    static type window[POINTS] __ALIGNED(4), bins[2 * POINTS] __ALIGNED(4), power[POINTS];         \
    for (const type *at = (const type *)(start); job.times; job.times--, at += TICK) {             \
        memcpy(window, at, sizeof window);                                                         \
        transform;                                                                                 \
        powers(bins, power, POINTS / 2);                                                           \
    }                                                                                              \
    save(bins, sizeof bins)

int main(void) {
    start();
    if (job.part == 1) {
        band_pass();
    } else if (job.part == 2) {
        arm_rfft_instance_q15 fft;
        arm_rfft_init_128_q15(&fft, 0, 1);
        SPECTRUM(q15_t, &input, arm_rfft_q15(&fft, window, bins), arm_cmplx_mag_squared_q15);
    } else if (job.part == 3) {
        arm_rfft_instance_q31 fft;
        arm_rfft_init_128_q31(&fft, 0, 1);
        SPECTRUM(q31_t, &input, arm_rfft_q31(&fft, window, bins), arm_cmplx_mag_squared_q31);
    } else {
        arm_rfft_fast_instance_f32 fft;
        arm_rfft_fast_init_128_f32(&fft);
        SPECTRUM(float, &input, arm_rfft_fast_f32(&fft, window, bins, 0),
                 arm_cmplx_mag_squared_f32);
    }
    return 0;
}
