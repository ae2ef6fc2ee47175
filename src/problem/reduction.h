/* Brings two samples to a canonical form. Units, offsets, the order of the rows and of the samples,
 * and duplicates written as weights then make no difference to the search. Rotations change only
 * the starts that lie along columns. */
#ifndef PRW_PROBLEM_REDUCTION_H
#define PRW_PROBLEM_REDUCTION_H

#include "problem/samples.h"
#include "transport/types.h"

/* Differences beyond these sizes have squares that a double cannot hold with room to spare. */
#define SMALLEST_EXTENT 1e-140
#define LARGEST_EXTENT 1e140

/* The caller's column-major matrix. */
typedef struct {
  size_t count;
  const double *values;
  const double *weights; /* non-negative; NULL for equal weights */
} sample_view;

static inline double view_value(const sample_view *view, size_t row, size_t column) {
  return view->values[column * view->count + row];
}

static inline double view_weight(const sample_view *view, size_t row) {
  return view->weights ? view->weights[row] : 1;
}

typedef struct {
  samples data;
  size_t d;            /* of the caller's data; data.d is less if it was wide */
  double *centre;      /* the mean of both samples, each counted by its rows of positive weight */
  double unit;         /* a length of 1 in `data`, in the caller's units: a power of two */
  double *span;        /* d x data.d and orthonormal, or NULL if data.d is d */
  bool swapped;        /* the sources of `data` are the caller's y */
  sample_view view[2]; /* sources, then targets */
  /* Point v stands for the rows member[first_member[v]] to member[first_member[v + 1] - 1] of its
   * view. Rows of zero weight belong to no point. */
  uint32_t *member, *first_member;
} reduction;

/* Keeps at least `least_dim` dimensions. Unless it is NULL, `spread` gets the lesser of each
 * column's two standard deviations. */
reduction reduce(run *r, sample_view x, sample_view y, size_t d, size_t least_dim, double *spread);

/* The rounding error that centring leaves in a typical move, in the caller's units. It is 0 if
 * `plan` joins only equal rows, whose moves are exactly nothing. */
double rounding_blur(const reduction *problem, const ot_plan *plan);

/* An upper bound in the caller's units, raised by what that error can have hidden. */
static inline double allowing_for(double blur, double bound) {
  return bound + blur * (2 * sqrt(bound) + blur);
}

/* Between the caller's variables (d x k) and those of `data` (data.d x k). */
void to_reduced(run *r, const reduction *problem, size_t k, const double *basis, double *reduced);
void from_reduced(run *r, const reduction *problem, size_t k, const double *reduced, double *basis);

#endif
