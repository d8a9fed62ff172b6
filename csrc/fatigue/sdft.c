#include "myo/sdft.h"

#include "../dsp/fixed.h"

#define TWIDDLE_BITS 9

/* Adds change * w[k t] to the sums of each bin k, two bins a turn. `step` is t/N turns, Q32. */
static void accumulate(int32_t *sum, const int32_t *last, int32_t change, uint32_t step) {
    sum[0] += change * (1 << TWIDDLE_BITS);
    uint32_t angle = 0;
    do {
        const int16_t *odd = &myo_twiddle[(angle += step) >> 25];
        const int16_t *even = &myo_twiddle[(angle += step) >> 25];
        const int32_t a = sum[2] + change * odd[32], b = sum[3] + change * odd[0];
        const int32_t c = sum[4] + change * even[32], d = sum[5] + change * even[0];
        sum[2] = a;
        sum[3] = b;
        sum[4] = c;
        sum[5] = d;
        sum += 4;
    } while (sum != last);
}

void myo_sdft_push(myo_sdft_t *sdft, const myo_spectrum_config_t *config, const int16_t *samples,
                   int32_t count) {
    const int32_t bits = config->points_log2, points = 1 << bits, stride = config->stride;
    int32_t n = sdft->skip, time = sdft->time;
    for (; n < count; n += stride, time = (time + 1) & (points - 1)) {
        int32_t entering = samples[n], leaving = sdft->window[time];
        int32_t *sums = sdft->sums[time & 3];
        sdft->window[time] = (int16_t)entering;
        sdft->energy += (int32_t)((entering - leaving) * (entering + leaving));
        accumulate(sums, sums + (points >> 2), entering - leaving, (uint32_t)time << (32 - bits));
    }
    sdft->skip = n - count;
    sdft->time = time;
}

static uint32_t bin_power(int32_t cosine, int32_t sine, int32_t shift) {
    cosine >>= shift;
    sine >>= shift;
    return (uint32_t)(cosine * cosine) + (uint32_t)(sine * sine);
}

int32_t myo_sdft_power(const myo_sdft_t *sdft, const myo_spectrum_config_t *config,
                       uint32_t *power) {
    const int32_t quarter = 1 << (config->points_log2 - 2), half = 2 * quarter;
    /* By Parseval the powers sum to at most N times the energy. Bring that under 2^30. */
    int32_t bits = myo_width((uint64_t)sdft->energy) + config->points_log2 + 2 * TWIDDLE_BITS;
    int32_t shift = myo_max((bits - 29) >> 1, 0);

    for (int32_t k = 0; k <= quarter >> 1; k++) {
        const int32_t *t0 = &sdft->sums[0][2 * k], *t1 = &sdft->sums[1][2 * k];
        const int32_t *t2 = &sdft->sums[2][2 * k], *t3 = &sdft->sums[3][2 * k];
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
