/* A sliding DFT of 32, 64 or 128 points that is exact for ever. Zeroed state is a silent window.
 *
 * Each sample adds (x[t] - x[t-N]) * w[k t mod N] to integer sums, so what it added on entering
 * the window it takes back on leaving. The sums are kept apart by t mod 8. Then N/16 + 1 bins of
 * each give every bin through a DFT of 8 points, for an eighth of the multiplications a sample.
 *
 * Samples are within +-32,767 and w is Q9, so no sum can overflow. */
#ifndef MYO_SDFT_H
#define MYO_SDFT_H

#include "myo/layout.h"

#define MYO_SDFT_BINS 65

typedef struct {
    int64_t energy;      /* of the window */
    int32_t time;        /* t mod N */
    int32_t skip;        /* samples to pass over before the next is taken */
    int16_t window[128]; /* a shorter one is spread over them */
    int32_t sums[8][18]; /* for each t mod 8: the cosine and the sine of each bin */
} myo_sdft_t;

void myo_sdft_push(myo_sdft_t *sdft, const myo_spectrum_config_t *config, const int16_t *samples,
                   int32_t count);

/* Writes N/2 + 1 bin powers whose sum fits 32 bits, and returns e with |X|^2 = power * 2^e. */
int32_t myo_sdft_power(const myo_sdft_t *sdft, const myo_spectrum_config_t *config,
                       uint32_t *power);

#endif
