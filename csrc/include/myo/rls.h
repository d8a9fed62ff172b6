/* Recursive least squares in information form, solved once for each block of ticks.
 *
 * Textbook RLS keeps the inverse of the regressors' correlation, which grows without bound in
 * silence. This keeps the correlation itself, the "information": a decaying sum of outer products
 * that silence takes to exactly zero. Zeroed state is new.
 *
 * A solve is the costliest step of the core. So a block is MYO_RLS_TICKS long, and the channels
 * take turns to end theirs. The caller adds each sample to the two sums, within +-2^52. */
#ifndef MYO_RLS_H
#define MYO_RLS_H

#include "myo/layout.h"

#define MYO_RLS_ENTRIES 36

typedef struct {
    int64_t information[MYO_RLS_ENTRIES]; /* the lower triangle, row by row */
    int64_t correlation[MYO_MAX_TAPS];    /* of each regressor with the error, in this block */
    int32_t weights[MYO_MAX_TAPS];        /* Q24 */
} myo_rls_t;

/* Ends a block. It solves information * step = correlation, and adds the step to the weights, which
 * stop at +-limit (at most 2^30) and are then counted. The information is multiplied by `keep`
 * (Q24, at most 1). The order is at most MYO_MAX_TAPS.
 *
 * The diagonal is raised by 2^-14 of its largest entry plus 2^16, which keeps the matrix positive
 * definite whatever the rounding. That slows directions with no excitation, and leaves the point
 * of convergence where it is. */
void myo_rls_adapt(myo_rls_t *rls, int32_t order, int32_t keep, int32_t limit,
                   int32_t *saturations);

#endif
