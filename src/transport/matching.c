#include "transport/matching.h"

#include "core/util.h"
#include "transport/target_tree.h"

typedef struct {
  const match_request *request;
  nearest_search *search;
  target_tree tree;
  double *scratch;
  match_table table;
} matcher;

static void match_in_matrix(size_t block, size_t thread, void *context) {
  (void)thread;
  const matcher *m = context;
  const match_request *request = m->request;
  const size_t first = block * BLOCK_ROWS, count = min_size(BLOCK_ROWS, request->queries - first);
  double limits[BLOCK_ROWS];
  matches best[BLOCK_ROWS] = {{0}};
  for (size_t i = 0; i < count; i++)
    limits[i] = request->limits ? request->limits[first + i] : INFINITY;
  for (size_t j = 0; j < request->targets; j++) {
    const double *costs =
        request->matrix + first * request->query_stride + j * request->target_stride;
    for (size_t i = 0; i < count; i++) {
      const double value = costs[i * request->query_stride] - request->potential[j];
      if (value < limits[i])
        limits[i] = add_match(best + i, request->wanted, limits[i], value, j);
    }
  }
  for (size_t i = 0; i < count; i++) {
    m->table.count[first + i] = (uint32_t)best[i].count;
    for (size_t rank = 0; rank < best[i].count; rank++) {
      m->table.value[(first + i) * request->wanted + rank] = best[i].value[rank];
      m->table.target[(first + i) * request->wanted + rank] = best[i].target[rank];
    }
  }
}

static void match_in_tree(size_t block, size_t thread, void *context) {
  const matcher *m = context;
  const match_request *request = m->request;
  const size_t first = block * QUERY_BLOCK;
  m->search(&m->tree, &(query_block){.count = min_size(QUERY_BLOCK, request->queries - first),
                                     .points = request->query_points + first * request->dim,
                                     .limits = request->limits ? request->limits + first : NULL,
                                     .scratch = m->scratch + thread * QUERY_BLOCK * request->dim,
                                     .found = m->table.count + first,
                                     .target = m->table.target + first * request->wanted,
                                     .value = m->table.value + first * request->wanted});
}

match_table find_matches(run *r, const match_request *request) {
  const size_t places = request->queries * request->wanted;
  matcher m = {.request = request,
               .search = request->single ? r->kernels->nearest_float : r->kernels->nearest_double,
               .table = {RESERVE(r, request->queries, uint32_t), NEW(r, places, uint32_t),
                         NEW(r, places, double)}};
  const size_t mark = memory_mark(r);
  const double work =
      (double)request->queries * (double)request->targets * (double)(request->dim + 1);
  if (request->dim == 0) {
    run_loop(r, divide_up(request->queries, BLOCK_ROWS), work, match_in_matrix, &m);
  } else {
    m.scratch = RESERVE(r, r->threads * QUERY_BLOCK * request->dim, double);
    m.tree = target_tree_create(r, request);
    run_loop(r, divide_up(request->queries, QUERY_BLOCK), work, match_in_tree, &m);
  }
  memory_release(r, mark);
  return m.table;
}
