/* The convex relaxation of PRW^2, which is the squared SRW distance: the maximum of the transport
 * cost under (x - y)' Omega (x - y), over 0 <= Omega <= I with trace k.
 *
 * A proximal bundle method. Each plan gives a lower bound and a linear cut, and the step's mixture
 * of the plans gives an upper bound. Omega is sought within a basis that grows by the leading
 * eigenvectors of that mixture, so that few eigenproblems have the full size. */
#ifndef PRW_BOUNDS_RELAXATION_H
#define PRW_BOUNDS_RELAXATION_H

#include "bounds/mixture.h"
#include "problem/samples.h"

/* Omega by its `rank` positive eigenvalues, and its eigenvectors (d x rank). */
typedef struct {
  size_t rank;
  double *axes, *weights;
} spectrum;

typedef struct {
  double lower, upper;
  spectrum omega; /* whose exact cost is `lower` */
  ot_plan plan;   /* whose bound is `upper`, if an exact step found that */
  struct ascent *ascent;
} relaxation;

/* From any plan. If it is optimal for a projection, give that as `axes` with its `cost`. */
relaxation *relaxation_create(run *r, const samples *data, size_t k, const ot_plan *plan,
                              const double *axes, double cost);

/* One exact transport. The upper bound is brought up to date only if it is likely to fall a lot, or
 * to `wanted`. */
void relaxation_step(run *r, relaxation *x, double wanted);

/* One rough transport, in linear time, which serves the upper bound alone. `gap` is the share by
 * which that is above the caller's best cost. */
void relaxation_rough_step(run *r, relaxation *x, double gap);

/* Draws k axes (d x k) from the normal distribution whose covariance is the latest Omega. */
void relaxation_draw(run *r, const relaxation *x, random_stream *stream, double *basis);

/* The plan between the samples in all their dimensions, in the run's memory. */
ot_plan wasserstein_plan(run *r, const samples *data);

#endif
