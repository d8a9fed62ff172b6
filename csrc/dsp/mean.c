#include "myo/mean.h"

#include "fixed.h"

void myo_mean_add(myo_mean_t *mean, int32_t value, int32_t span) {
    if (mean->count < span) {
        mean->count++;
        mean->weight = mean->count == 1 ? 1 << 30 : myo_divide(1, (uint32_t)mean->count, 30);
    }
    mean->value += (int32_t)((myo_mul(value - mean->value, mean->weight) + (1 << 29)) >> 30);
}

int32_t myo_average(const int32_t *values, int32_t count, int32_t per_sample) {
    int32_t sum = 0;
    for (int32_t i = 0; i < count; i++) {
        sum += values[i] >> 3;
    }
    return (int32_t)((myo_mul(sum, per_sample) + (1 << 26)) >> 27);
}
