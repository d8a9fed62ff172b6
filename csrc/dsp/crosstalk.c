#include "myo/crosstalk.h"

#include "fixed.h"
#include "myo/rls.h"
#include "myo/sensor.h"

#define INPUTS 4
#define ORDER 7

int32_t myo_stillness_update(myo_stillness_t *state, const myo_crosstalk_config_t *config,
                             const myo_timing_config_t *timing, const int32_t *frames) {
    const int32_t counts_q4 = myo_reading(timing, frames + config->input, 16 << 12, 0, 1 << 28);
    int32_t change = counts_q4;
    if (config->is_angle) {
        change = state->started ? counts_q4 - state->last : 0;
    }
    state->last = counts_q4;
    state->started = 1;
    int32_t speed = myo_clamp(myo_shift(myo_mul(change, config->scale), -12), -(1 << 28), 1 << 28);
    state->speed += myo_mul_q24(speed + config->offset - state->speed, config->blend);
    int32_t is_moving = myo_max(state->speed, -state->speed) >= config->still;
    state->ticks = is_moving ? 0 : myo_min(state->ticks + 1, config->grace_ticks);
    return state->ticks == config->grace_ticks;
}

static int32_t filter(const myo_crosstalk_t *state) {
    int64_t sum = 0;
    for (int32_t i = 0; i < ORDER; i++) {
        sum += myo_mul(state->weights[i], state->regressors[i]);
    }
    return myo_shift(sum, -24);
}

static void adapt(myo_crosstalk_t *state, const myo_crosstalk_config_t *config, int32_t rest) {
    const int32_t error = rest - filter(state);
    int64_t correlation[ORDER], *entry = state->information;
    int32_t step[ORDER];
    myo_rls_forget(state->information, ORDER, config->keep);
    for (int32_t i = 0; i < ORDER; i++) {
        correlation[i] = myo_mul(state->regressors[i], error) >> 4;
        for (int32_t j = 0; j <= i; j++) {
            *entry++ += myo_mul(state->regressors[i], state->regressors[j]) >> 4;
        }
    }
    myo_rls_solve(state->information, ORDER, correlation, step);
    for (int32_t i = 0; i < ORDER; i++) {
        state->weights[i] = myo_clamp(state->weights[i] + step[i], -4 * MYO_Q24, 4 * MYO_Q24);
    }
}

static void restore(myo_crosstalk_t *state, const myo_crosstalk_config_t *config) {
    const int32_t *designed = &config->w0;
    for (int32_t i = 0; i < ORDER; i++) {
        state->weights[i] = designed[i];
    }
    myo_rls_forget(state->information, ORDER, 0);
}

int32_t myo_crosstalk_process(myo_crosstalk_t *state, const myo_crosstalk_config_t *config,
                              const myo_timing_config_t *timing, const myo_levels_t *levels,
                              int32_t is_still, const int16_t *samples, int32_t envelope) {
    int32_t sum = 0, output = envelope;
    for (int32_t n = 0; n < timing->tick_samples; n++) {
        sum += myo_max(samples[n], -samples[n]);
    }
    for (int32_t i = INPUTS - 1; i > 0; i--) {
        state->regressors[i] = state->regressors[i - 1];
    }
    state->regressors[0] = myo_divide(sum, (uint32_t)timing->tick_samples, MYO_LEVEL_BITS);

    /* Weights that are all 0 have never been set. */
    if (!is_still || !(state->weights[0] | state->weights[INPUTS])) {
        restore(state, config);
    }
    if (is_still) {
        adapt(state, config, levels->rest);
        output = myo_clamp(filter(state), 0, envelope);
    }
    for (int32_t i = ORDER - 1; i > INPUTS; i--) {
        state->regressors[i] = state->regressors[i - 1];
    }
    state->regressors[INPUTS] = output;

    /* EMG comes before its movement, so the start of a burst passes. */
    int32_t is_burst = envelope > (state->burst_ticks ? levels->offset : levels->onset);
    state->burst_ticks = is_burst ? myo_min(state->burst_ticks + 1, config->lead_ticks + 1) : 0;
    return is_burst && state->burst_ticks <= config->lead_ticks ? envelope : output;
}

int32_t myo_crosstalk_cutoff(const myo_crosstalk_t *state, const myo_timing_config_t *timing) {
    /* b0 = c^3 / (1 + 2c + 2c^2 + c^3) rises with c = tan(pi fc / fs). Find c bit by bit, Q16. */
    int32_t c = 0;
    for (int32_t bit = 1 << 17; bit; bit >>= 1) {
        int32_t t = c | bit, square = myo_times(t, t), cube_q24 = myo_times(square, t << 8);
        int32_t below = MYO_Q16 + 2 * t + 2 * square + (cube_q24 >> 8);
        c = cube_q24 <= myo_times(state->weights[0], below) ? t : c;
    }
    return myo_divide(myo_atan2(c, MYO_Q16) * 1000, (uint32_t)(180 * timing->tick_ms), 0);
}
