#include "../dsp/fixed.h"
#include "stages.h"

static void note(myo_trouble_t *worst, int32_t found, int32_t cause, int32_t source) {
    if (found && (worst->cause == MYO_CAUSE_NONE || cause < worst->cause)) {
        worst->cause = cause;
        worst->source = source;
    }
}

/* Counts ticks in a row, and returns 1 from `limit` on. */
static int32_t has_lasted(int32_t *ticks, int32_t present, int32_t limit) {
    *ticks = present ? myo_min(*ticks + 1, limit) : 0;
    return *ticks == limit;
}

static int32_t is_beyond_converter(const myo_timing_config_t *timing, const int32_t *samples) {
    const int32_t limit = 1 << (timing->adc_bits - 1);
    for (int32_t n = 0; n < timing->tick_samples; n++) {
        if (samples[n * timing->inputs] < -limit || samples[n * timing->inputs] >= limit) {
            return 1;
        }
    }
    return 0;
}

static void watch_muscle(myo_muscle_t *muscle, const myo_safety_config_t *config,
                         const myo_emg_record_t *emg, int32_t index, myo_trouble_t *worst) {
    const int32_t strong = emg->strong_level;
    int32_t clipped = emg->quality & MYO_CLIPPED;
    /* A floating electrode picks up hum that rivals the muscle. */
    int32_t wild = emg->envelope > strong * config->max_effort >> 4 || emg->hum > strong;
    note(worst, emg->quality & MYO_FLAT && !clipped, MYO_CAUSE_DETACHED, index);
    note(worst, has_lasted(&muscle->clipped_ticks, clipped, config->clipped_ticks),
         MYO_CAUSE_CLIPPED, index);
    note(worst, strong && wild, clipped ? MYO_CAUSE_CLIPPED : MYO_CAUSE_IMPLAUSIBLE, index);
    note(worst, !strong, MYO_CAUSE_UNCALIBRATED, index);
    note(worst, emg->active, MYO_CAUSE_NOT_RELAXED, index);
}

static void watch_joint(myo_joint_t *state, const myo_joint_config_t *joint,
                        const myo_safety_config_t *config, int32_t replied, int32_t source,
                        myo_trouble_t *worst) {
    const int32_t angle = state->motion.angle, velocity = state->motion.velocity;
    note(worst,
         angle < joint->min_angle - config->overtravel ||
             angle > joint->max_angle + config->overtravel ||
             myo_max(velocity, -velocity) > config->max_velocity,
         MYO_CAUSE_IMPLAUSIBLE, source);
    note(worst, has_lasted(&state->silent_ticks, joint->replies && !replied, config->silent_ticks),
         MYO_CAUSE_DRIVE_SILENT, source);
}

void myo_watch(const myo_control_t *control, const myo_profile_t *profile, const int32_t *frames,
               const myo_tick_input_t *input, const myo_emg_record_t *emg, myo_trouble_t *trouble) {
    trouble->cause = MYO_CAUSE_NONE;
    trouble->source = -1;
    note(trouble, input->signals & MYO_ESTOP, MYO_CAUSE_ESTOP, -1);
    note(trouble, input->signals & MYO_LATE, MYO_CAUSE_DEADLINE, -1);
    note(trouble, input->signals & MYO_STALE, MYO_CAUSE_STALE, -1);
    note(trouble, input->signals & MYO_BUSY, MYO_CAUSE_BUSY, -1);
    for (int32_t i = 0; i < profile->emg_count; i++) {
        if (myo_is_driving(profile, i)) {
            note(trouble, input->lead_off >> i & 1, MYO_CAUSE_DETACHED, i);
            note(trouble, is_beyond_converter(profile->timing, frames + i), MYO_CAUSE_IMPLAUSIBLE,
                 i);
            watch_muscle(&control->muscles[i], profile->safety, &emg[i], i, trouble);
        }
    }
    for (int32_t i = 0; i < profile->joint_count; i++) {
        watch_joint(&control->joints[i], &profile->joints[i], profile->safety,
                    input->replies >> i & 1, MYO_MAX_EMG + i, trouble);
    }
}
