/* Features: one number for each unit, made from a column without its labels. A group whose sum of
 * a feature is far from its share differs from the others in what the feature measures. */
#ifndef PRW_FEATURES_FEATURES_H
#define PRW_FEATURES_FEATURES_H

#include "core/run.h"
#include "design/layout.h"

/* In the order of `feature_kinds` in R/statistic-features.R. */
typedef enum {
  /* The values themselves. */
  FEATURE_PLAIN,
  /* Orthogonal polynomials of the normal score, asked for in this order. They are the leading terms
   * of the transport map between the groups along the column. */
  FEATURE_LOCATION,
  FEATURE_SPREAD,
  FEATURE_SKEW,
  FEATURE_TAILS,
  /* Cosines of the rank with 4, 6 and 8 half-waves, for gaps and modes. */
  FEATURE_WAVE_4,
  FEATURE_WAVE_6,
  FEATURE_WAVE_8,
  /* A score of the rank that is nearly all on the highest few percent. */
  FEATURE_HIGHEST,
  /* How often the value occurs: on a log scale, against the values beside it, and squared. */
  FEATURE_TIES,
  FEATURE_HEAP,
  FEATURE_PILE,
  /* The coarsest step among ..., 0.5, 1, 5, 10, ... that the value is a multiple of. */
  FEATURE_ROUNDNESS,
  FEATURE_KINDS
} feature_kind;

typedef struct {
  size_t d, kind_count;
  const double *values; /* rows x d */
  const uint32_t *gaps; /* rows x d: values that were filled in, and count for no group; or NULL */
  const uint32_t *kinds;
  /* Out, by kind and then column. Each feature is scaled to fill a byte. */
  uint8_t *bytes;
  int *varies;
} feature_request;

void make_features(run *r, const row_layout *layout, feature_request request);

/* Features that are 0 outside a set of rows. Within it, each is a column a of `values`, or with a
 * second column b it is a b - bend (a^2 + b^2). The values have a row for each member of each set,
 * and are of about size 1. */
typedef struct {
  size_t count, height;
  const double *values;
  partition sets;
  const uint32_t *set, *first, *second; /* by feature; the last can be NULL */
  const double *bend;
  uint8_t *bytes;
  int *varies;
} term_request;

void make_terms(run *r, const row_layout *layout, term_request request);

#endif
