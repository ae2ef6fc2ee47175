#include "r_call.h"

#include <R_ext/Rdynload.h>
#include <R_ext/Visibility.h>

#define ROUTINE(name, arguments)                                                                   \
  { #name, (DL_FUNC)(void (*)(void))(name), arguments }

static const R_CallMethodDef routines[] = {ROUTINE(prw_solve, 5),
                                           ROUTINE(prw_relax, 5),
                                           ROUTINE(prw_solve_pairs, 4),
                                           ROUTINE(prw_solve_labellings, 4),
                                           ROUTINE(prw_estimate, 5),
                                           ROUTINE(prw_exact_points, 4),
                                           ROUTINE(prw_exact_matrix, 4),
                                           ROUTINE(prw_sinkhorn, 3),
                                           ROUTINE(prw_cost_matrix, 2),
                                           ROUTINE(prw_cost_range, 2),
                                           ROUTINE(prw_mean_cost, 4),
                                           ROUTINE(prw_shepard, 4),
                                           ROUTINE(prw_product, 3),
                                           ROUTINE(prw_eigen, 2),
                                           ROUTINE(prw_span, 2),
                                           ROUTINE(prw_column_peaks, 1),
                                           ROUTINE(prw_less_block_means, 2),
                                           ROUTINE(prw_sd_within_blocks, 2),
                                           ROUTINE(prw_column_scores, 3),
                                           ROUTINE(prw_features, 4),
                                           ROUTINE(prw_terms, 4),
                                           ROUTINE(prw_pack_features, 3),
                                           ROUTINE(prw_neighbours, 3),
                                           ROUTINE(prw_average_links, 3),
                                           ROUTINE(prw_rescale_columns, 2),
                                           ROUTINE(prw_nearest_centres, 3),
                                           ROUTINE(prw_view_statistics, 3),
                                           ROUTINE(prw_feature_evidence, 3),
                                           ROUTINE(prw_clusters, 2),
                                           ROUTINE(prw_part_evidence, 4),
                                           ROUTINE(prw_step_down, 1),
                                           ROUTINE(prw_observe_pairs, 3),
                                           ROUTINE(prw_shuffle_pairs, 3),
                                           ROUTINE(prw_column_transport, 4),
                                           ROUTINE(prw_shuffle, 2),
                                           ROUTINE(prw_machine, 0),
                                           {NULL, NULL, 0}};

attribute_visible void R_init_prw(DllInfo *dll);

void R_init_prw(DllInfo *dll) {
  R_registerRoutines(dll, NULL, routines, NULL, NULL);
  R_useDynamicSymbols(dll, FALSE);
  R_forceSymbols(dll, TRUE);
}
