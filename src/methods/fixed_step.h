/* The comparison methods. Each alternates Sinkhorn with one step of a fixed size on U.
 *
 *   method        Sinkhorn runs for                    the step is
 *   iRGD          a tolerance that theta sets          step
 *   RBCD, RABCD   one sweep                            step / eta
 *   RGAS, RAGAS   the final tolerance                  step
 *
 * RABCD and RAGAS scale the gradient's rows and columns first. */
#ifndef PRW_METHODS_FIXED_STEP_H
#define PRW_METHODS_FIXED_STEP_H

#include "methods/irbbs.h"
#include "problem/options.h"

outcome fixed_step_ascent(run *r, oracle *o, const options *opt, inner_settings settings,
                          iterate *at, trace *history);

#endif
