/* Estimates of the distance between populations, for some pairs of samples. */
#include "estimate/estimate.h"

#include "core/util.h"
#include "r_call.h"

typedef struct {
  size_t count, d;
  sample_view *views; /* two for each pair */
  const sampling *design;
  estimate_request request;
} estimate_call;

static void pair_task(run *r, size_t index, void *context) {
  const estimate_call *call = context;
  estimate_request request = call->request;
  request.parts += index * dimension_count(request.wanted);
  estimate(r, call->views[2 * index], call->views[2 * index + 1], call->d, call->design, &request);
}

static void estimate_body(run *r, void *context) {
  const estimate_call *call = context;
  if (call->count == 1)
    pair_task(r, 0, context);
  else
    run_tasks(r, call->count, pair_task, context);
}

static void require_two_rows(sample_view view) {
  size_t count = 0;
  for (size_t row = 0; row < view.count; row++)
    count += view_weight(&view, row) > 0;
  if (count < 2)
    Rf_error("a sample needs two rows of positive weight");
}

static sampling read_sampling(SEXP list, size_t rows, size_t d) {
  const size_t pieces = list_length(list, "stratum");
  return (sampling){pieces, list_indices(list, "piece", rows, pieces),
                    list_indices(list, "stratum", pieces, pieces), list_doubles(list, "shift", d),
                    list_doubles(list, "errors", pieces * d)};
}

/* `groups`, `weights` and `pairs` are for read_sample_pairs(). The `request` has the `least` and
 * the `most` dimensions, a flag of `joint` for each, and the `seed`. For a single pair it can have
 * its `sampling`, and ask for the `projections`. */
SEXP prw_estimate(SEXP groups, SEXP weights, SEXP pairs, SEXP request, SEXP settings) {
  estimate_call call = {.count = (size_t)Rf_xlength(pairs) / 2};
  call.views = read_sample_pairs(groups, weights, pairs, &call.d);
  const dimensions wanted = {list_count(request, "least"), list_count(request, "most")};
  if (call.count == 0 || wanted.least < 1 || wanted.least > wanted.most || wanted.most > call.d)
    Rf_error("there must be a pair, and the dimensions must lie within the data's");
  double rows = 0;
  for (size_t at = 0; at < 2 * call.count; at++) {
    require_two_rows(call.views[at]);
    rows += (double)call.views[at].count;
  }
  sampling design;
  if (call.count == 1 && !Rf_isNull(list_get(request, "sampling"))) {
    design = read_sampling(list_get(request, "sampling"), (size_t)rows, call.d);
    call.design = &design;
  }
  SEXP result = PROTECT(result_create());
  const size_t count = dimension_count(wanted), fields = sizeof(estimate_parts) / sizeof(double);
  call.request = (estimate_request){
      .wanted = wanted,
      .joint = list_words(request, "joint", count),
      .seed = (uint64_t)(int64_t)list_number(request, "seed"),
      .parts = (estimate_parts *)result_matrix(result, "parts", fields, count * call.count)};
  if (call.count == 1 && list_count(request, "projections") > 0) {
    call.request.projections = result_doubles(result, "projections", call.d * wanted.most * HALVES);
    call.request.variable_costs = result_matrix(result, "variable_costs", call.d, HALVES);
  }
  call_run(settings, 1000 * rows * (double)(call.d + 50), estimate_body, &call, result);
  UNPROTECT(1);
  return result;
}
