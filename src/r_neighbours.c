/* Which rows of a comparison lie near each other. */
#include "inference/links.h"
#include "inference/neighbours.h"
#include "kernel/kernel.h"

#include "r_call.h"

typedef struct {
  row_layout layout;
  const double *points;
  size_t dim;
  neighbour_table out;
} neighbours_call;

static void neighbours_body(run *r, void *context) {
  const neighbours_call *call = context;
  find_neighbours(r, &call->layout, call->dim, call->points, call->out);
}

SEXP prw_neighbours(SEXP points, SEXP request, SEXP layout, SEXP settings) {
  neighbours_call call = {.layout = read_layout(layout), .dim = (size_t)Rf_ncols(points)};
  call.points = read_rows(points, &call.layout);
  const size_t rows = call.layout.rows, count = list_count(request, "count");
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
  sample_view points;
  size_t dim, count, size;
  const uint32_t *centres;
  uint32_t *members;
} neighbourhoods_call;

static void neighbourhoods_body(run *r, void *context) {
  const neighbourhoods_call *call = context;
  find_neighbourhoods(r, call->points.count, call->dim, call->points.values, call->count,
                      call->centres, call->size, call->members);
}

SEXP prw_neighbourhoods(SEXP points, SEXP request, SEXP settings) {
  neighbourhoods_call call = {.dim = (size_t)Rf_ncols(points),
                              .count = list_length(request, "centres"),
                              .size = list_count(request, "size")};
  call.points = read_sample(points, R_NilValue, call.dim);
  call.centres = list_indices(request, "centres", call.count, call.points.count);
  if (call.size > call.points.count)
    Rf_error("a neighbourhood cannot exceed the rows");
  SEXP result = PROTECT(result_create());
  call.members = (uint32_t *)result_integers(result, "members", call.count * call.size);
  call_run(settings, 5 * (double)call.count * (double)Rf_xlength(points), neighbourhoods_body,
           &call, result);
  UNPROTECT(1);
  return result;
}

nearest_rows read_nearest(SEXP links, size_t rows) {
  const size_t neighbours = list_count(links, "neighbours");
  const size_t spaces = list_length(links, "nearest") / max_size(neighbours * rows, 1);
  if (neighbours * rows * spaces == 0)
    Rf_error("the links do not fit the rows");
  return (nearest_rows){neighbours, rows, spaces,
                        list_indices(links, "nearest", neighbours * rows * spaces, rows)};
}

typedef struct {
  nearest_rows near;
  const double *values;
  double *means;
} means_call;

static void means_body(run *r, void *context) {
  const means_call *call = context;
  link_means(r, &call->near, call->values, call->means);
}

SEXP prw_link_means(SEXP values, SEXP links, SEXP settings) {
  const sample_view column = read_sample(values, R_NilValue, 1);
  means_call call = {.near = read_nearest(links, column.count), .values = column.values};
  SEXP result = PROTECT(result_create());
  call.means = result_matrix(result, "means", column.count, call.near.spaces);
  call_run(settings, 0, means_body, &call, result);
  UNPROTECT(1);
  return result;
}
