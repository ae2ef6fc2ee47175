#include "statistics/projected.h"

#include <math.h>

#include "core/util.h"
#include "linalg/dense.h"
#include "transport/line.h"

/* More steps fit more noise under every labelling, and add no power. */
enum { CLIMB_STEPS = 4 };

typedef struct {
  const geometry *space;
  double *x, *y; /* the two weightings of the points */
  double *scores, *pull;
  keyed *sorted;
} contrast;

/* Turns the axis towards `pull`, and returns the cost along it. That leaves the next pull, which
 * makes this a step of the power method on the second moment of the plan. */
static double climb(run *r, const contrast *c, double *axis) {
  const size_t count = c->space->count, dim = c->space->dim;
  crossproduct(r, dim, count, 1, c->space->points, c->pull, axis);
  scale_by(dim, 1 / sqrt(dot(r, dim, axis, axis) + 1e-300), axis);
  multiply(r, count, dim, 1, c->space->points, axis, c->scores);
  for (size_t at = 0; at < count; at++)
    c->sorted[at].key = c->scores[c->sorted[at].index];
  sort_keyed(r, c->sorted, count);
  zero_doubles(c->pull, count);
  return line_transport((line_side){count, c->sorted, c->x}, (line_side){count, c->sorted, c->y},
                        c->pull);
}

/* The first pull is that of the means. Returns the weight of their difference. */
static double weigh_sides(const row_layout *layout, const uint32_t *labels, size_t group,
                          const contrast *c) {
  const size_t count = c->space->count;
  double *side[2] = {c->y, c->x}, total[2] = {0, 0};
  zero_doubles(c->x, count);
  zero_doubles(c->y, count);
  for (size_t row = 0; row < layout->rows; row++)
    side[labels[layout->unit[row]] == group][c->space->point[row]] += layout->weights[row];
  for (size_t v = 0; v < count; v++) {
    total[0] += c->y[v];
    total[1] += c->x[v];
  }
  for (size_t v = 0; v < count; v++) {
    c->y[v] /= total[0];
    c->x[v] /= total[1];
    c->pull[v] = c->x[v] - c->y[v];
    c->sorted[v].index = (uint32_t)v;
  }
  return total[0] * total[1] / (total[0] + total[1]);
}

double projected_statistic(run *r, const row_layout *layout, const geometry *space,
                           const uint32_t *labels) {
  const size_t mark = memory_mark(r), count = space->count;
  double *room = RESERVE(r, 4 * count, double), *axis = RESERVE(r, space->dim, double);
  const contrast c = {
      space, room, room + count, room + 2 * count, room + 3 * count, RESERVE(r, count, keyed)};
  /* The group of the first unit is taken, so that swapping the names changes no bit. */
  const double weight = weigh_sides(layout, labels, labels[0], &c);
  double cost = 0;
  for (size_t step = 0; step < CLIMB_STEPS; step++)
    cost = larger(cost, climb(r, &c, axis));
  memory_release(r, mark);
  return sqrt(weight * cost);
}
