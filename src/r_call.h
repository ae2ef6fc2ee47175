/* The .Call boundary. R checks all input; this layer only guards against misuse of the routines.
 * Results are allocated before a run begins, so that nothing in a run can raise an R error. */
#ifndef PRW_R_CALL_H
#define PRW_R_CALL_H

#include "bounds/certificate.h"
#include "problem/options.h"
#include "statistics/combination.h"
#include "statistics/views.h"

#define R_NO_REMAP
#include <Rinternals.h>

/* Runs body under `settings` (threads, memory, time_limit, instruction_set). Passes an interrupt on
 * once all memory is free. Stores the failure, if any, in `result` for R to report. `work` is
 * the rough count of multiply-adds, so that a small call need not start threads. */
void call_run(SEXP settings, double work, void (*body)(run *r, void *context), void *context,
              SEXP result);

/* Shared by the routines of a comparison. */
row_layout read_layout(SEXP layout);
partition read_partition(SEXP list, size_t count, size_t end);
scan_graph read_scan_graph(SEXP graph);
view_set read_views(SEXP list);
view_parts read_parts(SEXP parts, size_t statistics);

/* Memory that R frees when the routine returns. */
#define SCRATCH(count, type) ((type *)(void *)R_alloc((size_t)(count) + 1, sizeof(type)))

static inline double pair_count(sample_view x, sample_view y) {
  return (double)x.count * (double)y.count;
}

/* NULL reads as NaN, or as 0 for a count. */
SEXP list_get(SEXP list, const char *name);
double list_number(SEXP list, const char *name);
size_t list_count(SEXP list, const char *name);
size_t list_length(SEXP list, const char *name);

/* Entries of `count` values. Indices count from 0, and are below `end`. */
const double *list_doubles(SEXP list, const char *name, size_t count);
const uint32_t *list_words(SEXP list, const char *name, size_t count);
const uint32_t *list_indices(SEXP list, const char *name, size_t count, size_t end);

/* A list that grows by named entries, which it protects. The caller protects the list. */
SEXP result_create(void);
double *result_doubles(SEXP result, const char *name, size_t count);
int *result_integers(SEXP result, const char *name, size_t count);
/* Left unset, as it can be large. */
double *result_matrix(SEXP result, const char *name, size_t rows, size_t columns);
uint8_t *result_bytes(SEXP result, const char *name, size_t rows, size_t columns);
void result_numbers(SEXP result, const char *name, size_t count, const void *values);

/* For doubles or integers whose number only the run can tell, and only on the caller's thread. An
 * error of R's is held like an interrupt. */
void *result_during(run *r, SEXP result, const char *name, SEXPTYPE type, size_t count);

/* Adds `from`, `to` and `mass` in that way, sorted by the first two. */
void result_plan(run *r, SEXP result, const ot_plan *plan);

/* Adds all of its arrays but the projection. */
certificate result_certificate(SEXP result, size_t n, size_t m, size_t d, size_t k);

/* `weights` may be NULL. */
sample_view read_sample(SEXP matrix, SEXP weights, size_t d);
/* Each column of `pairs` numbers two of the `groups`, from 1. Returns their views, and sets `d`. */
sample_view *read_sample_pairs(SEXP groups, SEXP weights, SEXP pairs, size_t *d);
options read_options(SEXP settings, size_t d);

SEXP prw_solve(SEXP x, SEXP y, SEXP weights_x, SEXP weights_y, SEXP settings);
SEXP prw_relax(SEXP x, SEXP y, SEXP weights_x, SEXP weights_y, SEXP settings);
SEXP prw_solve_pairs(SEXP groups, SEXP weights, SEXP pairs, SEXP settings);
SEXP prw_solve_labellings(SEXP pooled, SEXP weights_x, SEXP weights_y, SEXP settings);
SEXP prw_estimate(SEXP groups, SEXP weights, SEXP pairs, SEXP request, SEXP settings);
SEXP prw_exact_points(SEXP costs, SEXP weights_x, SEXP weights_y, SEXP settings);
SEXP prw_exact_matrix(SEXP cost, SEXP weights, SEXP guess, SEXP settings);
SEXP prw_sinkhorn(SEXP costs, SEXP weights, SEXP settings);
SEXP prw_cost_matrix(SEXP costs, SEXP settings);
SEXP prw_cost_range(SEXP costs, SEXP settings);
SEXP prw_mean_cost(SEXP costs, SEXP weights, SEXP limit, SEXP settings);
SEXP prw_shepard(SEXP knots, SEXP values, SEXP points, SEXP settings);
SEXP prw_product(SEXP a, SEXP b, SEXP settings);
SEXP prw_eigen(SEXP matrix, SEXP settings);
SEXP prw_span(SEXP rows, SEXP settings);
SEXP prw_column_peaks(SEXP values);
SEXP prw_less_block_means(SEXP values, SEXP blocks);
SEXP prw_sd_within_blocks(SEXP values, SEXP blocks);
SEXP prw_rescale_columns(SEXP values, SEXP by);
SEXP prw_column_scores(SEXP values, SEXP request, SEXP settings);
SEXP prw_features(SEXP values, SEXP request, SEXP layout, SEXP settings);
SEXP prw_terms(SEXP values, SEXP request, SEXP layout, SEXP settings);
SEXP prw_pack_features(SEXP request, SEXP layout, SEXP settings);
SEXP prw_neighbours(SEXP points, SEXP request, SEXP settings);
SEXP prw_nearest_centres(SEXP points, SEXP centres, SEXP settings);
SEXP prw_average_links(SEXP request, SEXP graph, SEXP settings);
SEXP prw_clusters(SEXP request, SEXP graph);
SEXP prw_view_statistics(SEXP views, SEXP labellings, SEXP settings);
SEXP prw_feature_evidence(SEXP views, SEXP labellings, SEXP settings);
SEXP prw_part_evidence(SEXP statistics, SEXP pilots, SEXP parts, SEXP settings);
SEXP prw_step_down(SEXP request);
SEXP prw_observe_pairs(SEXP views, SEXP request, SEXP settings);
SEXP prw_shuffle_pairs(SEXP views, SEXP request, SEXP settings);
SEXP prw_column_transport(SEXP values, SEXP weights_x, SEXP weights_y, SEXP settings);
SEXP prw_shuffle(SEXP plan, SEXP seed);
SEXP prw_machine(void);

#endif
