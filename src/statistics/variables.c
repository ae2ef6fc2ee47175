#include "statistics/variables.h"

#include <math.h>

#include "core/util.h"
#include "kernel/kernel.h"
#include "statistics/step_down.h"

/* Beyond this an exponential overflows, and the largest term is the whole sum anyway. */
static const double LARGEST_EXPONENT = 600;

double score_variables(const run *r, const variable_family *family, const double *evidence,
                       double *room, double *scores) {
  double relations = -LARGEST_EXPONENT;
  for (size_t at = 0; at < family->members; at++) {
    const double term = family->log_prior[at] + evidence[family->feature[at]];
    if (family->owner[at] == family->count)
      relations = larger(relations, term);
    room[at] = smaller(term, LARGEST_EXPONENT);
  }
  r->kernels->exp(family->members, room, room);
  zero_doubles(scores, family->count);
  for (size_t at = 0; at < family->members; at++)
    if (family->owner[at] < family->count)
      scores[family->owner[at]] += room[at];
  r->kernels->log(family->count, scores, scores);
  return relations;
}

/* How many of the falling `values` are above `score`. */
static size_t count_above(size_t count, const double *values, double score) {
  size_t first = 0;
  for (; count > 1; count -= count / 2)
    first += values[first + count / 2 - 1] > score ? count / 2 : 0;
  return first + (values[first] > score);
}

double tally_variables(const variable_family *family, double relations, const double *scores,
                       double *tallies) {
  for (size_t v = 0; v < family->count; v++)
    tallies[family->count + count_above(family->count, family->observed, scores[v])]++;
  return count_step_down(family->count, family->observed, scores, relations, tallies);
}
