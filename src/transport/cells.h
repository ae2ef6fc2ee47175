/* Sinkhorn for large samples, in time linear in their size: each side is summarised by the centres
 * of a fixed number of cells, and the cells' answer is spread back over their points. */
#ifndef PRW_TRANSPORT_CELLS_H
#define PRW_TRANSPORT_CELLS_H

#include "transport/sinkhorn.h"

typedef struct {
  ot_cost cost;
  double *centres, *weights;
  sinkhorn *sinkhorn;
  sinkhorn_state state;
  double blur; /* the mean squared distance from a point to its centre, summed over both sides */
} cell_solver;

/* Neither side may have more cells than points. */
cell_solver *cells_create(run *r, size_t source_cells, size_t target_cells, size_t dim);

/* As sinkhorn_solve(), with moments in every coordinate. */
void cells_solve(run *r, cell_solver *solver, const ot_cost *cost, const double *weights,
                 sinkhorn_settings settings, sinkhorn_state *state);

#endif
