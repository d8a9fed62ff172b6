#include "myo/fatigue.h"

#include "../dsp/fixed.h"

/* How many of the three upper levels start at or under `index`. */
static int32_t levels_under(const myo_fatigue_config_t *config, int32_t index) {
    return (index >= config->level2) + (index >= config->level3) + (index >= config->level4);
}

void myo_fatigue_update(myo_fatigue_t *state, const myo_fatigue_config_t *config, int32_t baseline,
                        int32_t log_centre) {
    if (state->level == 0) {
        myo_mean_add(&state->baseline, baseline ? baseline : log_centre, config->baseline_ticks);
        if (baseline || state->baseline.count == config->baseline_ticks) {
            /* Start from a full memory of "fresh", or the first few ticks would be the index. */
            state->fall.count = config->span_ticks - 1;
            state->level = 1;
        }
        return;
    }
    myo_mean_add(&state->fall, state->baseline.value - log_centre, config->span_ticks);
    int32_t left = myo_exp2(24 * MYO_Q16 - ((myo_max(state->fall.value, 0) + 128) >> 8));
    state->index = myo_mul_q24(MYO_Q24 - left, 100000);
    state->level = myo_clamp(state->level, 1 + levels_under(config, state->index),
                             1 + levels_under(config, state->index + config->hysteresis));
}
