#include "fixed.h"

static uint64_t magnitude(int64_t value) {
    return value < 0 ? 0 - (uint64_t)value : (uint64_t)value;
}

int32_t myo_width(uint64_t value) {
    uint32_t high = (uint32_t)(value >> 32), low = (uint32_t)value;
    return high ? 33 + myo_top_bit(high) : low ? 1 + myo_top_bit(low) : 0;
}

/* The 32 bits of `value` from its highest set bit down. `width` is its width, at least 1. */
static uint32_t leading_bits(uint64_t value, int32_t width) {
    uint32_t high = (uint32_t)(value >> 32), low = (uint32_t)value;
    if (width <= 32) {
        return low << (32 - width);
    }
    return high << (64 - width) | low >> 1 >> (width - 33);
}

int32_t myo_log2(uint64_t value) {
    int32_t width = myo_width(value);
    if (width == 0) {
        return 0;
    }
    uint32_t bits = leading_bits(value, width);
    const uint32_t *entry = &myo_log2_table[bits >> 25 & 63];
    uint32_t q20 = entry[0] + ((entry[1] - entry[0]) * (bits >> 9 & 0xFFFF) >> 16);
    return (width - 1) * MYO_Q16 + (int32_t)((q20 + 8) >> 4);
}

int32_t myo_shift(int64_t value, int32_t shift) {
    uint64_t size = magnitude(value);
    int32_t width = myo_width(size), kept = width + shift;
    if (width == 0 || kept < 0) {
        return 0;
    }
    uint32_t result = INT32_MAX;
    if (kept <= 31) {
        uint32_t halves = leading_bits(size, width) >> (31 - kept);
        result = (halves >> 1) + (halves & 1);
        result -= result >> 31;
    }
    return value < 0 ? -(int32_t)result : (int32_t)result;
}

/* 1/d in Q29, for d in [0.5, 1) given in Q32. Each Newton step doubles the correct bits. */
static int32_t reciprocal(uint32_t d) {
    uint32_t d16 = d >> 16;
    uint32_t q14 = 46261 - (30840 * d16 >> 16); /* 48/17 - 32d/17 */
    q14 = q14 * ((0x80000000U - d16 * q14) >> 14) >> 16;
    q14 = q14 * ((0x80000000U - d16 * q14) >> 14) >> 16;
    int32_t q29 = (int32_t)(q14 << 15);
    int32_t error_q30 = (1 << 30) - (int32_t)(myo_mul((int32_t)(d >> 1), q29) >> 30);
    return q29 + ((int32_t)q14 * (error_q30 >> 2) >> 13);
}

int32_t myo_divide(int64_t numerator, uint64_t denominator, int32_t shift) {
    uint64_t size = magnitude(numerator);
    int32_t above = myo_width(size), below = myo_width(denominator);
    if (above == 0 || below == 0) {
        return myo_shift(numerator, shift);
    }
    int64_t product = myo_mul((int32_t)(leading_bits(size, above) >> 1),
                              reciprocal(leading_bits(denominator, below)));
    return myo_shift(numerator < 0 ? -product : product, shift + above - below - 60);
}
