/* Gokcesu's spectrum tracking: a soft-max threshold that picks the strong contractions, their
 * tracked spectrum, and its soft-max frequency. Zeroed state is new. Nothing here can overflow. */
#ifndef MYO_TRACKING_H
#define MYO_TRACKING_H

#include "myo/mean.h"
#include "myo/sdft.h"

typedef struct {
    int32_t threshold;              /* output: log2, Q16 */
    int32_t count;                  /* stops at memory, and from there the threshold forgets */
    int32_t strong_ms;              /* stops at 2^20, so the spectrum never stops learning */
    int32_t rate;                   /* a spectrum, Q14 */
    myo_mean_t softmax;             /* output: bins, Q24 */
    uint16_t shares[MYO_SDFT_BINS]; /* the tracked spectrum, Q15 */
} myo_tracking_t;

/* Takes a spectrum's mean log power into the threshold (eq. 18), and returns 1 if it is
 * strong. One counts as at most 8 times the threshold's power, so an artefact cannot mute it. */
int32_t myo_tracking_is_strong(myo_tracking_t *state, const myo_fatigue_config_t *config,
                               int32_t log_power);

/* Takes a strong spectrum's shares, from myo_spectrum_measure, into the spectrum (eq. 23) and the
 * frequency (eqs. 31 and 39). */
void myo_tracking_update(myo_tracking_t *state, const myo_fatigue_config_t *config,
                         const myo_spectrum_config_t *band, const uint32_t *shares,
                         int32_t step_ms);

#endif
