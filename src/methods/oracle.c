#include "methods/oracle.h"

#include "core/util.h"
#include "linalg/dense.h"
#include "linalg/stiefel.h"

/* The points are sorted anew once the subspace has moved this far. */
static const double REARRANGE_GAP = 0.03;

/* Up to this size, the simplex starts faster from Sinkhorn's potentials than from a coarse plan. */
enum { GUESSED_POINTS = 1000 };

oracle *oracle_create(run *r, const samples *data, oracle_settings settings, work_counts *counts) {
  const size_t total = point_count(data), k = settings.k;
  const size_t n = swept_points(data->n, settings.cells);
  const size_t m = swept_points(data->m, settings.cells);
  const bool summarised = n + m < total;
  /* Cells change with U, so they cannot carry a multiplier. */
  if (summarised)
    settings.max_updates = 0;
  const size_t max_dim = k * (settings.max_updates + 1);
  oracle *o = NEW(r, 1, oracle);
  *o = (oracle){.data = data,
                .settings = settings,
                .max_sweeps = 1000,
                .multiplier_points = RESERVE(r, total * (max_dim - k), double),
                .multiplier_potential = NEW(r, total, double),
                .counts = counts,
                .stacked = RESERVE(r, total * max_dim, double),
                .pull = RESERVE(r, total * k, double),
                .sinkhorn = summarised ? NULL : sinkhorn_create(r, n, m, max_dim, k),
                .cells = summarised ? cells_create(r, n, m, k) : NULL,
                .state = {.potential = NEW(r, total, double), .mass = RESERVE(r, total, double)},
                .arranged_basis = NEW(r, data->d * k, double)};
  return o;
}

/* A potential moves with its point along its slope, which is twice the displacement. */
static void guess_potentials(oracle *o, const iterate *from, const iterate *to) {
  const size_t n = o->data->n, total = point_count(o->data);
  double *guess = o->state.potential;
  copy_doubles(guess + n, from->potential + n, total - n);
  for (size_t l = 0; !o->settings.plain && l < o->settings.k; l++)
    for (size_t v = n, at = l * total + n; v < total; v++, at++)
      guess[v] += 2 * from->displacement[at] * (to->projected[at] - from->projected[at]);
  const double scale = 1 / o->eta;
  for (size_t v = n; v < total; v++)
    guess[v] = guess[v] * scale + o->multiplier_potential[v];
}

/* The multiplier's points join the projected ones, so that one kernel serves every subproblem. */
static ot_cost stack_points(const run *r, oracle *o, const iterate *at) {
  const size_t k = o->settings.k, size = point_count(o->data) * k;
  copy_doubles(o->stacked, at->projected, size);
  zero_doubles(o->stacked + size, size * o->updates);
  axpy(r, size * o->updates, sqrt(o->eta), o->multiplier_points, o->stacked + size);
  return squared_cost(o->data->n, o->data->m, k * (o->updates + 1), o->stacked);
}

/* From the displacements: V U = points' (mass * displacement) + shift shift' U. */
static void differentiate(run *r, const samples *data, size_t k, const double *mass, double *pull,
                          iterate *at) {
  const size_t total = point_count(data), d = data->d, n = data->n;
  double source_cost = 0, target_cost = 0;
  at->spread = at->shift_cost = 0;
  for (size_t l = 0; l < k; l++) {
    const double *displacement = at->displacement + l * total, *points = at->projected + l * total;
    double *column = pull + l * total;
    for (size_t v = 0; v < total; v++)
      column[v] = data->weights[v] * points[v];
    at->spread += dot(r, total, column, points);
    for (size_t v = 0; v < total; v++)
      column[v] = mass[v] * displacement[v];
    source_cost += dot(r, n, column, displacement);
    target_cost += dot(r, data->m, column + n, displacement + n);
  }
  at->shape_cost = larger(source_cost, target_cost);
  crossproduct(r, d, total, k, data->points, pull, at->gradient);
  for (size_t l = 0; l < k; l++) {
    const double shift = dot(r, d, data->shift, at->basis + l * d);
    at->shift_cost += square(shift);
    axpy(r, d, shift, data->shift, at->gradient + l * d);
  }
  stiefel_tangent(r, d, k, at->basis, at->gradient, at->moment);
  scale_by(d * k, 2, at->gradient);
  at->norm = sqrt(dot(r, d * k, at->gradient, at->gradient));
  at->plan_cost = 0;
  for (size_t l = 0; l < k; l++)
    at->plan_cost += at->moment[l * k + l];
  at->evaluated = true;
}

