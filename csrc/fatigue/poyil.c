#include "myo/poyil.h"

#include "../dsp/fixed.h"

static void set_threshold(myo_poyil_t *state, const myo_poyil_config_t *config) {
    const int32_t count = config->baseline, offset = myo_divide(state->total, (uint32_t)count, 0);
    const int64_t spread = state->squares - myo_mul(offset, state->total);
    int32_t log_variance =
        myo_log2(spread > 0 ? (uint64_t)spread : 0) - myo_log2((uint32_t)count - 1);
    int32_t mean = state->first + offset, sd = myo_exp2(log_variance >> 1);
    state->threshold = mean - myo_max(myo_shift(myo_mul(sd, config->deviations), -8),
                                      myo_shift(myo_mul(mean, config->least_fall), -16));
    state->ready = 1;
}

static void take_window(myo_poyil_t *state, const myo_poyil_config_t *config) {
    if (state->ready) {
        int32_t is_low = state->latest < state->threshold;
        state->low = is_low ? myo_min(state->low + 1, config->in_a_row) : 0;
        state->fatigued = state->low == config->in_a_row;
        return;
    }
    const int32_t place = state->windows++ - config->skipped;
    if (place == 0) {
        state->first = state->latest;
    } else if (place > 0) {
        int32_t difference = state->latest - state->first;
        state->total += difference;
        state->squares += myo_mul(difference, difference);
    }
    if (place == config->baseline - 1) {
        set_threshold(state, config);
    }
}

void myo_poyil_update(myo_poyil_t *state, const myo_poyil_config_t *config, int32_t median) {
    if (median) {
        state->sum += median;
        state->measured++;
    }
    if (state->measured == 0 || ++state->ticks < config->window_ticks) {
        return;
    }
    if (10 * state->measured >= config->window_ticks) {
        state->latest = myo_divide(state->sum, (uint32_t)state->measured, -8);
        take_window(state, config);
    }
    state->sum = state->ticks = state->measured = 0;
}
