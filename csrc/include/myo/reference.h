/* Cancels from a signal whatever a short FIR filter of a reference channel explains: a heartbeat,
 * or a neighbouring muscle. RLS adapts the filter. Zeroed state is new.
 *
 * Samples are 16-bit. The output saturates at +-32,767 and the weights (Q24) at +-64; both are
 * counted. */
#ifndef MYO_REFERENCE_H
#define MYO_REFERENCE_H

#include "myo/rls.h"

typedef struct {
    myo_rls_t rls;
    int16_t recent[MYO_MAX_TAPS]; /* the reference, newest first */
} myo_reference_t;

/* Cleans one tick of `samples` in place. `ends_block` is set once in MYO_RLS_TICKS. It uses the
 * MYO_MAX_TAPS places before `reference` for that signal's past. */
void myo_reference_process(myo_reference_t *state, const myo_reference_config_t *config,
                           int16_t *reference, int16_t *samples, int32_t count, int32_t ends_block,
                           int32_t *saturations);

#endif
