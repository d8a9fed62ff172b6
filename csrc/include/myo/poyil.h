/* Poyil's fatigue detector (6.3.2): windows of median frequency against the mean and the SD of the
 * first few. Zeroed state is new. Frequencies are in bins, Q16. Nothing here can overflow. */
#ifndef MYO_POYIL_H
#define MYO_POYIL_H

#include "myo/layout.h"

typedef struct {
    int64_t sum;             /* of this window's medians */
    int64_t squares;         /* of the baseline's windows, as they differ from its first */
    int32_t ticks, measured; /* in this window */
    int32_t windows;         /* stops when the baseline is complete */
    int32_t first, total;    /* the baseline's first window, and the sum of the differences */
    int32_t latest;          /* output: 0 until a window has ended */
    int32_t threshold;
    int32_t low;      /* windows in a row under it; stops at in_a_row */
    int32_t ready;    /* output: 1 once there is a baseline */
    int32_t fatigued; /* output */
} myo_poyil_t;

/* Call it for every tick, with that tick's median (Q24), or 0 if none was measured. A window
 * starts with a measured tick, and is dropped if under a tenth of it is measured. */
void myo_poyil_update(myo_poyil_t *state, const myo_poyil_config_t *config, int32_t median);

#endif
