#include "myo/rls.h"

#include "fixed.h"

#define LIMIT ((1 << 30) - 1)
#define AT(row, column) (((row) * ((row) + 1) >> 1) + (column))

static void forget(int64_t *information, int32_t order, int32_t keep) {
    for (int32_t i = 0; i < AT(order, 0); i++) {
        /* Rounding toward zero lets negative entries die out too. */
        int64_t size = information[i] < 0 ? -information[i] : information[i];
        size = myo_mul((int32_t)(size >> 24), keep) +
               (myo_mul((int32_t)(size & (MYO_Q24 - 1)), keep) >> 24);
        information[i] = information[i] < 0 ? -size : size;
    }
}

/* value - multiplier * other, with the multiplier in Q24. */
static int32_t subtract(int32_t value, int32_t multiplier, int32_t other) {
    int64_t result = value - (myo_mul(multiplier, other) >> 24);
    return result > LIMIT ? LIMIT : result < -LIMIT ? -LIMIT : (int32_t)result;
}

/* Copies the loaded matrix into 29 bits, and returns the shift that this took. */
static int32_t normalise(const int64_t *information, int32_t order, int32_t *matrix) {
    int64_t largest = 0;
    for (int32_t i = 0; i < order; i++) {
        largest = information[AT(i, i)] > largest ? information[AT(i, i)] : largest;
    }
    int64_t loading = (largest >> 14) + 65536;
    int32_t shift = 29 - myo_width((uint64_t)(largest + loading));
    for (int32_t i = 0; i < order; i++) {
        for (int32_t j = 0; j < i; j++) {
            *matrix++ = myo_shift(*information++, shift);
        }
        *matrix++ = myo_shift(*information++ + loading, shift);
    }
    return shift;
}

/* An L D L' factorisation. The loading bounds each multiplier by 2^7 and each pivot from below. */
static void solve(const int64_t *information, int32_t order, const int64_t *correlation,
                  int32_t *step) {
    int32_t matrix[MYO_RLS_ENTRIES];
    int32_t matrix_shift = normalise(information, order, matrix);

    /* The right side gets 22 bits, so that elimination has room to grow it. */
    uint64_t any = 0;
    for (int32_t i = 0; i < order; i++) {
        any |= (uint64_t)(correlation[i] < 0 ? -correlation[i] : correlation[i]);
    }
    int32_t side_shift = 22 - myo_width(any);
    for (int32_t i = 0; i < order; i++) {
        step[i] = myo_shift(correlation[i], side_shift);
    }

    for (int32_t j = 0; j < order; j++) {
        uint32_t pivot = (uint32_t)myo_max(matrix[AT(j, j)], 1 << 13);
        for (int32_t i = order - 1; i > j; i--) {
            int32_t *row = &matrix[AT(i, 0)];
            const int32_t multiplier = myo_divide(row[j], pivot, 24), *above = &matrix[AT(j, j)];
            for (int32_t k = j + 1; k <= i; k++) {
                above += k;
                row[k] = subtract(row[k], multiplier, *above);
            }
            row[j] = multiplier;
            step[i] = subtract(step[i], multiplier, step[j]);
        }
        step[j] = myo_divide(step[j], pivot, 24 + matrix_shift - side_shift);
        step[j] = myo_clamp(step[j], -LIMIT, LIMIT);
    }
    for (int32_t j = order - 2; j >= 0; j--) {
        for (int32_t i = j + 1; i < order; i++) {
            step[j] = subtract(step[j], matrix[AT(i, j)], step[i]);
        }
    }
}

void myo_rls_adapt(myo_rls_t *rls, int32_t order, int32_t keep, int32_t limit,
                   int32_t *saturations) {
    int32_t step[MYO_MAX_TAPS];
    solve(rls->information, order, rls->correlation, step);
    forget(rls->information, order, keep);
    for (int32_t i = 0; i < order; i++) {
        rls->weights[i] = myo_saturate(rls->weights[i] + step[i], limit, saturations);
        rls->correlation[i] = 0;
    }
}
