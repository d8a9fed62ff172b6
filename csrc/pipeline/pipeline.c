#include "myo/pipeline.h"

#include <stddef.h>

#include "../dsp/fixed.h"
#include "channel.h"

struct myo_pipeline {
    myo_profile_t profile;
    myo_scratch_t scratch;
    myo_channel_t *channels;
    int32_t *waiting; /* the frames of an unfinished tick */
    int32_t pending;
};

/* Hands out memory in order. With no base it only adds up what it would hand out. */
typedef struct {
    uint8_t *base;
    uint32_t used;
} arena_t;

static void *take(arena_t *arena, int32_t count, size_t size) {
    void *start = arena->base && count ? arena->base + arena->used : NULL;
    arena->used += ((uint32_t)count * (uint32_t)size + 7) & ~7U;
    return start;
}

static void lay_out_channel(myo_channel_t *channel, const myo_profile_t *profile, int32_t index,
                            arena_t *arena) {
    int32_t cancels = profile->emg[index].reference >= 0;
    size_t rms_ticks = profile->rms ? (size_t)profile->rms->window_ticks : 0;
    channel->band = take(arena, profile->band.length, sizeof(myo_iir_t));
    channel->envelope = take(arena, profile->envelope.length, sizeof(myo_iir_t));
    channel->motion = take(arena, profile->motion.length, sizeof(myo_iir_t));
    channel->reference_band = take(arena, cancels * profile->band.length, sizeof(myo_iir_t));
    channel->reference = take(arena, cancels, sizeof(myo_reference_t));
    channel->mains = take(arena, !!profile->mains, sizeof(myo_mains_t));
    channel->rms = take(arena, !!profile->rms, sizeof(myo_rms_t) + rms_ticks * sizeof(uint64_t));
    channel->quality = take(arena, !!profile->quality, sizeof(myo_quality_t));
    channel->sdft = take(arena, !!profile->spectrum, sizeof(myo_sdft_t));
    channel->frequency = take(arena, !!profile->spectrum, sizeof(myo_frequency_t));
    channel->tracking = take(arena, !!profile->fatigue, sizeof(myo_tracking_t));
    channel->fatigue = take(arena, !!profile->fatigue, sizeof(myo_fatigue_t));
}

static void lay_out(myo_pipeline_t *pipeline, arena_t *arena) {
    const myo_profile_t *profile = &pipeline->profile;
    const int32_t samples = profile->timing->tick_samples;
    pipeline->waiting = take(arena, samples * profile->timing->inputs, sizeof(int32_t));
    pipeline->scratch.wide = take(arena, samples, sizeof(int32_t));
    pipeline->scratch.signal = take(arena, samples, sizeof(int16_t));
    pipeline->scratch.reference = take(arena, profile->reference ? samples : 0, sizeof(int16_t));
    pipeline->scratch.power = take(arena, profile->spectrum ? MYO_SDFT_BINS : 0, sizeof(uint32_t));
    pipeline->channels = take(arena, profile->emg_count, sizeof(myo_channel_t));
    for (int32_t i = 0; i < profile->emg_count; i++) {
        myo_channel_t counted;
        lay_out_channel(pipeline->channels ? &pipeline->channels[i] : &counted, profile, i, arena);
    }
}

/* The pipeline comes first in its memory, then the copy of the profile. */
static int32_t *lay_out_head(arena_t *arena, void *memory, uint32_t bytes) {
    arena->base = memory;
    arena->used = 0;
    take(arena, 1, sizeof(myo_pipeline_t));
    return take(arena, 1, bytes);
}

myo_status_t myo_pipeline_size(const int32_t *words, uint32_t bytes, uint32_t *size) {
    myo_pipeline_t counted;
    myo_status_t status = myo_profile_load(&counted.profile, words, bytes);
    if (status == MYO_OK) {
        arena_t arena;
        lay_out_head(&arena, NULL, bytes);
        lay_out(&counted, &arena);
        *size = arena.used;
    }
    return status;
}

myo_status_t myo_pipeline_init(void *memory, uint32_t size, const int32_t *words, uint32_t bytes) {
    uint32_t needed = 0;
    myo_status_t status = myo_pipeline_size(words, bytes, &needed);
    if (status != MYO_OK) {
        return status;
    }
    if (!memory || size < needed || (uintptr_t)memory % 8) {
        return MYO_ERROR_MEMORY;
    }
    for (uint32_t i = 0; i < needed; i++) {
        /* cppcheck-suppress useStandardLibrary ; there is no libc */
        ((uint8_t *)memory)[i] = 0;
    }
    arena_t arena;
    int32_t *copy = lay_out_head(&arena, memory, bytes);
    for (uint32_t i = 0; i < bytes / 4; i++) {
        copy[i] = words[i];
    }
    myo_pipeline_t *pipeline = memory;
    status = myo_profile_load(&pipeline->profile, copy, bytes);
    if (status == MYO_OK) {
        lay_out(pipeline, &arena);
    }
    return status;
}

const myo_profile_t *myo_pipeline_profile(const myo_pipeline_t *pipeline) {
    return &pipeline->profile;
}

int32_t myo_pipeline_record_words(const myo_pipeline_t *pipeline) {
    return pipeline->profile.emg_count * (int32_t)(sizeof(myo_emg_record_t) / sizeof(int32_t));
}

int32_t myo_pipeline_pending(const myo_pipeline_t *pipeline) { return pipeline->pending; }

static void run_tick(myo_pipeline_t *pipeline, const int32_t *frames, int32_t *record,
                     int16_t *clean) {
    const myo_profile_t *profile = &pipeline->profile;
    for (int32_t i = 0; i < profile->emg_count; i++) {
        myo_channel_tick(&pipeline->channels[i], profile, i, frames, &pipeline->scratch,
                         (myo_emg_record_t *)record + i);
        for (int32_t n = 0; clean && n < profile->timing->tick_samples; n++) {
            *clean++ = pipeline->scratch.signal[n];
        }
    }
}

int32_t myo_pipeline_process(myo_pipeline_t *pipeline, const int32_t *frames, int32_t count,
                             int32_t *records, int16_t *clean) {
    const myo_profile_t *profile = &pipeline->profile;
    const int32_t inputs = profile->timing->inputs, samples = profile->timing->tick_samples;
    int32_t ticks = 0;
    while (count > 0) {
        const int32_t taken = myo_min(count, samples - pipeline->pending);
        /* A whole tick runs from where it lies. Parts of one wait for the rest. */
        for (int32_t i = 0; taken < samples && i < taken * inputs; i++) {
            pipeline->waiting[pipeline->pending * inputs + i] = frames[i];
        }
        pipeline->pending += taken;
        if (pipeline->pending == samples) {
            run_tick(pipeline, taken < samples ? pipeline->waiting : frames,
                     records + ticks * myo_pipeline_record_words(pipeline),
                     clean ? clean + ticks * samples * profile->emg_count : NULL);
            pipeline->pending = 0;
            ticks++;
        }
        frames += taken * inputs;
        count -= taken;
    }
    return ticks;
}
