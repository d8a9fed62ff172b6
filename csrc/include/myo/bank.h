/* A bank of band-passes side by side, and the power that each passes in a tick.
 *
 * Each band is a mass on a spring, driven by x[n] - x[n-2]. In that form coefficients of 16 bits
 * are enough, which a Cortex-M0 multiplies quickly. Zeroed state is new. A stable band with a gain
 * of up to 2^12 at its centre has room for any signal, and any other wraps. Its RMS is within 0.05
 * steps plus 0.05%. */
#ifndef MYO_BANK_H
#define MYO_BANK_H

#include "myo/layout.h"

#define MYO_SILENT INT32_MIN

typedef struct {
    uint32_t position, velocity; /* signed; the velocity has `shift` more fraction bits */
} myo_band_t;

/* Fills `drive` for all the bands. `recent` is the last two samples, newest first. */
void myo_bank_drive(int16_t *recent, const int16_t *samples, int32_t count, int32_t *drive);

/* log2 of the band's power over 1 to 128 samples, Q16, or MYO_SILENT. It spoils the `count` items
 * after the drive. */
int32_t myo_band_power(myo_band_t *band, const myo_wavelet_config_t *config, int32_t *drive,
                       int32_t count);

#endif
