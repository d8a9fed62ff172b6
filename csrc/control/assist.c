#include "myo/assist.h"

#include "../dsp/fixed.h"

#define GUARD_BITS 10

int32_t myo_assist_effort(const myo_levels_t *levels, int32_t envelope) {
    if (levels->strong <= levels->rest) {
        return 0;
    }
    uint32_t span = (uint32_t)(levels->strong - levels->rest);
    return myo_clamp(myo_divide(envelope - levels->rest, span, 16), 0, MYO_Q16);
}

int32_t myo_assist_smooth(myo_iir_t *state, const myo_biquad_t *section, int32_t effort) {
    const myo_cascade_t filter = {section, 1};
    int32_t sample = effort * (1 << GUARD_BITS), saturations = 0;
    myo_iir_process(state, &filter, &sample, 1, &saturations);
    return myo_clamp(myo_shift(sample, -GUARD_BITS), -MYO_Q16, MYO_Q16);
}

int32_t myo_assist_demand(const myo_joint_config_t *joint, int32_t effort) {
    int32_t beyond = effort - myo_clamp(effort, -joint->dead_band, joint->dead_band);
    return myo_shift(myo_mul(beyond, joint->gain), -16);
}
