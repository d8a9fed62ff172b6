/* Judges whether a channel can be believed. Zeroed state is new. */
#ifndef MYO_QUALITY_H
#define MYO_QUALITY_H

#include "myo/layout.h"

typedef struct {
    int32_t last;        /* the latest raw sample */
    int32_t still_ticks; /* stops at flat_ticks */
    int32_t motion_ticks;
} myo_quality_t;

/* Returns MYO_FLAT and MYO_CLIPPED bits for one tick of raw samples, `stride` apart. */
int32_t myo_quality_of_samples(myo_quality_t *state, const myo_quality_config_t *config,
                               const myo_emg_config_t *channel, const int32_t *samples,
                               int32_t stride, int32_t count);

/* Returns MYO_HUM and MYO_MOTION bits from four levels of at most 2^20. `swing` is the size of
 * the signal below the EMG band. Hum is flagged when it alone would read as a contraction, and
 * is not small beside the envelope. */
int32_t myo_quality_of_levels(myo_quality_t *state, const myo_quality_config_t *config,
                              int32_t onset, int32_t envelope, int32_t hum, int32_t swing);

#endif
