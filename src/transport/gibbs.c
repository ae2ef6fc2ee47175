#include "transport/gibbs.h"

#include <float.h>
#include <math.h>

#include "core/util.h"
#include "linalg/dense.h"

enum { MAX_LANES = 16, BAND_ENTRIES = 1 << 16, MAX_BANDS = 32 };
static const double LOG_2 = 0.6931471805599453;
/* Exponents up to this size are good to 2% in single precision. */
static const double FLOAT_RANGE = 2e5;
static const double NO_COLUMN = -1e35;

static size_t padded_size(size_t count) {
  return divide_up(count, MAX_LANES) * MAX_LANES;
}

/* The bands depend on the sizes alone, so sums come out the same at any thread count. */
static void create_bands(run *r, gibbs_kernel *k, size_t max_moments) {
  const size_t blocks = k->core.blocks, columns = padded_size(k->m);
  const double entries = (double)k->n * (double)k->m;
  k->band_count = 1;
  while (k->band_count < MAX_BANDS && 4 * k->band_count <= blocks &&
         entries > (double)k->band_count * (double)k->band_count * BAND_ENTRIES / 2)
    k->band_count *= 2;
  const double whole = (double)divide_up(blocks, k->band_count) * BLOCK_ROWS * (double)columns * 8;
  /* A tile takes at least 128 bytes, and its number 4 more. */
  k->band_bytes = (size_t)smaller(whole, (double)r->cache_bytes / (double)k->band_count * 32 / 33);
  k->bands = NEW(r, k->band_count, gibbs_band);
  for (size_t b = 0; b < k->band_count; b++)
    k->bands[b] = (gibbs_band){.first_block = blocks * b / k->band_count,
                               .end_block = blocks * (b + 1) / k->band_count,
                               .cache = RESERVE(r, k->band_bytes, char),
                               .cache_tiles = RESERVE(r, k->band_bytes / 128 + 1, uint32_t),
                               .column_sums = RESERVE(r, (max_moments + 1) * columns, double)};
  k->scratch = NEW(r, r->threads, gibbs_scratch);
  for (size_t thread = 0; thread < r->threads; thread++)
    k->scratch[thread] =
        (gibbs_scratch){RESERVE(r, BLOCK_ROWS * columns, double), RESERVE(r, columns, uint32_t)};
}

gibbs_kernel *gibbs_create(run *r, size_t n, size_t m, size_t max_dim, size_t max_moments) {
  const size_t rows = padded_size(n), columns = padded_size(m), blocks = divide_up(n, BLOCK_ROWS);
  gibbs_kernel *k = NEW(r, 1, gibbs_kernel);
  *k = (gibbs_kernel){.n = n,
                      .m = m,
                      .row_weight = NEW(r, rows, double),
                      .column_weight = NEW(r, m, double),
                      .log_column_weight = NEW(r, m, double),
                      .f = NEW(r, n, double),
                      .row_mass = NEW(r, n, double),
                      .held = NEW(r, rows, double),
                      .column_mass = NEW(r, m, double),
                      .row_squares = NEW(r, n, double),
                      .column_squares = NEW(r, m, double),
                      .lift = NEW(r, m, double),
                      .base = NEW(r, m, double),
                      .scaling = NEW(r, columns, double),
                      .column_totals = NEW(r, (max_moments + 1) * columns, double),
                      .staging = NEW(r, max_size(rows, columns) * (max_dim + 1), double),
                      .row_points = NEW(r, rows * max_dim, double),
                      .column_points = NEW(r, columns * max_dim, double),
                      .offset = NEW(r, columns, double),
                      .narrow_scaling = NEW(r, columns, double)};
  k->core = (gibbs){.rows = n,
                    .columns = m,
                    .blocks = blocks,
                    .row_points = k->row_points,
                    .column_points = k->column_points,
                    .offset = k->offset,
                    .row_weight = k->row_weight,
                    .scaling = k->narrow_scaling,
                    .row_peak = NEW(r, rows, double),
                    .row_sum = NEW(r, rows, double),
                    .row_moments = NEW(r, rows * max_moments, double),
                    .strips = NEW(r, blocks, struct gibbs_strip)};
  create_bands(r, k, max_moments);
  return k;
}

