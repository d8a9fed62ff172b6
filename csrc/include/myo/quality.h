/* Judges whether a channel can be believed. Zeroed state is new. */
#ifndef MYO_QUALITY_H
#define MYO_QUALITY_H

#include "myo/layout.h"

typedef struct {
    int32_t last;        /* the latest raw sample */
    int32_t still_ticks; /* stops at flat_ticks */
    int32_t motion_ticks;
} myo_quality_t;

/* What one tick of raw samples spans. */
typedef struct {
    int32_t low, high, last;
    int32_t eighths; /* the sum of their eighths, at the scale of the filters */
} myo_extent_t;

/* Returns MYO_FLAT and MYO_CLIPPED bits. */
int32_t myo_quality_of_samples(myo_quality_t *state, const myo_quality_config_t *config,
                               const myo_emg_config_t *channel, const myo_extent_t *extent);

/* Returns MYO_HUM and MYO_MOTION bits from four levels of at most 2^20. `swing` is the size of
 * the signal below the EMG band. Hum is flagged when it alone would read as a contraction, and
 * is not small beside the envelope. */
int32_t myo_quality_of_levels(myo_quality_t *state, const myo_quality_config_t *config,
                              int32_t onset, int32_t envelope, int32_t hum, int32_t swing);

#endif
