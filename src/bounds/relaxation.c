#include "bounds/relaxation.h"

#include "bounds/moments.h"
#include "bounds/proximal.h"
#include "core/util.h"
#include "linalg/dense.h"
#include "linalg/eigen.h"
#include "transport/exact.h"

/* A plan that has had no share for MAX_IDLE steps goes. A full bundle merges its lesser quarter. */
enum { MAX_CUTS = 80, MERGED_CUTS = 20, MAX_IDLE = 5, SPARE_VECTORS = 8 };
/* From a projection, the first step moves about this much weight to other directions. A step
 * BOLD_STEP times as long gives nearly the mixture with the least bound. */
static const double FIRST_MOVE = 0.6, BOLD_STEP = 10;

typedef struct bundle {
  const samples *data;
  size_t k, count, size; /* the numbers of plans, and of vectors in the basis */
  kept_plan plans[MAX_CUTS];
  double shares[MAX_CUTS];
  size_t idle[MAX_CUTS];
  double unit;    /* of the cuts, so that the step has none */
  samples within; /* the samples in the basis */
  double *basis, *cuts, *centre;
  double centre_cost, step;
  spectrum trial;         /* the next Omega, in the basis */
  double promised, hoped; /* its cost by the cuts, and their mixture's bound in the basis */
} bundle;

static double *grown(run *r, double *values, size_t count) {
  return memory_grow(r, values, count, sizeof(double));
}

static void make_cut(run *r, bundle *b, size_t i) {
  double *cut = b->cuts + i * b->size * b->size;
  plan_moment(r, &b->within, &b->plans[i].plan, cut);
  scale_by(b->size * b->size, 1 / b->unit, cut);
}

static void widen_basis(run *r, relaxation *x, size_t count, const double *vectors) {
  bundle *b = x->bundle;
  const size_t d = b->data->d, total = point_count(b->data), old = b->size;
  b->basis = grown(r, b->basis, d * (old + count));
  copy_doubles(b->basis + d * old, vectors, d * count);
  const size_t size = b->size = b->within.d = extend_basis_by(r, d, old, count, 1e-4, b->basis);
  if (size == old)
    return;
  b->within.points = grown(r, b->within.points, total * size);
  b->within.shift = grown(r, b->within.shift, size);
  multiply(r, total, d, size - old, b->data->points, b->basis + d * old,
           b->within.points + total * old);
  crossproduct(r, size, d, 1, b->basis, b->data->shift, b->within.shift);
  b->centre = grown(r, b->centre, size * size);
  for (size_t at = size * size; at-- > 0;)
    b->centre[at] = at / size < old && at % size < old ? b->centre[at / size * old + at % size] : 0;
  b->trial = (spectrum){0, grown(r, b->trial.axes, size * size), grown(r, b->trial.weights, size)};
  x->omega.axes = grown(r, x->omega.axes, d * size);
  x->omega.weights = grown(r, x->omega.weights, size);
  b->cuts = grown(r, b->cuts, size * size * b->count);
  for (size_t i = 0; i < b->count; i++)
    make_cut(r, b, i);
}

/* The mixture's true bound, whose eigenvectors show where the basis falls short. */
static void check_upper(run *r, relaxation *x) {
  bundle *b = x->bundle;
  const size_t mark = memory_mark(r), d = b->data->d;
  const size_t count = min_size(max_size(b->k, b->trial.rank) + SPARE_VECTORS, d);
  const ot_plan mixed = mix_plans(r, b->count, b->plans, b->shares);
  double *vectors = NEW(r, d * count, double);
  if (b->trial.rank > 0)
    multiply(r, d, b->size, b->trial.rank, b->basis, b->trial.axes, vectors);
  const double bound = moment_bound(r, b->data, &mixed, b->k, count, vectors);
  if (bound < x->upper) {
    x->upper = bound;
    keep_plan(r, &mixed, &x->plan);
  }
  widen_basis(r, x, count, vectors);
  memory_release(r, mark);
}

static void choose_trial(run *r, bundle *b, double boldness) {
  const size_t mark = memory_mark(r);
  const proximal_problem p = {b->size,        b->count,          b->k, b->cuts, b->centre,
                              b->centre_cost, boldness * b->step};
  const response at = proximal_step(r, &p, b->shares);
  copy_doubles(b->shares, at.shares, b->count);
  b->trial.rank = at.rank;
  copy_doubles(b->trial.axes, at.vectors, b->size * at.rank);
  copy_doubles(b->trial.weights, at.weights, at.rank);
  b->promised = at.least_cost;
  dense_eigen(r, b->size, at.moment, b->k, at.values, NULL);
  b->hoped = 0;
  for (size_t l = 0; l < b->k; l++)
    b->hoped += at.values[l];
  memory_release(r, mark);
}

static void drop_plan(bundle *b, size_t i) {
  const size_t last = --b->count, area = b->size * b->size;
  const kept_plan dropped = b->plans[i];
  b->plans[i] = b->plans[last];
  b->plans[last] = dropped;
  b->shares[i] = b->shares[last];
  b->idle[i] = b->idle[last];
  memmove(b->cuts + i * area, b->cuts + last * area, area * sizeof(double));
}

static void add_plan(run *r, bundle *b, const ot_plan *plan, double share) {
  keep_plan(r, plan, b->plans + b->count);
  b->shares[b->count] = share;
  b->idle[b->count] = 0;
  b->cuts = grown(r, b->cuts, b->size * b->size * (b->count + 1));
  make_cut(r, b, b->count++);
}

