/* Many solves in one call, one to a thread. */
#include "solver/solve.h"

#include "core/util.h"
#include "r_call.h"

typedef struct {
  size_t count, d;
  sample_view *views; /* two for each solve */
  options opt;
  double *cost, *blur, *projections;
  int *end;
  void (*task)(run *r, size_t index, void *context);
} batch;

static void pair_task(run *r, size_t index, void *context) {
  const batch *b = context;
  const sample_view x = b->views[2 * index], y = b->views[2 * index + 1];
  const size_t k = b->opt.k;
  solution out = {
      .answer = {.projection = RESERVE(r, b->d * k, double),
                 .origin = RESERVE(r, b->d, double),
                 .scores = {RESERVE(r, x.count * k, double), RESERVE(r, y.count * k, double)},
                 .potential = {RESERVE(r, x.count, double), RESERVE(r, y.count, double)}}};
  solve(r, x, y, b->d, b->opt, &out);
  b->cost[index] = out.answer.cost;
  b->blur[index] = out.answer.blur;
  b->end[index] = (int)out.end;
}

static void labelling_task(run *r, size_t index, void *context) {
  const batch *b = context;
  double *projection = b->projections ? b->projections + index * b->d * b->opt.k : NULL;
  b->cost[index] =
      solve_quickly(r, b->views[2 * index], b->views[2 * index + 1], b->d, b->opt.k, projection);
}

static void batch_body(run *r, void *context) {
  const batch *b = context;
  run_tasks(r, b->count, b->task, context);
}

static batch batch_create(size_t count, size_t d, sample_view *views, SEXP settings) {
  return (batch){.count = count, .d = d, .views = views, .opt = read_options(settings, d)};
}

static SEXP run_batch(batch *b, void (*task)(run *r, size_t index, void *context), SEXP settings) {
  SEXP result = PROTECT(result_create());
  b->cost = result_doubles(result, "cost", b->count);
  b->blur = result_doubles(result, "blur", b->count);
  b->end = result_integers(result, "outcome", b->count);
  if (list_count(settings, "projections") > 0)
    b->projections = result_doubles(result, "projections", b->count * b->d * b->opt.k);
  b->task = task;
  call_run(settings, INFINITY, batch_body, b, result);
  UNPROTECT(1);
  return result;
}

SEXP prw_solve_pairs(SEXP groups, SEXP weights, SEXP pairs, SEXP settings) {
  size_t d = 0;
  sample_view *views = read_sample_pairs(groups, weights, pairs, &d);
  batch b = batch_create((size_t)Rf_xlength(pairs) / 2, d, views, settings);
  return run_batch(&b, pair_task, settings);
}

static sample_view weighted_by(sample_view rows, const double *weights) {
  double sum = 0;
  for (size_t row = 0; row < rows.count; row++)
    sum += weights[row];
  if (!(sum > 0))
    Rf_error("a labelling leaves a sample empty");
  rows.weights = weights;
  return rows;
}

/* Each column of the weight matrices is one labelling of the pooled rows. */
SEXP prw_solve_labellings(SEXP pooled, SEXP weights_x, SEXP weights_y, SEXP settings) {
  const size_t d = (size_t)Rf_ncols(pooled);
  const sample_view rows = read_sample(pooled, R_NilValue, d);
  if (!Rf_isReal(weights_x) || !Rf_isReal(weights_y) ||
      Rf_xlength(weights_x) != Rf_xlength(weights_y))
    Rf_error("the weights must be two double matrices of one size");
  const size_t count = (size_t)Rf_xlength(weights_x) / rows.count;
  batch b = batch_create(count, d, SCRATCH(2 * count, sample_view), settings);
  for (size_t index = 0; index < b.count; index++) {
    b.views[2 * index] = weighted_by(rows, REAL_RO(weights_x) + index * rows.count);
    b.views[2 * index + 1] = weighted_by(rows, REAL_RO(weights_y) + index * rows.count);
  }
  return run_batch(&b, labelling_task, settings);
}
