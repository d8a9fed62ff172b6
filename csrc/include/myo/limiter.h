/* The limits through which every torque passes. Zeroed state is at rest and cold.
 *
 * Torque never exceeds max_torque, and follows the demand by at most max_step a tick. It fades to 0
 * as it drives the joint toward the end of its range or its top speed, and falls to
 * continuous_torque as the load builds. Those three, and disarming, act at once: only they may
 * shrink the torque faster than max_step. */
#ifndef MYO_LIMITER_H
#define MYO_LIMITER_H

#include "myo/kinematics.h"

typedef struct {
    int32_t torque; /* output: mNm */
    int32_t load;   /* output: running mean of (torque / max_torque)^2, Q30 */
} myo_limiter_t;

/* `demand` is any number of mNm. */
void myo_limiter_update(myo_limiter_t *state, const myo_joint_config_t *joint,
                        const myo_kinematics_t *motion, int32_t demand, int32_t armed);

#endif
