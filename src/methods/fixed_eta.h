/* The methods that solve one entropic problem: iRBBS, and those that take steps of a fixed size. */
#ifndef PRW_METHODS_FIXED_ETA_H
#define PRW_METHODS_FIXED_ETA_H

#include "methods/trace.h"
#include "problem/options.h"

void solve_at_fixed_eta(run *r, const samples *data, const options *opt, attempt *c);

#endif
