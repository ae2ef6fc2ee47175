/* The methods that solve one entropic problem: iRBBS, and those that take steps of a fixed size. */
#ifndef PRW_SOLVER_FIXED_ETA_H
#define PRW_SOLVER_FIXED_ETA_H

#include "solver/incumbent.h"
#include "solver/options.h"

void solve_at_fixed_eta(run *r, const samples *data, const options *opt, incumbent *c);

#endif
