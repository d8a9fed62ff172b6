#include "myo/window.h"

#include "../dsp/fixed.h"
#include "myo/mean.h"

void myo_window_push(myo_window_t *window, int32_t window_ticks, int32_t dead_zone,
                     const int16_t *samples, int32_t count) {
    int32_t last = window->samples ? window->last : samples[0], slope = window->slope;
    int32_t sum = 0, sizes = 0, changes = 0, crossings = 0, turns = 0;
    int64_t squares = 0;
    for (int32_t n = 0; n < count; n++) {
        const int32_t x = samples[n], change = x - last, size = myo_abs(change);
        squares += (uint32_t)(x * x);
        sum += x;
        sizes += myo_abs(x);
        changes += size;
        crossings += (x ^ last) < 0 && size > dead_zone;
        turns += (change ^ slope) < 0 && myo_max(size, myo_abs(slope)) > dead_zone;
        last = x;
        slope = change;
    }
    window->last = last;
    window->slope = slope;

    myo_sums_t *total = &window->total, *oldest = &window->ticks[window->next];
    total->squares += squares - oldest->squares;
    total->sum += sum - oldest->sum;
    total->sizes += sizes - oldest->sizes;
    total->changes += changes - oldest->changes;
    total->crossings = (int16_t)(total->crossings + crossings - oldest->crossings);
    total->turns = (int16_t)(total->turns + turns - oldest->turns);
    oldest->squares = squares;
    oldest->sum = sum;
    oldest->sizes = sizes;
    oldest->changes = changes;
    oldest->crossings = (int16_t)crossings;
    oldest->turns = (int16_t)turns;
    window->next = window->next + 1 == window_ticks ? 0 : window->next + 1;
    if (window->samples < window_ticks * count) {
        window->samples += count;
        window->per_sample = myo_divide(1, (uint32_t)window->samples, 30);
    }
}

/* The root of squares / count, as a level. */
static int32_t root_mean(int64_t squares, int32_t count) {
    int32_t log_power = myo_log2((uint64_t)squares) - myo_log2((uint32_t)count);
    return squares > 0 ? myo_exp2((log_power >> 1) + MYO_LEVEL_BITS * MYO_Q16) : 0;
}

int32_t myo_window_measure(const myo_window_t *window, int32_t kind) {
    const myo_sums_t *total = &window->total;
    const int32_t count = window->samples;
    if (kind == MYO_MEASURE_RMS) {
        return root_mean(total->squares, count);
    }
    if (kind == MYO_MEASURE_SD) {
        /* N times the squares, in two halves, since the mean must cancel exactly. */
        int64_t whole = myo_mul((int32_t)(total->squares >> 16), count) * 65536 +
                        (int32_t)(total->squares & 0xFFFF) * count;
        return root_mean(whole - myo_mul(total->sum, total->sum), count * (count - 1));
    }
    if (kind == MYO_MEASURE_ZC || kind == MYO_MEASURE_SSC) {
        int32_t events = kind == MYO_MEASURE_ZC ? total->crossings : total->turns;
        return myo_mean_of(events * (MYO_Q16 / 8), window->per_sample);
    }
    int32_t sum = kind == MYO_MEASURE_MAV ? total->sizes : total->changes;
    return myo_mean_of(2 * (kind == MYO_MEASURE_MEAN ? total->sum : sum), window->per_sample);
}
