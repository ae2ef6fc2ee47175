#include "estimate/axes.h"

#include "core/util.h"
#include "estimate/slice.h"
#include "linalg/dense.h"
#include "linalg/eigen.h"

/* A climb ends after so many steps, or when the next would add less than this share to the cost. */
enum { MOST_STEPS = 10 };
static const double LEAST_GAIN = 2e-3;
/* The Lanczos steps that find the starts. */
enum { FIRST_LANCZOS_STEPS = 6, LANCZOS_STEPS_PER_AXIS = 3 };

static void remove_axes(const run *r, size_t d, size_t count, const double *axes, double *vector) {
  for (size_t j = 0; j < count; j++)
    axpy(r, d, -dot(r, d, axes + j * d, vector), axes + j * d, vector);
}

/* Makes a vector orthonormal to the `known` axes, and replaces one that lies in their span. */
static void make_new_axis(const run *r, size_t d, size_t known, const double *axes,
                          random_stream *stream, double *vector) {
  for (;;) {
    const double before = dot(r, d, vector, vector);
    remove_axes(r, d, known, axes, vector);
    remove_axes(r, d, known, axes, vector);
    const double after = dot(r, d, vector, vector);
    if (after > 1e-16 * before && after > DBL_MIN) {
      scale_by(d, 1 / sqrt(after), vector);
      return;
    }
    for (size_t l = 0; l < d; l++)
      vector[l] = random_uniform(stream) - 0.5;
  }
}

/* Directions in which the variances differ, and the cost that normal samples would have there. */
typedef struct {
  size_t count;
  double *directions, *costs;
} starts;

static double normal_cost(const samples *data, const double *scores) {
  double variance[2] = {0, 0};
  for (size_t v = 0; v < point_count(data); v++)
    variance[v >= data->n] += data->weights[v] * square(scores[v]);
  return square(sqrt(variance[0]) - sqrt(variance[1]));
}

/* Lanczos's method on the difference of the covariances finds both ends of its spectrum. */
static starts find_starts(run *r, const samples *data, size_t k, random_stream *stream) {
  const size_t d = data->d, total = point_count(data);
  const size_t count = min_size(FIRST_LANCZOS_STEPS + LANCZOS_STEPS_PER_AXIS * k, d);
  const starts found = {count, RESERVE(r, d * count, double), RESERVE(r, count, double)};
  const size_t mark = memory_mark(r);
  double *basis = RESERVE(r, d * (count + 1), double), *scores = RESERVE(r, total * count, double);
  double *mix = RESERVE(r, total, double), *reduced = RESERVE(r, count * count, double);
  double *turn = RESERVE(r, count * count, double);
  for (size_t v = 0; v < total; v++)
    mix[v] = data->weights[v] * (random_uniform(stream) - 0.5);
  crossproduct(r, d, total, 1, data->points, mix, basis);
  for (size_t j = 0; j < count; j++) {
    double *vector = basis + j * d, *own = scores + j * total;
    make_new_axis(r, d, j, basis, stream, vector);
    multiply(r, total, d, 1, data->points, vector, own);
    for (size_t v = 0; v < total; v++)
      mix[v] = (v < data->n ? own[v] : -own[v]) * data->weights[v];
    crossproduct(r, d, total, 1, data->points, mix, vector + d);
    for (size_t i = 0; i <= j; i++)
      reduced[j * count + i] = reduced[i * count + j] = dot(r, d, basis + i * d, vector + d);
  }
  dense_eigen(r, count, reduced, count, found.costs, turn);
  multiply(r, d, count, count, basis, turn, found.directions);
  for (size_t j = 0; j < count; j++) {
    multiply(r, total, count, 1, scores, turn + j * count, mix);
    found.costs[j] = normal_cost(data, mix);
  }
  memory_release(r, mark);
  return found;
}

/* A start counts by the part of it that the axes so far have left. */
static const double *best_start(const run *r, size_t d, const starts *from) {
  const double *best = from->directions;
  double highest = -1;
  for (size_t j = 0; j < from->count; j++) {
    const double *direction = from->directions + j * d;
    const double cost = from->costs[j] * dot(r, d, direction, direction);
    if (cost > highest) {
      highest = cost;
      best = direction;
    }
  }
  return best;
}

typedef struct {
  const samples *data;
  bool with_means;
  size_t known;
  const double *axes;
  slice line;
  double *scores, *pull;
} climber;

static double shift_along(const run *r, const climber *c, const double *axis) {
  return c->with_means ? dot(r, c->data->d, c->data->shift, axis) : 0;
}

