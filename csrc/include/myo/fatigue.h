/* The fatigue index: how far the spectrum of strong contractions has slid down from its fresh
 * position. Zeroed state is new. Nothing here can overflow.
 *
 * Slower conduction scales every frequency by one factor, which is a plain shift on a logarithmic
 * axis. So the index follows the power-weighted mean of log frequency, the "centre". */
#ifndef MYO_FATIGUE_H
#define MYO_FATIGUE_H

#include "myo/layout.h"
#include "myo/mean.h"

typedef struct {
    myo_mean_t baseline; /* output: log2 of the fresh centre bin, Q24 */
    myo_mean_t fall;     /* of the centre from there; log2, Q24 */
    int32_t index;       /* output: in 0.001%, and 0 while the spectrum is above its baseline */
    int32_t level;       /* output: 1 to 4, and 0 until there is a baseline */
} myo_fatigue_t;

/* Takes one strong tick's log_centre. `baseline` is the calibrated one, or 0 to learn it. */
void myo_fatigue_update(myo_fatigue_t *state, const myo_fatigue_config_t *config, int32_t baseline,
                        int32_t log_centre);

#endif
