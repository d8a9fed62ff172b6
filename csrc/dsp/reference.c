#include "myo/reference.h"

#include "fixed.h"

void myo_reference_process(myo_reference_t *state, const myo_reference_config_t *config,
                           const int16_t *reference, int16_t *samples, int32_t count,
                           int32_t *saturations) {
    const int32_t taps = config->taps;
    int16_t *recent = state->recent;
    int64_t correlation[MYO_MAX_TAPS];
    int32_t step[MYO_MAX_TAPS];
    for (int32_t i = 0; i < MYO_MAX_TAPS; i++) {
        correlation[i] = 0;
    }

    myo_rls_forget(state->information, taps, config->keep);
    for (int32_t n = 0; n < count; n++) {
        int64_t estimate = MYO_Q24 / 2;
        for (int32_t i = taps - 1; i >= 0; i--) {
            recent[i] = (int16_t)(i ? recent[i - 1] : reference[n]);
            estimate += myo_mul(state->weights[i], recent[i]);
        }
        int32_t error = myo_saturate(samples[n] - (int32_t)(estimate >> 24), 32767, saturations);
        samples[n] = (int16_t)error;

        int64_t *entry = state->information;
        for (int32_t i = 0; i < taps; i++) {
            correlation[i] += (int32_t)(recent[i] * error);
            for (int32_t j = 0; j <= i; j++) {
                *entry++ += (int32_t)(recent[i] * recent[j]);
            }
        }
    }

    myo_rls_solve(state->information, taps, correlation, step);
    for (int32_t i = 0; i < taps; i++) {
        state->weights[i] = myo_saturate(state->weights[i] + step[i], 1 << 30, saturations);
    }
}
