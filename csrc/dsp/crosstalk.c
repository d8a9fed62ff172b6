#include "myo/crosstalk.h"

#include "fixed.h"
#include "myo/mean.h"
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
        sum += myo_mul(state->rls.weights[i], state->regressors[i]);
    }
    return myo_shift(sum, -24);
}

/* b0 = c^3 / (1 + 2c + 2c^2 + c^3) rises with c = tan(pi fc / fs). This finds c bit by bit, Q12. */
static int32_t cutoff(int32_t b0, const myo_timing_config_t *timing) {
    int32_t c = 0;
    for (int32_t bit = 1 << 13; bit; bit >>= 1) {
        const int32_t t = c | bit, cube_q24 = myo_scale(t * t * 8, 2 * t);
        const int32_t below_q16 = MYO_Q16 + 32 * t + (t * t >> 7) + (cube_q24 >> 8);
        c = cube_q24 < myo_times(b0, below_q16) ? t : c;
    }
    return myo_divide(myo_atan2(c, 1 << 12) * 1000, (uint32_t)(180 * timing->tick_ms), 0);
}

static void learn(myo_crosstalk_t *state, int32_t error) {
    int64_t *entry = state->rls.information;
    for (int32_t i = 0; i < ORDER; i++) {
        state->rls.correlation[i] += myo_mul(state->regressors[i], error) >> 4;
        for (int32_t j = 0; j <= i; j++) {
            *entry++ += myo_mul(state->regressors[i], state->regressors[j]) >> 4;
        }
    }
}

static void restore(myo_rls_t *rls, const myo_crosstalk_config_t *config) {
    const int32_t *designed = &config->w0;
    for (int32_t i = 0; i < ORDER; i++) {
        rls->weights[i] = designed[i];
        rls->correlation[i] = 0;
    }
    for (int32_t i = 0; i < MYO_RLS_ENTRIES; i++) {
        rls->information[i] = 0;
    }
}

int32_t myo_crosstalk_process(myo_crosstalk_t *state, const myo_crosstalk_config_t *config,
                              const myo_timing_config_t *timing, const myo_levels_t *levels,
                              int32_t is_still, int32_t ends_block, const int16_t *samples,
                              int32_t envelope) {
    int32_t sum = 0, output = envelope;
    for (int32_t n = 0; n < timing->tick_samples; n++) {
        sum += myo_max(samples[n], -samples[n]);
    }
    for (int32_t i = INPUTS - 1; i > 0; i--) {
        state->regressors[i] = state->regressors[i - 1];
    }
    state->regressors[0] = myo_mean_of(2 * sum, timing->per_sample);

    /* Weights that are all 0 have never been set. */
    const int32_t first = state->rls.weights[0];
    if (!is_still || !(first | state->rls.weights[INPUTS])) {
        restore(&state->rls, config);
    }
    if (is_still) {
        learn(state, levels->rest - filter(state));
        /* Old weights would let a new burst through, so the output waits for the next solve. */
        output = state->regressors[INPUTS];
        if (ends_block) {
            int32_t uncounted = 0;
            myo_rls_adapt(&state->rls, ORDER, config->keep, 4 * MYO_Q24, &uncounted);
            output = filter(state);
        }
        output = myo_clamp(output, 0, envelope);
    }
    if (state->rls.weights[0] != first) {
        state->cutoff_mhz = cutoff(state->rls.weights[0], timing);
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
