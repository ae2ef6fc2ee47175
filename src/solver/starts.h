/* Projections to start from. All but column_start() turn with the data. */
#ifndef PRW_SOLVER_STARTS_H
#define PRW_SOLVER_STARTS_H

#include "core/sort.h"
#include "problem/scatter.h"

/* As principal_start(), for a random dense plan as in the paper's experiments. */
void random_plan_start(run *r, const samples *data, size_t k, random_stream *stream, double *basis);

/* Roughly the best projection if both samples were Gaussian: where means and variances differ. */
void moment_start(run *r, const samples *data, size_t k, double *basis);

/* Directions that starts are mixed from. */
typedef struct {
  const samples *data;
  size_t k, count;
  double *principal, *contrast; /* d x count: most variance, and most difference in variance */
  keyed *columns;               /* ranked when they are first wanted */
  size_t fresh, used_columns;   /* how many such starts it has made */
  random_stream stream;
} start_maker;

start_maker start_maker_create(run *r, const samples *data, size_t k, uint64_t seed);

/* The next of an endless series, which begins with the principal axes and moment_start(). */
void fresh_start(run *r, start_maker *maker, double *basis);

/* `parent`, whose axes are in falling order of cost, with one of them replaced. */
void swapped_start(run *r, start_maker *maker, const double *parent, double *basis);

/* A column with few values makes a narrow peak, which other starts seldom find. The first call
 * gives the k columns whose shapes differ most in `data`. Later ones put each in turn in place of
 * the parent's last axis. Returns a lower bound on the start's cost. */
double column_start(run *r, start_maker *maker, const samples *data, const double *parent,
                    double *basis);

#endif
