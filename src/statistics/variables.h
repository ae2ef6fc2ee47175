/* Which variables differ: their scores under a labelling, and the counts that Westfall and Young's
 * step-down p-values and the q-values are made from. */
#ifndef PRW_STATISTICS_VARIABLES_H
#define PRW_STATISTICS_VARIABLES_H

#include <stdint.h>

#include "core/run.h"

/* A variable's score is log sum exp(log_prior + evidence) over its features. Features of the
 * relations between variables have the owner `count`, and are in the family as a whole. */
typedef struct {
  size_t count, members;
  const uint32_t *feature, *owner; /* by member */
  const double *log_prior;
  const double *observed; /* the observed scores, falling, in the order of the owners; or NULL */
} variable_family;

/* Writes `count` scores, and returns the best of the relations. `room` holds `members` values. */
double score_variables(const run *r, const variable_family *family, const double *evidence,
                       double *room, double *scores);

static inline size_t tally_count(const variable_family *family) {
  return family->observed != NULL ? 2 * family->count + 1 : 0;
}

/* The first `count` tallies are those of count_step_down(), with the relations as the rival. Adds 1
 * to tallies[count + v] for each score of which v's is the highest reached. Returns the best score.
 */
double tally_variables(const variable_family *family, double relations, const double *scores,
                       double *tallies);

#endif
