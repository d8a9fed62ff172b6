/* The whole path from raw samples to one record for each EMG channel and tick.
 *
 * The caller owns all memory, and the core has no other state. A frame is one sample of each of
 * the profile's inputs. Samples are signed counts with any DC offset; one that is wider than the
 * profile's adc_bits saturates and is counted. Results do not depend on how the frames are cut into
 * calls. */
#ifndef MYO_PIPELINE_H
#define MYO_PIPELINE_H

#include "myo/profile.h"

typedef struct myo_pipeline myo_pipeline_t;

/* Checks a packed profile, and gives the bytes of memory that its pipeline needs. */
myo_status_t myo_pipeline_size(const int32_t *words, uint32_t bytes, uint32_t *size);

/* Starts a pipeline in `memory`, which is aligned to 8 bytes and must not move. The profile is
 * copied. On success, `memory` is the myo_pipeline_t. */
myo_status_t myo_pipeline_init(void *memory, uint32_t size, const int32_t *words, uint32_t bytes);

const myo_profile_t *myo_pipeline_profile(const myo_pipeline_t *pipeline);

/* The length of a tick's record: one myo_emg_record_t for each EMG channel. */
int32_t myo_pipeline_record_words(const myo_pipeline_t *pipeline);

/* The frames of an unfinished tick that are waiting for the next call. */
int32_t myo_pipeline_pending(const myo_pipeline_t *pipeline);

/* Takes `count` frames, and returns the number of ticks that they finish.
 *
 * Each such tick writes a record. Unless `clean` is null, it also writes the filtered
 * signal there, in units: tick_samples values for each EMG channel in turn. */
int32_t myo_pipeline_process(myo_pipeline_t *pipeline, const int32_t *frames, int32_t count,
                             int32_t *records, int16_t *clean);

#endif