static double cost_along(run *r, climber *c, const double *axis) {
  multiply(r, point_count(c->data), c->data->d, 1, c->data->points, axis, c->scores);
  return slice_at(r, &c->line, c->scores, c->pull) + square(shift_along(r, c, axis));
}

/* Turns `direction` by Polak and Ribiere's rule, at the axis whose cost was found last. `gradient`
 * is half of the last one, and is replaced. Returns the slope along the direction, or 0 at a peak.
 */
static double next_direction(run *r, const climber *c, const double *axis, double *gradient,
                             double *direction) {
  const size_t mark = memory_mark(r), d = c->data->d;
  double *fresh = RESERVE(r, d, double);
  crossproduct(r, d, point_count(c->data), 1, c->data->points, c->pull, fresh);
  axpy(r, d, shift_along(r, c, axis), c->data->shift, fresh);
  const double whole = dot(r, d, fresh, fresh);
  remove_axes(r, d, c->known, c->axes, fresh);
  remove_axes(r, d, 1, axis, fresh);
  const double size = dot(r, d, fresh, fresh), last = dot(r, d, gradient, gradient);
  scale_by(d, last > 0 ? larger(size - dot(r, d, fresh, gradient), 0) / last : 0, direction);
  axpy(r, d, 1, fresh, direction);
  remove_axes(r, d, 1, axis, direction);
  if (!(dot(r, d, direction, fresh) > 0))
    copy_doubles(direction, fresh, d);
  copy_doubles(gradient, fresh, d);
  memory_release(r, mark);
  if (size <= 1e-16 * whole || size < DBL_MIN)
    return 0;
  return 2 * dot(r, d, direction, gradient) / sqrt(dot(r, d, direction, direction));
}

/* Conjugate gradients on the sphere. Each step's length is the best for the step before, by a
 * parabola. */
static void climb(run *r, climber *c, double *axis) {
  const size_t mark = memory_mark(r), d = c->data->d;
  double *gradient = NEW(r, d, double), *direction = NEW(r, d, double);
  double *tried = RESERVE(r, d, double), cost = cost_along(r, c, axis);
  double slope = next_direction(r, c, axis, gradient, direction);
  double step = smaller(slope / (2 * cost), 0.7);
  for (size_t taken = 0; taken < MOST_STEPS && slope > 0; taken++) {
    copy_doubles(tried, axis, d);
    axpy(r, d, step / sqrt(dot(r, d, direction, direction)), direction, tried);
    scale_by(d, 1 / sqrt(dot(r, d, tried, tried)), tried);
    const double reached = cost_along(r, c, tried), shortfall = cost + slope * step - reached;
    const double best = shortfall > 0 ? smaller(slope * square(step) / (2 * shortfall), 1) : 1;
    const bool settled = slope * best / 2 < LEAST_GAIN * cost, rose = reached > cost;
    step = clamp(best, step / 8, 2 * step);
    if (rose) {
      copy_doubles(axis, tried, d);
      cost = reached;
    }
    if (settled)
      break;
    if (rose)
      slope = next_direction(r, c, axis, gradient, direction);
    run_check(r);
  }
  memory_release(r, mark);
}

static void find_axis(run *r, climber *c, const double *start, random_stream *stream,
                      double *axis) {
  const size_t d = c->data->d;
  copy_doubles(axis, start, d);
  make_new_axis(r, d, c->known, c->axes, stream, axis);
  if (c->known + 1 < d)
    climb(r, c, axis);
}

void find_axes(run *r, const samples *data, dimensions wanted, random_stream *stream,
               double *axes) {
  const size_t mark = memory_mark(r), d = data->d, total = point_count(data);
  const starts from = find_starts(r, data, wanted.most, stream);
  climber c = {.data = data,
               .axes = axes,
               .line = slice_create(r, data),
               .scores = RESERVE(r, total, double),
               .pull = RESERVE(r, total, double)};
  for (size_t k = 1; k <= wanted.most; k++) {
    double *axis = axes + (k - 1) * d;
    c.known = k - 1;
    c.with_means = false;
    find_axis(r, &c, best_start(r, d, &from), stream, axis);
    for (size_t j = 0; j < from.count; j++)
      remove_axes(r, d, 1, axis, from.directions + j * d);
    c.with_means = true;
    if (k >= wanted.least)
      find_axis(r, &c, data->shift, stream, axes + last_axis(wanted, k, true) * d);
  }
  memory_release(r, mark);
}
