#include "../dsp/fixed.h"
#include "stages.h"

static int32_t effort_of(const myo_levels_t *levels, const myo_emg_record_t *emg, int32_t channel) {
    return channel < 0 ? 0 : myo_assist_effort(&levels[channel], emg[channel].envelope);
}

/* Unknown counts as fresh. */
static int32_t fatigue_of(const myo_emg_record_t *emg, int32_t channel) {
    return channel < 0 ? 0 : myo_max(emg[channel].fatigue_left_mpct, 0);
}

static void ask(const myo_control_t *control, const myo_profile_t *profile, int32_t index,
                const myo_levels_t *levels, const myo_emg_record_t *emg,
                const myo_overall_record_t *overall, myo_joint_record_t *record) {
    const myo_joint_config_t *joint = &profile->joints[index];
    myo_joint_t *state = &control->joints[index];
    int32_t effort =
        effort_of(levels, emg, joint->agonist) - effort_of(levels, emg, joint->antagonist);
    if (joint->source != MYO_SOURCE_EMG) {
        effort = myo_assist_from_estimate(
            joint, joint->source == MYO_SOURCE_FORCE ? overall->force : overall->moment_mnm);
    }
    int32_t fatigue = myo_max(fatigue_of(emg, joint->agonist), fatigue_of(emg, joint->antagonist));
    record->effort =
        myo_assist_smooth(&state->smoothing, &profile->smoothing.sections[index], effort);
    record->demand_mnm =
        myo_assist_demand(&state->fatigue, joint, record->effort, fatigue, &record->gain);
    if (joint->damping) {
        record->demand_mnm = myo_training_demand(control->training, joint, &state->motion);
    }
    if (control->modes) {
        const int32_t classes = profile->intent.classifier.config->classes;
        record->demand_mnm = myo_modes_demand(control->modes, &profile->modes[index * classes],
                                              classes, &state->motion, record->demand_mnm);
    }
}

static void drive(myo_joint_t *state, const myo_joint_config_t *joint, int32_t armed,
                  myo_joint_record_t *record) {
    record->angle_mdeg = state->motion.angle;
    record->velocity_mdeg_s = state->motion.velocity;
    myo_limiter_update(&state->limiter, joint, &state->motion, record->demand_mnm, armed);
    record->torque_mnm = state->limiter.torque;
    record->load = state->limiter.load;
    int32_t codes = myo_shift(myo_mul(state->limiter.torque, joint->command_scale), -16);
    record->command = myo_clamp(joint->command_zero + codes, 0, UINT16_MAX);
}

void myo_control_tick(const myo_control_t *control, const myo_profile_t *profile,
                      myo_levels_t *levels, const int32_t *frames, const myo_tick_input_t *input,
                      myo_emg_record_t *emg, const myo_overall_record_t *overall,
                      myo_control_record_t *record) {
    myo_supervisor_t *supervisor = control->supervisor;
    for (int32_t i = 0; i < profile->joint_count; i++) {
        myo_kinematics_update(&control->joints[i].motion, &profile->joints[i], profile->timing,
                              frames);
    }
    myo_trouble_t trouble;
    myo_watch(control, profile, frames, input, emg, &trouble);
    myo_supervisor_update(supervisor, profile->safety, input->signals, &trouble);
    myo_calibrate(control, profile, levels, emg);

    const int32_t state = supervisor->state;
    const myo_trouble_t *shown = state == MYO_STATE_FAULT ? &supervisor->fault : &trouble;
    const int32_t has_cause = state == MYO_STATE_FAULT || state == MYO_STATE_DISARMED;
    record->state = state;
    record->cause = has_cause ? shown->cause : MYO_CAUSE_NONE;
    record->source = has_cause ? shown->source : -1;
    record->calibrations = supervisor->calibrations;
    record->led = myo_supervisor_led(supervisor, profile->safety);

    record->phase = record->resistance = MYO_UNKNOWN;
    if (control->training) {
        myo_training_update(control->training, profile->training, state == MYO_STATE_ARMED,
                            overall->fatigued == 1);
        record->phase = control->training->phase;
        record->resistance = control->training->resistance;
    }
    if (control->modes) {
        myo_modes_update(control->modes, profile->intent.classifier.config, overall->intent);
    }

    myo_joint_record_t *records = (myo_joint_record_t *)(record + 1);
    for (int32_t i = 0; i < profile->joint_count; i++) {
        ask(control, profile, i, levels, emg, overall, &records[i]);
        drive(&control->joints[i], &profile->joints[i], state == MYO_STATE_ARMED, &records[i]);
    }
}
