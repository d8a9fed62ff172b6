#include "myo/amplitude.h"

#include "fixed.h"
#include "myo/mean.h"

#define GUARD_BITS 11

int32_t myo_envelope_process(myo_iir_t *state, const myo_cascade_t *filter,
                             const myo_timing_config_t *timing, const int16_t *samples,
                             int32_t *scratch, int32_t *saturations) {
    int32_t count = timing->tick_samples;
    for (int32_t i = 0; i < count; i++) {
        scratch[i] = myo_abs(samples[i]) << GUARD_BITS;
    }
    if (timing->slow_envelope) {
        int32_t eighths = 0;
        for (int32_t i = 0; i < count; i++) {
            eighths += scratch[i] >> 3;
        }
        scratch[0] = myo_mean_of(eighths, timing->per_sample);
        count = 1;
    }
    myo_iir_process(state, filter, scratch, count, saturations);
    const int32_t drop = GUARD_BITS - MYO_LEVEL_BITS;
    int32_t level = (scratch[count - 1] + (1 << (drop - 1))) >> drop;
    return myo_saturate(myo_max(level, 0), 1 << (16 + MYO_LEVEL_BITS), saturations);
}

static uint64_t energy_of(const int16_t *samples, int32_t count) {
    uint64_t energy = 0;
    for (const int16_t *end = samples + count; samples != end; samples++) {
        energy += (uint64_t)myo_mul_small(*samples, *samples);
    }
    return energy;
}

int32_t myo_rms_process(myo_rms_t *rms, const myo_rms_config_t *config, const int16_t *samples,
                        int32_t count) {
    uint64_t energy = energy_of(samples, count);
    rms->total += energy - rms->energies[rms->next];
    rms->energies[rms->next] = energy;
    rms->next = rms->next + 1 == config->window_ticks ? 0 : rms->next + 1;
    if (rms->total == 0) {
        return 0;
    }
    int32_t log_power = myo_log2(rms->total) - config->log_samples;
    return myo_exp2((log_power >> 1) + MYO_LEVEL_BITS * MYO_Q16);
}
