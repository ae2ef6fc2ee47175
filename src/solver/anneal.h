/* A noisy ascent whose steps shrink. Where the samples differ by little more than noise, the cost
 * has very many peaks close together. Long steps pass over the small ones, and each costs only a
 * few warm sweeps, so this finds higher ground far sooner than fresh starts do. */
#ifndef PRW_SOLVER_ANNEAL_H
#define PRW_SOLVER_ANNEAL_H

#include "methods/oracle.h"

/* Moves `basis`, and adds to `counts`. It ends near a peak, and not on it. */
void anneal(run *r, const samples *data, size_t k, size_t steps, random_stream *stream,
            double *basis, work_counts *counts);

#endif
