/* Transport with no projection. R's matrices are column-major, so for a cost matrix the sources
 * are its columns, and weights and potentials list the columns first. */
#include "transport/dense_plan.h"

#include "r_call.h"

typedef struct {
  sample_view x, y;
  size_t d;
  certificate answer;
  double *distances;
  SEXP result;
} points_call;

static points_call read_points(SEXP x, SEXP y, SEXP weights_x, SEXP weights_y) {
  const size_t d = (size_t)Rf_ncols(x);
  return (points_call){
      .x = read_sample(x, weights_x, d), .y = read_sample(y, weights_y, d), .d = d};
}

static void exact_points_body(run *r, void *context) {
  points_call *call = context;
  const reduction problem = reduce(r, call->x, call->y, call->d, call->d, NULL);
  const samples *data = &problem.data;
  exact_solver *exact = exact_create(r, data->n, data->m, call->d, data->amounts);
  certify_transport(r, &problem, call->d, exact, &call->answer);
  const ot_plan plan = expand_plan(r, &problem, &exact->plan);
  result_plan(r, call->result, &plan);
}

SEXP prw_exact_points(SEXP x, SEXP y, SEXP weights_x, SEXP weights_y, SEXP settings) {
  points_call call = read_points(x, y, weights_x, weights_y);
  SEXP result = call.result = PROTECT(result_create());
  call.answer = result_certificate(result, call.x.count, call.y.count, call.d, call.d);
  call_run(settings, pair_count(call.x, call.y) * (10 + (double)call.d), exact_points_body, &call,
           result);
  result_numbers(result, "cost", 1, &call.answer.cost);
  UNPROTECT(1);
  return result;
}

static void distances_body(run *r, void *context) {
  const points_call *call = context;
  squared_distances(r, call->y.count, call->x.count, call->d, call->y.values, call->x.values,
                    call->distances);
}

SEXP prw_squared_distances(SEXP x, SEXP y, SEXP settings) {
  points_call call = read_points(x, y, R_NilValue, R_NilValue);
  SEXP result = PROTECT(result_create());
  call.distances = result_matrix(result, "distances", call.x.count, call.y.count);
  call_run(settings, pair_count(call.x, call.y) * (double)call.d, distances_body, &call, result);
  UNPROTECT(1);
  return result;
}

typedef struct {
  ot_cost cost;
  const double *weights, *guess;
  SEXP result;
  entropic_problem out;
} matrix_call;

static matrix_call read_matrix(SEXP cost, SEXP weights, SEXP result) {
  const size_t n = (size_t)Rf_ncols(cost);
  const sample_view rows = read_sample(cost, R_NilValue, n);
  if (!Rf_isReal(weights) || (size_t)Rf_xlength(weights) != n + rows.count)
    Rf_error("weights must be doubles, one for each column and row");
  return (matrix_call){.cost = {.n = n, .m = rows.count, .matrix = rows.values},
                       .weights = REAL_RO(weights),
                       .result = result,
                       .out = {.potential = result_doubles(result, "potentials", n + rows.count)}};
}

static void exact_matrix_body(run *r, void *context) {
  matrix_call *call = context;
  const size_t n = call->cost.n, m = call->cost.m;
  exact_solver *exact = exact_create(r, n, m, 0, call->weights);
  exact->potential = call->out.potential;
  exact_solve(r, exact, &call->cost, call->guess);
  result_plan(r, call->result, &exact->plan);
  call->out.cost = exact->cost;
}

/* `guess` is NULL, or rough potentials of the rows. */
SEXP prw_exact_matrix(SEXP cost, SEXP weights, SEXP guess, SEXP settings) {
  SEXP result = PROTECT(result_create());
  matrix_call call = read_matrix(cost, weights, result);
  if (Rf_isReal(guess) && (size_t)Rf_xlength(guess) == call.cost.m)
    call.guess = REAL_RO(guess);
  call_run(settings, 10 * (double)Rf_xlength(cost), exact_matrix_body, &call, result);
  result_numbers(result, "cost", 1, &call.out.cost);
  UNPROTECT(1);
  return result;
}

static void sinkhorn_body(run *r, void *context) {
  matrix_call *call = context;
  entropic_plan(r, &call->cost, call->weights, &call->out);
}

SEXP prw_sinkhorn(SEXP cost, SEXP weights, SEXP settings) {
  SEXP result = PROTECT(result_create());
  matrix_call call = read_matrix(cost, weights, result);
  entropic_problem *out = &call.out;
  out->eta = list_number(settings, "eta");
  out->tolerance = list_number(settings, "tolerance");
  out->incomplete = list_count(settings, "incomplete") > 0;
  out->max_sweeps = list_count(settings, "max_iterations");
  out->plan = result_matrix(result, "plan", call.cost.m, call.cost.n);
  call_run(settings, 10 * (double)Rf_xlength(cost), sinkhorn_body, &call, result);
  result_numbers(result, "cost", 1, &out->cost);
  result_numbers(result, "eta", 1, &out->eta);
  result_numbers(result, "residual", 1, &out->residual);
  result_numbers(result, "sweeps", 1, &out->sweeps);
  UNPROTECT(1);
  return result;
}
