#include "statistics/stretch.h"

#include "core/util.h"
#include "linalg/dense.h"

enum { POWER_STEPS = 6 };

stretch_space stretch_create(run *r, const geometry *space, const double *weights, size_t count,
                             const uint32_t *rows) {
  const size_t dim = min_size(space->dim, STRETCH_WIDTH);
  const size_t width = divide_up(dim, ROW_FLOATS) * ROW_FLOATS;
  float *points = NEW(r, (count + 1 + width) * width, float);
  const size_t mark = memory_mark(r);
  double *centred = RESERVE(r, count * dim, double), *roots = RESERVE(r, count, double), mass = 0;
  for (size_t i = 0; i < count; i++) {
    mass += weights[rows[i]];
    roots[i] = sqrt(weights[rows[i]]);
  }
  for (size_t l = 0; l < dim; l++) {
    double *column = centred + l * count;
    for (size_t i = 0; i < count; i++)
      column[i] = roots[i] * space->points[l * space->count + space->point[rows[i]]];
    axpy(r, count, -dot(r, count, roots, column) / mass, roots, column);
  }
  for (size_t i = 0; i < count; i++)
    for (size_t l = 0; l < dim; l++)
      points[i * width + l] = (float)centred[l * count + i];
  double *moment = NEW(r, dim * dim, double);
  add_gram(r, dim, count, centred, moment);
  cholesky(r, dim, moment);
  for (size_t l = 0; l < dim; l++)
    for (size_t i = 0; i <= l; i++)
      points[(count + 1 + i) * width + l] = (float)moment[l * dim + i];
  memory_release(r, mark);
  return (stretch_space){count, width, points, mass};
}

/* Returns the length of `pull`, and leaves it at 0. */
static double turn_towards(size_t width, float *pull, float *axis) {
  double squares = 1e-60;
  for (size_t l = 0; l < width; l++)
    squares += square(pull[l]);
  const double length = sqrt(squares);
  const float factor = (float)(1 / length);
  for (size_t l = 0; l < width; l++) {
    axis[l] = factor * pull[l];
    pull[l] = 0;
  }
  return length;
}

/* The power method, from the difference of the means. */
double largest_stretch(const run *r, const stretch_space *space, size_t count, uint32_t *rows,
                       double mass) {
  const size_t width = space->width;
  float axis[STRETCH_WIDTH], pull[STRETCH_WIDTH] = {0};
  uint32_t root[STRETCH_WIDTH];
  while (count % BLOCK_ROWS > 0)
    rows[count++] = (uint32_t)space->rows;
  for (size_t l = 0; l < width; l++)
    root[l] = (uint32_t)(space->rows + 1 + l);
  r->kernels->add_moment(width, space->points, rows, count, 1, NULL, pull);
  double length = turn_towards(width, pull, axis);
  for (size_t step = 0; step < POWER_STEPS; step++) {
    r->kernels->add_moment(width, space->points, rows, count, 1, axis, pull);
    r->kernels->add_moment(width, space->points, root, width, (float)(-mass / space->mass), axis,
                           pull);
    length = turn_towards(width, pull, axis);
  }
  return length / sqrt(larger(mass * (1 - mass / space->mass), 1e-300));
}
