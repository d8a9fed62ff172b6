/* Looks at a tick's inputs and results for all that stands against driving. */
#ifndef MYO_WATCH_H
#define MYO_WATCH_H

#include "myo/control.h"

/* Finds the trouble with the lowest MYO_CAUSE_ number. Call it once a tick, after the joints'
 * motion is known. */
void myo_watch(const myo_control_t *control, const myo_profile_t *profile, const int32_t *frames,
               const myo_tick_input_t *input, const myo_emg_record_t *emg, myo_trouble_t *trouble);

#endif
