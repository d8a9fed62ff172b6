#include "myo/bai.h"

#include "../dsp/fixed.h"

#define GUARD_BITS 11
#define ENERGY_BITS 6 /* of those that a band's output keeps as it is squared */
#define MOST (16 * MYO_Q16)
#define FRESH_Q 104858 /* 1.6 */

static uint64_t band_energy(myo_iir_t *state, const myo_biquad_t *section, const int16_t *samples,
                            int32_t count, int32_t *scratch, int32_t *saturations) {
    const myo_cascade_t band = {section, 1};
    uint64_t energy = 0;
    for (int32_t n = 0; n < count; n++) {
        scratch[n] = samples[n] * (1 << GUARD_BITS);
    }
    myo_iir_process(state, &band, scratch, count, saturations);
    for (int32_t n = 0; n < count; n++) {
        int32_t value = scratch[n] >> (GUARD_BITS - ENERGY_BITS);
        energy += (uint64_t)myo_mul(value, value);
    }
    return energy;
}

/* One of the three fourth-order filters, as though `start` had always been its input. */
static int32_t smooth(myo_iir_t *state, const myo_bank_t *bank, int32_t which, int32_t value,
                      int32_t start, int32_t guard_bits, int32_t *saturations) {
    const myo_cascade_t filter = {&bank->filters.sections[2 * which], 2};
    int32_t sample = (value - start) * (1 << guard_bits);
    myo_iir_process(state, &filter, &sample, 1, saturations);
    return start + myo_shift(sample, -guard_bits);
}

/* How many of the three upper levels start over `q`. */
static int32_t levels_over(const myo_bai_config_t *config, int32_t q) {
    return (q < config->level2) + (q < config->level3) + (q < config->level4);
}

/* P*. A tired muscle's MF is under the fitted range, where a polynomial could turn back up. So
 * there it goes on as the straight line through the fit's two ends. */
static int32_t expected_power(const myo_bai_config_t *config, int32_t mhz) {
    int32_t u = myo_divide(mhz - config->low_mhz, (uint32_t)config->span_mhz, 16);
    u = myo_clamp(u, -16 * MYO_Q16, MYO_Q16);
    int32_t within = u < 0 ? MYO_Q16 : u;
    int32_t slope = config->p1 + myo_times(config->p2 + myo_times(config->p3, within), within);
    return myo_clamp(config->p0 + myo_times(slope, u), config->least_power, MOST);
}

static void judge(myo_bai_t *state, const myo_bank_t *bank, const myo_bai_config_t *config,
                  int32_t *saturations) {
    const int32_t expected = expected_power(config, state->mhz);
    const int32_t power = myo_clamp(state->power, config->least_power, MOST);

    int32_t r = myo_min(myo_divide(power, (uint32_t)expected, 16), 256 * MYO_Q16);
    r = myo_max(smooth(state->r_filter, bank, 1, r, MYO_Q16, 3, saturations), MYO_Q16 / 256);
    int32_t q = myo_min(myo_times(myo_divide(power, (uint32_t)r, 16), config->q_scale), MOST);
    state->q = myo_clamp(smooth(state->q_filter, bank, 2, q, FRESH_Q, 7, saturations), 0, MOST);
    state->level = myo_clamp(state->level, 1 + levels_over(config, state->q),
                             1 + levels_over(config, state->q - config->hysteresis));
}

void myo_bai_process(myo_bai_t *state, const myo_bank_t *bank, const myo_bai_config_t *config,
                     const int16_t *samples, int32_t count, int32_t measured, int32_t *scratch,
                     int32_t *saturations) {
    const int32_t to_power = myo_log2((uint32_t)count) + 2 * ENERGY_BITS * MYO_Q16;
    uint64_t total = 0;
    int32_t mhz = 0;
    for (int32_t j = 0; j < bank->bands.length; j++) {
        uint64_t energy = band_energy(&state->bands[j], &bank->bands.sections[j], samples, count,
                                      scratch, saturations);
        /* Eq. 3.10, and eq. 3.8 as a running weighted mean. */
        if (energy && myo_log2(energy) - to_power > config->floor + bank->wavelets[j].floor) {
            total += energy;
            mhz += myo_mul_q24(bank->wavelets[j].mhz - mhz, myo_divide((int64_t)energy, total, 24));
        }
    }
    state->instant_mhz = mhz;
    if (total == 0 || !measured) {
        return;
    }
    int32_t power = myo_exp2(myo_log2(total) - to_power - config->full_power + 16 * MYO_Q16);
    int32_t fresh_mhz = config->low_mhz + config->span_mhz;
    state->mhz = smooth(state->mf_filter, bank, 0, mhz, fresh_mhz, 5, saturations);
    state->power = smooth(state->p_filter, bank, 0, myo_min(power, MOST), MYO_Q16, 7, saturations);
    judge(state, bank, config, saturations);
}

int32_t myo_bai_strength(const myo_bai_config_t *config, int32_t q) {
    q = myo_min(q, 2 * MYO_Q16);
    return myo_clamp(config->mvc0 + myo_times(config->mvc1 + myo_times(config->mvc2, q), q), 0,
                     MYO_Q16);
}
