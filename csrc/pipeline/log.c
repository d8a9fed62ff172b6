#include "myo/log.h"

#include <stddef.h>

#include "myo/crc.h"

static uint32_t record_at(const myo_pipeline_t *pipeline) {
    const myo_timing_config_t *timing = myo_pipeline_profile(pipeline)->timing;
    return MYO_FRAME_SAMPLES + (uint32_t)(timing->tick_samples * timing->inputs);
}

uint32_t myo_log_tick_words(const myo_pipeline_t *pipeline) {
    return record_at(pipeline) + (uint32_t)myo_pipeline_record_words(pipeline) + 1;
}

uint32_t myo_log_snapshot_words(const myo_pipeline_t *pipeline) {
    uint32_t bytes;
    myo_pipeline_state(pipeline, &bytes);
    return MYO_FRAME_HEAD + bytes / 4 + 1;
}

static void seal(int32_t *frame, int32_t kind, uint32_t tick, uint32_t words) {
    frame[0] = MYO_FRAME_SYNC;
    frame[1] = kind << 16 | (int32_t)(words - MYO_FRAME_HEAD - 1);
    frame[2] = (int32_t)tick;
    frame[words - 1] = (int32_t)myo_crc(frame, words - 1);
}

void myo_log_tick(myo_pipeline_t *pipeline, int32_t *frame) {
    uint32_t tick = myo_pipeline_ticks(pipeline);
    myo_pipeline_process(
        pipeline, frame + MYO_FRAME_SAMPLES, myo_pipeline_profile(pipeline)->timing->tick_samples,
        (const myo_tick_input_t *)(frame + MYO_FRAME_SIGNALS), frame + record_at(pipeline), NULL);
    seal(frame, MYO_FRAME_TICK, tick, myo_log_tick_words(pipeline));
}

void myo_log_snapshot(const myo_pipeline_t *pipeline, int32_t *frame) {
    uint32_t bytes;
    const uint8_t *state = myo_pipeline_state(pipeline, &bytes);
    for (uint32_t i = 0; i < bytes; i++) {
        ((uint8_t *)(frame + MYO_FRAME_HEAD))[i] = state[i];
    }
    seal(frame, MYO_FRAME_SNAPSHOT, myo_pipeline_ticks(pipeline), myo_log_snapshot_words(pipeline));
}

int32_t myo_log_push(volatile int32_t *ring, int32_t size, const int32_t *frame, int32_t words) {
    int32_t write = ring[0], read = ring[1];
    if (write < 0 || write >= size || read < 0 || read >= size ||
        words > (read > write ? 0 : size) + read - write - 1) {
        return 0;
    }
    for (int32_t i = 0; i < words; i++) {
        ring[2 + write] = frame[i];
        write = write + 1 == size ? 0 : write + 1;
    }
    ring[0] = write;
    return 1;
}
