/* The fatigue index: how far the spectrum of strong contractions has slid down from its fresh
 * position. Zeroed state is new. Nothing here can overflow.
 *
 * Slower conduction scales every frequency by one factor, which is a plain shift on a logarithmic
 * axis. So the index follows the power-weighted mean of log frequency, the "centre". White noise
 * pulls that mean toward its own centre in proportion to its share, and is taken back out. */
#ifndef MYO_FATIGUE_H
#define MYO_FATIGUE_H

#include "myo/spectrum.h"

typedef struct {
    int64_t moment;       /* while the baseline is learnt: of the centres, Q24 */
    int64_t weight;       /* and the ticks in it, less their noise, Q16 */
    int32_t baseline;     /* output: log2 of the fresh centre bin, Q24 */
    int32_t baseline_mhz; /* output: the same as a frequency */
    myo_mean_t fall;      /* of the centre from there; log2, Q24 */
    int32_t rest_ticks;   /* stops at 2^20 */
    int32_t index;        /* output: in 0.001%, and 0 while the spectrum is above its baseline */
    int32_t left;         /* output: the index, less the recovery expected from the present rest */
    int32_t level;        /* output: 1 to 4 from `left`, and 0 until there is a baseline */
} myo_fatigue_t;

/* Takes a strong tick. `baseline` is the calibrated one, or 0 to learn it. */
void myo_fatigue_update(myo_fatigue_t *state, const myo_fatigue_config_t *config,
                        const myo_spectrum_config_t *band, int32_t baseline,
                        const myo_spectrum_t *spectrum);

/* Takes a tick with no contraction. The index holds, since nothing is measured, but the level
 * recovers. After a long rest the next contractions start from what was left, and count for more.
 */
void myo_fatigue_rest(myo_fatigue_t *state, const myo_fatigue_config_t *config);

/* Takes a tick of a contraction that is not strong. It ends a rest too short to count. */
void myo_fatigue_stir(myo_fatigue_t *state, const myo_fatigue_config_t *config);

#endif
