#include "myo/activity.h"

#include "fixed.h"

static int32_t times(int32_t level, int32_t ratio) {
    return myo_clamp(myo_shift(myo_mul(level, ratio), -16), 1, 1 << 20);
}

void myo_levels_set(myo_levels_t *levels, const myo_activity_config_t *config, int32_t rest,
                    int32_t strong) {
    levels->rest = rest;
    levels->strong = strong;
    levels->onset = myo_max(times(rest, config->onset_ratio), times(strong, config->floor));
    levels->offset = times(levels->onset, config->offset_ratio);
}

void myo_activity_update(myo_activity_t *state, const myo_activity_config_t *config,
                         const myo_levels_t *levels, int32_t envelope) {
    if (state->age < config->settle_ticks) {
        state->age++;
        return;
    }
    int32_t crossed = state->active ? envelope < levels->offset : envelope > levels->onset;
    state->run = crossed ? state->run + 1 : 0;
    if (state->run >= (state->active ? config->offset_ticks : config->onset_ticks)) {
        state->run = 0;
        state->active = !state->active;
        if (state->active) {
            myo_count(&state->contractions);
        }
    }
}
