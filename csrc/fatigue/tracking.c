#include "myo/tracking.h"

#include "../dsp/fixed.h"

int32_t myo_tracking_is_strong(myo_tracking_t *state, const myo_fatigue_config_t *config,
                               int32_t log_power) {
    state->count = myo_min(state->count + 1, config->memory);
    if (state->count == 1) {
        state->threshold = log_power;
    } else {
        int32_t ratio = myo_exp2(myo_min(log_power - state->threshold, 3 * MYO_Q16) + 24 * MYO_Q16);
        int32_t growth = MYO_Q24 + myo_divide(ratio - MYO_Q24, (uint32_t)state->count, 0);
        state->threshold += myo_log2((uint32_t)growth) - 24 * MYO_Q16;
    }
    return log_power >= state->threshold - config->margin;
}

/* The paper's rate is 1/log2(t + 1) for each millisecond. This is `step_ms` of it, Q14, with the
 * logarithm rounded up, so that it changes only when t doubles. */
static int32_t tracking_rate(int32_t log_t, int32_t step_ms) {
    int32_t log_keep = myo_log2((uint32_t)log_t - 1) - myo_log2((uint32_t)log_t);
    return (1 << 14) - myo_exp2(log_keep * step_ms + 14 * MYO_Q16);
}

/* exp(x) - 1 for x up to 2, both Q14, by a cubic that is within 1.5% of it. */
static uint32_t softmax_weight(int32_t x) {
    return (uint32_t)(x * (16604 + (x * (5852 + (x * 5833 >> 14)) >> 14)) >> 14);
}

void myo_tracking_update(myo_tracking_t *state, const myo_fatigue_config_t *config,
                         const myo_spectrum_config_t *band, const uint32_t *shares,
                         int32_t step_ms) {
    const int32_t before = state->strong_ms;
    state->strong_ms = myo_min(before + step_ms, 1 << 20);
    if ((before ^ state->strong_ms) > before) {
        state->rate = tracking_rate(myo_width((uint32_t)state->strong_ms), step_ms);
    }
    const int32_t rate = state->rate;
    int32_t peak = 1;
    const int32_t first = band->first_bin, last = band->last_bin;
    MYO_UNROLL
    for (int32_t k = first; k <= last; k++) {
        int32_t share = state->shares[k];
        share += (((int32_t)(shares[k] >> 1) - share) * rate + (1 << 13)) >> 14;
        state->shares[k] = (uint16_t)share;
        peak = myo_max(peak, share);
    }

    int32_t scale = myo_divide(config->theta, (uint32_t)peak, 16);
    uint32_t total = 0, moment = 0;
    MYO_UNROLL
    for (int32_t k = last; k >= first; k--) {
        total += softmax_weight(state->shares[k] * scale >> 14);
        moment += total; /* bin k is added k - first + 1 times */
    }
    moment += total * (uint32_t)(first - 1);
    myo_mean_add(&state->softmax, myo_divide(moment, total, 24), config->softmax_span);
}
