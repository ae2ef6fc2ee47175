/* Two samples, with what is known of how they were drawn, in a canonical form. Offsets, units and
 * the order of the rows and of the samples then make no difference to an estimate. */
#ifndef PRW_ESTIMATE_STUDY_H
#define PRW_ESTIMATE_STUDY_H

#include "problem/reduction.h"

/* For rows that are not independent draws: see sampling_of() in R/distance-sampling.R. The rows of
 * y are numbered after those of x. */
typedef struct {
  size_t pieces;
  const uint32_t *piece;   /* of each row; the rows of a piece are never parted */
  const uint32_t *stratum; /* of each piece, below `pieces` */
  const double *shift;     /* the mean of x less that of y, given the design */
  const double *errors;    /* pieces x d; their squares add up to the variance of the shift */
} sampling;

typedef struct {
  samples data; /* of the rows of positive weight; x is the sample with fewer effective rows */
  double unit;  /* a length of 1 in `data`, in the caller's units */
  size_t pieces;
  uint32_t *piece;
  double *kind; /* of each piece, in an order that keeps those of each sample together */
  /* The error of a piece is its row of `errors`, which can be the points, times its factor. */
  double *errors, *factors;
  /* The rows whose shapes are compared, in rising order. The first data.n are all those of x. */
  size_t shaped_count;
  uint32_t *shaped;
} study;

/* Each sample needs two rows of positive weight. `design` is NULL for independent rows. */
study study_create(run *r, sample_view x, sample_view y, size_t d, const sampling *design);

/* Kish's number of rows, for some that have these weights. */
double effective_rows(size_t count, const double *weights);

#endif
