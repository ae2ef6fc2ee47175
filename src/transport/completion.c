#include "transport/completion.h"

#include <math.h>

#include "transport/matching.h"
#include "transport/order.h"

static size_t list_rows(size_t count, const double *potential, bool missing, size_t *rows) {
  size_t listed = 0;
  for (size_t row = 0; row < count; row++)
    if ((isnan(potential[row]) != 0) == missing)
      rows[listed++] = row;
  return listed;
}

static void complete_side(run *r, const size_t *counts, size_t dim, double power,
                          double *const *points, double *const *potential, size_t side) {
  const size_t other = 1 - side;
  size_t *rows = RESERVE(r, counts[0] + counts[1], size_t);
  const size_t n = list_rows(counts[side], potential[side], true, rows);
  if (n == 0)
    return;
  const size_t m = list_rows(counts[other], potential[other], false, rows + n), total = n + m;
  double *stacked = RESERVE(r, total * dim, double), *sorted = RESERVE(r, total * dim, double);
  for (size_t v = 0; v < total; v++)
    for (size_t l = 0, from = v < n ? side : other; l < dim; l++)
      stacked[l * total + v] = points[from][l * counts[from] + rows[v]];
  uint32_t *order = RESERVE(r, total, uint32_t);
  const ot_cost cloud = squared_cost(n, m, dim, stacked);
  spatial_order(r, &cloud, 2, order);
  double *known = RESERVE(r, m, double);
  for (size_t v = 0; v < total; v++)
    for (size_t l = 0; l < dim; l++)
      sorted[v * dim + l] = stacked[l * total + order[v]];
  for (size_t j = 0; j < m; j++)
    known[j] = potential[other][rows[order[n + j]]];
  const match_table best = find_matches(r, &(match_request){.queries = n,
                                                            .targets = m,
                                                            .dim = dim,
                                                            .query_points = sorted,
                                                            .target_points = sorted + n * dim,
                                                            .power = power,
                                                            .potential = known,
                                                            .anchors = sorted + n * dim,
                                                            .wanted = 1});
  for (size_t i = 0; i < n; i++) {
    if (best.count[i] == 0)
      run_abort(r, RUN_OUT_OF_RANGE);
    potential[side][rows[order[i]]] = best.value[i];
  }
}

void complete_potentials(run *r, const size_t *counts, size_t dim, double power,
                         double *const *points, double *const *potential) {
  for (size_t side = 0; side < 2; side++) {
    const size_t mark = memory_mark(r);
    complete_side(r, counts, dim, power, points, potential, side);
    memory_release(r, mark);
  }
}
