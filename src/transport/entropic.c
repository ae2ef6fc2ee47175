#include "transport/entropic.h"

#include "core/util.h"
#include "linalg/dense.h"
#include "transport/centring.h"
#include "transport/costs.h"
#include "transport/dense_plan.h"
#include "transport/sinkhorn.h"

enum { STAGE_SWEEPS = 200 };
static const double STAGE_TOLERANCE = 1e-4;
/* The kernels' exponential is held at this argument, so entries below it are set to 0. */
static const double LEAST_EXPONENT = -700;

/* Leaves the potentials in units of eta. */
static void descend_eta(run *r, const ot_cost *cost, const double *weights,
                        entropic_problem *problem) {
  const size_t mark = memory_mark(r), total = cost->n + cost->m;
  const cost_range range = measure_cost_range(r, cost);
  /* The kernel of points adds up terms as large as the largest cost. */
  const double size = cost->dim > 0 ? range.most : larger(fabs(range.needed), fabs(range.least));
  double least = larger(problem->eta, size / SINKHORN_RANGE);
  double eta = larger((range.most_finite - range.least) / 10, least);
  sinkhorn *solver = sinkhorn_create(r, cost->n, cost->m, cost->dim, 0);
  sinkhorn_state state = {.potential = problem->potential, .mass = RESERVE(r, total, double)};
  sinkhorn_arrange(r, solver, cost);
  for (;;) {
    const bool last = eta <= least;
    const double tolerance = larger(problem->tolerance, last ? 0 : STAGE_TOLERANCE);
    const sinkhorn_settings settings = {
        .scale = 1 / eta,
        .tolerance = tolerance,
        .accuracy = tolerance,
        .max_sweeps = last ? problem->max_sweeps : min_size(problem->max_sweeps, STAGE_SWEEPS),
        .accelerate = true,
        .even_errors = true};
    sinkhorn_solve(r, solver, cost, weights, settings, &state);
    problem->sweeps += (double)state.sweeps;
    if (last)
      break;
    /* Potentials can outgrow every cost that must be paid. */
    for (size_t v = 0; v < total; v++)
      least = larger(least, eta * smaller(fabs(state.potential[v]) / SINKHORN_RANGE, 1));
    const double next = larger(eta / 4, least);
    scale_by(total, eta / next, state.potential);
    eta = next;
  }
  problem->eta = eta;
  problem->residual = state.residual;
  memory_release(r, mark);
}

typedef struct {
  const run *r;
  size_t n, m;
  const double *weights;
  const entropic_problem *problem;
  double *scratch;      /* two rows for each thread */
  double *source_costs; /* out */
} plan_job;

/* A row is scaled to its weight from its own peak, so it can neither overflow nor vanish. */
static void compute_row(const plan_job *job, size_t source, const double *costs, double *exponents,
                        double *row) {
  const double *g = job->problem->potential + job->n, *target_weights = job->weights + job->n;
  const double scale = 1 / job->problem->eta;
  double peak = -INFINITY;
  for (size_t j = 0; j < job->m; j++)
    peak = larger(peak, exponents[j] = g[j] - costs[j] * scale);
  for (size_t j = 0; j < job->m; j++)
    exponents[j] -= peak;
  job->r->kernels->exp(job->m, exponents, row);
  const double factor = job->weights[source] / dot(job->r, job->m, target_weights, row);
  for (size_t j = 0; j < job->m; j++)
    row[j] = exponents[j] > LEAST_EXPONENT ? factor * target_weights[j] * row[j] : 0;
}

static void store_row(size_t source, const double *costs, size_t thread, void *context) {
  const plan_job *job = context;
  compute_row(job, source, costs, job->scratch + 2 * thread * job->m,
              job->problem->plan + source * job->m);
}

static void price_row(size_t source, const double *costs, size_t thread, void *context) {
  const plan_job *job = context;
  double *exponents = job->scratch + 2 * thread * job->m, *row = exponents + job->m;
  if (job->problem->plan != NULL)
    row = job->problem->plan + source * job->m;
  else
    compute_row(job, source, costs, exponents, row);
  job->source_costs[source] = dot(job->r, job->m, row, costs);
}

static void solve(run *r, const ot_cost *cost, const double *weights, entropic_problem *problem) {
  const size_t n = cost->n, m = cost->m;
  descend_eta(r, cost, weights, problem);
  plan_job job = {
      r, n, m, weights, problem, RESERVE(r, 2 * r->threads * m, double), NEW(r, n, double)};
  if (problem->plan != NULL) {
    visit_cost_rows(r, cost, store_row, &job);
    (problem->incomplete ? trim_plan : round_plan)(r, n, m, weights, problem->plan);
  }
  if (!problem->incomplete)
    visit_cost_rows(r, cost, price_row, &job);
  problem->cost = 0;
  for (size_t i = 0; i < n; i++)
    problem->cost += job.source_costs[i];
  scale_by(n + m, problem->eta, problem->potential);
}

void entropic_transport(run *r, const ot_cost *cost, const double *weights,
                        entropic_problem *problem) {
  if (cost->dim == 0) {
    solve(r, cost, weights, problem);
    return;
  }
  double shift_cost = 0;
  const ot_cost centred = centre_cost(r, cost, weights, &shift_cost);
  solve(r, &centred, weights, problem);
  problem->cost += shift_cost;
  uncentre_potentials(cost, weights, problem->potential);
}