/* Sets scale |p|^2 for one side, and returns the largest. */
static double set_squares(const ot_cost *cost, double scale, size_t count, const uint32_t *order,
                          double *squares) {
  double largest = 0;
  for (size_t v = 0; v < count; v++) {
    double sum = 0;
    for (size_t l = 0; l < cost->dim; l++)
      sum += square(cost->points[l * (cost->n + cost->m) + order[v]]);
    squares[v] = scale * sum;
    largest = larger(largest, squares[v]);
  }
  return largest;
}

/* Packs one side's points in groups of `width`. The last point fills the padding. */
static void pack_points(gibbs_kernel *k, const ot_cost *cost, size_t count, const uint32_t *order,
                        size_t width, void *packed) {
  double *out = k->staging;
  for (size_t first = 0; first < padded_size(count); first += width)
    for (size_t l = 0; l < cost->dim; l++) {
      const double *coordinate = cost->points + l * (cost->n + cost->m);
      for (size_t v = first; v < first + width; v++)
        *out++ = k->point_scale * coordinate[order[min_size(v, count - 1)]];
    }
  k->loops->narrow(k->staging, padded_size(count) * cost->dim, packed);
}

/* Returns the least weight. */
static double load_weights(gibbs_kernel *k, const run *r, const double *weights,
                           const uint32_t *order) {
  double least = 1;
  for (size_t i = 0; i < k->n; i++)
    least = smaller(least, k->row_weight[i] = weights[order[i]]);
  for (size_t j = 0; j < k->m; j++)
    least = smaller(least, k->column_weight[j] = weights[order[k->n + j]]);
  r->kernels->log(k->m, k->column_weight, k->log_column_weight);
  /* The kernel counts a light column as one of mean weight, or it would never be kept. */
  const double log_mean = -log((double)k->m);
  for (size_t j = 0; j < k->m; j++)
    k->lift[j] = larger(k->log_column_weight[j], log_mean);
  return least;
}

void gibbs_load(gibbs_kernel *k, const run *r, const ot_cost *cost, double scale,
                const double *weights, const uint32_t *order, double accuracy) {
  const size_t n = k->n, m = k->m;
  const double least_weight = load_weights(k, r, weights, order);
  const double largest = larger(set_squares(cost, scale, n, order, k->row_squares),
                                set_squares(cost, scale, m, order + n, k->column_squares));
  const double typical = 10 + dot(r, n, k->row_weight, k->row_squares) +
                         dot(r, m, k->column_weight, k->column_squares);
  const bool single = cost->dim > 0 && largest < FLOAT_RANGE && least_weight > 1e-12 &&
                      FLT_EPSILON * typical < accuracy / 2;
  k->loops = single ? r->kernels->gibbs_float : r->kernels->gibbs_double;
  k->noise = (single ? FLT_EPSILON : DBL_EPSILON) * typical;
  k->point_scale = sqrt(2 * scale / LOG_2);
  k->stale = true;
  k->core.tiles = divide_up(m, k->loops->lanes);
  k->core.rank = cost->dim;
  k->core.matrix = cost->matrix;
  k->core.scale = -scale / LOG_2;
  k->core.depth = (larger(-log(accuracy), 6) + GIBBS_REACH) / LOG_2;
  for (size_t b = 0; b < k->band_count; b++)
    k->bands[b].capacity = k->band_bytes / (BLOCK_ROWS * k->loops->lanes * k->loops->real_size);
  pack_points(k, cost, n, order, BLOCK_ROWS, k->row_points);
  pack_points(k, cost, m, order + n, k->loops->lanes, k->column_points);
}

static size_t tiled_columns(const gibbs_kernel *k) {
  return k->core.tiles * k->loops->lanes;
}

static void absorb(const run *r, gibbs_kernel *k, const double *g) {
  copy_doubles(k->base, g, k->m);
  double *offset = k->staging;
  for (size_t j = 0; j < k->m; j++)
    offset[j] = g[j] + k->lift[j] - k->column_squares[j];
  k->gauge = dot(r, k->m, k->column_weight, offset);
  for (size_t j = 0; j < tiled_columns(k); j++)
    offset[j] = j < k->m ? (offset[j] - k->gauge) * (1 / LOG_2) : NO_COLUMN;
  k->loops->narrow(offset, tiled_columns(k), k->offset);
}

