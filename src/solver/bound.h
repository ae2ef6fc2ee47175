/* The upper bound of a solve, from steps of the convex relaxation. */
#ifndef PRW_SOLVER_BOUND_H
#define PRW_SOLVER_BOUND_H

#include "bounds/relaxation.h"
#include "solver/contest.h"

/* Starts the relaxation from the plan of the best projection. */
relaxation *relax_from_best(run *r, contest *c);

/* Most of that plan's gap is slack in the bound. Rough steps remove it, while they pay. */
void lower_bound(run *r, contest *c, relaxation *x);

/* Lowers the bound until the relaxation is solved. */
outcome tighten(run *r, contest *c);

#endif
