/* The parts of an estimate of the squared PRW distance between two populations. The method vignette
 * describes it, and R/distance-estimate.R puts the parts together. */
#ifndef PRW_ESTIMATE_ESTIMATE_H
#define PRW_ESTIMATE_ESTIMATE_H

#include "estimate/axes.h"
#include "estimate/study.h"

enum { SPLITS = 16, HALVES = 2 * SPLITS };

/* All but the first are squared lengths in that unit. R reads them in this order. */
typedef struct {
  double unit;
  double fitted, fitted_shape; /* along the axes of the whole study, and the same without means */
  double halved;               /* the mean of that cost over the halves */
  double crossed;              /* the mean product of a half's moves and those of the other half */
  double common;               /* what a change in every spread adds to both estimates */
  double variance;             /* of the whole study's moves, along their own direction */
  double spread;               /* the held-out rows' mean variance on an axis */
  double gain, gain_sd;        /* in `crossed` from the k before, and its spread over the splits */
  double dependence, dependence_noise;
} estimate_parts;

typedef struct {
  dimensions wanted;
  const uint32_t *joint; /* for each of those, whether to measure the dependence */
  uint64_t seed;
  estimate_parts *parts; /* one for each */
  /* Unless they are NULL: each half's projection of the largest dimension, and the part of its cost
   * that each variable has. */
  double *projections, *variable_costs;
} estimate_request;

/* `design` is NULL for independent rows. */
void estimate(run *r, sample_view x, sample_view y, size_t d, const sampling *design,
              const estimate_request *request);

#endif
