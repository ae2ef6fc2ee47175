/* The tests of many pairs of groups, for R/inference-pair-views.R. */
#include "pairs/pair_test.h"

#include "r_call.h"

static group_pair read_pair(SEXP list, const row_layout *layout) {
  const size_t count = list_length(list, "units"), strata = list_count(list, "strata");
  const size_t listed = list_length(list, "listed") / max_size(count, 1);
  const group_pair pair = {.count = count,
                           .strata = strata,
                           .units = list_indices(list, "units", count, layout->units),
                           .labels = list_indices(list, "labels", count, 2),
                           .stratum = list_indices(list, "stratum", count, strata),
                           .seed = list_count(list, "seed"),
                           .listed_count = listed,
                           .listed =
                               listed > 0 ? list_indices(list, "listed", listed * count, 2) : NULL};
  const bool whole = count == layout->units && strata == layout->strata && layout->groups == 2;
  if (count < 2 || (layout->model.chances != NULL && !whole))
    Rf_error("a pair does not fit the views");
  return pair;
}

typedef struct {
  view_set views;
  view_parts parts;
  size_t count;
  pair_request *requests;
  double clear_level;
  observed_pairs out;
} pairs_call;

/* The `request` has a list of `pairs`, and the `first` and the `counts` of their labellings. Adds
 * room for their `statistics` to the result, one pair after another. */
static pairs_call read_pairs(SEXP views, SEXP request, SEXP result) {
  pairs_call call = {.views = read_views(views), .count = list_length(request, "pairs")};
  call.parts = read_parts(list_get(views, "parts"), pair_statistic_count(&call.views));
  call.requests = SCRATCH(call.count, pair_request);
  const double *first = list_doubles(request, "first", call.count);
  const double *counts = list_doubles(request, "counts", call.count);
  size_t total = 0;
  for (size_t at = 0; at < call.count; at++) {
    const group_pair pair =
        read_pair(VECTOR_ELT(list_get(request, "pairs"), (R_xlen_t)at), &call.views.layout);
    const double most = pair.listed != NULL ? (double)pair.listed_count : INT32_MAX;
    if (!(first[at] >= 0 && counts[at] >= 1 && first[at] + counts[at] <= most))
      Rf_error("a pair does not have those labellings");
    call.requests[at] = (pair_request){pair, (size_t)first[at], (size_t)counts[at], NULL};
    total += call.requests[at].count;
  }
  double *statistics = result_doubles(result, "statistics", total);
  for (size_t at = 0; at < call.count; statistics += call.requests[at++].count)
    call.requests[at].statistics = statistics;
  return call;
}

static void observe_body(run *r, void *context) {
  const pairs_call *call = context;
  observe_pairs(r, &call->views, call->parts, call->clear_level, call->count, call->requests,
                call->out);
}

SEXP prw_observe_pairs(SEXP views, SEXP request, SEXP settings) {
  SEXP result = PROTECT(result_create());
  pairs_call call = read_pairs(views, request, result);
  const size_t features = call.views.table.count;
  call.clear_level = list_number(request, "clear_level");
  call.out.observed = result_doubles(result, "observed", call.count);
  call.out.clear = result_doubles(result, "clear", call.count);
  call.out.edge = result_matrix(result, "edge", call.parts.count, call.count);
  call.out.unit = result_matrix(result, "unit", call.parts.count, call.count);
  call.out.evidence = result_matrix(result, "evidence", features, call.count);
  call.out.by_group = result_matrix(result, "by_group", 2 * features, call.count);
  call.out.scores = result_matrix(result, "scores", call.views.family.count, call.count);
  call_run(settings, INFINITY, observe_body, &call, result);
  UNPROTECT(1);
  return result;
}

static void shuffle_body(run *r, void *context) {
  const pairs_call *call = context;
  shuffle_pairs(r, &call->views, call->parts, call->count, call->requests);
}

/* The `request` also has the `edge` and the `unit` that prw_observe_pairs() gave its pairs. */
SEXP prw_shuffle_pairs(SEXP views, SEXP request, SEXP settings) {
  SEXP result = PROTECT(result_create());
  pairs_call call = read_pairs(views, request, result);
  call.parts.edge = list_doubles(request, "edge", call.parts.count * call.count);
  call.parts.unit = list_doubles(request, "unit", call.parts.count * call.count);
  call_run(settings, call.count > 0 ? INFINITY : 0, shuffle_body, &call, result);
  UNPROTECT(1);
  return result;
}
