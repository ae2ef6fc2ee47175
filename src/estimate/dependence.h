/* What transport in several axes at once costs beyond transport along each of them. That is the
 * part of a distance which lies in the dependence between the axes. */
#ifndef PRW_ESTIMATE_DEPENDENCE_H
#define PRW_ESTIMATE_DEPENDENCE_H

#include "estimate/halves.h"

typedef struct {
  double observed;
  double shuffled; /* between samples that have one spread, and have swapped half of their pieces */
} dependence;

dependence dependence_cost(run *r, const study *s, const placed_rows *rows, random_stream *stream);

#endif
