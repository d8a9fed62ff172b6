/* The parts of myo_control_tick, private to the core. */
#ifndef MYO_STAGES_H
#define MYO_STAGES_H

#include "myo/watch.h"

/* Only the EMG channels that drive a joint are watched and calibrated. Behind a model, all are. */
static inline int32_t myo_is_driving(const myo_profile_t *profile, int32_t channel) {
    for (int32_t i = 0; i < profile->joint_count; i++) {
        const myo_joint_config_t *joint = &profile->joints[i];
        if (joint->agonist == channel || joint->antagonist == channel ||
            joint->source != MYO_SOURCE_EMG || profile->modes) {
            return 1;
        }
    }
    return 0;
}

/* Measures while the supervisor calibrates, and at the end accepts or rejects the result. */
void myo_calibrate(const myo_control_t *control, const myo_profile_t *profile, myo_levels_t *levels,
                   myo_emg_record_t *emg);

#endif
