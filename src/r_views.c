/* The views of a comparison under given labellings. R/inference-evidence.R describes the list that
 * holds them.
 */
#include "statistics/views.h"

#include "core/util.h"
#include "r_call.h"
#include "statistics/step_down.h"

/* An entry that may be absent. */
static const uint32_t *some_indices(SEXP list, const char *name, size_t count, size_t end) {
  return count > 0 ? list_indices(list, name, count, end) : NULL;
}

static feature_table read_table(SEXP table, const row_layout *layout) {
  const size_t count = list_length(table, "total"), separations = list_length(table, "ranks");
  const size_t sums = list_length(table, "sums");
  return (feature_table){.count = count,
                         .units = layout->units,
                         .words = list_words(table, "words", table_words(count, layout->units)),
                         .total = list_doubles(table, "total", count),
                         .mean = list_doubles(table, "mean", count * layout->groups),
                         .weight = list_doubles(table, "weight", count * layout->groups),
                         .observed_weight =
                             list_length(table, "observed_weight") > 0
                                 ? list_doubles(table, "observed_weight", count * layout->groups)
                                 : NULL,
                         .lean = list_doubles(table, "lean", count * layout->groups),
                         .separations = separations,
                         .ranks = some_indices(table, "ranks", separations, count),
                         .values = some_indices(table, "values", separations, count),
                         .freedom = list_number(table, "freedom"),
                         .sum_count = sums,
                         .sums = some_indices(table, "sums", sums, count),
                         .firsts = some_indices(table, "firsts", sums, count),
                         .ends = some_indices(table, "ends", sums, count + 1)};
}

static feature_summary read_summary(SEXP summary, size_t features) {
  const size_t items = list_length(summary, "weight"), terms = list_length(summary, "factor");
  if (items == 0 || items > features)
    Rf_error("a summary does not fit the features");
  return (feature_summary){.items = items,
                           .terms = terms,
                           .feature = list_indices(summary, "feature", items * terms, features),
                           .factor = list_doubles(summary, "factor", terms),
                           .weight = list_doubles(summary, "weight", items),
                           .sparse = list_count(summary, "sparse") > 0};
}

static neighbour_graph read_graph(SEXP graph, size_t units) {
  const size_t edges = list_length(graph, "weight");
  return (neighbour_graph){edges, list_indices(graph, "from", edges, units),
                           list_indices(graph, "to", edges, units),
                           list_doubles(graph, "weight", edges)};
}

static geometry read_geometry(SEXP space, size_t rows) {
  SEXP points = list_get(space, "points");
  const size_t dim = (size_t)Rf_ncols(points);
  const sample_view view = read_sample(points, R_NilValue, dim);
  return (geometry){view.count, dim, view.values, list_indices(space, "point", rows, view.count)};
}

static const geometry *read_geometries(SEXP spaces, size_t rows) {
  geometry *read = SCRATCH(Rf_xlength(spaces), geometry);
  for (R_xlen_t at = 0; at < Rf_xlength(spaces); at++)
    read[at] = read_geometry(VECTOR_ELT(spaces, at), rows);
  return read;
}

static scan read_scan(SEXP list, const row_layout *layout) {
  const scan_graph graph = read_scan_graph(list);
  const size_t first = layout->groups == 2, size = graph.links.keys * (layout->groups - first);
  return (scan){graph,
                first,
                list_indices(list, "node", layout->rows, graph.links.keys),
                list_doubles(list, "mass", graph.links.keys),
                list_doubles(list, "expected", size),
                list_doubles(list, "spread", size)};
}

static variable_family read_family(SEXP family, size_t features) {
  const size_t count = list_count(family, "count"), members = list_length(family, "feature");
  if (count == 0 || members > features)
    Rf_error("the variables do not fit the features");
  return (variable_family){.count = count,
                           .members = members,
                           .feature = list_indices(family, "feature", members, features),
                           .owner = list_indices(family, "owner", members, count + 1),
                           .log_prior = list_doubles(family, "log_prior", members),
                           .observed = list_length(family, "observed") > 0
                                           ? list_doubles(family, "observed", count)
                                           : NULL};
}

view_set read_views(SEXP list) {
  view_set views = {.layout = read_layout(list_get(list, "layout"))};
  views.table = read_table(list_get(list, "table"), &views.layout);
  views.family = read_family(list_get(list, "family"), views.table.count);
  SEXP summaries = list_get(list, "summary"), graphs = list_get(list, "graph");
  feature_summary *summary = SCRATCH(Rf_xlength(summaries), feature_summary);
  neighbour_graph *graph = SCRATCH(Rf_xlength(graphs), neighbour_graph);
  for (R_xlen_t at = 0; at < Rf_xlength(summaries); at++)
    summary[views.summary_count++] = read_summary(VECTOR_ELT(summaries, at), views.table.count);
  for (R_xlen_t at = 0; at < Rf_xlength(graphs); at++)
    graph[views.graph_count++] = read_graph(VECTOR_ELT(graphs, at), views.layout.units);
  views.summaries = summary;
  views.graphs = graph;
  views.stretch_count = list_length(list, "stretch");
  views.stretched = read_geometries(list_get(list, "stretch"), views.layout.rows);
  views.geometry_count = list_length(list, "projection");
  views.geometries = read_geometries(list_get(list, "projection"), views.layout.rows);
  if (list_length(list, "scan") > 0)
    views.scanned = read_scan(list_get(list, "scan"), &views.layout);
  return views;
}

typedef struct {
  view_set views;
  size_t count;
  const uint32_t *labellings;
  double *statistics, *tallies, *evidence, *by_group, *scores, *scan_scores;
} views_call;

