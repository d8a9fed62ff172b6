/* Arithmetic on the auxiliary inputs. */
#ifndef MYO_SENSOR_H
#define MYO_SENSOR_H

#include "myo/layout.h"

/* The tick's mean of one input of the frames, times `scale` (Q12), plus `offset` (within +-2^28),
 * and limited to +-limit. */
int32_t myo_reading(const myo_timing_config_t *timing, const int32_t *samples, int32_t scale,
                    int32_t offset, int32_t limit);

/* In mdeg, within 0.1 degrees. The arguments are within +-2^30. */
int32_t myo_atan2(int32_t sine, int32_t cosine);

#endif
