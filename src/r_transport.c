/* Transport with no projection. R's matrices are column-major, so for a matrix of costs or a dense
 * plan the sources are its columns, and weights and potentials list the columns first. */
#include "transport/costs.h"
#include "transport/entropic.h"
#include "transport/shepard.h"

#include "r_call.h"

static double read_power(SEXP costs) {
  const double power = list_number(costs, "p");
  if (!(power >= 1 && isfinite(power)))
    Rf_error("the power must be a number of at least 1");
  return power;
}

typedef struct {
  sample_view x, y;
  size_t d;
  double power;
  certificate answer;
  SEXP result;
} points_call;

static void exact_points_body(run *r, void *context) {
  points_call *call = context;
  const reduction problem = reduce(r, call->x, call->y, call->d, call->d, NULL);
  const samples *data = &problem.data;
  exact_solver *exact = exact_create_once(r, data->n, data->m, call->d, data->amounts);
  certify_transport(r, &problem, call->d, call->power, exact, &call->answer);
  const ot_plan plan = expand_plan(r, &problem, &exact->plan);
  result_plan(r, call->result, &plan);
}

/* `costs` is a list of the samples `x` and `y`, and the power `p`. */
SEXP prw_exact_points(SEXP costs, SEXP weights_x, SEXP weights_y, SEXP settings) {
  SEXP x = list_get(costs, "x"), result = PROTECT(result_create());
  const size_t d = (size_t)Rf_ncols(x);
  points_call call = {.x = read_sample(x, weights_x, d),
                      .y = read_sample(list_get(costs, "y"), weights_y, d),
                      .d = d,
                      .power = read_power(costs),
                      .result = result};
  call.answer = result_certificate(result, call.x.count, call.y.count, d, d);
  call_run(settings, pair_count(call.x, call.y) * (10 + (double)d), exact_points_body, &call,
           result);
  result_numbers(result, "cost", 1, &call.answer.cost);
  UNPROTECT(1);
  return result;
}

/* From such a list, or from a matrix. */
static ot_cost read_costs(SEXP costs) {
  SEXP first = Rf_isNewList(costs) ? list_get(costs, "x") : costs;
  const size_t d = (size_t)Rf_ncols(first);
  const sample_view x = read_sample(first, R_NilValue, d);
  if (first == costs)
    return matrix_cost(d, x.count, x.values);
  const sample_view y = read_sample(list_get(costs, "y"), R_NilValue, d);
  const size_t total = x.count + y.count;
  double *points = SCRATCH(total * d, double);
  for (size_t l = 0; l < d; l++) {
    copy_doubles(points + l * total, y.values + l * y.count, y.count);
    copy_doubles(points + l * total + y.count, x.values + l * x.count, x.count);
  }
  return (ot_cost){y.count, x.count, d, points, NULL, read_power(costs)};
}

typedef struct {
  ot_cost cost;
  const double *weights, *guess;
  double limit, *values;
  SEXP result;
  entropic_problem out;
} costs_call;

static const double *read_weights(SEXP weights, const ot_cost *cost) {
  if (!Rf_isReal(weights) || (size_t)Rf_xlength(weights) != cost->n + cost->m)
    Rf_error("weights must be doubles, one for each column and row");
  return REAL_RO(weights);
}

static void run_on_costs(SEXP settings, void (*body)(run *r, void *context), costs_call *call) {
  const ot_cost *cost = &call->cost;
  const double work = (double)cost->n * (double)cost->m * (10 + (double)cost->dim);
  call_run(settings, work, body, call, call->result);
}

static void matrix_body(run *r, void *context) {
  const costs_call *call = context;
  fill_cost_matrix(r, &call->cost, call->values);
}

SEXP prw_cost_matrix(SEXP costs, SEXP settings) {
  costs_call call = {.cost = read_costs(costs), .result = PROTECT(result_create())};
  call.values = result_matrix(call.result, "costs", call.cost.m, call.cost.n);
  run_on_costs(settings, matrix_body, &call);
  UNPROTECT(1);
  return call.result;
}

static void range_body(run *r, void *context) {
  const costs_call *call = context;
  const cost_range range = measure_cost_range(r, &call->cost);
  copy_doubles(call->values, (const double[]){range.least, range.most, range.needed}, 3);
}

SEXP prw_cost_range(SEXP costs, SEXP settings) {
  costs_call call = {.cost = read_costs(costs), .result = PROTECT(result_create())};
  call.values = result_doubles(call.result, "range", 3);
  run_on_costs(settings, range_body, &call);
  UNPROTECT(1);
  return call.result;
}

