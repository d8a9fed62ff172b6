/* Deboucha's crosstalk filter (4.3, 4.4): a burst with no movement is unwanted. While the limb is
 * still, RLS adapts the seven weights of a third-order Butterworth envelope, run once a tick, so
 * that its output stays at the resting level. Movement restores the designed weights at once.
 *
 * Zeroed state is new. The output stays between 0 and the plain envelope, whatever the weights. */
#ifndef MYO_CROSSTALK_H
#define MYO_CROSSTALK_H

#include "myo/activity.h"
#include "myo/rls.h"

typedef struct {
    int32_t last, speed; /* mdeg/s */
    int32_t started;
    int32_t ticks; /* of stillness; stops at grace_ticks */
} myo_stillness_t;

/* Returns 1 once the limb has been still for the grace time. */
int32_t myo_stillness_update(myo_stillness_t *state, const myo_crosstalk_config_t *config,
                             const myo_timing_config_t *timing, const int32_t *frames);

typedef struct {
    myo_rls_t rls;         /* the weights stop at +-4 */
    int32_t regressors[7]; /* levels: the last 4 inputs and 3 outputs */
    int32_t burst_ticks;   /* stops just past lead_ticks */
    int32_t cutoff_mhz;    /* of the Butterworth filter that has the first weight (eq. 4.33) */
} myo_crosstalk_t;

/* Takes a tick of samples and their plain envelope, and returns the envelope to use.
 * `ends_block` is set once in MYO_RLS_TICKS. */
int32_t myo_crosstalk_process(myo_crosstalk_t *state, const myo_crosstalk_config_t *config,
                              const myo_timing_config_t *timing, const myo_levels_t *levels,
                              int32_t is_still, int32_t ends_block, const int16_t *samples,
                              int32_t envelope);

#endif
