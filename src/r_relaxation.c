/* The SRW distance. */
#include "bounds/relaxation.h"
#include "methods/trace.h"

#include "core/util.h"
#include "r_call.h"

typedef struct {
  sample_view x, y;
  size_t d;
  options opt;
  SEXP result;
  double *blur;
  int *end;
} relax_call;

static void report(run *r, const relax_call *call, const reduction *problem, const relaxation *x) {
  const size_t rank = x->omega.rank;
  from_reduced(r, problem, rank, x->omega.axes,
               result_during(r, call->result, "axes", REALSXP, call->d * rank));
  copy_doubles(result_during(r, call->result, "weights", REALSXP, rank), x->omega.weights, rank);
  const ot_plan plan = expand_plan(r, problem, &x->plan);
  result_plan(r, call->result, &plan);
}

static void relax_body(run *r, void *context) {
  const relax_call *call = context;
  const options *opt = &call->opt;
  const reduction problem = reduce(r, call->x, call->y, call->d, opt->k, NULL);
  /* Starting from the Wasserstein plan keeps the upper bound below its cost. */
  const ot_plan start = wasserstein_plan(r, &problem.data);
  relaxation *x = relaxation_create(r, &problem.data, opt->k, &start, NULL, 0);
  const double blur = *call->blur = rounding_blur(&problem, &start);
  double *history = RESERVE(r, 2, double);
  size_t steps = 0;
  for (bool done = false; !done;) {
    const bool last = ++steps == opt->max_iterations || run_out_of_time(r);
    relaxation_step(r, x, last ? INFINITY : x->lower / (1 - opt->tolerance));
    history = memory_grow(r, history, 2 * steps, sizeof(double));
    double *bounds = history + 2 * (steps - 1);
    bounds[1] = blur > 0 ? allowing_for(blur, x->upper * square(problem.unit)) : 0;
    bounds[0] = smaller(x->lower * square(problem.unit), bounds[1]);
    run_report(r, "SRW step %.0f: cost from %.8g to %.8g", (double)steps, bounds[0], bounds[1]);
    const bool close = bounds[1] - bounds[0] <= opt->tolerance * bounds[1];
    *call->end = close ? CONVERGED : run_out_of_time(r) ? TIME_LIMIT : ITERATION_LIMIT;
    /* No more steps can close what rounding leaves open. */
    const bool stalled =
        !close && x->upper - x->lower <= 1e-11 * x->upper + square(blur / problem.unit);
    *call->end = stalled ? STALLED : *call->end;
    done = close || last || stalled;
  }
  copy_doubles(result_during(r, call->result, "history", REALSXP, 2 * steps), history, 2 * steps);
  report(r, call, &problem, x);
}

SEXP prw_relax(SEXP x, SEXP y, SEXP weights_x, SEXP weights_y, SEXP settings) {
  const size_t d = (size_t)Rf_ncols(x);
  relax_call call = {.x = read_sample(x, weights_x, d),
                     .y = read_sample(y, weights_y, d),
                     .d = d,
                     .opt = read_options(settings, d)};
  call.result = PROTECT(result_create());
  call.blur = result_doubles(call.result, "blur", 1);
  call.end = result_integers(call.result, "outcome", 1);
  call_run(settings, pair_count(call.x, call.y) * (100 + (double)d), relax_body, &call,
           call.result);
  UNPROTECT(1);
  return call.result;
}
