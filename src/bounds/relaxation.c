#include "bounds/relaxation.h"

#include "bounds/bundle.h"
#include "bounds/proximal.h"
#include "core/util.h"
#include "linalg/dense.h"
#include "linalg/eigen.h"
#include "transport/blocks.h"
#include "transport/exact.h"

/* The directions that the basis gains beyond those of Omega, at first and then at each step. */
enum { FIRST_SPARE_VECTORS = 14, SPARE_VECTORS = 8 };
/* From a projection, the first step moves about this much weight to other directions. A step
 * BOLD_STEP times as long gives nearly the mixture with the least bound. */
static const double FIRST_MOVE = 1, BOLD_STEP = 10;
/* A rough plan aims at an error of this share of the gap. */
static const double ROUGH_ERROR = 0.1;
/* It gives up to HEDGE more weight to directions with over HEDGED_LEVEL of the kth axis's cost, and
 * less as the gap closes. */
static const double HEDGE = 0.15, HEDGE_PER_GAP = 2, HEDGED_LEVEL = 0.5;

typedef struct ascent {
  bundle bundle;
  size_t k;
  double *centre, centre_cost, step; /* costs are in the unit of the cuts, so the step has none */
  spectrum trial;                    /* the next Omega, in the basis */
  double promised, hoped; /* its cost by the cuts, and their mixture's bound in the basis */
} ascent;

static void widen_basis(run *r, relaxation *x, size_t count, const double *vectors) {
  ascent *a = x->ascent;
  const size_t old = a->bundle.size;
  bundle_widen(r, &a->bundle, count, vectors);
  const size_t size = a->bundle.size;
  if (size == old)
    return;
  GROW(r, a->centre, size * size);
  for (size_t at = size * size; at-- > 0;)
    a->centre[at] = at / size < old && at % size < old ? a->centre[at / size * old + at % size] : 0;
  a->trial = (spectrum){0, GROW(r, a->trial.axes, size * size), GROW(r, a->trial.weights, size)};
  GROW(r, x->omega.axes, a->bundle.data->d * size);
  GROW(r, x->omega.weights, size);
}

/* The mixture's true bound, whose eigenvectors show where the basis falls short. Returns whether it
 * is the least so far. */
static bool check_upper(run *r, relaxation *x, size_t spare) {
  const ascent *a = x->ascent;
  const bundle *b = &a->bundle;
  const size_t mark = memory_mark(r), d = b->data->d;
  const size_t count = min_size(max_size(a->k, a->trial.rank) + spare, d);
  double *vectors = NEW(r, d * count, double);
  if (a->trial.rank > 0)
    multiply(r, d, b->size, a->trial.rank, b->basis, a->trial.axes, vectors);
  const double bound = bundle_bound(r, b, a->k, count, vectors), before = x->upper;
  x->upper = smaller(bound, before);
  widen_basis(r, x, count, vectors);
  memory_release(r, mark);
  return bound < before;
}

static void choose_trial(run *r, ascent *a, double boldness) {
  const size_t mark = memory_mark(r);
  bundle *b = &a->bundle;
  const proximal_problem p = {b->size,        b->count,          a->k, b->cuts, a->centre,
                              a->centre_cost, boldness * a->step};
  const response at = proximal_step(r, &p, b->shares);
  copy_doubles(b->shares, at.shares, b->count);
  a->trial.rank = at.rank;
  copy_doubles(a->trial.axes, at.vectors, b->size * at.rank);
  copy_doubles(a->trial.weights, at.weights, at.rank);
  a->promised = at.least_cost;
  dense_eigen(r, b->size, at.moment, a->k, at.values, NULL);
  a->hoped = 0;
  for (size_t l = 0; l < a->k; l++)
    a->hoped += at.values[l];
  memory_release(r, mark);
}

/* A short step suits the lower bound, and a long one the upper. So the step grows when the cuts
 * foretold the gain, and also when their promise is a small part of the gap. */