static void sweep_band(size_t band, size_t thread, void *context) {
  gibbs_kernel *k = context;
  k->loops->sweep(&k->core, k->bands + band, k->scratch[thread], k->rebuilt, k->moments);
}

static double pass_work(const gibbs_kernel *k) {
  return (double)k->n * (double)k->m * (double)(k->core.rank + 1) / 2;
}

void gibbs_sweep(run *r, gibbs_kernel *k, const double *g, size_t moments, bool hold_f) {
  const size_t n = k->n, m = k->m;
  size_t strayed = k->stale;

  for (size_t j = 0; j < m; j++)
    strayed += fabs(g[j] - k->base[j]) > GIBBS_REACH;
  k->rebuilt = strayed > 0;
  k->stale = false;
  k->moments = moments;
  hold_f &= !k->rebuilt;
  k->core.held_row_sum =
      hold_f ? memcpy(k->held, k->core.row_sum, padded_size(n) * sizeof(double)) : NULL;
  if (k->rebuilt)
    absorb(r, k, g);
  copy_doubles(k->scaling, g, m);
  axpy(r, m, -1, k->base, k->scaling);
  axpy(r, m, 1, k->log_column_weight, k->scaling);
  axpy(r, m, -1, k->lift, k->scaling);
  r->kernels->exp(m, k->scaling, k->scaling);
  k->loops->narrow(k->scaling, tiled_columns(k), k->narrow_scaling);

  run_loop(r, k->band_count, pass_work(k), sweep_band, k);

  k->loops->add_bands(k->bands, k->band_count, (moments + 1) * tiled_columns(k), k->column_totals);
  for (size_t j = 0; j < m; j++)
    k->column_mass[j] = k->scaling[j] * k->column_totals[j];
  copy_doubles(k->row_mass, k->row_weight, n);
  if (hold_f) {
    for (size_t i = 0; i < n; i++)
      k->row_mass[i] *= k->core.row_sum[i] / k->held[i];
    return;
  }
  r->kernels->log(n, k->core.row_sum, k->f);
  for (size_t i = 0; i < n; i++)
    k->f[i] = k->row_squares[i] - k->gauge - LOG_2 * k->core.row_peak[i] - k->f[i];
}

void gibbs_partners(const gibbs_kernel *k, size_t coordinate, double *means) {
  const double *rows = k->core.row_moments + coordinate * k->core.blocks * BLOCK_ROWS;
  const double *columns = k->column_totals + (coordinate + 1) * tiled_columns(k);
  const double unscale = 1 / k->point_scale;
  for (size_t i = 0; i < k->n; i++)
    means[i] = rows[i] * unscale;
  for (size_t j = 0; j < k->m; j++)
    means[k->n + j] = k->column_totals[j] > 0 ? columns[j] / k->column_totals[j] * unscale : NAN;
}

static void peak_band(size_t band, size_t thread, void *context) {
  gibbs_kernel *k = context;
  k->loops->column_peaks(&k->core, k->bands + band, k->scratch[thread], k->staging);
}

void gibbs_column_peaks(run *r, gibbs_kernel *k, const double *g, double *peaks) {
  for (size_t i = 0; i < k->core.blocks * BLOCK_ROWS; i++)
    k->staging[i] =
        i < k->n ? log2(k->row_weight[i] / k->core.row_sum[i]) - k->core.row_peak[i] : NO_COLUMN;
  run_loop(r, k->band_count, pass_work(k), peak_band, k);
  for (size_t b = 0; b < k->band_count; b++) {
    k->loops->add_bands(k->bands + b, 1, tiled_columns(k), k->staging);
    for (size_t j = 0; j < k->m; j++)
      peaks[j] = b == 0 ? k->staging[j] : larger(peaks[j], k->staging[j]);
  }
  for (size_t j = 0; j < k->m; j++)
    peaks[j] = LOG_2 * peaks[j] + g[j] - k->base[j] - k->lift[j];
}
