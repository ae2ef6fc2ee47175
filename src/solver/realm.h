/* Algorithm 1 of the paper: the Riemannian exponential augmented Lagrangian method. */
#ifndef PRW_SOLVER_REALM_H
#define PRW_SOLVER_REALM_H

#include "solver/incumbent.h"
#include "solver/options.h"

/* With the paper's schedule and tolerances. */
void realm_as_published(run *r, const samples *data, const options *opt, incumbent *c);

/* With both from the data, and each outer step checked by exact transport. It gives up once it
 * plainly cannot beat the cost `rival`. */
void realm(run *r, const samples *data, const options *opt, double rival, incumbent *c);

#endif
