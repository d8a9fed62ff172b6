/* A cascade of second-order sections, in direct form I. Zeroed state is at rest.
 *
 * Coefficients are Q30. Samples are within +-2^29, in any format. A section's output saturates
 * there, which is counted once a call. Its sum has room for 4 times that, which inputs within
 * +-2^27 never pass. Each section carries the fraction that it rounds off into its next sample, so
 * rounding has no effect at DC and a slow filter has no dead band. */
#ifndef MYO_IIR_H
#define MYO_IIR_H

#include "myo/layout.h"

#define MYO_IIR_LIMIT 536870911

typedef struct {
    int32_t x1, x2, y1, y2; /* times 4 */
    uint32_t fraction;
} myo_iir_t;

typedef struct {
    const myo_biquad_t *sections;
    int32_t length;
} myo_cascade_t;

/* Filters `count` samples in place. `state` holds one item for each section. */
void myo_iir_process(myo_iir_t *state, const myo_cascade_t *filter, int32_t *samples, int32_t count,
                     int32_t *saturations);

/* 1 if both poles are inside the unit circle. */
int32_t myo_iir_is_stable(const myo_biquad_t *section);

#endif
