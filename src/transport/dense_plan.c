#include "transport/dense_plan.h"

#include <math.h>

#include "core/util.h"
#include "linalg/dense.h"

typedef struct {
  const kernels *kernels;
  size_t n, m, dim;
  const double *sources, *targets;
  double *matrix;
} distance_job;

static void distance_row(size_t i, size_t thread, void *context) {
  (void)thread;
  const distance_job *job = context;
  double *row = job->matrix + i * job->m;
  zero_doubles(row, job->m);
  for (size_t l = 0; l < job->dim; l++)
    job->kernels->add_squares(job->m, 1, job->sources[l * job->n + i], job->targets + l * job->m,
                              row);
}

void squared_distances(run *r, size_t n, size_t m, size_t dim, const double *sources,
                       const double *targets, double *matrix) {
  run_loop(r, n, (double)n * (double)m * (double)dim, distance_row,
           &(distance_job){r->kernels, n, m, dim, sources, targets, matrix});
}

static double sum_of(size_t count, const double *values) {
  double sum = 0;
  for (size_t at = 0; at < count; at++)
    sum += values[at];
  return sum;
}

/* Without `complete`, it only shrinks the rows and the columns that have too much. */
static void adjust_plan(run *r, size_t n, size_t m, const double *weights, bool complete,
                        double *plan) {
  const size_t mark = memory_mark(r);
  double *column_mass = NEW(r, m, double), *shrink = RESERVE(r, m, double);
  for (size_t i = 0; i < n; i++) {
    const double mass = sum_of(m, plan + i * m);
    scale_by(m, mass > weights[i] ? weights[i] / mass : 1, plan + i * m);
    axpy(r, m, 1, plan + i * m, column_mass);
    run_check(r);
  }
  double *lacking = column_mass;
  for (size_t j = 0; j < m; j++) {
    shrink[j] = column_mass[j] > weights[n + j] ? weights[n + j] / column_mass[j] : 1;
    lacking[j] = larger(weights[n + j] - column_mass[j], 0);
  }
  const double all_lacking = larger(sum_of(m, lacking), 1e-300);
  for (size_t i = 0; i < n; i++) {
    double *row = plan + i * m;
    for (size_t j = 0; j < m; j++)
      row[j] *= shrink[j];
    if (complete)
      axpy(r, m, larger(weights[i] - sum_of(m, row), 0) / all_lacking, lacking, row);
    run_check(r);
  }
  memory_release(r, mark);
}

void round_plan(run *r, size_t n, size_t m, const double *weights, double *plan) {
  adjust_plan(r, n, m, weights, true, plan);
}

/* Rows are scaled to their weights from their own peak, so none can overflow or vanish. */
static void fill_plan(run *r, const ot_cost *cost, const double *weights, double eta,
                      const double *g, double *plan) {
  const size_t n = cost->n, m = cost->m;
  for (size_t i = 0; i < n; i++) {
    double *row = plan + i * m, peak = -INFINITY;
    for (size_t j = 0; j < m; j++) {
      row[j] = g[j] - cost->matrix[i * m + j] / eta;
      peak = larger(peak, row[j]);
    }
    for (size_t j = 0; j < m; j++)
      row[j] = weights[n + j] * exp(row[j] - peak);
    scale_by(m, weights[i] / sum_of(m, row), row);
    run_check(r);
  }
}

/* Returns the span of the finite costs, and sets the largest size of a cost that some point must
 * pay. */
static double cost_span(run *r, const ot_cost *cost, double *needed) {
  double least = INFINITY, most = -INFINITY, *column_least = RESERVE(r, cost->m, double);
  copy_doubles(column_least, cost->matrix, cost->m);
  *needed = 0;
  for (size_t i = 0; i < cost->n; i++) {
    double row_least = INFINITY;
    for (size_t j = 0; j < cost->m; j++) {
      const double entry = cost->matrix[i * cost->m + j];
      row_least = smaller(row_least, entry);
      column_least[j] = smaller(column_least[j], entry);
      most = entry < INFINITY ? larger(most, entry) : most;
    }
    least = smaller(least, row_least);
    *needed = larger(*needed, fabs(row_least));
    run_check(r);
  }
  for (size_t j = 0; j < cost->m; j++)
    *needed = larger(*needed, fabs(column_least[j]));
  return most - least;
}

void entropic_plan(run *r, const ot_cost *cost, const double *weights, entropic_problem *problem) {
  enum { STAGE_SWEEPS = 200 };
  const size_t n = cost->n, m = cost->m, total = n + m;
  double needed = 0, *potential = problem->potential;
  const double span = cost_span(r, cost, &needed);
  sinkhorn *solver = sinkhorn_create(r, n, m, 0, 0);
  sinkhorn_state state = {.potential = potential, .mass = RESERVE(r, total, double)};
  double least = larger(problem->eta, needed / SINKHORN_RANGE), eta = larger(span / 10, least);
  for (;;) {
    const bool last = eta <= least;
    const double tolerance = last ? problem->tolerance : larger(problem->tolerance, 1e-4);
    const sinkhorn_settings settings = {
        .scale = 1 / eta,
        .tolerance = tolerance,
        .accuracy = tolerance,
        .max_sweeps = last ? problem->max_sweeps : min_size(problem->max_sweeps, STAGE_SWEEPS),
        .accelerate = true};
    sinkhorn_solve(r, solver, cost, weights, settings, &state);
    problem->sweeps += (double)state.sweeps;
    if (last)
      break;
    /* Potentials can outgrow every cost that must be paid. */
    for (size_t v = 0; v < total; v++)
      least = larger(least, eta * smaller(fabs(potential[v]) / SINKHORN_RANGE, 1));
    const double next = larger(eta / 4, least);
    scale_by(total, eta / next, potential);
    eta = next;
  }
  fill_plan(r, cost, weights, eta, potential + n, problem->plan);
  adjust_plan(r, n, m, weights, !problem->incomplete, problem->plan);
  scale_by(total, eta, potential);
  problem->eta = eta;
  problem->residual = state.residual;
  problem->cost = problem->incomplete ? 0 : dot(r, n * m, problem->plan, cost->matrix);
}
