#include "inference/projected.h"

#include <math.h>

#include "core/util.h"
#include "inference/line.h"
#include "linalg/dense.h"

/* More steps fit more noise under every labelling, and add no power. */
enum { POWER_STEPS = 8, CLIMB_STEPS = 4 };

typedef struct {
  const geometry *space;
  double *x, *y, *difference; /* the two weightings of the points, and x - y */
  double *scores, *pull;
  keyed *sorted;
} contrast;

static void project(run *r, const contrast *c, const double *axis) {
  multiply(r, c->space->count, c->space->dim, 1, c->space->points, axis, c->scores);
}

static void normalise(const run *r, size_t dim, double *axis) {
  scale_by(dim, 1 / sqrt(dot(r, dim, axis, axis) + 1e-300), axis);
}

static void turn_towards(run *r, const contrast *c, const double *pull, double *axis) {
  crossproduct(r, c->space->dim, c->space->count, 1, c->space->points, pull, axis);
  normalise(r, c->space->dim, axis);
}

static double cost_along(run *r, const contrast *c, const double *axis, bool centred) {
  const size_t count = c->space->count;
  project(r, c, axis);
  for (size_t at = 0; at < count; at++)
    c->sorted[at].key = c->scores[c->sorted[at].index];
  sort_keyed(r, c->sorted, count);
  const double shift = centred ? dot(r, count, c->difference, c->scores) : 0;
  return line_transport(count, c->sorted, c->x, c->y, shift, c->pull);
}

/* Each step is one of the power method on the second moment of the last plan. Returns the best
 * cost, and leaves its axis in `best`. */
static double climb_line(run *r, const contrast *c, bool centred, double *axis, double *best) {
  double highest = -1;
  for (size_t step = 0; step < CLIMB_STEPS; step++) {
    if (step > 0)
      turn_towards(r, c, c->pull, axis);
    const double cost = cost_along(r, c, axis, centred);
    if (cost > highest) {
      highest = cost;
      copy_doubles(best, axis, c->space->dim);
    }
  }
  return highest;
}

static void towards_covariance_difference(run *r, const contrast *c, double *axis) {
  const size_t count = c->space->count, dim = c->space->dim;
  for (size_t l = 0; l < dim; l++)
    axis[l] += 0.1 / (double)(l + 1); /* the means may be equal */
  for (size_t step = 0; step < POWER_STEPS; step++) {
    project(r, c, axis);
    const double mean_x = dot(r, count, c->x, c->scores), mean_y = dot(r, count, c->y, c->scores);
    for (size_t v = 0; v < count; v++)
      c->pull[v] = c->x[v] * (c->scores[v] - mean_x) - c->y[v] * (c->scores[v] - mean_y);
    turn_towards(r, c, c->pull, axis);
  }
}

static void write_costs(run *r, const contrast *c, double *costs) {
  const size_t dim = c->space->dim;
  double *axis = RESERVE(r, 3 * dim, double), *first = axis + dim, *second = first + dim;
  turn_towards(r, c, c->difference, axis);
  const double along_means = climb_line(r, c, false, axis, first);
  turn_towards(r, c, c->difference, axis);
  towards_covariance_difference(r, c, axis);
  costs[ALONG_MEANS] = along_means;
  costs[ALONG_SHAPE] = climb_line(r, c, true, axis, second);
  axpy(r, dim, -dot(r, dim, first, second), first, second);
  const bool flat = dot(r, dim, second, second) < 1e-12;
  normalise(r, dim, second);
  costs[IN_PLANE] = along_means + (flat ? 0 : cost_along(r, c, second, false));
}

/* Returns the weight of a mean difference between the sides. */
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
    c->difference[v] = c->x[v] - c->y[v];
    c->sorted[v].index = (uint32_t)v;
  }
  return total[0] * total[1] / (total[0] + total[1]);
}

void projected_statistics(run *r, const row_layout *layout, const geometry *space,
                          const uint32_t *labels, double *statistics) {
  const size_t mark = memory_mark(r), count = space->count;
  double *room = RESERVE(r, 5 * count, double);
  const contrast c = {space,
                      room,
                      room + count,
                      room + 2 * count,
                      room + 3 * count,
                      room + 4 * count,
                      RESERVE(r, count, keyed)};
  /* The group of the first unit is taken, so that swapping the names changes no bit. */
  const double weight = weigh_sides(layout, labels, labels[0], &c);
  write_costs(r, &c, statistics);
  for (size_t at = 0; at < PROJECTED_STATISTICS; at++)
    statistics[at] = sqrt(weight * statistics[at]);
  memory_release(r, mark);
}
