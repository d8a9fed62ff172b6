#include "myo/pipeline.h"

#include <stddef.h>

#include "../dsp/fixed.h"
#include "channel.h"
#include "myo/control.h"

#define WORDS(type) ((int32_t)(sizeof(type) / sizeof(int32_t)))

struct myo_pipeline {
    myo_profile_t profile;
    myo_scratch_t scratch;
    myo_channel_t *channels;
    myo_levels_t *levels; /* for each EMG channel */
    myo_sizes_t *sizes;   /* the same, for a force model */
    myo_force_t *force;
    myo_hill_t *muscles;
    myo_stillness_t *stillness;
    myo_intent_t *intent;
    myo_window_t **windows;
    int32_t *features; /* the intent's scratch */
    myo_control_t control;
    uint32_t *ticks; /* the first item of the state */
    uint32_t state_bytes;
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
    channel->own = take(arena, 1, sizeof(myo_channel_state_t));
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
    size_t bands = (size_t)profile->bank.count;
    channel->bai = take(arena, !!profile->bai, sizeof(myo_bai_t) + bands * sizeof(myo_band_t));
    channel->poyil = take(arena, !!profile->poyil, sizeof(myo_poyil_t));
    int32_t is_gated = profile->crosstalk && profile->crosstalk->channels >> index & 1;
    channel->crosstalk = take(arena, is_gated, sizeof(myo_crosstalk_t));
}

/* Pointers and scratch come first, so that the state is one stretch at the end. */
static void lay_out(myo_pipeline_t *pipeline, arena_t *arena) {
    const myo_profile_t *profile = &pipeline->profile;
    const int32_t samples = profile->timing->tick_samples, controls = profile->joint_count > 0;
    pipeline->waiting = take(arena, samples * profile->timing->inputs, sizeof(int32_t));
    pipeline->scratch.wide = take(arena, 2 * samples, sizeof(int32_t));
    pipeline->scratch.signal = take(arena, samples, sizeof(int16_t));
    int16_t *past = take(arena, profile->reference ? MYO_MAX_TAPS + samples : 0, sizeof(int16_t));
    pipeline->scratch.reference = past ? past + MYO_MAX_TAPS : NULL;
    pipeline->scratch.power = take(arena, profile->spectrum ? MYO_SDFT_BINS : 0, sizeof(uint32_t));
    pipeline->channels = take(arena, profile->emg_count, sizeof(myo_channel_t));
    const myo_classifier_t *classifier = &profile->intent.classifier;
    const myo_intent_config_t *intent = classifier->config;
    const int32_t values = intent ? 2 * classifier->term_count + intent->kernels + intent->sums : 0;
    pipeline->features = take(arena, values, sizeof(int32_t));
    pipeline->windows = take(arena, profile->intent.window_count, sizeof(myo_window_t *));

    const uint32_t state_start = arena->used;
    pipeline->ticks = take(arena, 1, sizeof(uint32_t));
    pipeline->levels = take(arena, profile->emg_count, sizeof(myo_levels_t));
    for (int32_t i = 0; i < profile->emg_count; i++) {
        myo_channel_t counted;
        lay_out_channel(pipeline->channels ? &pipeline->channels[i] : &counted, profile, i, arena);
    }
    const int32_t estimates = !!profile->force.config;
    const size_t features = (size_t)profile->force.filters.length;
    pipeline->sizes = take(arena, estimates * profile->emg_count, sizeof(myo_sizes_t));
    pipeline->force =
        take(arena, estimates, sizeof(myo_force_t) + features * sizeof(myo_feature_t));
    pipeline->muscles = take(arena, profile->moment.filters.length, sizeof(myo_hill_t));
    pipeline->stillness = take(arena, !!profile->crosstalk, sizeof(myo_stillness_t));
    pipeline->intent = take(arena, !!intent, sizeof(myo_intent_t));
    for (int32_t i = 0; intent && i < profile->intent.window_count; i++) {
        size_t ticks = (size_t)intent->window_ticks;
        myo_window_t *window = take(arena, 1, sizeof *window + ticks * sizeof(myo_sums_t));
        if (window) {
            pipeline->windows[i] = window;
        }
    }
    pipeline->control.modes = take(arena, !!profile->modes, sizeof(myo_modes_t));
    pipeline->control.supervisor = take(arena, controls, sizeof(myo_supervisor_t));
    pipeline->control.muscles = take(arena, controls * profile->emg_count, sizeof(myo_muscle_t));
    pipeline->control.joints = take(arena, profile->joint_count, sizeof(myo_joint_t));
    pipeline->control.training = take(arena, !!profile->training, sizeof(myo_training_t));
    pipeline->state_bytes = arena->used - state_start;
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
    const myo_profile_t *profile = &pipeline->profile;
    myo_profile_load(&pipeline->profile, copy, bytes);
    lay_out(pipeline, &arena);
    for (int32_t i = 0; i < profile->emg_count; i++) {
        pipeline->channels[i].levels = &pipeline->levels[i];
        pipeline->channels[i].sizes = pipeline->sizes ? &pipeline->sizes[i] : NULL;
        myo_levels_set(&pipeline->levels[i], profile->activity, profile->emg[i].rest,
                       profile->emg[i].strong);
    }
    return MYO_OK;
}

