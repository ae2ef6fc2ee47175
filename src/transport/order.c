#include "transport/order.h"

#include <math.h>

#include "core/sort.h"
#include "core/util.h"

enum { PROBES = 32 };

/* Judged on a few points, by mean absolute deviation, so that one outlier does not decide. */
static const double *widest_coordinate(const ot_cost *cost, const keyed *items, size_t count) {
  const size_t stride = max_size(divide_up(count, PROBES), 1), probes = divide_up(count, stride);
  const double *widest = cost->points;
  double widest_spread = -1;
  for (size_t l = 0; l < cost->dim; l++) {
    const double *coordinate = cost->points + l * (cost->n + cost->m);
    double mean = 0, spread = 0;
    for (size_t i = 0; i < count; i += stride)
      mean += coordinate[items[i].index];
    mean /= (double)probes;
    for (size_t i = 0; i < count; i += stride)
      spread += fabs(coordinate[items[i].index] - mean);
    if (spread > widest_spread) {
      widest_spread = spread;
      widest = coordinate;
    }
  }
  return widest;
}

static void split_cell(run *r, const ot_cost *cost, keyed *items, size_t count, size_t leaf) {
  if (count == 0 || (count <= leaf && cost->dim > 1))
    return;
  const double *coordinate = widest_coordinate(cost, items, count);
  for (size_t i = 0; i < count; i++)
    items[i].key = coordinate[items[i].index];
  if (cost->dim == 1) {
    sort_keyed(r, items, count);
    return;
  }
  size_t left = 1;
  while (2 * left < count)
    left *= 2;
  if (count > 10000)
    run_check(r);
  select_keyed(items, count, left);
  split_cell(r, cost, items, left, leaf);
  split_cell(r, cost, items + left, count - left, leaf);
}

void spatial_order(run *r, const ot_cost *cost, size_t leaf, uint32_t *order) {
  const size_t mark = memory_mark(r), total = cost->n + cost->m;
  keyed *items = RESERVE(r, total, keyed);
  for (size_t i = 0; i < total; i++)
    items[i].index = (uint32_t)i;
  if (cost->dim > 0) {
    split_cell(r, cost, items, cost->n, leaf);
    split_cell(r, cost, items + cost->n, cost->m, leaf);
  }
  for (size_t i = 0; i < total; i++)
    order[i] = items[i].index;
  memory_release(r, mark);
}
