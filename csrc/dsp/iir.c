#include "myo/iir.h"

#include "fixed.h"

#define ONE (1 << 30)

static int64_t feed_forward(const myo_biquad_t *section, int32_t x, int32_t x1, int32_t x2) {
#ifdef MYO_NARROW
    /* A long multiply is dear here. Butterworth and Bessel numerators are b0 (1, +-2, 1) but for
     * rounding, and one multiply gives the same sum. */
    const int32_t b0 = section->b0, twice = section->b1 < 0 ? -2 : 2;
    if (b0 == section->b2 && b0 >= 0 && b0 < ONE) {
        int32_t rest = section->b1 - twice * b0;
        if (rest >= -3 && rest <= 3) {
            return myo_mul(b0, x + twice * x1 + x2) + (int32_t)(rest * x1);
        }
    }
#endif
    return myo_mul(section->b0, x) + myo_mul(section->b1, x1) + myo_mul(section->b2, x2);
}

static void run_section(myo_iir_t *state, const myo_biquad_t *section, int32_t *samples,
                        int32_t count, int32_t *saturations) {
    int32_t x1 = state->x1, x2 = state->x2, y1 = state->y1, y2 = state->y2;
    uint32_t fraction = state->fraction;
    MYO_UNROLL
    for (int32_t i = 0; i < count; i++) {
        int32_t x = samples[i];
        int64_t sum = fraction + feed_forward(section, x, x1, x2) + myo_mul(section->a1, -y1) +
                      myo_mul(section->a2, -y2);
        int32_t high = (int32_t)(sum >> 32), y = (int32_t)(sum >> 30);
        if (high >= 1 << 27 || high < -(1 << 27)) {
            y = high < 0 ? -MYO_IIR_LIMIT : MYO_IIR_LIMIT;
            myo_count(saturations);
        }
        fraction = (uint32_t)sum & (ONE - 1);
        x2 = x1;
        x1 = x;
        y2 = y1;
        y1 = y;
        samples[i] = y;
    }
    state->x1 = x1;
    state->x2 = x2;
    state->y1 = y1;
    state->y2 = y2;
    state->fraction = fraction;
}

void myo_iir_process(myo_iir_t *state, const myo_cascade_t *filter, int32_t *samples, int32_t count,
                     int32_t *saturations) {
    for (int32_t i = 0; i < filter->length; i++) {
        run_section(&state[i], &filter->sections[i], samples, count, saturations);
    }
}

int32_t myo_iir_is_stable(const myo_biquad_t *section) {
    int32_t a1 = section->a1, a2 = section->a2;
    return a2 < ONE && a2 > -ONE && a1 < ONE + a2 && a1 > -(ONE + a2);
}