const myo_profile_t *myo_pipeline_profile(const myo_pipeline_t *pipeline) {
    return &pipeline->profile;
}

int32_t myo_pipeline_record_words(const myo_pipeline_t *pipeline) {
    const int32_t joints = pipeline->profile.joint_count;
    return pipeline->profile.emg_count * WORDS(myo_emg_record_t) + WORDS(myo_overall_record_t) +
           (joints ? WORDS(myo_control_record_t) + joints * WORDS(myo_joint_record_t) : 0);
}

int32_t myo_pipeline_pending(const myo_pipeline_t *pipeline) { return pipeline->pending; }

const int32_t *myo_pipeline_features(const myo_pipeline_t *pipeline) { return pipeline->features; }

uint32_t myo_pipeline_ticks(const myo_pipeline_t *pipeline) { return *pipeline->ticks; }

/* The windows are in the order of their inputs. This feeds those from `next` up to `input`, and
 * returns the one after. An EMG channel's signal is in the scratch. */
static int32_t feed_windows(myo_pipeline_t *pipeline, const int32_t *frames, int32_t next,
                            int32_t input) {
    const myo_profile_t *profile = &pipeline->profile;
    const myo_intent_model_t *model = &profile->intent;
    const int32_t count = profile->timing->tick_samples;
    for (; next < model->window_count && model->windows[next].input <= input; next++) {
        const myo_window_config_t *config = &model->windows[next];
        if (config->input >= profile->emg_count) {
            myo_intent_narrow(config, frames + config->input, profile->timing->inputs, count,
                              pipeline->scratch.signal);
        }
        myo_window_push(pipeline->windows[next], model->classifier.config->window_ticks,
                        config->dead_zone, pipeline->scratch.signal, count);
    }
    return next;
}

static void run_tick(myo_pipeline_t *pipeline, const int32_t *frames, const myo_tick_input_t *input,
                     int32_t *record, int16_t *clean) {
    const myo_profile_t *profile = &pipeline->profile;
    myo_emg_record_t *emg = (myo_emg_record_t *)record;
    myo_overall_record_t *overall = (myo_overall_record_t *)&emg[profile->emg_count];
    overall->fatigued = overall->force = overall->moment_mnm = MYO_UNKNOWN;
    overall->intent = overall->decision = overall->margin = MYO_UNKNOWN;
    int32_t window = 0, is_active = 0;
    if (pipeline->stillness) {
        pipeline->scratch.is_still =
            myo_stillness_update(pipeline->stillness, profile->crosstalk, profile->timing, frames);
    }
    for (int32_t i = 0; i < profile->emg_count; i++) {
        pipeline->scratch.ends_block =
            (*pipeline->ticks - (uint32_t)i) % MYO_RLS_TICKS == MYO_RLS_TICKS - 1;
        myo_channel_tick(&pipeline->channels[i], profile, i, frames, &pipeline->scratch, &emg[i]);
        overall->fatigued = myo_max(overall->fatigued, emg[i].fatigued);
        for (int32_t n = 0, count = clean ? profile->timing->tick_samples : 0; n < count; n++) {
            *clean++ = pipeline->scratch.signal[n];
        }
        if (pipeline->intent) {
            window = feed_windows(pipeline, frames, window, i);
            is_active |= emg[i].active;
        }
    }
    if (pipeline->intent) {
        feed_windows(pipeline, frames, window, profile->timing->inputs);
        myo_intent_update(pipeline->intent, &profile->intent, pipeline->windows, is_active,
                          pipeline->features, overall);
    }
    if (pipeline->force) {
        overall->force = myo_force_estimate(pipeline->force, &profile->force, pipeline->sizes);
    }
    if (pipeline->muscles) {
        overall->moment_mnm =
            myo_moment_estimate(pipeline->muscles, &profile->moment, profile->timing, frames, emg);
    }
    if (profile->joint_count) {
        myo_control_tick(&pipeline->control, profile, pipeline->levels, frames, input, emg, overall,
                         (myo_control_record_t *)(overall + 1));
    }
    ++*pipeline->ticks;
}