static void mean_body(run *r, void *context) {
  const costs_call *call = context;
  *call->values = mean_cost_below(r, &call->cost, call->weights, call->limit);
}

SEXP prw_mean_cost(SEXP costs, SEXP weights, SEXP limit, SEXP settings) {
  costs_call call = {
      .cost = read_costs(costs), .limit = Rf_asReal(limit), .result = PROTECT(result_create())};
  call.weights = read_weights(weights, &call.cost);
  call.values = result_doubles(call.result, "mean", 1);
  run_on_costs(settings, mean_body, &call);
  UNPROTECT(1);
  return call.result;
}

static void exact_matrix_body(run *r, void *context) {
  costs_call *call = context;
  exact_solver *exact = exact_create(r, call->cost.n, call->cost.m, call->cost.dim, call->weights);
  exact->potential = call->values;
  exact_solve(r, exact, &call->cost, call->guess);
  const ot_plan by_rows = {exact->plan.count, exact->plan.to, exact->plan.from, exact->plan.mass};
  for (size_t e = 0; e < by_rows.count; e++)
    by_rows.from[e] -= (uint32_t)call->cost.n;
  result_plan(r, call->result, &by_rows);
  call->out.cost = exact->cost;
}

/* `guess` is NULL, or rough potentials of the rows. */
SEXP prw_exact_matrix(SEXP cost, SEXP weights, SEXP guess, SEXP settings) {
  costs_call call = {.cost = read_costs(cost), .result = PROTECT(result_create())};
  call.weights = read_weights(weights, &call.cost);
  call.values = result_doubles(call.result, "potentials", call.cost.n + call.cost.m);
  if (Rf_isReal(guess) && (size_t)Rf_xlength(guess) == call.cost.m)
    call.guess = REAL_RO(guess);
  run_on_costs(settings, exact_matrix_body, &call);
  result_numbers(call.result, "cost", 1, &call.out.cost);
  UNPROTECT(1);
  return call.result;
}

static void sinkhorn_body(run *r, void *context) {
  costs_call *call = context;
  entropic_transport(r, &call->cost, call->weights, &call->out);
}

SEXP prw_sinkhorn(SEXP costs, SEXP weights, SEXP settings) {
  SEXP result = PROTECT(result_create());
  costs_call call = {.cost = read_costs(costs), .result = result};
  if (call.cost.power != 2)
    Rf_error("Sinkhorn's iteration on points needs the power 2");
  call.weights = read_weights(weights, &call.cost);
  entropic_problem *out = &call.out;
  out->eta = list_number(settings, "eta");
  out->tolerance = list_number(settings, "tolerance");
  out->incomplete = list_count(settings, "incomplete") > 0;
  out->max_sweeps = list_count(settings, "max_iterations");
  out->potential = result_doubles(result, "potentials", call.cost.n + call.cost.m);
  if (list_count(settings, "dense") > 0)
    out->plan = result_matrix(result, "plan", call.cost.m, call.cost.n);
  run_on_costs(settings, sinkhorn_body, &call);
  result_numbers(result, "cost", 1, &out->cost);
  result_numbers(result, "eta", 1, &out->eta);
  result_numbers(result, "residual", 1, &out->residual);
  result_numbers(result, "sweeps", 1, &out->sweeps);
  UNPROTECT(1);
  return result;
}

typedef struct {
  shepard_knots knots;
  sample_view points;
  double *means;
} smoothing_call;

static void smoothing_body(run *r, void *context) {
  const smoothing_call *call = context;
  shepard_smooth(r, &call->knots, call->points.count, call->points.values, call->means);
}

SEXP prw_shepard(SEXP knots, SEXP values, SEXP points, SEXP settings) {
  const size_t dim = (size_t)Rf_ncols(points), columns = (size_t)Rf_ncols(values);
  const sample_view known = read_sample(values, R_NilValue, columns);
  SEXP result = PROTECT(result_create());
  smoothing_call call = {.knots = {.count = known.count,
                                   .dim = dim,
                                   .columns = columns,
                                   .order = list_count(knots, "order"),
                                   .points = list_doubles(knots, "points", known.count * dim),
                                   .weights = list_doubles(knots, "weights", known.count),
                                   .softening = list_doubles(knots, "softening", known.count),
                                   .values = known.values},
                         .points = read_sample(points, R_NilValue, dim)};
  call.means = result_matrix(result, "means", call.points.count, columns);
  call_run(settings, pair_count(known, call.points) * 10, smoothing_body, &call, result);
  UNPROTECT(1);
  return result;
}
