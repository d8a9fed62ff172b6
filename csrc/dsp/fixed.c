#include "fixed.h"

#ifdef MYO_NARROW
int64_t myo_mul(int32_t a, int32_t b) {
    int32_t a_low = a & 0xFFFF, a_high = a >> 16, b_low = b & 0xFFFF, b_high = b >> 16;
    int32_t first = a_high * b_low + (int32_t)((uint32_t)a_low * (uint32_t)b_low >> 16);
    int32_t second = a_low * b_high + (first & 0xFFFF);
    int32_t high = a_high * b_high + (first >> 16) + (second >> 16);
    return (int64_t)((uint64_t)(uint32_t)high << 32 | (uint32_t)a * (uint32_t)b);
}
#endif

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

int32_t myo_exp2(int32_t exponent) {
    int32_t whole = exponent >> 16;
    const uint32_t *entry = &myo_exp2_table[(exponent >> 10) & 63];
    uint32_t q24 = entry[0] + ((entry[1] - entry[0]) * (uint32_t)(exponent & 1023) >> 10);
    if (whole >= 24) {
        return whole > 30 ? INT32_MAX : (int32_t)(q24 << (whole - 24));
    }
    return whole < -1 ? 0 : (int32_t)(((q24 >> (23 - whole)) + 1) >> 1);
}

/* Rounds to the top `kept` of 32 bits whose highest is set, and gives them a sign. */
static int32_t keep_bits(uint32_t bits, int32_t kept, int32_t negative) {
    uint32_t result = kept < 0 ? 0 : INT32_MAX;
    if (kept >= 0 && kept <= 31) {
        uint32_t halves = bits >> (31 - kept);
        result = (halves >> 1) + (halves & 1);
        result -= result >> 31;
    }
    return negative ? -(int32_t)result : (int32_t)result;
}

int32_t myo_shift(int64_t value, int32_t shift) {
    uint64_t size = magnitude(value);
    int32_t width = myo_width(size);
    return width ? keep_bits(leading_bits(size, width), width + shift, value < 0) : 0;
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
    uint32_t q30 = (uint32_t)(product >> 30); /* about 0.5 to 2 */
    int32_t top = 28 + (q30 >> 29 != 0) + (q30 >> 30 != 0) + (int32_t)(q30 >> 31);
    return keep_bits(q30 << (31 - top), top - 29 + shift + above - below, numerator < 0);
}
