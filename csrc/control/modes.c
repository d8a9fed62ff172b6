#include "myo/modes.h"

#include "../dsp/fixed.h"

#define MOST (1 << 26) /* mNm, far over any joint's limit */

void myo_modes_update(myo_modes_t *state, const myo_intent_config_t *config, int32_t intent) {
    int32_t left = MYO_Q16;
    for (int32_t i = 0; i < config->classes; i++) {
        if (i != intent) {
            state->shares[i] = myo_max(state->shares[i] - config->fade, 0);
            left -= state->shares[i];
        }
    }
    if (intent != MYO_UNKNOWN) {
        state->shares[intent] = myo_min(state->shares[intent] + config->fade, left);
    }
}

/* `setting` is mNm a degree in Q8, and `amount` is in thousandths. */
static int32_t against(int32_t setting, int32_t amount) {
    return myo_clamp(myo_divide(myo_mul(setting, -amount), 1000, -8), -MOST, MOST);
}

int32_t myo_modes_demand(const myo_modes_t *state, const myo_mode_config_t *modes, int32_t classes,
                         const myo_kinematics_t *motion, int32_t assistance) {
    assistance = myo_clamp(assistance, -MOST, MOST);
    int64_t change = 0;
    for (int32_t i = 0; i < classes; i++) {
        const myo_mode_config_t *mode = &modes[i];
        if (state->shares[i]) {
            int32_t torque = mode->torque + myo_times(assistance, mode->assist - MYO_Q16) +
                             against(mode->stiffness, motion->angle - mode->angle) +
                             against(mode->damping, motion->velocity);
            change += myo_mul(torque, state->shares[i]);
        }
    }
    return assistance + myo_shift(change, -16);
}
