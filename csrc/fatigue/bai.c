#include "myo/bai.h"

#include "../dsp/fixed.h"

#define MOST (16 * MYO_Q16)
#define FRESH_Q 104858 /* 1.6 */

/* One of the three fourth-order filters, as though `start` had always been its input. */
static int32_t smooth(myo_iir_t *state, const myo_bank_t *bank, int32_t which, int32_t value,
                      int32_t start, int32_t guard_bits, int32_t *saturations) {
    const myo_cascade_t filter = {&bank->filters.sections[2 * which], 2};
    int32_t sample = (value - start) * (1 << guard_bits);
    myo_iir_process(state, &filter, &sample, 1, saturations);
    return start + ((sample + (1 << (guard_bits - 1))) >> guard_bits);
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
    int32_t logs[MYO_MAX_BANDS], top = MYO_SILENT;
    myo_bank_drive(state->recent, samples, count, scratch);
    for (int32_t j = 0; j < bank->count; j++) {
        const myo_wavelet_config_t *wavelet = &bank->wavelets[j];
        const int32_t level = myo_band_power(&state->bands[j], wavelet, scratch, count);
        logs[j] = level > config->floor + wavelet->floor ? level : MYO_SILENT; /* eq. 3.10 */
        top = myo_max(top, logs[j]);
    }
    int32_t total = 0;
    int64_t moment = 0;
    for (int32_t j = 0; j < bank->count; j++) {
        const int32_t share = logs[j] == MYO_SILENT ? 0 : myo_exp2(logs[j] - top + 24 * MYO_Q16);
        total += share;
        moment += myo_mul(share, bank->wavelets[j].mhz);
    }
    const int32_t mhz = state->instant_mhz = myo_divide(moment, (uint32_t)total, 0); /* eq. 3.8 */
    if (total == 0 || !measured) {
        return;
    }
    int32_t power = myo_exp2(myo_log2((uint32_t)total) + top - config->full_power - 8 * MYO_Q16);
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
