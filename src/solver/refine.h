/* ReALM with its schedule and tolerances from the data, and each outer step checked by exact
 * transport. */
#ifndef PRW_SOLVER_REFINE_H
#define PRW_SOLVER_REFINE_H

#include "solver/incumbent.h"

/* It gives up once it plainly cannot beat `rival`, which may be NULL. */
void refine(run *r, const samples *data, const options *opt, const incumbent *rival, incumbent *c);

/* The exact ascent alone, for a start that is near a peak already. */
void refine_exactly(run *r, const samples *data, const options *opt, incumbent *c);

#endif
