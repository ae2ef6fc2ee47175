#include "solver/solve.h"

#include "core/util.h"
#include "r_call.h"

typedef struct {
  sample_view x, y;
  size_t d;
  options opt;
  solution out;
  SEXP result;
} solve_call;

static void solve_body(run *r, void *context) {
  solve_call *call = context;
  solve(r, call->x, call->y, call->d, call->opt, &call->out);
  result_plan(r, call->result, &call->out.plan);
}

SEXP prw_solve(SEXP x, SEXP y, SEXP weights_x, SEXP weights_y, SEXP settings) {
  const size_t d = (size_t)Rf_ncols(x);
  solve_call call = {read_sample(x, weights_x, d), read_sample(y, weights_y, d), d,
                     read_options(settings, d),    {.end = CONVERGED},           R_NilValue};
  call.opt.bounded = true;
  SEXP result = call.result = PROTECT(result_create());
  solution *out = &call.out;
  out->answer = result_certificate(result, call.x.count, call.y.count, d, call.opt.k);
  out->answer.projection = result_doubles(result, "projection", d * call.opt.k);
  out->history.rows = (trace_row *)(void *)R_alloc(TRACE_CAPACITY, sizeof(trace_row));
  call_run(settings, pair_count(call.x, call.y) * (1000 + (double)d), solve_body, &call, result);
  const certificate *answer = &out->answer;
  result_numbers(result, "bounds", 2, (double[]){answer->cost, answer->cost_upper});
  result_numbers(result, "plan_cost", 1, &answer->plan_cost);
  *result_integers(result, "exact", 1) = answer->tolerance == 0;
  result_numbers(result, "blur", 1, &answer->blur);
  result_numbers(result, "stationarity", 2,
                 (double[]){answer->gradient_norm, answer->complementarity});
  result_numbers(result, "counts", 4,
                 (double[]){out->counts.gradients, out->counts.sweeps, out->counts.outer,
                            out->counts.updates});
  result_numbers(result, "trace", out->history.count * sizeof(trace_row) / sizeof(double),
                 out->history.rows);
  *result_integers(result, "outcome", 1) = (int)out->end;
  *result_integers(result, "tightening", 1) = (int)out->tightening;
  UNPROTECT(1);
  return result;
}
