/* Algorithm 1 of the paper: the Riemannian exponential augmented Lagrangian method. */
#ifndef PRW_METHODS_REALM_H
#define PRW_METHODS_REALM_H

#include "methods/irbbs.h"
#include "problem/options.h"

enum { MAX_OUTER_STEPS = 100 };

/* With the paper's schedule and tolerances. */
void realm(run *r, const samples *data, const options *opt, attempt *c);

/* Its two steps, which solver/refine.c takes on a schedule of its own. In the second, the
 * multiplier moves if the violation fell enough, and eta shrinks otherwise. It returns whether the
 * former. */
inner_result solve_subproblem(run *r, oracle *o, const options *opt, inner_settings settings,
                              attempt *c);
bool next_subproblem(const run *r, oracle *o, const options *opt, bool progressed, double eta_min,
                     const iterate *at);

#endif
