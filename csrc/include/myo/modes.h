/* Zhang's middle level: the recognised intent picks a joint's impedance and assistance from a
 * table, and the torque fades from one entry to the next. Zeroed state has no mode, which is plain
 * assistance. Nothing here can overflow. */
#ifndef MYO_MODES_H
#define MYO_MODES_H

#include "myo/kinematics.h"

typedef struct {
    int32_t shares[16]; /* of each class, Q16; they sum to 1 at most */
} myo_modes_t;

/* Call it once a tick. `intent` may be MYO_UNKNOWN. */
void myo_modes_update(myo_modes_t *state, const myo_intent_config_t *config, int32_t intent);

/* The torque to ask for, in mNm. `modes` has the joint's entry for each class. */
int32_t myo_modes_demand(const myo_modes_t *state, const myo_mode_config_t *modes, int32_t classes,
                         const myo_kinematics_t *motion, int32_t assistance);

#endif
