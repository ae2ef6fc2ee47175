#include "solver/starts.h"

#include "core/util.h"
#include "linalg/dense.h"
#include "linalg/eigen.h"
#include "solver/constants.h"
#include "transport/dense_plan.h"
#include "transport/line.h"

typedef struct {
  const samples *data;
  const double *plan; /* m x n */
} dense_moment;

static void apply_dense(run *r, const void *context, size_t count, const double *in, double *out) {
  const dense_moment *v = context;
  const samples *data = v->data;
  const size_t mark = memory_mark(r), n = data->n, m = data->m, total = n + m;
  double *projected = RESERVE(r, total, double), *partners = RESERVE(r, total, double);
  double *cross = RESERVE(r, data->d, double);
  apply_independent(r, data, count, in, out);
  for (size_t l = 0; l < count; l++) {
    multiply(r, total, data->d, 1, data->points, in + l * data->d, projected);
    crossproduct(r, n, m, 1, v->plan, projected + n, partners);
    multiply(r, m, n, 1, v->plan, projected, partners + n);
    crossproduct(r, data->d, total, 1, data->points, partners, cross);
    axpy(r, data->d, -1, cross, out + l * data->d);
  }
  memory_release(r, mark);
}

void random_plan_start(run *r, const samples *data, size_t k, random_stream *stream,
                       double *basis) {
  const size_t mark = memory_mark(r), n = data->n, m = data->m;
  memory_require(r, (double)n * (double)m * sizeof(double));
  double *plan = RESERVE(r, n * m, double);
  for (size_t i = 0; i < n; i++) {
    for (size_t j = 0; j < m; j++)
      plan[i * m + j] = 2 * random_uniform(stream) / ((double)n * (double)m);
    run_check(r);
  }
  round_plan(r, n, m, data->weights, plan);
  leading_vectors(r, data, (symmetric_operator){data->d, apply_dense, &(dense_moment){data, plan}},
                  k, k + GUARD_VECTORS, 1e-6, KRYLOV_STEPS, basis);
  memory_release(r, mark);
}

/* With C the difference of the covariances: C^2 / variance + shift_weight shift shift'. Along an
 * axis of that pooled variance, the first term is about the squared difference of the spreads. */
typedef struct {
  const samples *data;
  double *signed_weights, shift_weight;
} contrast;

static void apply_contrast(run *r, const void *context, size_t count, const double *in,
                           double *out) {
  const contrast *c = context;
  const size_t mark = memory_mark(r), d = c->data->d;
  double *half = RESERVE(r, d * count, double);
  scatter_times(r, c->data, c->signed_weights, 0, count, in, half);
  scatter_times(r, c->data, c->signed_weights, 0, count, half, out);
  for (size_t l = 0; l < count; l++)
    axpy(r, d, c->shift_weight * dot(r, d, c->data->shift, in + l * d), c->data->shift,
         out + l * d);
  memory_release(r, mark);
}

static void contrast_vectors(run *r, const samples *data, double shift_weight, size_t count,
                             size_t block, size_t steps, double *vectors) {
  const size_t mark = memory_mark(r), total = point_count(data);
  const contrast c = {data, RESERVE(r, total, double), shift_weight};
  for (size_t v = 0; v < total; v++)
    c.signed_weights[v] = v < data->n ? data->weights[v] : -data->weights[v];
  leading_vectors(r, data, (symmetric_operator){data->d, apply_contrast, &c}, count, block, 0,
                  steps, vectors);
  memory_release(r, mark);
}

void moment_start(run *r, const samples *data, size_t k, double *basis) {
  const size_t mark = memory_mark(r), d = data->d;
  /* The pooled variance along a direction that one step of the power method has stretched. */
  double *direction = RESERVE(r, d, double), *image = RESERVE(r, d, double);
  random_stream stream = random_open(0, 3);
  draw_from_points(r, data, 1, &stream, image);
  scatter_times(r, data, data->weights, 0, 1, image, direction);
  orthonormalise(r, d, 1, direction);
  scatter_times(r, data, data->weights, 0, 1, direction, image);
  const double variance = dot(r, d, direction, image);
  contrast_vectors(r, data, variance + 1e-200, k, k + 1, 5, basis);
  memory_release(r, mark);
}

start_maker start_maker_create(run *r, const samples *data, size_t k, uint64_t seed) {
  const size_t d = data->d, count = min_size(d, k + SPARE_DIRECTIONS);
  const start_maker maker = {.data = data,
                             .k = k,
                             .count = count,
                             .principal = RESERVE(r, d * count, double),
                             .contrast = RESERVE(r, d * count, double),
                             .stream = random_open(seed, 4)};
  leading_vectors(r, data, (symmetric_operator){d, apply_independent, data}, count, count, 0,
                  DIRECTION_STEPS, maker.principal);
  contrast_vectors(r, data, 0, count, count, DIRECTION_STEPS - 1, maker.contrast);
  return maker;
}

