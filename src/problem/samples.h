/* Two weighted samples as the solvers see them. */
#ifndef PRW_PROBLEM_SAMPLES_H
#define PRW_PROBLEM_SAMPLES_H

#include "core/random.h"
#include "core/run.h"

/* x_i - y_j = point i - point (n + j) + shift. With each side centred, the shift adds
 * |U' shift|^2 to the cost of every plan, and stays out of the kernel. */
typedef struct {
  size_t n, m, d;
  double *points;  /* (n + m) x d, column-major */
  double *weights; /* each side's add up to 1 */
  double *amounts; /* the weights before that division, whose ratios are exact */
  double *radii;   /* squared distances from the side's mean, ascending on each side */
  double *shift;
} samples;

static inline size_t point_count(const samples *s) {
  return s->n + s->m;
}

samples samples_create(run *r, size_t n, size_t m, size_t d);

/* Sets the weights from the amounts. */
void samples_normalise(samples *s);

/* A weighted subsample of at most `size` points a side, with the same means. */
samples subsample(run *r, const samples *s, size_t size, random_stream *stream);

/* Moves the shift into the points, as the paper has them. */
void absorb_shift(samples *s);

double squared_shift(const samples *s);

/* The same within a `basis` of k axes. */
double projected_shift(const run *r, const samples *s, size_t k, const double *basis);

/* The largest squared distance between the samples: the paper's ||C||. Visits all pairs. */
double largest_cost(run *r, const samples *s);

/* At least that, without visiting the pairs. */
double cost_limit(const samples *s);

/* The variance of both samples together, over all dimensions. With `of_means`, that of the
 * difference of their means. */
double total_variance(const samples *data, bool of_means);

/* Whether the targets are the sources, moved as a whole. */
bool is_translation(const samples *s);

#endif
