/* The default call: a search whose effort the upper bound guides. */
#ifndef PRW_SOLVER_GUIDED_H
#define PRW_SOLVER_GUIDED_H

#include "solver/contest.h"

/* `given` is the caller's own start, or NULL. */
void enter_finalists(run *r, contest *c, const double *given);

/* Lowers the contest's bound until the relaxation is solved. */
outcome tighten(run *r, contest *c);

#endif
