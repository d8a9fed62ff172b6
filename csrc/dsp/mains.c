#include "myo/mains.h"

#include "fixed.h"
#include "myo/amplitude.h"
#include "myo/rls.h"

#define ONE_TICK ((int64_t)1 << 32)
/* One tick's sines are not quite orthogonal, so a gain over 1/4 could overshoot. */
#define LEAST_INFORMATION (3 * ONE_TICK)
#define MOST_FORGET (MYO_Q24 / 5)
/* A new canceller forgets 5 times as fast, and calms down over this many ticks. */
#define SEARCH_TICKS 512
/* log2 of how fast the estimate of the power left may fall in a tick. */
#define RELEASE (MYO_Q16 / 2)
/* 2^32 / (2 pi) / 4: radians to turns, with the quarter that damps the loop critically. */
#define LOOP_GAIN 170891319

static int32_t is_selected(const myo_mains_config_t *config, uint32_t index) {
    return config->harmonics >> index & 1;
}

static const int16_t *sine_at(uint32_t phase) { return &myo_sine[(phase + (1U << 21)) >> 22]; }

static int32_t amplitude(int32_t weight) { return (weight + 256) >> 9; }

/* Silence says nothing of the hum to come, so it leaves the canceller as new. */
static int32_t restart_if_silent(myo_mains_t *mains, const int16_t *samples, int32_t count) {
    for (int32_t n = 0; n < count; n++) {
        if (samples[n] > 1 || samples[n] < -1) {
            return 0;
        }
    }
    for (int32_t h = 0; h < MYO_MAX_HARMONIC; h++) {
        mains->weights[h][0] = mains->weights[h][1] = 0;
    }
    mains->information = 0;
    mains->phase = 0;
    mains->drift = mains->age = mains->log_left = mains->level = 0;
    return 1;
}

static void cancel(const myo_mains_t *mains, const myo_mains_config_t *config, int16_t *samples,
                   int32_t count, int32_t *hum_q4, int32_t *saturations) {
    for (int32_t n = 0; n < count; n++) {
        hum_q4[n] = 8;
    }
    for (uint32_t h = 0; config->harmonics >> h; h++) {
        if (!is_selected(config, h)) {
            continue;
        }
        uint32_t phase = mains->phase * (h + 1);
        uint32_t step = (uint32_t)(config->step + mains->drift) * (h + 1);
        int32_t a = amplitude(mains->weights[h][0]), b = amplitude(mains->weights[h][1]);
        for (int32_t n = 0; n < count; n++, phase += step) {
            const int16_t *sine = sine_at(phase);
            hum_q4[n] += (a * sine[256] + b * sine[0]) >> 11;
        }
    }
    for (int32_t n = 0; n < count; n++) {
        samples[n] = (int16_t)myo_saturate(samples[n] - (hum_q4[n] >> 4), 32767, saturations);
    }
}

/* Ages the information and returns the RLS gain, Q24. Sets the share forgotten, Q24. */
static int32_t update_gain(myo_mains_t *mains, const myo_mains_config_t *config, int32_t log_left,
                           int32_t per_sample, int32_t *forget) {
    log_left = myo_max(myo_max(log_left, mains->log_left - RELEASE), 0);
    int32_t per_left = myo_exp2(30 * MYO_Q16 - (log_left >> 1));
    int32_t hum_over_left = myo_shift(myo_mul(mains->level, per_left), 16 - 30 - MYO_LEVEL_BITS);
    mains->age = myo_min(mains->age + 1, SEARCH_TICKS);
    int32_t eager = (config->forget >> 7) * (128 + SEARCH_TICKS - mains->age);
    *forget = myo_shift(myo_mul(eager, hum_over_left), -16);
    *forget = myo_clamp(*forget, config->least_forget, MOST_FORGET);

    /* The past is worth more of the present's ticks when the present is noisier. */
    int32_t worth = myo_exp2(24 * MYO_Q16 + myo_min(log_left - mains->log_left, 6 * MYO_Q16));
    mains->log_left = log_left;
    myo_rls_forget(&mains->information, 1, myo_mul_q24(worth, MYO_Q24 - *forget));
    if (myo_mul((int32_t)(mains->information >> 24), *forget) > 2 * ONE_TICK) { /* two memories */
        mains->information = (int64_t)myo_divide(1, (uint32_t)*forget, 24 + 9) << 24;
    } else if (mains->information < LEAST_INFORMATION) {
        mains->information = LEAST_INFORMATION;
    }
    mains->information += ONE_TICK;

    /* A sine's power is 1/2 a sample, and the weights have one more fraction bit than the
     * correlations. */
    const int64_t unit_correlation = (int64_t)per_sample << (32 - 30 + 2);
    int32_t gain;
    myo_rls_solve(&mains->information, 1, &unit_correlation, &gain);
    return gain;
}

void myo_mains_process(myo_mains_t *mains, const myo_mains_config_t *config,
                       const myo_timing_config_t *timing, int16_t *samples, int32_t *scratch,
                       int32_t *saturations) {
    const int32_t count = timing->tick_samples;
    if (restart_if_silent(mains, samples, count)) {
        return;
    }
    cancel(mains, config, samples, count, scratch, saturations);

    int32_t forget;
    int32_t log_left = myo_log2(myo_energy(samples, count)) - myo_log2((uint32_t)count);
    int32_t gain = update_gain(mains, config, log_left, timing->per_sample, &forget);

    const uint32_t base_step = (uint32_t)(config->step + mains->drift);
    uint64_t power = 0, leverage = 0;
    int64_t rotation = 0;
    for (uint32_t h = 0; config->harmonics >> h; h++) {
        if (!is_selected(config, h)) {
            continue;
        }
        uint32_t phase = mains->phase * (h + 1), step = base_step * (h + 1);
        int32_t with_cosine = 0, with_sine = 0;
        for (int32_t n = 0; n < count; n++, phase += step) {
            const int16_t *sine = sine_at(phase);
            with_cosine += samples[n] * sine[256] >> 7;
            with_sine += samples[n] * sine[0] >> 7;
        }
        int32_t *weights = mains->weights[h];
        int32_t da = myo_mul_q24(with_cosine, gain), db = myo_mul_q24(with_sine, gain);
        int32_t a = weights[0] = myo_saturate(weights[0] + da, 32767 << 9, saturations);
        int32_t b = weights[1] = myo_saturate(weights[1] + db, 32767 << 9, saturations);

        int32_t order = (int32_t)h + 1;
        power += (uint64_t)(myo_mul(a, a) + myo_mul(b, b));
        leverage += (uint64_t)(myo_mul(order * a, order * a) + myo_mul(order * b, order * b));
        rotation += myo_mul(order * b, da) - myo_mul(order * a, db);
    }
    mains->phase += base_step * (uint32_t)count;
    mains->level = myo_exp2((myo_log2(power) - 11 * MYO_Q16) >> 1); /* Q18 halved, to Q4 */

    /* With no hum to follow, 1/16 of the power left keeps the frequency from wandering. */
    leverage += (uint64_t)myo_exp2(mains->log_left) << 14;
    int32_t radians = myo_clamp(myo_divide(rotation, leverage, 24), -MYO_Q24, MYO_Q24);
    int32_t loop_gain = myo_mul_q24(myo_mul_q24(forget, LOOP_GAIN), timing->per_sample >> 6);
    int32_t pull = myo_mul_q24(radians, loop_gain);
    mains->drift = myo_clamp(mains->drift + pull, -config->max_drift, config->max_drift);
}