/* `labellings$labels` has a column for each, with groups numbered from 0. They are shuffles,
 * unless `observed` is set. */
static views_call read_call(SEXP views, SEXP labellings) {
  views_call call = {.views = read_views(views)};
  const row_layout *layout = &call.views.layout;
  call.count = list_length(labellings, "labels") / layout->units;
  if (call.count == 0)
    Rf_error("there is no labelling");
  if (list_count(labellings, "observed") > 0)
    call.views.table = observed_table(call.views.table);
  call.labellings = list_indices(labellings, "labels", call.count * layout->units, layout->groups);
  return call;
}

static void statistics_body(run *r, void *context) {
  const views_call *call = context;
  view_statistics(r, &call->views, call->count, call->labellings, call->statistics, call->tallies);
}

SEXP prw_view_statistics(SEXP views, SEXP labellings, SEXP settings) {
  views_call call = read_call(views, labellings);
  SEXP result = PROTECT(result_create());
  call.statistics = result_matrix(result, "statistics", statistic_count(&call.views), call.count);
  call.tallies = result_doubles(result, "tallies", tally_count(&call.views.family));
  call_run(settings, call.count > 1 ? INFINITY : 0, statistics_body, &call, result);
  UNPROTECT(1);
  return result;
}

static void evidence_body(run *r, void *context) {
  const views_call *call = context;
  const view_set *views = &call->views;
  const uint32_t *sums = table_sums(r, &views->layout, &views->table, 1, call->labellings);
  evidence_room found = evidence_create(r, &views->layout, &views->table);
  found.by_group = call->by_group;
  found.evidence = call->evidence;
  table_evidence(r, &views->layout, &views->table, sums, 0, call->labellings, found);
  score_variables(r, &views->family, call->evidence, RESERVE(r, views->table.count, double),
                  call->scores);
  double largest = 0;
  if (views->scanned.node != NULL)
    scan_labellings(r, &views->layout, &views->scanned, 1, call->labellings, &largest,
                    call->scan_scores);
}

/* The features, the variables and the nodes of the scan one by one, under the first labelling. */
SEXP prw_feature_evidence(SEXP views, SEXP labellings, SEXP settings) {
  views_call call = read_call(views, labellings);
  const size_t count = call.views.table.count;
  SEXP result = PROTECT(result_create());
  call.evidence = result_doubles(result, "evidence", count);
  call.by_group = result_matrix(result, "by_group", count, call.views.layout.groups);
  call.scores = result_doubles(result, "scores", call.views.family.count);
  call.scan_scores = result_matrix(result, "scan_scores", call.views.scanned.graph.links.keys,
                                   call.views.layout.groups - call.views.scanned.first_group);
  call_run(settings, 0, evidence_body, &call, result);
  UNPROTECT(1);
  return result;
}

view_parts read_parts(SEXP parts, size_t statistics) {
  const size_t count = list_length(parts, "row");
  if (count == 0)
    Rf_error("no statistic counts");
  return (view_parts){.count = count,
                      .row = list_indices(parts, "row", count, statistics),
                      .log_weight = list_doubles(parts, "log_weight", count)};
}

typedef struct {
  view_parts parts;
  size_t rows, count, pilot_count;
  const double *statistics, *pilots;
  double *terms, *combined;
} parts_call;

static void parts_body(run *r, void *context) {
  const parts_call *call = context;
  const view_parts parts = calibrate(r, call->parts, call->rows, call->pilot_count, call->pilots);
  double *room = RESERVE(r, parts.count, double);
  for (size_t b = 0; b < call->count; b++) {
    part_evidence(&parts, call->statistics + b * call->rows, room);
    copy_doubles(call->terms + b * parts.count, room, parts.count);
    call->combined[b] = combine_parts(r, parts.count, room);
  }
}

/* `statistics` and `pilots` have a column for each labelling. */
SEXP prw_part_evidence(SEXP statistics, SEXP pilots, SEXP parts, SEXP settings) {
  parts_call call = {.count = (size_t)Rf_ncols(statistics),
                     .pilot_count = (size_t)Rf_ncols(pilots)};
  const sample_view own = read_sample(statistics, R_NilValue, call.count);
  const sample_view others = read_sample(pilots, R_NilValue, call.pilot_count);
  if (own.count != others.count || call.pilot_count == 0)
    Rf_error("the pilots do not fit the statistics");
  call.rows = own.count;
  call.statistics = own.values;
  call.pilots = others.values;
  call.parts = read_parts(parts, call.rows);
  SEXP result = PROTECT(result_create());
  call.terms = result_matrix(result, "terms", call.parts.count, call.count);
  call.combined = result_doubles(result, "combined", call.count);
  call_run(settings, 0, parts_body, &call, result);
  UNPROTECT(1);
  return result;
}

/* `null` has a row for each of the `thresholds`, and a column for each labelling. */
SEXP prw_step_down(SEXP request) {
  const size_t count = list_length(request, "thresholds"), size = list_length(request, "null");
  if (count == 0 || size % count > 0)
    Rf_error("the statistics do not fit the thresholds");
  const double *thresholds = list_doubles(request, "thresholds", count);
  const double *null = list_doubles(request, "null", size);
  SEXP reached = PROTECT(Rf_allocVector(REALSXP, (R_xlen_t)count));
  zero_doubles(REAL(reached), count);
  for (size_t at = 0; at < size; at += count)
    count_step_down(count, thresholds, null + at, -INFINITY, REAL(reached));
  UNPROTECT(1);
  return reached;
}
