#ifndef PRW_TRANSPORT_COMPLETION_H
#define PRW_TRANSPORT_COMPLETION_H

#include "core/run.h"

/* Replaces each NaN potential, as of a point with no weight, by the largest that is feasible
 * against all points of the other side. Points are column-major, one matrix for each side. */
void complete_potentials(run *r, const size_t *counts, size_t dim, double power,
                         double *const *points, double *const *potential);

#endif
