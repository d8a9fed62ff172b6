/* libFuzzer's target for the profile loader. What it accepts then runs, logs and restarts from
 * its own snapshot, on samples and events from silence to far beyond the converter. */
#include <stdlib.h>
#include <string.h>

#include "../../csrc/pipeline/ranges.h"
#include "myo/crc.h"
#include "myo/log.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

static uint32_t next(uint32_t *state) {
    *state = *state * 1664525 + 1013904223;
    return *state ^ *state >> 15;
}

static void run(myo_pipeline_t *pipeline, uint32_t random) {
    const myo_timing_config_t *timing = myo_pipeline_profile(pipeline)->timing;
    const int32_t size = (int32_t)myo_log_snapshot_words(pipeline) + 1;
    const int32_t samples = timing->tick_samples * timing->inputs;
    int32_t *frame = calloc(myo_log_tick_words(pipeline), 4), *ring = calloc((size_t)size + 2, 4);
    if (!frame || !ring) {
        abort();
    }
    /* It starts quietly, with the button held, so that a joint may arm. */
    for (int32_t tick = 0, shift = 28; tick < 90; tick++) {
        shift = tick >= 55 && tick % 5 == 0 ? (int32_t)(next(&random) % 32) : shift;
        for (int32_t i = 0; i < samples; i++) {
            frame[MYO_FRAME_SAMPLES + i] = (int32_t)next(&random) >> shift;
        }
        frame[MYO_FRAME_SIGNALS] = tick < 85 ? tick > 0 : (int32_t)next(&random);
        frame[MYO_FRAME_REPLIES] = -1;
        myo_log_tick(pipeline, frame);
    }
    myo_log_seal(ring, size, myo_log_snapshot(pipeline, ring, size));
    const uint32_t bytes = 4 * (uint32_t)(size - MYO_FRAME_HEAD - 2);
    if (myo_pipeline_restore(pipeline, (uint8_t *)&ring[2 + MYO_FRAME_HEAD], bytes) != MYO_OK) {
        abort();
    }
    free(ring);
    free(frame);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t bytes) {
    uint32_t size = 0, count = (uint32_t)bytes / 4;
    int32_t *words = malloc(bytes + !bytes);
    if (!words) {
        abort();
    }
    memcpy(words, data, bytes);
    /* A wrong length or checksum is tried too, but would stop nearly every input at the door. */
    if (myo_pipeline_size(words, (uint32_t)bytes, &size) != MYO_OK && count >= 4) {
        words[2] = (int32_t)bytes;
        words[count - 1] = (int32_t)myo_crc(0, words, count - 1);
    }
    if (myo_pipeline_size(words, (uint32_t)bytes, &size) == MYO_OK) {
        void *memory = malloc(size);
        if (myo_pipeline_init(memory, size, words, (uint32_t)bytes) != MYO_OK) {
            abort();
        }
        run(memory, (uint32_t)words[count - 1]);
        free(memory);
    }
    free(words);
    return 0;
}

size_t LLVMFuzzerMutate(uint8_t *data, size_t bytes, size_t most);

/* Half of the time, one field goes to an end of its own range. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t bytes, size_t most, unsigned seed) {
    uint32_t random = seed, chosen = next(&random) % (uint32_t)(bytes / 4 + 1);
    int32_t head[2];
    for (size_t at = 3; seed % 2 && 4 * (at + 2) <= bytes;) {
        memcpy(head, data + 4 * at, sizeof head);
        if ((uint32_t)head[0] >= COUNT(shapes) || (uint32_t)head[1] > MYO_MAX_WORDS) {
            break;
        }
        const shape_t *shape = &shapes[head[0]];
        const size_t first = at + 2;
        at = first + (size_t)head[1] * shape->fields;
        if (chosen >= first && chosen < at && 4 * (chosen + 1) <= bytes) {
            size_t end = shape->first_range + 2 * ((chosen - first) % shape->fields) + seed / 2 % 2;
            memcpy(data + 4 * chosen, &limits[ranges[end]], 4);
            return bytes;
        }
    }
    return LLVMFuzzerMutate(data, bytes, most);
}
