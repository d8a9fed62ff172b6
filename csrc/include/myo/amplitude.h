/* Envelope and windowed RMS of one tick of 16-bit samples. Zeroed state is at rest.
 * Both return a level: an amplitude in 1/16 of a sample's step. */
#ifndef MYO_AMPLITUDE_H
#define MYO_AMPLITUDE_H

#include "myo/iir.h"

/* Rectifies, low-passes with 11 guard bits, and returns the last value. A slow envelope filters
 * the mean of the tick instead of each sample. An undershoot reads as 0, and an overshoot stops at
 * twice full scale. `scratch` holds tick_samples items. */
int32_t myo_envelope_process(myo_iir_t *state, const myo_cascade_t *filter,
                             const myo_timing_config_t *timing, const int16_t *samples,
                             int32_t *scratch, int32_t *saturations);

typedef struct {
    uint64_t total;
    int32_t next;
    uint64_t energies[]; /* one for each tick of the window */
} myo_rms_t;

/* The sum of squares is exact and cannot overflow. Its root is within 1e-4, plus rounding. */
int32_t myo_rms_process(myo_rms_t *rms, const myo_rms_config_t *config, const int16_t *samples,
                        int32_t count);

#endif
