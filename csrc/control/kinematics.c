#include "myo/kinematics.h"

#include "../dsp/fixed.h"

#define MAX_ANGLE (1 << 22)
#define MAX_VELOCITY (1 << 23)
#define HALF_TURN 180000

/* The tick's mean of one input, scaled, and limited to +-limit. */
static int32_t reading(const myo_timing_config_t *timing, const int32_t *samples, int32_t scale,
                       int32_t offset, int32_t limit) {
    int32_t sum = 0;
    for (int32_t n = 0; n < timing->tick_samples; n++) {
        sum += myo_clamp(samples[n * timing->inputs], -(1 << 23), 1 << 23);
    }
    int32_t value = myo_divide(myo_mul(sum, scale), (uint32_t)timing->tick_samples, -12);
    return myo_clamp(myo_clamp(value, -(1 << 30), 1 << 30) + offset, -limit, limit);
}

/* atan2 in mdeg, within 0.1 degrees. */
static int32_t tilt(int32_t sine, int32_t cosine) {
    int32_t y = sine < 0 ? -sine : sine, x = cosine < 0 ? -cosine : cosine;
    int32_t t = myo_divide(myo_min(x, y), (uint32_t)myo_max(x, y), 14);
    int32_t bulge = (t * (16384 - t) >> 14) * (14020 + (3799 * t >> 14)) >> 14;
    int32_t angle = (45000 * t >> 14) + bulge;
    angle = y > x ? HALF_TURN / 2 - angle : angle;
    angle = cosine < 0 ? HALF_TURN - angle : angle;
    return sine < 0 ? -angle : angle;
}

static int32_t shortest_turn(int32_t angle) {
    while (angle > HALF_TURN) {
        angle -= 2 * HALF_TURN;
    }
    while (angle < -HALF_TURN) {
        angle += 2 * HALF_TURN;
    }
    return angle;
}

void myo_kinematics_update(myo_kinematics_t *state, const myo_joint_config_t *joint,
                           const myo_timing_config_t *timing, const int32_t *frames) {
    int32_t angle =
        reading(timing, frames + joint->angle_input, joint->angle_scale, joint->angle_offset,
                joint->sensor == MYO_SENSOR_IMU ? 1 << 30 : MAX_ANGLE);
    if (joint->sensor == MYO_SENSOR_ANGLE) {
        int32_t change = state->started ? angle - state->angle : 0;
        int32_t velocity = myo_divide(myo_mul(change, 1000), (uint32_t)timing->tick_ms, 0);
        velocity = myo_clamp(velocity, -MAX_VELOCITY, MAX_VELOCITY);
        state->velocity += myo_mul_q24(velocity - state->velocity, joint->blend);
    } else {
        state->velocity = reading(timing, frames + joint->velocity_input, joint->velocity_scale,
                                  joint->velocity_offset, MAX_VELOCITY);
    }
    if (joint->sensor == MYO_SENSOR_IMU) {
        int32_t cosine = reading(timing, frames + joint->cosine_input, joint->cosine_scale,
                                 joint->cosine_offset, 1 << 30);
        angle = shortest_turn(tilt(angle, cosine) + joint->tilt_offset);
        if (state->started) {
            int32_t turned = state->angle + myo_divide(state->velocity * timing->tick_ms, 1000, 0);
            angle =
                shortest_turn(turned + myo_mul_q24(shortest_turn(angle - turned), joint->blend));
        }
    }
    state->angle = angle;
    state->started = 1;
}
