#include "transport/matching.h"

#include <math.h>

#include "core/util.h"
#include "kernel/kernel.h"

/* Widens each bound by more than the rounding of its use. */
static const double BOUND_SLACK = 1e-14;

typedef struct {
  const match_request *request;
  const kernels *kernels;
  target_tree tree;
  double *nodes, *packed;
  match_table table;
} matcher;

static void bound_node(const matcher *m, size_t node, size_t begin, size_t end) {
  const size_t dim = m->tree.dim;
  const double *points = m->tree.points;
  double *data = m->nodes + node * (1 + 3 * dim), *axes = data + 1;
  data[0] = INFINITY;
  for (size_t j = begin; j < end; j++) {
    double squared = 0;
    for (size_t l = 0; l < dim; l++)
      squared += square(axes[3 * l] - points[j * dim + l]);
    data[0] = smaller(data[0], squared * (1 - BOUND_SLACK) - m->tree.potential[j]);
  }
}

/* A leaf's mean anchor, and its box. */
static void describe_leaf(const matcher *m, size_t begin, size_t end, double *axes) {
  const size_t dim = m->tree.dim;
  for (size_t l = 0; l < dim; l++) {
    double anchor = 0, low = INFINITY, high = -INFINITY;
    for (size_t j = begin; j < end; j++) {
      anchor += m->request->anchors[j * dim + l];
      low = smaller(low, m->tree.points[j * dim + l]);
      high = larger(high, m->tree.points[j * dim + l]);
    }
    axes[3 * l] = anchor / (double)(end - begin);
    axes[3 * l + 1] = low;
    axes[3 * l + 2] = high;
  }
}

/* Describes a node that covers `span` targets from `begin`. Empty nodes get an infinite bound. */
static void build_node(const matcher *m, size_t node, size_t begin, size_t span) {
  const size_t dim = m->tree.dim, stride = 1 + 3 * dim;
  const size_t end = min_size(begin + span, m->request->targets);
  double *axes = m->nodes + node * stride + 1;
  if (begin < end && span == BLOCK_ROWS) {
    describe_leaf(m, begin, end, axes);
  } else if (begin < end) {
    build_node(m, 2 * node, begin, span / 2);
    build_node(m, 2 * node + 1, begin + span / 2, span / 2);
    const double *left = m->nodes + 2 * node * stride + 1;
    const double *right = begin + span / 2 < end ? left + stride : left;
    for (size_t at = 0; at < 3 * dim; at += 3) {
      axes[at] = (left[at] + right[at]) / 2;
      axes[at + 1] = smaller(left[at + 1], right[at + 1]);
      axes[at + 2] = larger(left[at + 2], right[at + 2]);
    }
  }
  bound_node(m, node, begin, end);
}

static void build_tree(run *r, matcher *m) {
  const size_t dim = m->request->dim, targets = m->request->targets;
  const size_t padded = divide_up(targets, BLOCK_ROWS) * BLOCK_ROWS;
  size_t leaves = 1;
  while (leaves * BLOCK_ROWS < targets)
    leaves *= 2;
  double *points = NEW(r, padded * dim, double), *potential = RESERVE(r, padded, double);
  copy_doubles(points, m->request->target_points, targets * dim);
  for (size_t j = 0; j < padded; j++)
    potential[j] = j < targets ? m->request->potential[j] : -INFINITY;
  m->nodes = NEW(r, 2 * leaves * (1 + 3 * dim), double);
  m->tree = (target_tree){dim, leaves, points, potential, m->nodes};
  build_node(m, 1, 0, leaves * BLOCK_ROWS);
  /* The search wants each box as seen from its anchor. */
  for (size_t node = 1; node < 2 * leaves; node++)
    for (size_t l = 0; l < dim; l++) {
      double *axis = m->nodes + node * (1 + 3 * dim) + 1 + 3 * l;
      const double most = axis[0] - axis[1], least = axis[0] - axis[2];
      axis[1] = least - BOUND_SLACK * fabs(least);
      axis[2] = most + BOUND_SLACK * fabs(most);
    }
}

static void scan_matrix(const match_request *request, size_t first, size_t count, double *limits,
                        matches *best) {
  for (size_t j = 0; j < request->targets; j++) {
    const double *costs =
        request->matrix + first * request->query_stride + j * request->target_stride;
    for (size_t i = 0; i < count; i++) {
      const double value = costs[i * request->query_stride] - request->potential[j];
      if (value < limits[i])
        limits[i] = add_match(best + i, request->wanted, limits[i], value, j);
    }
  }
}

static void match_block(size_t block, size_t thread, void *context) {
  const matcher *m = context;
  const match_request *request = m->request;
  const size_t first = block * BLOCK_ROWS, count = min_size(BLOCK_ROWS, request->queries - first);
  double limits[BLOCK_ROWS], *packed = m->packed + thread * BLOCK_ROWS * request->dim;
  matches best[BLOCK_ROWS];
  for (size_t i = 0; i < BLOCK_ROWS; i++) {
    const size_t query = first + min_size(i, count - 1);
    best[i].count = 0;
    limits[i] = i >= count ? -INFINITY : request->limits ? request->limits[query] : INFINITY;
    for (size_t l = 0; l < request->dim; l++)
      packed[l * BLOCK_ROWS + i] = request->query_points[query * request->dim + l];
  }
  if (request->dim == 0)
    scan_matrix(request, first, count, limits, best);
  else
    m->kernels->nearest(&m->tree, packed, limits, request->wanted, best);
  for (size_t i = 0; i < count; i++) {
    m->table.count[first + i] = (uint32_t)best[i].count;
    for (size_t rank = 0; rank < best[i].count; rank++) {
      m->table.value[(first + i) * request->wanted + rank] = best[i].value[rank];
      m->table.target[(first + i) * request->wanted + rank] = best[i].target[rank];
    }
  }
}

match_table find_matches(run *r, const match_request *request) {
  const size_t places = request->queries * request->wanted;
  matcher m = {.request = request,
               .kernels = r->kernels,
               .table = {RESERVE(r, request->queries, uint32_t), NEW(r, places, uint32_t),
                         NEW(r, places, double)}};
  const size_t mark = memory_mark(r);
  m.packed = RESERVE(r, r->threads * BLOCK_ROWS * request->dim, double);
  if (request->dim > 0)
    build_tree(r, &m);
  const double work =
      (double)request->queries * (double)request->targets * (double)(request->dim + 1);
  run_loop(r, divide_up(request->queries, BLOCK_ROWS), work, match_block, &m);
  memory_release(r, mark);
  return m.table;
}
