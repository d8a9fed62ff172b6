#include "myo/mains.h"

#include "fixed.h"

/* One tick's sines are not quite orthogonal, so a gain over 1/4 could overshoot. */
#define LEAST_INFORMATION (3 * MYO_Q16)
#define MOST_FORGET (MYO_Q24 / 5)
/* A new canceller forgets 5 times as fast, and calms down over this many ticks. */
#define SEARCH_TICKS 512
/* log2 of how fast the estimate of the power left may fall in a tick. */
#define RELEASE (MYO_Q16 / 2)
/* 2^32 / (2 pi) / 4: radians to turns, with the quarter that damps the loop critically. */
#define LOOP_GAIN 170891319
#define HALF_STEP (1U << 22) /* of myo_wave */

static int32_t is_selected(const myo_mains_config_t *config, uint32_t index) {
    return config->harmonics >> index & 1;
}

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
    mains->phase = 0;
    mains->information = mains->drift = mains->age = 0;
    mains->log_left = mains->log_hum = mains->level = 0;
    return 1;
}

/* Takes the hum off the samples, and returns the energy that is left. */
static uint64_t cancel(const myo_mains_t *mains, const myo_mains_config_t *config, int16_t *samples,
                       int32_t count, int32_t *hum_q4, int32_t *saturations) {
    const int32_t *end = hum_q4 + count;
    int32_t is_first = 1;
    for (uint32_t h = 0; config->harmonics >> h; h++) {
        if (!is_selected(config, h)) {
            continue;
        }
        uint32_t phase = mains->phase * (h + 1) + HALF_STEP;
        const uint32_t step = (uint32_t)(config->step + mains->drift) * (h + 1);
        const int32_t a = amplitude(mains->weights[h][0]), b = amplitude(mains->weights[h][1]);
        const int32_t weights = (int32_t)((uint32_t)b << 16) | (a & 0xFFFF);
        for (int32_t *hum = hum_q4; is_first && hum != end; hum++, phase += step) {
            *hum = 8 + (myo_dot_halves(myo_wave[phase >> 23], weights) >> 11);
        }
        for (int32_t *hum = hum_q4; !is_first && hum != end; hum++, phase += step) {
            *hum += myo_dot_halves(myo_wave[phase >> 23], weights) >> 11;
        }
        is_first = 0;
    }
    uint64_t energy = 0;
    for (const int32_t *hum = hum_q4; hum != end; hum++) {
        const int32_t left = myo_saturate(*samples - (*hum >> 4), 32767, saturations);
        energy += (uint64_t)myo_mul_small(left, left);
        *samples++ = (int16_t)left;
    }
    return energy;
}

/* The sums of the samples times the cosine, and times the sine, over 2^7. */
static void correlate(const int16_t *samples, int32_t count, uint32_t phase, uint32_t step,
                      int32_t *with) {
    int32_t cosine = 0, sine = 0;
    for (const int16_t *end = samples + count; samples != end; samples++, phase += step) {
        myo_add_halves(&cosine, &sine, *samples, myo_wave[phase >> 23]);
    }
    with[0] = cosine;
    with[1] = sine;
}

