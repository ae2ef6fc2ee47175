#include "solver/anneal.h"

#include "core/util.h"
#include "linalg/dense.h"
#include "linalg/stiefel.h"
#include "methods/tuning.h"
#include "problem/scatter.h"
#include "solver/effort.h"

/* The last step is a quarter of the first, and its noise 30%. */
static const double LAST_STEP = 0.23, NOISE_LOST = 0.7, MOMENTUM = 0.7;
/* The steps blur the cost anyway, so the plans can be blurred and rough. */
static const double ETA_FRACTION = 0.12, RESIDUAL = 0.04;
enum { MAX_SWEEPS = 20, STEPS = 300, LINE_STEPS = 1500 };
/* A chain in noise has a budget for its steps times the points. */
enum { NOISE_CELLS = 512, NOISE_POINTS = 6000000, FEWEST_STEPS = 60 };

anneal_settings annealing_chain(size_t k, size_t cells, size_t index) {
  static const double first_steps[] = {0.3, 0.5, 0.35, 0.45}, noises[] = {1.5, 3, 2, 5};
  return (anneal_settings){k, cells, k == 1 ? LINE_STEPS : STEPS, first_steps[index % 4],
                           noises[index % 4]};
}

anneal_settings chain_in_noise(const samples *data, size_t k, size_t index) {
  anneal_settings chain = annealing_chain(k, NOISE_CELLS, index);
  chain.steps = steps_within(NOISE_POINTS, data, FEWEST_STEPS, chain.steps);
  return chain;
}

static void add_unit(const run *r, size_t size, double length, const double *direction,
                     double *to) {
  axpy(r, size, length / sqrt(dot(r, size, direction, direction) + 1e-300), direction, to);
}

static void evaluate_exactly(run *r, const oracle *o, exact_solver *line, iterate *at) {
  oracle_evaluate_exactly(r, o->data, 1, line, false, at);
  o->counts->gradients++;
  o->counts->exact++;
}

/* eta follows the cost, a third of the way at each step. */
static void evaluate_roughly(run *r, oracle *o, const iterate *from, iterate *to) {
  const double wanted = ETA_FRACTION * smaller(1, 2 / (double)o->settings.k) * cost_scale(from);
  o->eta = larger(o->eta + (wanted - o->eta) / 3, oracle_least_eta(o, from));
  oracle_evaluate(r, o, from, RESIDUAL, to);
}

work_counts anneal(run *r, const samples *data, anneal_settings settings, random_stream *stream,
                   double *basis) {
  const size_t mark = memory_mark(r), d = data->d, k = settings.k, size = d * k;
  work_counts counts = {0};
  oracle *o =
      oracle_for(r, data, &(options){.method = IRBBS, .k = k, .cells = settings.cells}, &counts);
  o->max_sweeps = MAX_SWEEPS;
  iterate at = iterate_create(r, data, k), next = iterate_create(r, data, k);
  double *velocity = NEW(r, size, double), *push = RESERVE(r, size, double),
         *inner = RESERVE(r, k * k, double);
  copy_doubles(at.basis, basis, size);
  iterate_restart(r, data, k, &at);
  /* In one dimension, exact transport is only a sort. */
  exact_solver *line = k == 1 ? exact_create(r, data->n, data->m, k, data->amounts) : NULL;
  if (line != NULL)
    evaluate_exactly(r, o, line, &at);
  else
    approach_eta(r, o, ETA_FRACTION, NAN, &at);
  const double speed = sqrt((1 - square(MOMENTUM)) / (1 + square(settings.noise)));
  for (size_t t = 0; t < settings.steps && !run_out_of_time(r); t++) {
    const double done = (double)t / (double)settings.steps;
    draw_from_points(r, data, k, stream, push);
    scale_by(size, MOMENTUM, velocity);
    add_unit(r, size, 1, at.gradient, velocity);
    add_unit(r, size, settings.noise * (1 - NOISE_LOST * done), push, velocity);
    stiefel_tangent(r, d, k, at.basis, velocity, inner);
    stiefel_retract(r, d, k, at.basis, speed * settings.first_step * pow(LAST_STEP, done), velocity,
                    next.basis);
    if (line != NULL)
      evaluate_exactly(r, o, line, &next);
    else
      evaluate_roughly(r, o, &at, &next);
    const iterate left = at;
    at = next;
    next = left;
  }
  copy_doubles(basis, at.basis, size);
  memory_release(r, mark);
  return counts;
}
