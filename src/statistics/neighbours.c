#include "statistics/neighbours.h"

#include <math.h>

#include "core/util.h"
#include "kernel/kernel.h"
#include "linalg/dense.h"
#include "transport/order.h"

enum { MOST_PAIRS = 1 << 25, SMALLEST_PART = 256, QUERIES = 256, QUERY_BATCH = 16 };

typedef struct {
  size_t rows, dim, part;
  const uint32_t *unit;
  const double *points;
  const uint32_t *order;
  neighbour_table out;
} neighbour_job;

/* `values` are the squared distances to the rows `members`, less `length`. Rounding must not choose
 * among rows that are equally far, so an earlier one stays unless it is beaten clearly. */
static void keep_nearest(const neighbour_job *job, size_t row, double length, size_t count,
                         const uint32_t *members, const double *values) {
  const uint32_t *unit = job->unit;
  const size_t wanted = job->out.count;
  matches best = {0};
  double limit = INFINITY;
  for (size_t j = 0; j < count; j++)
    if (values[j] < limit && unit[members[j]] != unit[row]) {
      const double distance = (float)larger(values[j] + length * (1 - 1e-9), 0);
      if (best.count < wanted || distance < best.value[wanted - 1])
        limit = add_match(&best, wanted, INFINITY, distance, members[j]) - length * (1 - 1e-9);
    }
  for (size_t rank = 0; rank < wanted; rank++) {
    job->out.row[row * wanted + rank] = rank < best.count ? best.target[rank] : (uint32_t)row;
    job->out.squared_distance[row * wanted + rank] = rank < best.count ? best.value[rank] : 0;
  }
}

static void neighbour_task(run *r, size_t task, void *context) {
  const neighbour_job *job = context;
  const size_t rows = job->rows, dim = job->dim, first = task * QUERIES;
  /* The last part reaches back, to be as large as the others. */
  const size_t count = min_size(job->part, rows);
  const size_t begin = min_size(first - first % job->part, rows - count);
  const uint32_t *members = job->order + begin;
  double *part = RESERVE(r, count * dim, double), *lengths = NEW(r, count, double);
  for (size_t l = 0; l < dim; l++)
    for (size_t j = 0; j < count; j++)
      lengths[j] += square(part[l * count + j] = job->points[l * rows + members[j]]);
  double *queries = RESERVE(r, dim * QUERY_BATCH, double);
  double *values = RESERVE(r, count * QUERY_BATCH, double);
  for (size_t at = first - begin, end = min_size(at + QUERIES, count); at < end;
       at += QUERY_BATCH) {
    const size_t batch = min_size(QUERY_BATCH, end - at);
    for (size_t i = 0; i < batch; i++)
      for (size_t l = 0; l < dim; l++)
        queries[i * dim + l] = -2 * part[l * count + at + i];
    multiply(r, count, dim, batch, part, queries, values);
    for (size_t i = 0; i < batch; i++) {
      axpy(r, count, 1, lengths, values + i * count);
      keep_nearest(job, members[at + i], lengths[at + i], count, members, values + i * count);
    }
  }
}

void find_neighbours(run *r, size_t rows, size_t dim, const double *points, const uint32_t *unit,
                     neighbour_table out) {
  size_t part = SMALLEST_PART;
  while (part < rows && 2 * part <= MOST_PAIRS / rows)
    part *= 2;
  uint32_t *order = RESERVE(r, rows, uint32_t);
  const ot_cost cloud = squared_cost(rows, 0, dim, points);
  spatial_order(r, &cloud, part, order);
  run_tasks(r, divide_up(rows, QUERIES), neighbour_task,
            &(neighbour_job){rows, dim, part, unit, points, order, out});
}

typedef struct {
  size_t rows, dim, count;
  const double *points, *centres, *lengths;
  uint32_t *nearest;
} centre_job;

static void centre_task(run *r, size_t task, void *context) {
  const centre_job *job = context;
  const size_t dim = job->dim, count = job->count, end = min_size((task + 1) * QUERIES, job->rows);
  double *queries = RESERVE(r, dim * QUERY_BATCH, double);
  double *values = RESERVE(r, count * QUERY_BATCH, double);
  for (size_t first = task * QUERIES; first < end; first += QUERY_BATCH) {
    const size_t batch = min_size(QUERY_BATCH, end - first);
    for (size_t i = 0; i < batch; i++)
      for (size_t l = 0; l < dim; l++)
        queries[i * dim + l] = -2 * job->points[l * job->rows + first + i];
    multiply(r, count, dim, batch, job->centres, queries, values);
    for (size_t i = 0; i < batch; i++) {
      double least = INFINITY;
      for (uint32_t centre = 0; centre < count; centre++) {
        const double value = values[i * count + centre] + job->lengths[centre];
        if (value < least) {
          least = value;
          job->nearest[first + i] = centre;
        }
      }
    }
  }
}

void find_nearest_centres(run *r, size_t rows, size_t dim, const double *points, size_t count,
                          const double *centres, uint32_t *nearest) {
  double *lengths = NEW(r, count, double);
  for (size_t l = 0; l < dim; l++)
    r->kernels->add_squares(count, 1, 0, centres + l * count, lengths);
  centre_job job = {rows, dim, count, points, centres, lengths, NULL};
  job.nearest = nearest;
  run_tasks(r, divide_up(rows, QUERIES), centre_task, &job);
}
