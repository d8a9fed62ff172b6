/* Log frames (docs/formats.md), and a ring that carries them out of an interrupt. */
#ifndef MYO_LOG_H
#define MYO_LOG_H

#include "myo/pipeline.h"

/* A tick frame's payload is the microseconds that the previous tick took, a myo_tick_input_t, the
 * tick's frames, and its record. These give the length of a whole frame. */
uint32_t myo_log_tick_words(const myo_pipeline_t *pipeline);
uint32_t myo_log_snapshot_words(const myo_pipeline_t *pipeline);

/* Runs the tick whose inputs are already in `frame`, writes its record there, and seals it. */
void myo_log_tick(myo_pipeline_t *pipeline, int32_t *frame);

/* A ring is the index to write at, the index to read from, and `size` words. One writer and one
 * reader may use it at once. A frame goes in whole, and then this returns 1, or not at all. */
int32_t myo_log_push(volatile int32_t *ring, int32_t size, const int32_t *frame, int32_t words);

/* Pushes the state from which the next tick can be replayed, and returns where it starts, or -1.
 * Its checksum would be the longest work of any tick, so that is left to the reader, who calls
 * myo_log_seal with that start before it takes the frame. */
int32_t myo_log_snapshot(const myo_pipeline_t *pipeline, volatile int32_t *ring, int32_t size);
void myo_log_seal(volatile int32_t *ring, int32_t size, int32_t start);

#endif