static double step_factor(double gain, double promise, double gap) {
  if (gain > 0.5 * promise || promise < 0.05 * gap)
    return 2;
  return gain < -promise && promise > 0.2 * gap ? 0.7 : 1;
}

static void write_trial(run *r, const ascent *a, double *omega) {
  const size_t mark = memory_mark(r), size = a->bundle.size;
  double *root = RESERVE(r, size * a->trial.rank, double);
  omega_root(size, a->trial.rank, a->trial.axes, a->trial.weights, root);
  outer_square(r, size, a->trial.rank, root, omega);
  memory_release(r, mark);
}

/* Moves the centre to the trial Omega, if its cost shows that this pays. */
static void accept_cost(run *r, relaxation *x, double cost, bool exact) {
  ascent *a = x->ascent;
  const bundle *b = &a->bundle;
  if (exact && cost > x->lower) {
    x->lower = cost;
    x->omega.rank = a->trial.rank;
    multiply(r, b->data->d, b->size, a->trial.rank, b->basis, a->trial.axes, x->omega.axes);
    copy_doubles(x->omega.weights, a->trial.weights, a->trial.rank);
  }
  const double gain = cost / b->unit - a->centre_cost, promise = a->promised - a->centre_cost;
  if (isfinite(gain))
    a->step = clamp(a->step * step_factor(gain, promise, a->hoped - a->centre_cost), 1e-3, 1e8);
  if (isfinite(gain) && gain <= 0.05 * promise)
    return;
  write_trial(r, a, a->centre);
  a->centre_cost = cost / b->unit;
}

relaxation *relaxation_create(run *r, const samples *data, size_t k, const ot_plan *plan,
                              const double *axes, double cost) {
  ascent *a = NEW(r, 1, ascent);
  relaxation *x = NEW(r, 1, relaxation);
  *a = (ascent){.bundle = bundle_create(r, data), .k = k, .centre_cost = -INFINITY, .step = 1};
  *x = (relaxation){.lower = -INFINITY, .upper = INFINITY, .plan = plan_create(r, 1), .ascent = a};
  double **growing[] = {&a->centre, &a->trial.axes, &a->trial.weights, &x->omega.axes,
                        &x->omega.weights};
  for (size_t at = 0; at < sizeof growing / sizeof(double **); at++)
    *growing[at] = NEW(r, 1, double);
  bundle *b = &a->bundle;
  bundle_add(r, b, plan);
  plan_copy(r, plan, &x->plan);
  if (axes != NULL)
    widen_basis(r, x, k, axes);
  check_upper(r, x, FIRST_SPARE_VECTORS);
  b->unit = larger(x->upper, 1e-300);
  scale_by(b->size * b->size, 1 / b->unit, b->cuts);
  a->trial.rank = k;
  zero_doubles(a->trial.axes, b->size * k);
  for (size_t l = 0; l < k; l++)
    a->trial.weights[l] = a->trial.axes[l * b->size + l] = 1;
  if (axes != NULL) {
    accept_cost(r, x, cost, true);
    a->step = clamp(FIRST_MOVE / larger(1 - a->centre_cost, 1e-8), 1e-3, 1e8);
    choose_trial(r, a, 1);
  }
  return x;
}

ot_plan wasserstein_plan(run *r, const samples *data) {
  const ot_cost cost = squared_cost(data->n, data->m, data->d, data->points);
  return transport_points(r, &cost, data->amounts)->plan;
}

/* The samples under an Omega within the basis, and the cost of their shift. */
static ot_cost cost_under(run *r, const bundle *b, spectrum omega, double *shift_cost) {
  const size_t rank = omega.rank;
  double *root = RESERVE(r, b->size * rank, double), *shift = RESERVE(r, rank, double);
  double *points = RESERVE(r, point_count(b->data) * rank, double);
  omega_root(b->size, rank, omega.axes, omega.weights, root);
  bundle_project(r, b, rank, root, points, shift);
  *shift_cost = dot(r, rank, shift, shift);
  return squared_cost(b->data->n, b->data->m, rank, points);
}

