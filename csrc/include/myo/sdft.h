/* A sliding DFT of 32, 64 or 128 points that is exact for ever. Zeroed state is a silent window.
 *
 * Each sample adds (x[t] - x[t-N]) * w[k t mod N] to integer sums, so what it added on entering
 * the window it takes back on leaving. The sums are kept apart by t mod 4: a quarter turn of w is
 * exact, so N/8 + 1 bins of each give every bin, for about a quarter of the multiplications.
 *
 * Samples are within +-32,767 and w is Q9, so no sum can overflow. */
#ifndef MYO_SDFT_H
#define MYO_SDFT_H

#include "myo/layout.h"

#define MYO_SDFT_BINS 65

typedef struct {
    int64_t energy;      /* of the window */
    int32_t sums[4][34]; /* for each t mod 4: the cosine and the sine of each bin */
    int32_t time;        /* t mod N */
    int32_t skip;        /* samples to pass over before the next is taken */
    int16_t window[128];
} myo_sdft_t;

void myo_sdft_push(myo_sdft_t *sdft, const myo_spectrum_config_t *config, const int16_t *samples,
                   int32_t count);

/* Writes N/2 + 1 bin powers whose sum fits 32 bits, and returns e with |X|^2 = power * 2^e. */
int32_t myo_sdft_power(const myo_sdft_t *sdft, const myo_spectrum_config_t *config,
                       uint32_t *power);

#endif
