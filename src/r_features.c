/* What the views of a comparison are made from. Only the last routine sees any labels. */
#include "features/features.h"
#include "features/ranks.h"
#include "features/table.h"
#include "summaries/contrasts.h"

#include "r_call.h"

/* The rough cost of ranking one value, in multiply-adds. */
static const double RANK_WORK = 300;

static label_model read_model(SEXP model, size_t units, size_t groups, size_t terms) {
  if (Rf_isNull(model))
    return (label_model){0};
  return (label_model){.chances = list_doubles(model, "chances", groups * units),
                       .gram = list_doubles(model, "gram", terms * terms),
                       .fitted = list_doubles(model, "fitted", 2 * terms * groups),
                       .squares = list_doubles(model, "squares", groups),
                       .usual = list_doubles(model, "usual", groups)};
}

row_layout read_layout(SEXP layout) {
  const size_t rows = list_length(layout, "unit"), units = list_length(layout, "stratum");
  const size_t groups = list_length(layout, "sizes");
  if (rows == 0 || groups == 0)
    Rf_error("a layout needs rows and groups");
  const size_t strata = list_length(layout, "counts") / groups;
  const size_t terms = list_length(layout, "basis") / max_size(units, 1);
  return (row_layout){.rows = rows,
                      .units = units,
                      .strata = strata,
                      .groups = groups,
                      .terms = terms,
                      .unit = list_indices(layout, "unit", rows, units),
                      .weights = list_doubles(layout, "weights", rows),
                      .stratum = list_indices(layout, "stratum", units, strata),
                      .counts = list_doubles(layout, "counts", strata * groups),
                      .sizes = list_doubles(layout, "sizes", groups),
                      .quantiles = list_doubles(layout, "quantiles", 2 * rows - 1),
                      .rounding = list_doubles(layout, "rounding", units),
                      .mass = list_doubles(layout, "mass", units),
                      .noise = list_doubles(layout, "noise", units),
                      .basis = list_doubles(layout, "basis", units * terms),
                      .model = read_model(list_get(layout, "model"), units, groups, terms)};
}

/* Its `count` members are below `end`. */
partition read_partition(SEXP list, size_t count, size_t end) {
  const size_t keys = list_length(list, "ends");
  const partition parts = {keys, list_indices(list, "members", count, end),
                           list_indices(list, "ends", keys, count + 1)};
  for (size_t key = 0; key < keys; key++)
    if (parts.ends[key] < part_begin(&parts, key))
      Rf_error("the parts must end in order");
  return parts;
}

typedef struct {
  row_layout layout;
  feature_request columns;
} columns_call;

static const double *read_rows(SEXP values, const row_layout *layout) {
  const sample_view rows = read_sample(values, R_NilValue, (size_t)Rf_ncols(values));
  if (rows.count != layout->rows)
    Rf_error("the values do not fit the layout");
  return rows.values;
}

static columns_call read_columns(SEXP values, SEXP layout) {
  const size_t d = (size_t)Rf_ncols(values);
  const row_layout read = read_layout(layout);
  return (columns_call){.layout = read, .columns = {.d = d, .values = read_rows(values, &read)}};
}

typedef struct {
  sample_view values;
  size_t d;
  const double *quantiles;
  double *normal, *winsorised;
} scores_call;

static void scores_body(run *r, void *context) {
  const scores_call *call = context;
  column_scores(r, call->values.count, call->d, call->values.values, call->quantiles, call->normal,
                call->winsorised);
}

SEXP prw_column_scores(SEXP values, SEXP request, SEXP settings) {
  scores_call call = {.d = (size_t)Rf_ncols(values)};
  call.values = read_sample(values, R_NilValue, call.d);
  call.quantiles = list_doubles(request, "quantiles", 2 * call.values.count - 1);
  SEXP result = PROTECT(result_create());
  call.normal = result_matrix(result, "normal", call.values.count, call.d);
  call.winsorised = result_matrix(result, "winsorised", call.values.count, call.d);
  call_run(settings, RANK_WORK * (double)Rf_xlength(values), scores_body, &call, result);
  UNPROTECT(1);
  return result;
}

static void features_body(run *r, void *context) {
  const columns_call *call = context;
  make_features(r, &call->layout, call->columns);
}

SEXP prw_features(SEXP values, SEXP request, SEXP layout, SEXP settings) {
  columns_call call = read_columns(values, layout);
  feature_request *columns = &call.columns;
  columns->kind_count = list_length(request, "kinds");
  columns->kinds = list_indices(request, "kinds", columns->kind_count, FEATURE_KINDS);
  if (list_length(request, "gaps") > 0)
    columns->gaps = list_words(request, "gaps", call.layout.rows * columns->d);
  SEXP result = PROTECT(result_create());
  columns->bytes =
      result_bytes(result, "bytes", call.layout.units, columns->kind_count * columns->d);
  columns->varies = result_integers(result, "varies", columns->kind_count * columns->d);
  call_run(settings, RANK_WORK * (double)Rf_xlength(values), features_body, &call, result);
  UNPROTECT(1);
  return result;
}