void relaxation_step(run *r, relaxation *x, double wanted) {
  ascent *a = x->ascent;
  bundle *b = &a->bundle;
  const size_t mark = memory_mark(r), size = b->size;
  double shift_cost = 0;
  const ot_cost cost = cost_under(r, b, a->trial, &shift_cost);
  const exact_solver *solved = transport_points(r, &cost, b->data->amounts);
  accept_cost(r, x, solved->cost + shift_cost, true);
  bundle_add(r, b, &solved->plan);
  memory_release(r, mark);
  choose_trial(r, a, 1);
  const double hoped = a->hoped * b->unit;
  if (hoped > wanted && hoped - x->lower > 0.5 * (x->upper - x->lower))
    return;
  if (check_upper(r, x, SPARE_VECTORS)) {
    const ot_plan mixed = mix_plans(r, b->count, b->plans, b->shares);
    plan_copy(r, &mixed, &x->plan);
    memory_release(r, mark);
  }
  if (b->size > size)
    choose_trial(r, a, 1);
}

/* The trial gives weight only to the directions that hold the bound up now, and its plan would let
 * the next ones take their place. A little weight on those keeps them down at almost no cost. */
static spectrum hedged_trial(run *r, const ascent *a, const double *omega, double gap) {
  const bundle *b = &a->bundle;
  const size_t size = b->size;
  spectrum s = {0, RESERVE(r, size * size, double), RESERVE(r, size, double)};
  double *matrix = RESERVE(r, size * size, double);
  multiply(r, size * size, b->count, 1, b->cuts, b->shares, matrix);
  dense_eigen(r, size, matrix, size, s.weights, s.axes);
  copy_doubles(matrix, omega, size * size);
  const double hedge = smaller(HEDGE, HEDGE_PER_GAP * gap);
  const double level = HEDGED_LEVEL * larger(s.weights[a->k - 1], 1e-9) / (1 + gap);
  for (size_t l = 0; l < size && s.weights[l] > level; l++) {
    const double *axis = s.axes + l * size, weight = hedge * smaller(s.weights[l] / level - 1, 1);
    for (size_t i = 0; i < size; i++)
      axpy(r, size, weight * axis[i], axis, matrix + i * size);
  }
  dense_eigen(r, size, matrix, size, s.weights, s.axes);
  while (s.rank < size && (s.rank == 0 || s.weights[s.rank] > hedge / 10))
    s.rank++;
  return s;
}

void relaxation_rough_step(run *r, relaxation *x, double gap) {
  ascent *a = x->ascent;
  bundle *b = &a->bundle;
  const size_t mark = memory_mark(r), area = b->size * b->size;
  double *omega = RESERVE(r, area, double);
  write_trial(r, a, omega);
  near_request request = {.tolerance = clamp(ROUGH_ERROR * gap, 1e-4, 1e-2)};
  const ot_cost cost = cost_under(r, b, hedged_trial(r, a, omega, gap), &request.offset);
  const ot_plan plan = transport_in_blocks(r, &cost, b->plans + b->count - 1, request);
  bundle_add(r, b, &plan);
  accept_cost(r, x, b->unit * dot(r, area, omega, b->cuts + (b->count - 1) * area), false);
  memory_release(r, mark);
  choose_trial(r, a, BOLD_STEP);
  check_upper(r, x, SPARE_VECTORS / 2);
  choose_trial(r, a, 1);
}

void relaxation_draw(run *r, const relaxation *x, random_stream *stream, double *basis) {
  const ascent *a = x->ascent;
  const size_t mark = memory_mark(r), size = a->bundle.size, d = a->bundle.data->d;
  double *mix = NEW(r, size * a->k, double);
  for (size_t j = 0; j < a->k; j++)
    for (size_t l = 0; l < a->trial.rank; l++)
      axpy(r, size, sqrt(a->trial.weights[l]) * random_normal(stream), a->trial.axes + l * size,
           mix + j * size);
  multiply(r, d, size, a->k, a->bundle.basis, mix, basis);
  orthonormalise(r, d, a->k, basis);
  memory_release(r, mark);
}
