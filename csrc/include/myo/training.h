/* Poyil's progressive resistance (6.3.2), for all the joints that train. Zeroed state is new.
 *
 * The resistance rises by a step at each interval. On fatigue it halves, and again at each interval
 * while the fatigue lasts. At the floor the limb is supported instead, until every muscle has
 * recovered. The session is done at full resistance or at its time limit. Disarming pauses it, and
 * after it is done, arming again starts a new one. */
#ifndef MYO_TRAINING_H
#define MYO_TRAINING_H

#include "myo/kinematics.h"

typedef struct {
    int32_t phase;      /* output: a MYO_PHASE_ value */
    int32_t resistance; /* output: Q16 */
    int32_t ticks;      /* armed, in this session */
    int32_t since_change;
} myo_training_t;

void myo_training_update(myo_training_t *state, const myo_training_config_t *config, int32_t armed,
                         int32_t fatigued);

/* The torque to ask for, in mNm: damping, support against gravity, or none when done. */
int32_t myo_training_demand(const myo_training_t *state, const myo_joint_config_t *joint,
                            const myo_kinematics_t *motion);

#endif
