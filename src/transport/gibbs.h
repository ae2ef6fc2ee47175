/* The entropic plan  weight_i weight_j exp(f_i + g_j - scale cost_ij)  as a function of g, with f
 * chosen to make the rows exact.
 *
 * The kernel is built with g absorbed, so it cannot overflow at any scale. While g stays near that
 * base, a sweep is the scaling form of Sinkhorn's; beyond, the kernel is rebuilt, as in the log
 * form. Entries are cached within the run's budget, and the rest are streamed. */
#ifndef PRW_TRANSPORT_GIBBS_H
#define PRW_TRANSPORT_GIBBS_H

#include "core/run.h"
#include "kernel/kernel.h"
#include "transport/types.h"

/* How far g may move from its base, in natural logarithms. */

#define GIBBS_REACH 6.0

/* Arrays are in the order given to gibbs_load(). */
typedef struct {
  size_t n, m;
  double *row_weight, *column_weight, *log_column_weight;
  double *f, *row_mass, *column_mass; /* from the last sweep */
  double noise;                       /* the rounding error of a typical exponent */
  bool rebuilt;                       /* in the last sweep */

  const gibbs_loops *loops;
  gibbs core;
  gibbs_band *bands;
  gibbs_scratch *scratch;
  size_t band_count, band_bytes, moments;
  bool stale;
  double point_scale;
  double *row_squares, *column_squares, *lift, *base, *scaling, *column_totals, *staging, *held;
  void *row_points, *column_points, *offset, *narrow_scaling;
  double gauge;
} gibbs_kernel;

gibbs_kernel *gibbs_create(run *r, size_t n, size_t m, size_t max_dim, size_t max_moments);

/* Point order[v] takes place v. Each side's weights add up to 1. The precision and the entries
 * left out are chosen to keep the marginals good to `accuracy`. */
void gibbs_load(gibbs_kernel *k, const run *r, const ot_cost *cost, double scale,
                const double *weights, const uint32_t *order, double accuracy);

/* Sets f and the masses for this g. With `hold_f`, f stays as it was if the kernel does. */
void gibbs_sweep(run *r, gibbs_kernel *k, const double *g, size_t moments, bool hold_f);

/* After a sweep with moments: the mean coordinate of the partners of each source, then target. */
void gibbs_partners(const gibbs_kernel *k, size_t coordinate, double *means);

/* After a sweep: the logarithm of each column's largest entry over its weight, even where that
 * entry underflows. */
void gibbs_column_peaks(run *r, gibbs_kernel *k, const double *g, double *peaks);

#endif
