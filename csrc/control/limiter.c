#include "myo/limiter.h"

#include "../dsp/fixed.h"

/* All of `torque` while `distance` is `width` or more, and none of it from 0 down. */
static int32_t fade(int32_t torque, int32_t distance, int32_t width) {
    if (distance >= width) {
        return torque;
    }
    return myo_min(myo_divide(myo_mul(torque, myo_max(distance, 0)), (uint32_t)width, 0), torque);
}

static int32_t load_of(const myo_joint_config_t *joint, int32_t torque) {
    int32_t share = myo_divide(torque, (uint32_t)joint->max_torque, 15);
    return share * share;
}

void myo_limiter_update(myo_limiter_t *state, const myo_joint_config_t *joint,
                        const myo_kinematics_t *motion, int32_t demand, int32_t armed) {
    const int32_t rated = load_of(joint, joint->continuous_torque);
    const int32_t extra = joint->max_torque - joint->continuous_torque;
    const int32_t most = joint->continuous_torque + fade(extra, rated - state->load, rated / 4 + 1);

    const int32_t speed_taper = joint->max_speed / 4;
    int32_t up = myo_min(fade(most, joint->max_angle - motion->angle, joint->angle_taper),
                         fade(most, joint->max_speed - motion->velocity, speed_taper));
    int32_t down = myo_min(fade(most, motion->angle - joint->min_angle, joint->angle_taper),
                           fade(most, joint->max_speed + motion->velocity, speed_taper));

    int32_t torque =
        myo_clamp(demand, state->torque - joint->max_step, state->torque + joint->max_step);
    state->torque = armed ? myo_clamp(torque, -down, up) : 0;
    state->load += myo_mul_q24(load_of(joint, state->torque) - state->load, joint->load_rate);
}
