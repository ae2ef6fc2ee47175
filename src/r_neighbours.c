/* Which rows of a comparison lie near each other. */
#include "statistics/neighbours.h"
#include "statistics/scan.h"

#include "core/util.h"
#include "kernel/kernel.h"
#include "r_call.h"

typedef struct {
  sample_view points;
  size_t dim;
  const uint32_t *unit;
  neighbour_table out;
} neighbours_call;

static void neighbours_body(run *r, void *context) {
  const neighbours_call *call = context;
  find_neighbours(r, call->points.count, call->dim, call->points.values, call->unit, call->out);
}

SEXP prw_neighbours(SEXP points, SEXP request, SEXP settings) {
  neighbours_call call = {.dim = (size_t)Rf_ncols(points)};
  call.points = read_sample(points, R_NilValue, call.dim);
  const size_t rows = call.points.count, count = list_count(request, "count");
  call.unit = list_words(request, "unit", rows);
  if (count == 0 || count > MOST_WANTED)
    Rf_error("the number of neighbours does not fit");
  SEXP result = PROTECT(result_create());
  call.out = (neighbour_table){.count = count,
                               .row = (uint32_t *)result_integers(result, "row", count * rows)};
  call.out.squared_distance = result_matrix(result, "squared_distance", count, rows);
  call_run(settings, (double)rows * (double)Rf_xlength(points), neighbours_body, &call, result);
  UNPROTECT(1);
  return result;
}

typedef struct {
  sample_view points, centres;
  size_t dim;
  uint32_t *nearest;
} centres_call;

static void centres_body(run *r, void *context) {
  const centres_call *call = context;
  find_nearest_centres(r, call->points.count, call->dim, call->points.values, call->centres.count,
                       call->centres.values, call->nearest);
}

SEXP prw_nearest_centres(SEXP points, SEXP centres, SEXP settings) {
  const size_t dim = (size_t)Rf_ncols(points);
  centres_call call = {read_sample(points, R_NilValue, dim), read_sample(centres, R_NilValue, dim),
                       dim, NULL};
  SEXP result = PROTECT(result_create());
  call.nearest = (uint32_t *)result_integers(result, "nearest", call.points.count);
  call_run(settings, pair_count(call.points, call.centres) * (double)dim, centres_body, &call,
           result);
  UNPROTECT(1);
  return result;
}

scan_graph read_scan_graph(SEXP graph) {
  const size_t links = list_length(graph, "share");
  return (scan_graph){read_partition(graph, links, list_length(graph, "ends")),
                      list_doubles(graph, "share", links)};
}

typedef struct {
  scan_graph graph;
  size_t count;
  const double *values;
  bool squared;
  double *averages;
} average_call;

static void average_body(run *r, void *context) {
  const average_call *call = context;
  average_links(r, &call->graph, call->count, call->values, call->squared, call->averages);
}

SEXP prw_average_links(SEXP request, SEXP graph, SEXP settings) {
  average_call call = {.graph = read_scan_graph(graph),
                       .squared = list_count(request, "squared") > 0};
  const size_t nodes = call.graph.links.keys;
  call.count = list_length(request, "values") / max_size(nodes, 1);
  call.values = list_doubles(request, "values", nodes * call.count);
  SEXP result = PROTECT(result_create());
  call.averages = result_matrix(result, "averages", nodes, call.count);
  call_run(settings, 0, average_body, &call, result);
  UNPROTECT(1);
  return result;
}

SEXP prw_clusters(SEXP request, SEXP graph) {
  const scan_graph read = read_scan_graph(graph);
  const size_t nodes = read.links.keys;
  const double *scores = list_doubles(request, "scores", nodes);
  SEXP result = PROTECT(result_create());
  uint32_t *cluster = (uint32_t *)result_integers(result, "cluster", nodes);
  double *masses = result_doubles(result, "mass", nodes);
  find_clusters(&read, scores, cluster, SCRATCH(nodes, uint32_t), masses);
  UNPROTECT(1);
  return result;
}