/* Ages the information and returns the RLS gain, Q24. Sets the share forgotten, Q24. */
static int32_t update_gain(myo_mains_t *mains, const myo_mains_config_t *config, int32_t log_left,
                           int32_t log_count, int32_t *forget) {
    log_left = myo_max(myo_max(log_left, mains->log_left - RELEASE), 0);
    mains->age = myo_min(mains->age + 1, SEARCH_TICKS);
    const int32_t eager = (config->forget >> 7) * (128 + SEARCH_TICKS - mains->age);
    int32_t hum_over_left =
        mains->level ? myo_exp2(((mains->log_hum - log_left) >> 1) + 16 * MYO_Q16) : 0;
    *forget = myo_clamp(myo_times(eager, hum_over_left), config->least_forget, MOST_FORGET);

    /* The past is worth more of the present's ticks when the present is noisier. */
    int32_t worth = myo_exp2(24 * MYO_Q16 + myo_min(log_left - mains->log_left, 6 * MYO_Q16));
    mains->log_left = log_left;
    int32_t information = myo_times(mains->information, myo_mul_q24(worth >> 8, MYO_Q24 - *forget));
    if ((information >> 16) * (*forget >> 8) > 2 * MYO_Q16) { /* two memories */
        information = myo_exp2(41 * MYO_Q16 - myo_log2((uint32_t)*forget));
    }
    mains->information = myo_max(information, LEAST_INFORMATION) + MYO_Q16;

    /* A sine's power is 1/2 a sample, and the weights have one more fraction bit than the
     * correlations. */
    return myo_exp2((24 + 16 + 2) * MYO_Q16 - myo_log2((uint32_t)mains->information) - log_count);
}

/* Steers the oscillator by how far the weights turned. */
static void steer(myo_mains_t *mains, const myo_mains_config_t *config, int32_t per_sample,
                  int32_t forget, int64_t rotation, uint64_t leverage) {
    /* With no hum to follow, 1/16 of the power left keeps the frequency from wandering. */
    leverage += (uint64_t)myo_exp2(mains->log_left) << 14;
    const int32_t log_radians =
        myo_log2((uint64_t)(rotation < 0 ? -rotation : rotation)) - myo_log2(leverage);
    const int32_t loop_gain = myo_mul_q24(myo_mul_q24(forget, LOOP_GAIN), per_sample >> 6);
    const int32_t pull = myo_mul_q24(myo_exp2(myo_min(log_radians, 0) + 24 * MYO_Q16), loop_gain);
    mains->drift += rotation < 0 ? -pull : rotation ? pull : 0;
    mains->drift = myo_clamp(mains->drift, -config->max_drift, config->max_drift);
}

void myo_mains_process(myo_mains_t *mains, const myo_mains_config_t *config,
                       const myo_timing_config_t *timing, int16_t *samples, int32_t *scratch,
                       int32_t *saturations) {
    const int32_t count = timing->tick_samples;
    if (restart_if_silent(mains, samples, count)) {
        return;
    }
    int32_t forget;
    const uint64_t energy = cancel(mains, config, samples, count, scratch, saturations);
    const int32_t gain = update_gain(mains, config, myo_log2(energy) - timing->log_samples,
                                     timing->log_samples, &forget);

    const uint32_t base_step = (uint32_t)(config->step + mains->drift);
    uint64_t power = 0, leverage = 0;
    int64_t rotation = 0;
    for (uint32_t h = 0; config->harmonics >> h; h++) {
        if (!is_selected(config, h)) {
            continue;
        }
        int32_t *weights = mains->weights[h], order = (int32_t)h + 1, with[2];
        correlate(samples, count, mains->phase * (h + 1) + HALF_STEP, base_step * (h + 1), with);
        int32_t da = myo_mul_q24(with[0], gain), db = myo_mul_q24(with[1], gain);
        int32_t a = weights[0] = myo_saturate(weights[0] + da, 32767 << 9, saturations);
        int32_t b = weights[1] = myo_saturate(weights[1] + db, 32767 << 9, saturations);

        power += (uint64_t)(myo_mul(a, a) + myo_mul(b, b));
        a *= order;
        b *= order;
        leverage += (uint64_t)(myo_mul(a, a) + myo_mul(b, b));
        rotation += myo_mul(b, da) + myo_mul(-a, db);
    }
    mains->phase += base_step * (uint32_t)count;
    mains->log_hum = myo_log2(power) - 19 * MYO_Q16; /* Q18, and a sine's power is 1/2 */
    mains->level = myo_exp2((mains->log_hum >> 1) + MYO_LEVEL_BITS * MYO_Q16);
    steer(mains, config, timing->per_sample, forget, rotation, leverage);
}
