/* Finds the onset and the offset of contractions in an envelope. Zeroed state is at rest.
 * Hysteresis is in level (two thresholds) and in time (each must hold for some ticks). */
#ifndef MYO_ACTIVITY_H
#define MYO_ACTIVITY_H

#include "myo/layout.h"

typedef struct {
    int32_t active;       /* output: 0 or 1 */
    int32_t contractions; /* output: stops at INT32_MAX */
    int32_t run;          /* ticks in a row that argue for a change */
    int32_t age;          /* stops at settle_ticks */
} myo_activity_t;

void myo_activity_update(myo_activity_t *state, const myo_activity_config_t *config,
                         const myo_emg_config_t *channel, int32_t envelope);

#endif
