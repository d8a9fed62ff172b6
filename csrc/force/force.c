#include "myo/force.h"

#include "../dsp/fixed.h"

#define ONE (1 << 20)
#define GUARD_BITS 4
#define TWO_LOG2_E 189097 /* Q16 */

void myo_sizes_update(myo_sizes_t *sizes, const myo_timing_config_t *timing,
                      const int16_t *samples) {
    int32_t abs = 0, diff = 0;
    for (int32_t n = 0; n < timing->tick_samples; n++) {
        abs += myo_max(samples[n], -samples[n]);
        diff += myo_max(samples[n] - sizes->last, sizes->last - samples[n]);
        sizes->last = samples[n];
    }
    sizes->abs = myo_mean_of(2 * abs, timing->per_sample);
    sizes->diff = myo_mean_of(2 * diff, timing->per_sample);
}

/* The root of a level, times 1,024, so that it spans as much as the level does. */
static int32_t root(int32_t level) {
    return level > 0 ? myo_exp2((myo_log2((uint32_t)level) >> 1) + 10 * MYO_Q16) : 0;
}

static int32_t raw_feature(const myo_sizes_t *sizes, int32_t kind) {
    if (kind == MYO_FEATURE_RMS || kind == MYO_FEATURE_WAVELET_HZ) {
        return kind == MYO_FEATURE_RMS ? sizes->rms : sizes->wavelet_mhz;
    }
    int32_t level =
        kind == MYO_FEATURE_ABS || kind == MYO_FEATURE_SQRT_ABS ? sizes->abs : sizes->diff;
    return kind >= MYO_FEATURE_SQRT_ABS ? root(level) : level;
}

/* Q20 in and out. */
static int32_t tanh_of(int32_t x) {
    int32_t size = myo_min(myo_max(x, -x), 16 * ONE);
    int32_t decay = myo_exp2(24 * MYO_Q16 - myo_times(size >> 4, TWO_LOG2_E));
    int32_t result = myo_divide(MYO_Q24 - decay, (uint32_t)(MYO_Q24 + decay), 20);
    return x < 0 ? -result : result;
}

static int32_t times(int32_t a, int32_t b) { return (int32_t)((myo_mul(a, b) + ONE / 2) >> 20); }

int32_t myo_force_estimate(myo_force_t *state, const myo_force_model_t *model,
                           const myo_sizes_t *sizes) {
    const int32_t settling = state->age < model->config->settle_ticks;
    int64_t force = model->config->bias;
    for (int32_t i = 0; i < model->filters.length; i++) {
        const myo_feature_config_t *config = &model->features[i];
        myo_feature_t *feature = &state->features[i];
        int32_t value = raw_feature(&sizes[config->channel], config->kind) * (1 << GUARD_BITS);
        if (settling) {
            myo_mean_add(&feature->start, value, model->config->settle_ticks);
            continue;
        }
        const myo_cascade_t filter = {&model->filters.sections[i], 1};
        int32_t saturations = 0;
        value -= feature->start.value;
        myo_iir_process(&feature->filter, &filter, &value, 1, &saturations);
        value += feature->start.value - config->low;

        int32_t z = myo_clamp(myo_times(value, config->scale), 0, config->most);
        const int32_t is_curved = config->weight2 | config->weight3;
        int32_t bend = is_curved ? times(config->weight2 + times(config->weight3, z), z) : 0;
        force += times(config->weight1 + bend, z);
        for (int32_t j = 0; i == 0 && j < model->hidden_count; j++) {
            const myo_hidden_config_t *unit = &model->hidden[j];
            force += times(unit->weight, tanh_of(unit->bias + times(unit->slope, z)));
        }
    }
    state->age += settling;
    return settling ? MYO_UNKNOWN : myo_clamp(myo_shift(force, 0), -ONE / 4, ONE + ONE / 4);
}
