/* The default call: a search over starts, whose length the upper bound sets. */
#ifndef PRW_SOLVER_SEARCH_H
#define PRW_SOLVER_SEARCH_H

#include "solver/contest.h"

/* `given` is the caller's own start, or NULL. */
void search(run *r, contest *c, const double *given);

#endif
