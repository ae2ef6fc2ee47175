/* Puts the statistics of all views on one scale, and adds up their evidence.
 *
 * The scale comes from separate pilot shuffles. The sum is then a fixed function of a labelling, so
 * its p-value is exact, and a test can stop early. */
#ifndef PRW_STATISTICS_COMBINATION_H
#define PRW_STATISTICS_COMBINATION_H

#include <stdint.h>

#include "core/run.h"

/* The statistics that count. */
typedef struct {
  size_t count;
  const uint32_t *row; /* among a labelling's statistics */
  const double *log_weight;
  const double *edge, *unit; /* where each one's tail begins, and its mean length */
} view_parts;

/* `pilots` has `rows` statistics for each of `count` labellings. */
view_parts calibrate(run *r, view_parts parts, size_t rows, size_t count, const double *pilots);

/* Writes the logarithm of each part's weighted 1 / p. */
void part_evidence(const view_parts *parts, const double *statistics, double *terms);

/* The logarithm of the sum of those, but at least 0. Overwrites them. */
double combine_parts(const run *r, size_t count, double *terms);

#endif
