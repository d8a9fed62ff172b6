#include "myo/reference.h"

#include "fixed.h"

/* The filter's output for the newest of these samples. */
static int32_t estimate(const int32_t *weights, int32_t taps, const int16_t *newest) {
    int32_t sum_q6 = 32;
    for (const int32_t *end = weights + taps; weights != end; weights++, newest--) {
        sum_q6 += myo_scale(*weights, *newest) >> 2;
    }
    return sum_q6 >> 6;
}

/* Down a diagonal of the information, each sum is the one before moved back by a sample. */
static void add_diagonal(int64_t *information, int32_t taps, int32_t lag, const int16_t *reference,
                         int32_t count) {
    int64_t sum = myo_dot(reference - lag, reference, count);
    for (int32_t row = lag; row < taps; row++) {
        information[(row * (row + 1) >> 1) + row - lag] += sum;
        reference--;
        sum += reference[-lag] * reference[0] - reference[count - lag] * reference[count];
    }
}

void myo_reference_process(myo_reference_t *state, const myo_reference_config_t *config,
                           int16_t *reference, int16_t *samples, int32_t count, int32_t ends_block,
                           int32_t *saturations) {
    const int32_t taps = config->taps;
    for (int32_t i = 0; i < taps; i++) {
        reference[-1 - i] = state->recent[i];
    }
    for (int32_t n = 0; n < count; n++) {
        const int32_t error = samples[n] - estimate(state->rls.weights, taps, reference + n);
        samples[n] = (int16_t)myo_saturate(error, 32767, saturations);
    }
    for (int32_t lag = 0; lag < taps; lag++) {
        state->rls.correlation[lag] += myo_dot(reference - lag, samples, count);
        add_diagonal(state->rls.information, taps, lag, reference, count);
        state->recent[lag] = reference[count - 1 - lag];
    }
    if (ends_block) {
        myo_rls_adapt(&state->rls, taps, config->keep, 1 << 30, saturations);
    }
}
