/* Projections to start from. All are made from the points, so they turn with the data. */
#ifndef PRW_SOLVER_STARTS_H
#define PRW_SOLVER_STARTS_H

#include "problem/scatter.h"

/* As principal_start(), for a random dense plan as in the paper's experiments. */
void random_plan_start(run *r, const samples *data, size_t k, random_stream *stream, double *basis);

/* Roughly the best projection if both samples were Gaussian: where means and variances differ. */
void moment_start(run *r, const samples *data, size_t k, double *basis);

/* Directions that varied starts are mixed from. */
typedef struct {
  const samples *data;
  size_t k, count;
  double *principal, *contrast; /* d x count: most variance, and most difference in variance */
  random_stream stream;
} start_maker;

start_maker start_maker_create(run *r, const samples *data, size_t k, uint64_t seed);

/* A unit vector, of one of four kinds in turn. */
void draw_direction(run *r, start_maker *maker, size_t kind, double *direction);

/* Start number `index` of an endless series. */
void fresh_start(run *r, start_maker *maker, size_t index, double *basis);

/* `parent`, whose axes are in falling order of cost, with one axis replaced or all of them tilted.
 */
void varied_start(run *r, start_maker *maker, const double *parent, double *basis);

#endif
