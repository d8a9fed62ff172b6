/* Proportional assistance (Bai 6.3.3): torque follows the net effort of a pair of muscles.
 * Efforts are Q16. Nothing here can overflow. */
#ifndef MYO_ASSIST_H
#define MYO_ASSIST_H

#include "myo/activity.h"
#include "myo/iir.h"

/* 0 at `rest` and 1 from `strong` up. It is 0 for a channel with no `strong`. */
int32_t myo_assist_effort(const myo_levels_t *levels, int32_t envelope);

/* Low-passes a net effort, once a tick, and keeps it within +-1. Zeroed state is at rest. */
int32_t myo_assist_smooth(myo_iir_t *state, const myo_biquad_t *section, int32_t effort);

/* The torque to ask for, in mNm. It rises from 0 at the edge of the dead band. */
int32_t myo_assist_demand(const myo_joint_config_t *joint, int32_t effort);

#endif
