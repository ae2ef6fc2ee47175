/* ReALM's multiplier: an n x m matrix, held as a few coordinates for each point. */
#ifndef PRW_METHODS_MULTIPLIER_H
#define PRW_METHODS_MULTIPLIER_H

#include "methods/oracle.h"

typedef struct {
  double norm;           /* of W = min(eta plan, slack) */
  double least_log_plan; /* the logarithm of the plan's least entry */
} violation;

/* The complementarity violation at `at`, estimated from at most `max_rows` rows. Before the first
 * evaluation, that of the paper's W^0. */
violation measure_violation(run *r, const oracle *o, const iterate *at, size_t max_rows);

/* The plan at `at` becomes the multiplier. */
void update_multiplier(const run *r, oracle *o, const iterate *at);

/* Goes back to the first multiplier. */
void reset_multiplier(oracle *o);

#endif
