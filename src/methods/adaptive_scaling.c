#include "methods/adaptive_scaling.h"

#include <math.h>

#include "core/util.h"
#include "linalg/stiefel.h"

static const double PAST_WEIGHT = 0.8, FIRST_PEAK = 1e-6;

adaptive_scaling adaptive_create(run *r, size_t d, size_t k, double max_cost) {
  const adaptive_scaling s = {.d = d,
                              .k = k,
                              .mean = NEW(r, d + k, double),
                              .peak = RESERVE(r, d + k, double),
                              .factor = RESERVE(r, d + k, double),
                              .inner = RESERVE(r, k * k, double)};
  for (size_t at = 0; at < d + k; at++)
    s.peak[at] = larger(FIRST_PEAK * square(max_cost), 1e-300);
  return s;
}

double adaptive_scale(run *r, adaptive_scaling *s, const double *basis, double *gradient) {
  const size_t d = s->d, k = s->k;
  for (size_t at = 0; at < d + k; at++)
    s->mean[at] *= PAST_WEIGHT;
  for (size_t l = 0; l < k; l++)
    for (size_t i = 0; i < d; i++) {
      const double added = (1 - PAST_WEIGHT) * square(gradient[l * d + i]);
      s->mean[i] += added / (double)k;
      s->mean[d + l] += added / (double)d;
    }
  double typical = 0;
  for (size_t at = 0; at < d + k; at++) {
    s->peak[at] = larger(s->peak[at], s->mean[at]);
    s->factor[at] = 1 / sqrt(sqrt(s->peak[at]));
    typical += s->peak[at] / (double)(d + k);
  }
  for (size_t l = 0; l < k; l++)
    for (size_t i = 0; i < d; i++)
      gradient[l * d + i] *= s->factor[i] * s->factor[d + l];
  stiefel_tangent(r, d, k, basis, gradient, s->inner);
  return sqrt(typical);
}
