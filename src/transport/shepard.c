#include "transport/shepard.h"

#include "core/util.h"
#include "kernel/kernel.h"

enum { BLOCK_POINTS = 64 };

typedef struct {
  const kernels *kernels;
  const shepard_knots *knots;
  size_t count;
  const double *points;
  double *means, *scratch;
} smoothing;

static void smooth_point(const smoothing *job, size_t point, double *weights) {
  const shepard_knots *knots = job->knots;
  const size_t count = knots->count;
  copy_doubles(weights, knots->softening, count);
  for (size_t l = 0; l < knots->dim; l++)
    job->kernels->add_squares(count, 1, job->points[l * job->count + point],
                              knots->points + l * count, weights);
  const double total = job->kernels->inverse_powers(count, knots->order, knots->weights, weights);
  for (size_t column = 0; column < knots->columns; column++)
    job->means[column * job->count + point] =
        job->kernels->dot(count, weights, knots->values + column * count) / total;
}

static void smooth_block(size_t block, size_t thread, void *context) {
  const smoothing *job = context;
  const size_t first = block * BLOCK_POINTS, end = min_size(first + BLOCK_POINTS, job->count);
  for (size_t point = first; point < end; point++)
    smooth_point(job, point, job->scratch + thread * job->knots->count);
}

void shepard_smooth(run *r, const shepard_knots *knots, size_t count, const double *points,
                    double *means) {
  const size_t mark = memory_mark(r);
  smoothing job = {.kernels = r->kernels, .knots = knots, .count = count, .points = points};
  job.means = means;
  job.scratch = RESERVE(r, r->threads * knots->count, double);
  const double work =
      (double)count * (double)knots->count * (double)(knots->dim + knots->columns + 8);
  run_loop(r, divide_up(count, BLOCK_POINTS), work, smooth_block, &job);
  memory_release(r, mark);
}
