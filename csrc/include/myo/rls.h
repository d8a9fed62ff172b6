/* Recursive least squares in information form, updated once for each block of samples.
 *
 * Textbook RLS keeps the inverse of the regressors' correlation, which grows without bound in
 * silence. This keeps the correlation itself, the "information": a decaying sum of outer products
 * that silence takes to exactly zero. Zeroed state is new.
 *
 * A matrix is its lower triangle, row by row: order * (order + 1) / 2 entries within +-2^52.
 * The order is at most MYO_MAX_TAPS. */
#ifndef MYO_RLS_H
#define MYO_RLS_H

#include "myo/layout.h"

#define MYO_RLS_ENTRIES 36

/* Multiplies the information by `keep` (Q24, not negative). The caller then adds the outer
 * products of the new block. */
void myo_rls_forget(int64_t *information, int32_t order, int32_t keep);

/* Solves information * step = correlation, for the step of the weights in Q24. `correlation` is
 * the block's sum of regressor times error.
 *
 * The diagonal is raised by 2^-14 of its largest entry plus 2^16, which keeps the matrix positive
 * definite whatever the rounding. That slows directions with no excitation, and leaves the point
 * of convergence where it is. A step stops at +-2^30. */
void myo_rls_solve(const int64_t *information, int32_t order, const int64_t *correlation,
                   int32_t *step);

#endif