static void transport(run *r, oracle *o, double tolerance, double accuracy, iterate *at) {
  const samples *data = o->data;
  const size_t k = o->settings.k;
  const ot_cost cost = stack_points(r, o, at);
  const sinkhorn_settings settings = {.scale = 1 / o->eta,
                                      .tolerance = tolerance,
                                      .accuracy = accuracy,
                                      .max_sweeps = o->max_sweeps,
                                      .accelerate = !o->settings.plain,
                                      .moments = k};
  o->state.displacement = at->displacement;
  if (o->cells != NULL) {
    cells_solve(r, o->cells, &cost, data->weights, settings, &o->state);
    return;
  }
  if (subspace_gap(r, data->d, k, at->basis, o->arranged_basis) > REARRANGE_GAP) {
    const ot_cost newest = squared_cost(data->n, data->m, k, at->projected);
    sinkhorn_arrange(r, o->sinkhorn, &newest);
    copy_doubles(o->arranged_basis, at->basis, data->d * k);
  }
  sinkhorn_solve(r, o->sinkhorn, &cost, data->weights, settings, &o->state);
}

void oracle_evaluate(run *r, oracle *o, const iterate *from, double tolerance, iterate *to) {
  const samples *data = o->data;
  const size_t total = point_count(data), k = o->settings.k;
  if (to != from)
    multiply(r, total, data->d, k, data->points, to->basis, to->projected);
  guess_potentials(o, from, to);
  /* With one sweep at a time, the residual falls far below the tolerance, and the line search must
   * see gains of its square. */
  const bool single_sweep = tolerance >= 1 && from->evaluated;
  transport(r, o, tolerance, single_sweep ? larger(square(from->residual) / 10, 1e-14) : tolerance,
            to);
  for (size_t v = 0; v < total; v++)
    to->potential[v] = o->eta * (o->state.potential[v] - o->multiplier_potential[v]);
  differentiate(r, data, k, o->state.mass, o->pull, to);
  to->value = dot(r, total, data->weights, to->potential) + to->shift_cost;
  /* To first order, this is what it would cost to make the marginals exact. */
  to->plan_cost +=
      dot(r, total, data->weights, to->potential) - dot(r, total, o->state.mass, to->potential);
  to->eta = o->eta;
  to->residual = o->state.residual;
  to->sweeps = o->state.sweeps;
  o->counts->gradients++;
  o->counts->sweeps += (double)to->sweeps;
  run_check(r);
}

void oracle_evaluate_exactly(run *r, const samples *data, size_t k, exact_solver *exact,
                             bool with_potentials, iterate *at) {
  const size_t mark = memory_mark(r), total = point_count(data);
  multiply(r, total, data->d, k, data->points, at->basis, at->projected);
  const ot_cost cost = squared_cost(data->n, data->m, k, at->projected);
  near_request near = exact->near;
  near.offset += projected_shift(r, data, k, at->basis);
  if (k == 1 && !with_potentials)
    exact_solve_line(r, exact, &cost);
  else if (near.tolerance > 0)
    exact_solve_nearly(r, exact, &cost, near);
  else if (!exact->solved && at->evaluated && total <= GUESSED_POINTS)
    exact_solve(r, exact, &cost, at->potential + data->n);
  else
    exact_resolve(r, exact, &cost);
  copy_doubles(at->potential, exact->potential, total);
  plan_differences(&exact->plan, total, k, at->projected, at->displacement);
  for (size_t l = 0; l < k; l++)
    for (size_t v = 0; v < total; v++)
      at->displacement[l * total + v] /= data->weights[v];
  differentiate(r, data, k, data->weights, RESERVE(r, total * k, double), at);
  at->value = at->plan_cost = exact->cost + at->shift_cost;
  at->eta = at->residual = 0;
  at->sweeps = 0;
  memory_release(r, mark);
  run_check(r);
}

double oracle_least_eta(const oracle *o, const iterate *at) {
  const size_t total = point_count(o->data);
  double largest = 1e-100;
  for (size_t entry = 0; entry < total * o->settings.k; entry++)
    largest = larger(largest, square(at->projected[entry]));
  return larger(largest / SINKHORN_RANGE, o->cells ? o->cells->blur : 0);
}