typedef struct {
  row_layout layout;
  term_request terms;
} terms_call;

static void terms_body(run *r, void *context) {
  const terms_call *call = context;
  make_terms(r, &call->layout, call->terms);
}

SEXP prw_terms(SEXP values, SEXP request, SEXP layout, SEXP settings) {
  const size_t d = (size_t)Rf_ncols(values), count = list_length(request, "first");
  const sample_view members = read_sample(values, R_NilValue, d);
  terms_call call = {.layout = read_layout(layout)};
  term_request *terms = &call.terms;
  *terms = (term_request){.count = count,
                          .height = members.count,
                          .values = members.values,
                          .sets = read_partition(request, members.count, call.layout.rows),
                          .first = list_indices(request, "first", count, d)};
  terms->set = list_indices(request, "set", count, terms->sets.keys);
  if (list_length(request, "second") > 0) {
    terms->second = list_indices(request, "second", count, d);
    terms->bend = list_doubles(request, "bend", count);
  }
  SEXP result = PROTECT(result_create());
  terms->bytes = result_bytes(result, "bytes", call.layout.units, count);
  terms->varies = result_integers(result, "varies", count);
  call_run(settings, 10 * (double)count * (double)call.layout.rows, terms_body, &call, result);
  UNPROTECT(1);
  return result;
}

typedef struct {
  row_layout layout;
  size_t count;
  const uint8_t **features;
  observed_labels observed;
  table_arrays out;
} pack_call;

static void pack_body(run *r, void *context) {
  const pack_call *call = context;
  pack_features(r, &call->layout, call->count, call->features, call->observed, call->out);
}

/* The `blocks` of the request are results of prw_features(). Only the features that vary are kept.
 */
SEXP prw_pack_features(SEXP request, SEXP layout, SEXP settings) {
  SEXP blocks = list_get(request, "blocks");
  pack_call call = {.layout = read_layout(layout)};
  const size_t units = call.layout.units, groups = call.layout.groups;
  size_t given = 0;
  for (R_xlen_t b = 0; b < Rf_xlength(blocks); b++)
    given += list_length(VECTOR_ELT(blocks, b), "varies");
  call.features = SCRATCH(given, const uint8_t *);
  for (R_xlen_t b = 0; b < Rf_xlength(blocks); b++) {
    SEXP block = VECTOR_ELT(blocks, b), bytes = list_get(block, "bytes");
    const size_t count = list_length(block, "varies");
    const uint32_t *varies = list_words(block, "varies", count);
    if (TYPEOF(bytes) != RAWSXP || (size_t)Rf_xlength(bytes) != count * units)
      Rf_error("the features do not fit the layout");
    for (size_t f = 0; f < count; f++)
      if (varies[f] != 0)
        call.features[call.count++] = RAW(bytes) + f * units;
  }
  SEXP result = PROTECT(result_create());
  call.out.words = (uint32_t *)result_integers(result, "words", table_words(call.count, units));
  call.out.total = result_doubles(result, "total", call.count);
  call.out.mean = result_doubles(result, "mean", call.count * groups);
  call.out.weight = result_doubles(result, "weight", call.count * groups);
  call.out.lean = result_doubles(result, "lean", call.count * groups);
  if (list_length(layout, "observed") > 0 && call.layout.model.chances != NULL) {
    call.observed = (observed_labels){list_indices(layout, "observed", units, groups),
                                      list_doubles(layout, "unseen", groups * units)};
    call.out.observed_weight = result_doubles(result, "observed_weight", call.count * groups);
  }
  call_run(settings, 10 * (double)call.count * (double)units, pack_body, &call, result);
  const size_t separations = list_length(request, "values");
  if (separations > 0)
    clear_leans(call.count, groups, separations,
                list_indices(request, "values", separations, call.count), call.out.lean);
  UNPROTECT(1);
  return result;
}

typedef struct {
  sample_view x, y;
  size_t d;
  column_contrast *out;
} contrast_call;

static void contrast_body(run *r, void *context) {
  const contrast_call *call = context;
  contrast_columns(r, call->x.count, call->d, call->x.values, call->x.weights, call->y.weights,
                   call->out);
}

SEXP prw_column_transport(SEXP values, SEXP weights_x, SEXP weights_y, SEXP settings) {
  const size_t d = (size_t)Rf_ncols(values), fields = sizeof(column_contrast) / sizeof(double);
  contrast_call call = {read_sample(values, weights_x, d), read_sample(values, weights_y, d), d,
                        NULL};
  if (call.x.weights == NULL || call.y.weights == NULL)
    Rf_error("both weightings are needed");
  SEXP result = PROTECT(result_create());
  call.out = (column_contrast *)(void *)result_matrix(result, "contrasts", fields, d);
  call_run(settings, RANK_WORK * (double)Rf_xlength(values), contrast_body, &call, result);
  UNPROTECT(1);
  return result;
}
