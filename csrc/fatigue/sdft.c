#include "myo/sdft.h"

#include "../dsp/fixed.h"

#define TWIDDLE_BITS 9

void myo_sdft_push(myo_sdft_t *sdft, const myo_spectrum_config_t *config, const int16_t *samples,
                   int32_t count) {
    const int32_t points = 1 << config->points_log2;
    int32_t n = sdft->skip;
    for (; n < count; n += config->stride) {
        int32_t time = sdft->time, entering = samples[n], leaving = sdft->window[time];
        int32_t change = entering - leaving, step = time << (7 - config->points_log2), angle = 0;
        for (int32_t k = 0; k <= points >> 3; k++, angle = (angle + step) & 127) {
            sdft->sums[time & 3][k][0] += change * myo_twiddle[angle + 32];
            sdft->sums[time & 3][k][1] += change * myo_twiddle[angle];
        }
        sdft->energy += (int32_t)(entering * entering - leaving * leaving);
        sdft->window[time] = (int16_t)entering;
        sdft->time = (time + 1) & (points - 1);
    }
    sdft->skip = n - count;
}

static uint32_t bin_power(int32_t cosine, int32_t sine, int32_t shift) {
    cosine = ((cosine >> (shift - 1)) + 1) >> 1;
    sine = ((sine >> (shift - 1)) + 1) >> 1;
    return (uint32_t)(cosine * cosine) + (uint32_t)(sine * sine);
}

int32_t myo_sdft_power(const myo_sdft_t *sdft, const myo_spectrum_config_t *config,
                       uint32_t *power) {
    const int32_t quarter = 1 << (config->points_log2 - 2), half = 2 * quarter;
    /* By Parseval the powers sum to at most N times the energy. Bring that under 2^30. */
    int32_t bits = myo_width((uint64_t)sdft->energy) + config->points_log2 + 2 * TWIDDLE_BITS;
    int32_t shift = myo_max((bits - 29) >> 1, 1);

    for (int32_t k = 0; k <= quarter >> 1; k++) {
        const int32_t *t0 = sdft->sums[0][k], *t1 = sdft->sums[1][k];
        const int32_t *t2 = sdft->sums[2][k], *t3 = sdft->sums[3][k];
        int32_t even_c = t0[0] + t2[0], even_s = t0[1] + t2[1];
        int32_t odd_c = t1[0] + t3[0], odd_s = t1[1] + t3[1];
        power[k] = bin_power(even_c + odd_c, even_s + odd_s, shift);
        power[half - k] = bin_power(even_c - odd_c, even_s - odd_s, shift);
        even_c = t0[0] - t2[0];
        even_s = t0[1] - t2[1];
        odd_c = t1[0] - t3[0];
        odd_s = t1[1] - t3[1];
        power[quarter + k] = bin_power(even_c - odd_s, even_s + odd_c, shift);
        power[quarter - k] = bin_power(even_c + odd_s, even_s - odd_c, shift);
    }
    return 2 * (shift - TWIDDLE_BITS);
}
