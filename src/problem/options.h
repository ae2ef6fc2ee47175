/* What the caller asks of a solve. NaN leaves a number to the data. */
#ifndef PRW_PROBLEM_OPTIONS_H
#define PRW_PROBLEM_OPTIONS_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum { REALM, IRBBS, IRGD, RBCD, RABCD, RGAS, RAGAS } method_kind;

typedef struct {
  method_kind method;
  size_t k;
  bool paper;        /* the paper's start, tolerances and plain Sinkhorn */
  bool random_start; /* from a random plan, as in the paper's experiments */
  bool bounded;      /* the caller reads the upper bound, which else only guides the search */
  bool tighten;      /* lowers the upper bound until the relaxation is solved */
  const double *start;
  size_t starts; /* 0 leaves the number to the data */
  uint64_t seed;
  double eta, eta_min, eta_factor, progress_factor, theta, step, tolerance;
  size_t max_iterations, max_updates, cells; /* 0 for the default, except for max_updates */
  double plan_tolerance; /* of the final plan, where an exact one would be slow; may be 0 */
  double unit;           /* of the reduced data, once eta and eta_min are in it */
} options;

/* Whether the caller has left the method and the smoothing to the data. */
static inline bool is_automatic(const options *opt) {
  return opt->method == REALM && !opt->paper && isnan(opt->eta) && isnan(opt->eta_min) &&
         opt->cells == 0;
}

#endif
