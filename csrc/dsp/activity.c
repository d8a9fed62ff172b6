#include "myo/activity.h"

#include "fixed.h"

void myo_activity_update(myo_activity_t *state, const myo_activity_config_t *config,
                         const myo_emg_config_t *channel, int32_t envelope) {
    if (state->age < config->settle_ticks) {
        state->age++;
        return;
    }
    int32_t crossed = state->active ? envelope < channel->offset : envelope > channel->onset;
    state->run = crossed ? state->run + 1 : 0;
    if (state->run >= (state->active ? config->offset_ticks : config->onset_ticks)) {
        state->run = 0;
        state->active = !state->active;
        if (state->active) {
            myo_count(&state->contractions);
        }
    }
}
