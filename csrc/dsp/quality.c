#include "myo/quality.h"

#include "fixed.h"

int32_t myo_quality_of_samples(myo_quality_t *state, const myo_quality_config_t *config,
                               const myo_emg_config_t *channel, const int32_t *samples,
                               int32_t stride, int32_t count) {
    int32_t low = INT32_MAX, high = INT32_MIN;
    for (int32_t n = 0; n < count * stride; n += stride) {
        low = myo_min(low, samples[n]);
        high = myo_max(high, samples[n]);
    }
    int32_t still = low == high && low == state->last;
    state->last = samples[(count - 1) * stride];
    state->still_ticks = still ? myo_min(state->still_ticks + 1, config->flat_ticks) : 0;
    return (state->still_ticks == config->flat_ticks ? MYO_FLAT : 0) |
           (low <= channel->clip_low || high >= channel->clip_high ? MYO_CLIPPED : 0);
}

int32_t myo_quality_of_levels(myo_quality_t *state, const myo_quality_config_t *config,
                              int32_t onset, int32_t envelope, int32_t hum, int32_t swing) {
    int32_t moved = swing > myo_max(envelope, onset) * config->motion_ratio >> 4;
    state->motion_ticks = moved ? config->motion_ticks : myo_max(state->motion_ticks - 1, 0);
    int32_t humming = hum > myo_max(onset, envelope >> 1);
    return (state->motion_ticks ? MYO_MOTION : 0) | (humming ? MYO_HUM : 0);
}
