/* Random labellings, which keep each group's number of units in each stratum. */
#ifndef PRW_DESIGN_SHUFFLES_H
#define PRW_DESIGN_SHUFFLES_H

#include "core/random.h"
#include "core/run.h"
#include "design/layout.h"

/* Lists the numbers below `count` by their `key`. */
partition partition_by(run *r, size_t count, const uint32_t *key, size_t keys);

void shuffle_evenly(random_stream *stream, const partition *strata, uint32_t *labels);

typedef struct {
  size_t groups;
  const double *chances; /* groups x units */
  double *room;          /* for 3 x groups */
  uint32_t *waiting;     /* room for the units */
} dealer;

void shuffle_by_chances(random_stream *stream, const dealer *d, const partition *strata,
                        uint32_t *labels);

/* An even shuffle of two groups, in time that grows with one alone. No unit has that `label` yet.
 * Gives it to `counts` units of each stratum, and lists them as `members`. */
void draw_members(random_stream *stream, const partition *strata, const double *counts,
                  uint32_t label, uint32_t *labels, uint32_t *members);

#endif
