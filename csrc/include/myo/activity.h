/* Finds the onset and the offset of contractions in an envelope. Zeroed state is at rest.
 * Hysteresis is in level (two thresholds) and in time (each must hold for some ticks). */
#ifndef MYO_ACTIVITY_H
#define MYO_ACTIVITY_H

#include "myo/layout.h"

/* A channel's calibration, and the thresholds that follow from it. */
typedef struct {
    int32_t rest, strong;
    int32_t onset, offset;
} myo_levels_t;

/* `rest` and `strong` are levels of at most 2^19, and the onset stops at 2^20. */
void myo_levels_set(myo_levels_t *levels, const myo_activity_config_t *config, int32_t rest,
                    int32_t strong);

typedef struct {
    int32_t active;       /* output: 0 or 1 */
    int32_t contractions; /* output: stops at INT32_MAX */
    int32_t run;          /* ticks in a row that argue for a change */
    int32_t age;          /* stops at settle_ticks */
} myo_activity_t;

void myo_activity_update(myo_activity_t *state, const myo_activity_config_t *config,
                         const myo_levels_t *levels, int32_t envelope);

#endif
