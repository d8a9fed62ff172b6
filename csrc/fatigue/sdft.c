#include "myo/sdft.h"

#include "../dsp/fixed.h"
#include "accumulate.h"
#include "twiddles.h"

#define TWIDDLE_BITS 9
#define ROW 18          /* words from one row of sums to the next */
#define ROOT_HALF 23170 /* Q15 */

/* Takes one sample in `stride`. A shorter window is spread through the same turn of 128. */
MYO_INLINE void slide(myo_sdft_t *sdft, const int16_t *samples, int32_t count, int32_t stride,
                      int32_t spread) {
    int32_t time = sdft->time, n = sdft->skip;
    int64_t energy = sdft->energy;
    for (; n < count; n += stride) {
        const int32_t turn = time << spread, entering = samples[n], leaving = sdft->window[turn];
        const int32_t change = entering - leaving;
        int32_t *sums = sdft->sums[time & 7];
        time = (time + 1) & 127 >> spread;
        energy += myo_mul_small(change, entering + leaving);
        sdft->window[turn] = (int16_t)entering;
        sums[0] += change * (1 << TWIDDLE_BITS);

        /* The table has the first quarter turn. The others mirror it. */
        const int32_t odd = (turn + 32) & 64 ? -change : change;
        if (turn & 32) {
            accumulate_mirrored(sums + 2, twiddles + 8 * 32 - 8 * (turn & 31), odd, change);
        } else {
            accumulate(sums + 2, twiddles + 8 * (turn & 31), odd, change);
        }
    }
    sdft->skip = n - count;
    sdft->time = time;
    sdft->energy = energy;
}

void myo_sdft_push(myo_sdft_t *sdft, const myo_spectrum_config_t *config, const int16_t *samples,
                   int32_t count) {
#ifndef MYO_NARROW
    if (config->stride == 1 && config->points_log2 == 7) {
        slide(sdft, samples, count, 1, 0); /* the usual case, with its constants compiled in */
        return;
    }
#endif
    slide(sdft, samples, count, config->stride, 7 - config->points_log2);
}

typedef struct {
    int32_t re, im;
} complex_t;

/* The DFT of every other one of eight sums, scaled down by `shift`. */
MYO_INLINE void four_points(const int32_t *sums, int32_t shift, complex_t *out) {
    const int32_t *t0 = sums, *t1 = t0 + 2 * ROW, *t2 = t1 + 2 * ROW, *t3 = t2 + 2 * ROW;
    const complex_t even = {t0[0] + t2[0], t0[1] + t2[1]}, odd = {t1[0] + t3[0], t1[1] + t3[1]};
    const complex_t gap = {t0[0] - t2[0], t0[1] - t2[1]}, lag = {t1[0] - t3[0], t1[1] - t3[1]};
    out[0].re = (even.re + odd.re) >> shift;
    out[0].im = (even.im + odd.im) >> shift;
    out[1].re = (gap.re - lag.im) >> shift;
    out[1].im = (gap.im + lag.re) >> shift;
    out[2].re = (even.re - odd.re) >> shift;
    out[2].im = (even.im - odd.im) >> shift;
    out[3].re = (gap.re + lag.im) >> shift;
    out[3].im = (gap.im - lag.re) >> shift;
}

/* The powers of the sum and of the difference. */
MYO_INLINE void butterfly(complex_t a, int32_t re, int32_t im, uint32_t *sum, uint32_t *gap) {
    *sum = (uint32_t)((a.re + re) * (a.re + re)) + (uint32_t)((a.im + im) * (a.im + im));
    *gap = (uint32_t)((a.re - re) * (a.re - re)) + (uint32_t)((a.im - im) * (a.im - im));
}

/* From bin k of the eight sums: bin k of each eighth of the spectrum, and its mirror image. */
static void eight_bins(const int32_t *sums, int32_t shift, int32_t eighth, uint32_t *up,
                       uint32_t *down) {
    complex_t a[4], b[4];
    four_points(sums, shift, a);
    four_points(sums + ROW, shift, b);
    butterfly(a[0], b[0].re, b[0].im, up, down);
    butterfly(a[1], (b[1].re - b[1].im) * ROOT_HALF >> 15, (b[1].re + b[1].im) * ROOT_HALF >> 15,
              up + eighth, down - eighth);
    butterfly(a[2], -b[2].im, b[2].re, up + 2 * eighth, down - 2 * eighth);
    butterfly(a[3], (b[3].re + b[3].im) * -ROOT_HALF >> 15, (b[3].re - b[3].im) * ROOT_HALF >> 15,
              up + 3 * eighth, down - 3 * eighth);
}

int32_t myo_sdft_power(const myo_sdft_t *sdft, const myo_spectrum_config_t *config,
                       uint32_t *power) {
    /* By Parseval the powers sum to at most N times the energy. Bring that under 2^30. */
    const int32_t bits = myo_width((uint64_t)sdft->energy) + config->points_log2 + 2 * TWIDDLE_BITS;
    const int32_t shift = myo_max((bits - 29) >> 1, 0), eighth = 1 << (config->points_log2 - 3);
    for (int32_t k = 0; k <= eighth >> 1; k++) {
        eight_bins(&sdft->sums[0][2 * k], shift, eighth, power + k, power + 4 * eighth - k);
    }
    return 2 * (shift - TWIDDLE_BITS);
}
