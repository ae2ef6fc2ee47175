/* How each column differs between two weightings of its rows. */
#ifndef PRW_SUMMARIES_CONTRASTS_H
#define PRW_SUMMARIES_CONTRASTS_H

#include "core/run.h"

typedef struct {
  double mean[2], deviation[2], cost;
} column_contrast;

/* Each column has its outer values drawn in, and a unit of its own. */
void contrast_columns(run *r, size_t rows, size_t d, const double *values, const double *x,
                      const double *y, column_contrast *out);

#endif
