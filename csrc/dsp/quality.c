#include "myo/quality.h"

#include "fixed.h"

int32_t myo_quality_of_samples(myo_quality_t *state, const myo_quality_config_t *config,
                               const myo_emg_config_t *channel, const myo_extent_t *extent) {
    const int32_t low = extent->low, high = extent->high;
    int32_t still = low == high && low == state->last;
    state->last = extent->last;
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
