#include "myo/log.h"

#include <stddef.h>

#include "../dsp/fixed.h"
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

static void write_head(int32_t *frame, int32_t kind, uint32_t tick, uint32_t words) {
    frame[0] = MYO_FRAME_SYNC;
    frame[1] = kind << 16 | (int32_t)(words - MYO_FRAME_HEAD - 1);
    frame[2] = (int32_t)tick;
}

void myo_log_tick(myo_pipeline_t *pipeline, int32_t *frame) {
    const uint32_t words = myo_log_tick_words(pipeline);
    write_head(frame, MYO_FRAME_TICK, myo_pipeline_ticks(pipeline), words);
    myo_pipeline_process(
        pipeline, frame + MYO_FRAME_SAMPLES, myo_pipeline_profile(pipeline)->timing->tick_samples,
        (const myo_tick_input_t *)(frame + MYO_FRAME_SIGNALS), frame + record_at(pipeline), NULL);
    frame[words - 1] = (int32_t)myo_crc(0, frame, words - 1);
}

static int32_t has_room(const volatile int32_t *ring, int32_t size, int32_t words) {
    const int32_t write = ring[0], read = ring[1];
    return write >= 0 && write < size && read >= 0 && read < size &&
           words < (read > write ? 0 : size) + read - write;
}

/* Copies words in at `write`, and returns the index after them. */
static int32_t put(volatile int32_t *ring, int32_t size, int32_t write, const int32_t *from,
                   int32_t words) {
    while (words > 0) {
        const int32_t run = myo_min(words, size - write);
        volatile int32_t *to = ring + 2 + write;
        const int32_t *end = from + run;
        /* A snapshot is thousands of words, and this is the longest part of its tick. */
        for (const int32_t *stop = end - (run & 7); from != stop; from += 8, to += 8) {
            to[0] = from[0], to[1] = from[1], to[2] = from[2], to[3] = from[3];
            to[4] = from[4], to[5] = from[5], to[6] = from[6], to[7] = from[7];
        }
        while (from != end) {
            *to++ = *from++;
        }
        words -= run;
        write = write + run == size ? 0 : write + run;
    }
    return write;
}

int32_t myo_log_push(volatile int32_t *ring, int32_t size, const int32_t *frame, int32_t words) {
    if (!has_room(ring, size, words)) {
        return 0;
    }
    ring[0] = put(ring, size, ring[0], frame, words);
    return 1;
}

int32_t myo_log_snapshot(const myo_pipeline_t *pipeline, volatile int32_t *ring, int32_t size) {
    uint32_t bytes;
    const void *state = myo_pipeline_state(pipeline, &bytes);
    const int32_t start = ring[0], words = (int32_t)myo_log_snapshot_words(pipeline);
    if (!has_room(ring, size, words)) {
        return -1;
    }
    int32_t head[MYO_FRAME_HEAD];
    write_head(head, MYO_FRAME_SNAPSHOT, myo_pipeline_ticks(pipeline), (uint32_t)words);
    int32_t write = put(ring, size, start, head, MYO_FRAME_HEAD);
    write = put(ring, size, write, state, (int32_t)(bytes / 4));
    ring[0] = put(ring, size, write, head, 1); /* where the checksum will be */
    return start;
}

void myo_log_seal(volatile int32_t *ring, int32_t size, int32_t start) {
    if (start < 0 || start >= size) {
        return;
    }
    /* The writer leaves these words alone until they have been read. */
    const int32_t *data = (const int32_t *)ring + 2;
    const int32_t words = MYO_FRAME_HEAD + (data[start + 1 == size ? 0 : start + 1] & 0xFFFF);
    if (words < size) {
        const int32_t run = myo_min(words, size - start);
        const uint32_t crc = myo_crc(0, data + start, (uint32_t)run);
        const int32_t end = start + words < size ? start + words : start + words - size;
        ring[2 + end] = (int32_t)myo_crc(crc, data, (uint32_t)(words - run));
    }
}