static void trim_bundle(run *r, bundle *b) {
  for (size_t i = b->count; i-- > 0;)
    if ((b->idle[i] = b->shares[i] > 0 ? 0 : b->idle[i] + 1) > MAX_IDLE)
      drop_plan(b, i);
  if (b->count < MAX_CUTS)
    return;
  double merged = 0, shares[MERGED_CUTS];
  for (size_t at = MERGED_CUTS; at-- > 0;) {
    size_t least = 0;
    for (size_t i = 1; i < b->count; i++)
      least = b->shares[i] < b->shares[least] ? i : least;
    merged += shares[at] = b->shares[least];
    drop_plan(b, least);
  }
  const size_t mark = memory_mark(r);
  if (merged > 0) {
    const ot_plan mixed = mix_plans(r, MERGED_CUTS, b->plans + b->count, shares);
    add_plan(r, b, &mixed, merged);
  }
  memory_release(r, mark);
}

/* A short step suits the lower bound, and a long one the upper. So the step grows when the cuts
 * foretold the gain, and also when their promise is a small part of the gap. */
static double step_factor(double gain, double promise, double gap) {
  if (gain > 0.5 * promise || promise < 0.05 * gap)
    return 2;
  return gain < -promise && promise > 0.2 * gap ? 0.7 : 1;
}

/* Moves the centre to the trial Omega, if its cost shows that this pays. */
static void accept_cost(run *r, relaxation *x, double cost, bool exact) {
  bundle *b = x->bundle;
  if (exact && cost > x->lower) {
    x->lower = cost;
    x->omega.rank = b->trial.rank;
    multiply(r, b->data->d, b->size, b->trial.rank, b->basis, b->trial.axes, x->omega.axes);
    copy_doubles(x->omega.weights, b->trial.weights, b->trial.rank);
  }
  const double gain = cost / b->unit - b->centre_cost, promise = b->promised - b->centre_cost;
  if (isfinite(gain))
    b->step = clamp(b->step * step_factor(gain, promise, b->hoped - b->centre_cost), 1e-3, 1e8);
  if (isfinite(gain) && gain <= 0.05 * promise)
    return;
  const size_t mark = memory_mark(r);
  double *root = RESERVE(r, b->size * b->trial.rank, double);
  omega_root(b->size, b->trial.rank, b->trial.axes, b->trial.weights, root);
  outer_square(r, b->size, b->trial.rank, root, b->centre);
  b->centre_cost = cost / b->unit;
  memory_release(r, mark);
}

relaxation *relaxation_create(run *r, const samples *data, size_t k, const ot_plan *plan,
                              const double *axes, double cost) {
  bundle *b = NEW(r, 1, bundle);
  relaxation *x = NEW(r, 1, relaxation);
  *b = (bundle){.data = data,
                .k = k,
                .count = 1,
                .shares = {1},
                .unit = 1,
                .within = *data,
                .centre_cost = -INFINITY,
                .step = 1};
  *x =
      (relaxation){.lower = -INFINITY, .upper = INFINITY, .plan = kept_plan_create(r), .bundle = b};
  double **growing[] = {&b->basis,         &b->cuts,         &b->centre,
                        &b->within.points, &b->within.shift, &b->trial.axes,
                        &b->trial.weights, &x->omega.axes,   &x->omega.weights};
  for (size_t at = 0; at < sizeof growing / sizeof(double **); at++)
    *growing[at] = NEW(r, 1, double);
  for (size_t i = 0; i < MAX_CUTS; i++)
    b->plans[i] = kept_plan_create(r);
  keep_plan(r, plan, b->plans);
  if (axes != NULL)
    widen_basis(r, x, k, axes);
  check_upper(r, x);
  b->unit = larger(x->upper, 1e-300);
  make_cut(r, b, 0);
  b->trial.rank = k;
  zero_doubles(b->trial.axes, b->size * k);
  for (size_t l = 0; l < k; l++)
    b->trial.weights[l] = b->trial.axes[l * b->size + l] = 1;
  if (axes != NULL) {
    accept_cost(r, x, cost, true);
    b->step = clamp(FIRST_MOVE / larger(1 - b->centre_cost, 1e-8), 1e-3, 1e8);
    choose_trial(r, b, 1);
  }
  return x;
}

ot_plan wasserstein_plan(run *r, const samples *data) {
  return transport_points(r, &(ot_cost){data->n, data->m, data->d, data->points, NULL},
                          data->amounts, false)
      ->plan;
}

void relaxation_step(run *r, relaxation *x, bool rough, double wanted) {
  bundle *b = x->bundle;
  const samples *data = b->data;
  const size_t mark = memory_mark(r), total = point_count(data), rank = b->trial.rank;
  double *root = RESERVE(r, b->size * rank, double), *points = RESERVE(r, total * rank, double);
  double *shift = RESERVE(r, rank, double);
  omega_root(b->size, rank, b->trial.axes, b->trial.weights, root);
  multiply(r, total, b->size, rank, b->within.points, root, points);
  crossproduct(r, rank, b->size, 1, root, b->within.shift, shift);
  const exact_solver *solved =
      transport_points(r, &(ot_cost){data->n, data->m, rank, points, NULL}, data->amounts, rough);
  accept_cost(r, x, solved->cost + dot(r, rank, shift, shift), !rough);
  trim_bundle(r, b);
  add_plan(r, b, &solved->plan, 0);
  memory_release(r, mark);

  choose_trial(r, b, rough ? BOLD_STEP : 1);
  const double hoped = b->hoped * b->unit;
  if (!rough && hoped > wanted && hoped - x->lower > 0.5 * (x->upper - x->lower))
    return;
  const size_t size = b->size;
  check_upper(r, x);
  if (rough || b->size > size)
    choose_trial(r, b, 1);
}
