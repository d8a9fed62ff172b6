/* Sweeps the integer helpers against the compiler's own wide arithmetic and libm. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "../../csrc/dsp/fixed.h"

static uint64_t state = 1;

/* Every width is as likely as any other, and so are the values next to a power of two. */
static uint64_t any_bits(int most) {
    state = state * 6364136223846793005U + 1442695040888963407U;
    int width = 1 + (int)(state >> 33) % most, kind = (int)(state >> 20) % 8;
    uint64_t top = (uint64_t)1 << (width - 1), below = (state ^ state >> 29) & (top - 1);
    return kind == 0 ? top : kind == 1 ? top - 1 : top | below;
}

static int64_t any_signed(int most) {
    int64_t value = (int64_t)any_bits(most);
    return state >> 63 ? -value - 1 : value;
}

static void expect_near(const char *name, long double got, long double wanted, long double slack) {
    wanted = fminl(fmaxl(wanted, -INT32_MAX), INT32_MAX);
    if (fabsl(got - wanted) > slack) {
        printf("%s gave %Lf, not %Lf\n", name, got, wanted);
        exit(1);
    }
}

int main(void) {
    for (int i = 0; i < 300000; i++) {
        int32_t a = (int32_t)any_signed(31), b = (int32_t)any_signed(31);
        expect_near("mul", myo_mul(a, b) == (int64_t)a * b, 1, 0);

        expect_near("scale", myo_scale(a, (int16_t)b), floorl(ldexpl(a, -16) * (int16_t)b), 0);

        int16_t left[80], right[80];
        int64_t products = 0;
        for (int n = 0; n <= i % 80; n++) {
            left[n] = (int16_t)(n % 2 ? a : any_signed(15));
            right[n] = (int16_t)(n % 2 ? b : any_signed(15));
            products += (int64_t)left[n] * right[n];
        }
        expect_near("dot", myo_dot(left, right, 1 + i % 80) == products, 1, 0);

        uint64_t size = any_bits(64) | 1;
        expect_near("width", myo_width(size), 64 - __builtin_clzll(size), 0);
        expect_near("log2", myo_log2(size), 65536 * log2l(size), 65536 * 6e-5);

        int32_t exponent = (int32_t)any_signed(22);
        long double power = exp2l(exponent / 65536.0L);
        expect_near("exp2", myo_exp2(exponent), power, 0.5 + 2e-5 * fminl(power, INT32_MAX));

        int64_t value = any_signed(63);
        int32_t shift = (int32_t)any_signed(6);
        expect_near("shift", myo_shift(value, shift), ldexpl(value, shift), 0.5);
        long double quotient = ldexpl(value, shift) / size;
        expect_near("divide", myo_divide(value, size, shift), quotient,
                    0.5 + ldexpl(fminl(fabsl(quotient), INT32_MAX), -25));
    }
    puts("all agree");
    return 0;
}