/* The direction of a point, with chances that grow quickly with its distance. */
static void draw_far_point(start_maker *maker, double *direction) {
  const samples *data = maker->data;
  const size_t total = point_count(data);
  double sum = 0;
  for (size_t v = 0; v < total; v++)
    sum += data->weights[v] * square(data->radii[v]);
  size_t v = 0;
  for (sum *= random_uniform(&maker->stream); v + 1 < total; v++) {
    sum -= data->weights[v] * square(data->radii[v]);
    if (sum < 0)
      break;
  }
  for (size_t l = 0; l < data->d; l++)
    direction[l] = data->points[l * total + v];
}

/* Eigenvectors have no sign of their own, so each takes it from a draw from the points. */
static void mix_directions(run *r, start_maker *maker, const double *directions, size_t count,
                           double *direction) {
  const size_t mark = memory_mark(r), d = maker->data->d;
  double *guide = RESERVE(r, d, double);
  draw_from_points(r, maker->data, 1, &maker->stream, guide);
  zero_doubles(direction, d);
  for (size_t l = 0; l < count; l++) {
    const double side = dot(r, d, guide, directions + l * d);
    axpy(r, d, copysign(random_normal(&maker->stream), side), directions + l * d, direction);
  }
  memory_release(r, mark);
}

/* A unit vector, of one of four kinds in turn. */
static void draw_direction(run *r, start_maker *maker, size_t kind, double *direction) {
  const size_t fewest = min_size(maker->count, maker->k + 1);
  const size_t count = fewest + random_below(&maker->stream, maker->count - fewest + 1);
  if (kind % 4 == 0)
    mix_directions(r, maker, maker->principal, count, direction);
  else if (kind % 4 == 1)
    mix_directions(r, maker, maker->contrast, count, direction);
  else if (kind % 4 == 2)
    draw_far_point(maker, direction);
  else
    draw_from_points(r, maker->data, 1, &maker->stream, direction);
  orthonormalise(r, maker->data->d, 1, direction);
}

void swapped_start(run *r, start_maker *maker, const double *parent, double *basis) {
  random_stream *stream = &maker->stream;
  const size_t d = maker->data->d, k = maker->k;
  /* The larger of two draws, so that weak axes go most often. */
  const size_t first = random_below(stream, k), axis = max_size(first, random_below(stream, k));
  copy_doubles(basis, parent, d * k);
  copy_doubles(basis + axis * d, parent + (k - 1) * d, d);
  draw_direction(r, maker, random_below(stream, 4), basis + (k - 1) * d);
  orthonormalise(r, d, k, basis);
}

void fresh_start(run *r, start_maker *maker, double *basis) {
  const size_t d = maker->data->d, k = maker->k, index = maker->fresh++;
  if (index == 0) {
    copy_doubles(basis, maker->principal, d * k);
  } else if (index == 1) {
    moment_start(r, maker->data, k, basis);
  } else {
    for (size_t l = 0; l < k; l++)
      draw_direction(r, maker, index, basis + l * d);
    if (k > 1 && index % 3 == 0)
      copy_doubles(basis, maker->data->shift, d);
  }
  orthonormalise(r, d, k, basis);
}

typedef struct {
  const samples *data;
  keyed *ranked;
} column_ranking;

static void score_column(run *r, size_t column, void *context) {
  const column_ranking *ranking = context;
  const samples *data = ranking->data;
  const size_t total = point_count(data);
  keyed *sorted = RESERVE(r, total, keyed);
  for (size_t v = 0; v < total; v++)
    sorted[v] = (keyed){data->points[column * total + v], (uint32_t)v};
  sort_keyed(r, sorted, data->n);
  sort_keyed(r, sorted + data->n, data->m);
  const line_side x = {data->n, sorted, data->weights},
                  y = {data->m, sorted + data->n, data->weights};
  ranking->ranked[column] = (keyed){-line_transport(x, y, NULL), (uint32_t)column};
}

/* By falling cost along each alone, with the means left out. */
static keyed *rank_columns(run *r, const samples *data) {
  keyed *ranked = RESERVE(r, data->d, keyed);
  run_tasks(r, data->d, score_column, &(column_ranking){data, ranked});
  sort_keyed(r, ranked, data->d);
  return ranked;
}

double column_start(run *r, start_maker *maker, const samples *data, const double *parent,
                    double *basis) {
  const size_t d = maker->data->d, k = maker->k;
  if (maker->columns == NULL)
    maker->columns = rank_columns(r, data);
  const size_t turn = maker->used_columns++;
  zero_doubles(basis, d * k);
  if (turn > 0) {
    basis[maker->columns[(turn - (k > 1)) % d].index] = 1;
    copy_doubles(basis + d, parent, d * (k - 1));
    orthonormalise(r, d, k, basis);
    return 0;
  }
  double least_cost = 0;
  for (size_t l = 0; l < k; l++) {
    const keyed column = maker->columns[l];
    basis[l * d + column.index] = 1;
    least_cost += square(data->shift[column.index]) - column.key;
  }
  return least_cost;
}
