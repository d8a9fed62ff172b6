/* Runs frames.bin and events.bin through the pipeline of profile.bin, in blocks of the lengths in
 * cuts.bin. Writes records.bin and clean.bin. replay.py does the same under MicroPython. */
#include "io.h"
#include "myo/pipeline.h"

#define MAX_BLOCK 128
#define MAX_TICK 80

static int32_t packed[10000], cuts[64];
static int32_t frames[MAX_BLOCK * (MYO_MAX_EMG + MYO_MAX_AUX)], records[20000];
static int16_t clean[(MAX_BLOCK + MAX_TICK) * MYO_MAX_EMG];
static myo_tick_input_t events[MAX_BLOCK];
static uint64_t memory[12000];

static uint32_t load(const char *name, void *data, uint32_t bytes) {
    int32_t file = io_open(name, 0);
    bytes = io_read(file, data, bytes);
    io_close(file);
    return bytes;
}

/* The M0 cannot divide. */
static int32_t quotient(int32_t dividend, int32_t divisor) {
    int32_t count = 0;
    for (; dividend >= divisor; dividend -= divisor) {
        count++;
    }
    return count;
}

int main(void) {
    uint32_t cut_count = load("cuts.bin", cuts, sizeof cuts) / 4;
    uint32_t packed_bytes = load("profile.bin", packed, sizeof packed);
    myo_status_t status = myo_pipeline_init(memory, sizeof memory, packed, packed_bytes);
    if (status != MYO_OK) {
        io_print(myo_status_text(status));
        return 1;
    }
    myo_pipeline_t *pipeline = (myo_pipeline_t *)memory;
    const myo_profile_t *profile = myo_pipeline_profile(pipeline);
    const uint32_t frame_bytes = 4 * (uint32_t)profile->timing->inputs;
    int32_t source = io_open("frames.bin", 0), event_file = io_open("events.bin", 0);
    int32_t record_file = io_open("records.bin", 1), clean_file = io_open("clean.bin", 1);

    for (uint32_t cut = 0, more = 1; more; cut = cut + 1 < cut_count ? cut + 1 : 0) {
        uint32_t wanted = (uint32_t)cuts[cut] * frame_bytes, got = io_read(source, frames, wanted);
        more = got == wanted;
        int32_t count = more ? cuts[cut] : quotient((int32_t)got, (int32_t)frame_bytes);
        int32_t ticks =
            quotient(myo_pipeline_pending(pipeline) + count, profile->timing->tick_samples);
        io_read(event_file, events, (uint32_t)ticks * sizeof *events);
        myo_pipeline_process(pipeline, frames, count, events, records, clean);
        int32_t samples = ticks * profile->emg_count * profile->timing->tick_samples;
        io_write(record_file, records, (uint32_t)(4 * ticks * myo_pipeline_record_words(pipeline)));
        io_write(clean_file, clean, (uint32_t)(2 * samples));
    }
    io_close(record_file);
    io_close(clean_file);
    return 0;
}