int32_t myo_pipeline_process(myo_pipeline_t *pipeline, const int32_t *frames, int32_t count,
                             const myo_tick_input_t *inputs, int32_t *records, int16_t *clean) {
    static const myo_tick_input_t untouched = {0, 0, -1};
    const myo_profile_t *profile = &pipeline->profile;
    const int32_t width = profile->timing->inputs, samples = profile->timing->tick_samples;
    int32_t ticks = 0;
    while (count > 0) {
        const int32_t taken = myo_min(count, samples - pipeline->pending);
        /* A whole tick runs from where it lies. Parts of one wait for the rest. */
        for (int32_t i = 0; taken < samples && i < taken * width; i++) {
            pipeline->waiting[pipeline->pending * width + i] = frames[i];
        }
        pipeline->pending += taken;
        if (pipeline->pending == samples) {
            run_tick(pipeline, taken < samples ? pipeline->waiting : frames,
                     inputs ? &inputs[ticks] : &untouched,
                     records + ticks * myo_pipeline_record_words(pipeline),
                     clean ? clean + ticks * samples * profile->emg_count : NULL);
            pipeline->pending = 0;
            ticks++;
        }
        frames += taken * width;
        count -= taken;
    }
    return ticks;
}

myo_status_t myo_pipeline_calibrate(myo_pipeline_t *pipeline, int32_t channel, int32_t rest,
                                    int32_t strong) {
    if (channel < 0 || channel >= pipeline->profile.emg_count || rest < 1 ||
        myo_max(rest, strong) > 1 << 19 || (strong && strong <= rest)) {
        return MYO_ERROR_RANGE;
    }
    myo_levels_set(&pipeline->levels[channel], pipeline->profile.activity, rest, strong);
    return MYO_OK;
}

const uint8_t *myo_pipeline_state(const myo_pipeline_t *pipeline, uint32_t *bytes) {
    *bytes = pipeline->state_bytes;
    return (const uint8_t *)pipeline->ticks;
}

static int32_t is_index(int32_t value, int32_t count) { return value >= 0 && value < count; }

myo_status_t myo_pipeline_restore(myo_pipeline_t *pipeline, const uint8_t *state, uint32_t bytes) {
    if (bytes != pipeline->state_bytes) {
        return MYO_ERROR_SNAPSHOT;
    }
    for (uint32_t i = 0; i < bytes; i++) {
        ((uint8_t *)pipeline->ticks)[i] = state[i];
    }
    pipeline->pending = 0;
    /* A wrong value gives wrong results, but a wrong index would reach outside the memory. */
    const myo_profile_t *profile = &pipeline->profile;
    for (int32_t i = 0; i < profile->emg_count; i++) {
        const myo_sdft_t *sdft = pipeline->channels[i].sdft;
        const myo_rms_t *rms = pipeline->channels[i].rms;
        if ((rms && !is_index(rms->next, profile->rms->window_ticks)) ||
            (sdft && !(is_index(sdft->time, 1 << profile->spectrum->points_log2) &&
                       is_index(sdft->skip, profile->spectrum->stride)))) {
            return MYO_ERROR_SNAPSHOT;
        }
    }
    const myo_intent_config_t *intent = profile->intent.classifier.config;
    for (int32_t i = 0; i < profile->intent.window_count; i++) {
        if (!is_index(pipeline->windows[i]->next, intent->window_ticks) ||
            !is_index(pipeline->intent->cast, intent->votes + 1) ||
            !is_index(pipeline->intent->winner, intent->classes + 1)) {
            return MYO_ERROR_SNAPSHOT;
        }
    }
    return MYO_OK;
}
