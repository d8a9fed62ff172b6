/* Cancels mains hum and its harmonics, and follows its frequency. Zeroed state is new.
 *
 * The hum is a weighted sum of cosines and sines of one oscillator. They are orthogonal and of
 * equal power, so their RLS information is a single number. Each tick counts in inverse proportion
 * to the power that is left after cancelling, and the memory shortens as the hum stands out from
 * that power. So the canceller is quick at rest and leaves a working muscle alone. The rotation of
 * the weights steers the oscillator, in a loop that starts wide to find the frequency.
 *
 * Samples are 16-bit. The output and each weight saturate at full scale, and are counted. */
#ifndef MYO_MAINS_H
#define MYO_MAINS_H

#include "myo/layout.h"

typedef struct {
    int32_t information;                  /* in ticks like the last one, Q16 */
    int32_t weights[MYO_MAX_HARMONIC][2]; /* cosine and sine amplitudes, Q9 */
    uint32_t phase;                       /* turns, Q32; wraps by design */
    int32_t drift;                        /* added to the nominal step */
    int32_t log_left;                     /* log2 of the power left, Q16 */
    int32_t log_hum;                      /* and of the hum's power */
    int32_t age;                          /* in ticks; stops when the frequency is found */
    int32_t level;                        /* output: RMS of the hum, Q4 */
} myo_mains_t;

/* Cleans one tick of `samples` in place. `scratch` holds as many items. */
void myo_mains_process(myo_mains_t *mains, const myo_mains_config_t *config,
                       const myo_timing_config_t *timing, int16_t *samples, int32_t *scratch,
                       int32_t *saturations);

#endif
