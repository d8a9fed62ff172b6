/* A mean that is plain over its first `span` values and exponential after them, so that it needs
 * no starting value. Zeroed state is empty.
 *
 * Values are in any format, and differ from 0 and from each other by less than 2^31. A difference
 * under span/2 is lost to rounding, so callers keep spare low bits. */
#ifndef MYO_MEAN_H
#define MYO_MEAN_H

#include <stdint.h>

typedef struct {
    int32_t value;
    int32_t count;  /* stops at the span */
    int32_t weight; /* 1/count, Q30 */
} myo_mean_t;

void myo_mean_add(myo_mean_t *mean, int32_t value, int32_t span);

/* The average of a tick's values, from the sum of their eighths. `per_sample` is 1/count, Q30. */
int32_t myo_mean_of(int32_t eighths, int32_t per_sample);

#endif
