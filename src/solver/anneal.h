/* A noisy ascent whose steps shrink. Where the samples differ by little more than noise, the cost
 * has very many peaks close together. Long steps pass over the small ones, and each costs only a
 * few warm sweeps, so this finds higher ground far sooner than fresh starts do. */
#ifndef PRW_SOLVER_ANNEAL_H
#define PRW_SOLVER_ANNEAL_H

#include "methods/oracle.h"

typedef struct {
  size_t k, cells, steps;
  double first_step; /* in radians, over all axes together */
  double noise;      /* the length of the random push, as a multiple of the gradient's */
} anneal_settings;

/* The settings of chain number `index`. Some keep close to their start, and some stray far. */
anneal_settings annealing_chain(size_t k, size_t cells, size_t index);

/* The same between samples that differ only by noise, where coarse cells see most of the cost. */
anneal_settings chain_in_noise(const samples *data, size_t k, size_t index);

/* Moves `basis`. It ends near a peak, and not on it. */
work_counts anneal(run *r, const samples *data, anneal_settings settings, random_stream *stream,
                   double *basis);

#endif
