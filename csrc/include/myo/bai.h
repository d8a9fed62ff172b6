/* Bai's fatigue levels (5.3), on a bank of causal band-passes in place of a wavelet transform.
 * Zeroed state is new. Filters saturate and are counted; P, P* and Q stop at 16, and R at 256. */
#ifndef MYO_BAI_H
#define MYO_BAI_H

#include "myo/bank.h"
#include "myo/iir.h"

typedef struct {
    const myo_wavelet_config_t *wavelets;
    int32_t count;
    myo_cascade_t filters;
} myo_bank_t;

typedef struct {
    int32_t mhz, power;  /* output: MF and P (Q16), smoothed */
    int32_t instant_mhz; /* output: MF of this tick alone, or 0 if every band is under its floor */
    int32_t q;           /* output: Q16 */
    int32_t level;       /* output: 1 to 4, and 0 until something has been measured */
    myo_iir_t mf_filter[2], p_filter[2], r_filter[2], q_filter[2];
    int16_t recent[2]; /* the samples, newest first */
    myo_band_t bands[];
} myo_bai_t;

/* Call it for every tick. All that follows the bank stands still unless the tick is `measured`.
 * `scratch` holds 2 * `count` items. */
void myo_bai_process(myo_bai_t *state, const myo_bank_t *bank, const myo_bai_config_t *config,
                     const int16_t *samples, int32_t count, int32_t measured, int32_t *scratch,
                     int32_t *saturations);

/* The share of the maximal force that remains at this Q (5.3.3), from 0 to 1 in Q16. */
int32_t myo_bai_strength(const myo_bai_config_t *config, int32_t q);

#endif
