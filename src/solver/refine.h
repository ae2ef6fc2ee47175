/* ReALM with its schedule and tolerances from the data, and each outer step checked by exact
 * transport. */
#ifndef PRW_SOLVER_REFINE_H
#define PRW_SOLVER_REFINE_H

#include "solver/incumbent.h"

/* It gives up once it plainly cannot beat `rival`, which may be NULL. Returns whether it left more
 * to gain, as it does where Sinkhorn is slow. */
bool refine(run *r, const samples *data, const options *opt, const incumbent *rival, incumbent *c);

#endif
