/* Peaks of k axes often differ by one axis. Candidates for it are cheap to find, since along a
 * single axis transport is only a sort. */
#ifndef PRW_SOLVER_NEW_AXES_H
#define PRW_SOLVER_NEW_AXES_H

#include "solver/climb.h"
#include "solver/starts.h"

/* The peaks of one axis among the directions orthogonal to `basis`, which has the maker's k axes.
 */
peak_list *find_new_axes(run *r, start_maker *maker, const double *basis, work_counts *counts);

#endif
