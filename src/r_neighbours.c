/* Which rows of a comparison lie near each other. No routine here sees the labels. */
#include "inference/neighbours.h"
#include "inference/patches.h"
#include "kernel/kernel.h"

#include "r_call.h"

typedef struct {
  row_layout layout;
  sample_view points;
  size_t dim;
  neighbour_table out;
} neighbours_call;

static void neighbours_body(run *r, void *context) {
  const neighbours_call *call = context;
  find_neighbours(r, &call->layout, call->dim, call->points.values, call->out);
}

SEXP prw_neighbours(SEXP points, SEXP request, SEXP layout, SEXP settings) {
  neighbours_call call = {.layout = read_layout(layout), .dim = (size_t)Rf_ncols(points)};
  call.points = read_sample(points, R_NilValue, call.dim);
  const size_t rows = call.layout.rows, count = list_count(request, "count");
  if (call.points.count != rows || count == 0 || count > MOST_WANTED)
    Rf_error("the points or their number of neighbours do not fit");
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

static void patches_body(run *r, void *context) {
  grow_patches(r, *(const patch_request *)context);
}

SEXP prw_patches(SEXP request, SEXP settings) {
  patch_request call = {.neighbours = list_count(request, "neighbours"),
                        .count = list_length(request, "seeds"),
                        .size = list_count(request, "size")};
  call.rows = list_length(request, "nearest") / max_size(call.neighbours, 1);
  if (call.neighbours == 0 || call.size > call.rows)
    Rf_error("a patch does not fit the rows");
  call.nearest = list_indices(request, "nearest", call.rows * call.neighbours, call.rows);
  call.seeds = list_indices(request, "seeds", call.count, call.rows);
  SEXP result = PROTECT(result_create());
  call.members = (uint32_t *)result_integers(result, "members", call.count * call.size);
  call.sizes = (uint32_t *)result_integers(result, "sizes", call.count);
  call_run(settings, 10 * (double)call.count * (double)(call.size * call.size), patches_body, &call,
           result);
  UNPROTECT(1);
  return result;
}
