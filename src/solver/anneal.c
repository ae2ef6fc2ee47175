#include "solver/anneal.h"

#include "core/util.h"
#include "linalg/dense.h"
#include "linalg/stiefel.h"
#include "methods/tuning.h"
#include "solver/constants.h"
#include "solver/strategy.h"

static void add_unit(const run *r, size_t size, double length, const double *direction,
                     double *to) {
  axpy(r, size, length / sqrt(dot(r, size, direction, direction) + 1e-300), direction, to);
}

/* The difference of two random points turns with the data, and takes no pass over them. */
static void draw_push(const samples *data, size_t k, random_stream *stream, double *push) {
  const size_t total = point_count(data);
  for (size_t j = 0; j < k; j++) {
    const size_t from = random_below(stream, total), to = random_below(stream, total);
    for (size_t l = 0; l < data->d; l++)
      *push++ = data->points[l * total + to] - data->points[l * total + from];
  }
}

/* The steps blur the cost anyway, so plans can be blurred and rough. On a line they are exact, as
 * that takes only a sort. */
typedef struct {
  const samples *data;
  oracle *smoothed; /* one of these two is NULL */
  exact_solver *line;
  work_counts *counts;
} guide;

static guide guide_from(run *r, const samples *data, size_t k, iterate *at, work_counts *counts) {
  guide by = {.data = data, .counts = counts};
  if (k == 1) {
    by.line = exact_create(r, data->n, data->m, k, data->amounts);
    oracle_evaluate_exactly(r, data, k, by.line, false, at);
  } else {
    by.smoothed = plain_oracle(r, data, k, rough_cells(data), CLIMB_SWEEPS, counts);
    approach_eta(r, by.smoothed, CLIMB_ETA, NAN, at);
  }
  return by;
}

static void evaluate(run *r, guide by, const iterate *from, iterate *to) {
  oracle *o = by.smoothed;
  if (o == NULL) {
    oracle_evaluate_exactly(r, by.data, 1, by.line, false, to);
    by.counts->gradients++;
    return;
  }
  /* eta follows the cost, a third of the way at each step. */
  const double wanted = eta_share(CLIMB_ETA, o->settings.k) * cost_scale(from);
  o->eta = larger(o->eta + (wanted - o->eta) / 3, oracle_least_eta(o, from));
  oracle_evaluate(r, o, from, ROUGH_RESIDUAL, to);
}

void anneal(run *r, const samples *data, size_t k, size_t steps, random_stream *stream,
            double *basis, work_counts *counts) {
  const size_t mark = memory_mark(r), d = data->d, size = d * k;
  iterate at = iterate_create(r, data, k), next = iterate_create(r, data, k);
  double *velocity = NEW(r, size, double), *push = RESERVE(r, size, double),
         *inner = RESERVE(r, k * k, double);
  copy_doubles(at.basis, basis, size);
  iterate_restart(r, data, k, &at);
  const guide by = guide_from(r, data, k, &at, counts);
  const double speed = WALK_STRIDE * sqrt((1 - square(WALK_MOMENTUM)) / (1 + square(WALK_NOISE)));
  for (size_t t = 0; t < steps && !run_out_of_time(r); t++) {
    const double done = (double)t / (double)steps;
    draw_push(data, k, stream, push);
    scale_by(size, WALK_MOMENTUM, velocity);
    add_unit(r, size, 1, at.gradient, velocity);
    add_unit(r, size, WALK_NOISE * (1 - done), push, velocity);
    stiefel_tangent(r, d, k, at.basis, velocity, inner);
    stiefel_retract(r, d, k, at.basis, speed * pow(WALK_COOLING, done), velocity, next.basis);
    evaluate(r, by, &at, &next);
    const iterate left = at;
    at = next;
    next = left;
  }
  copy_doubles(basis, at.basis, size);
  memory_release(r, mark);
}
