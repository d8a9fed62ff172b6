#include "myo/sensor.h"

#include "fixed.h"

#define HALF_TURN 180000

int32_t myo_reading(const myo_timing_config_t *timing, const int32_t *samples, int32_t scale,
                    int32_t offset, int32_t limit) {
    int32_t sum = 0;
    for (int32_t n = 0; n < timing->tick_samples; n++) {
        sum += myo_clamp(samples[n * timing->inputs], -(1 << 23), 1 << 23);
    }
    int32_t value = myo_divide(myo_mul(sum, scale), (uint32_t)timing->tick_samples, -12);
    return myo_clamp(myo_clamp(value, -(1 << 30), 1 << 30) + offset, -limit, limit);
}

int32_t myo_atan2(int32_t sine, int32_t cosine) {
    int32_t y = sine < 0 ? -sine : sine, x = cosine < 0 ? -cosine : cosine;
    int32_t t = myo_divide(myo_min(x, y), (uint32_t)myo_max(x, y), 14);
    int32_t bulge = (t * (16384 - t) >> 14) * (14020 + (3799 * t >> 14)) >> 14;
    int32_t angle = (45000 * t >> 14) + bulge;
    angle = y > x ? HALF_TURN / 2 - angle : angle;
    angle = cosine < 0 ? HALF_TURN - angle : angle;
    return sine < 0 ? -angle : angle;
}
