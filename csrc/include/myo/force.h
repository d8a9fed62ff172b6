/* Force from EMG. Each feature is low-passed, scaled to its fitted range, and held near it. The
 * force is a sum of powers of those, and of hidden units on the first. That covers Bai's
 * polynomials and network (4.3, 4.4) and a regression on many features. Zeroed state is new.
 *
 * The force is Q20, and stops at -1/4 and 5/4 of the fitted range. Nothing here can overflow. */
#ifndef MYO_FORCE_H
#define MYO_FORCE_H

#include "myo/iir.h"
#include "myo/mean.h"

/* What one channel offers the features in one tick. */
typedef struct {
    int32_t abs, diff; /* levels: the mean size of the samples, and of their changes */
    int32_t rms, wavelet_mhz;
    int32_t last; /* sample */
} myo_sizes_t;

/* Sets `abs` and `diff`. */
void myo_sizes_update(myo_sizes_t *sizes, const myo_timing_config_t *timing,
                      const int16_t *samples);

typedef struct {
    const myo_force_config_t *config;
    const myo_feature_config_t *features;
    myo_cascade_t filters; /* one section for each feature */
    const myo_hidden_config_t *hidden;
    int32_t hidden_count;
} myo_force_model_t;

typedef struct {
    myo_mean_t start;
    myo_iir_t filter;
} myo_feature_t;

typedef struct {
    int32_t age; /* stops at settle_ticks */
    myo_feature_t features[];
} myo_force_t;

/* `sizes` is for each EMG channel. Returns MYO_UNKNOWN at first. The filters then start from the
 * mean so far, so a recording that opens in a contraction has no slow rise. */
int32_t myo_force_estimate(myo_force_t *state, const myo_force_model_t *model,
                           const myo_sizes_t *sizes);

#endif
