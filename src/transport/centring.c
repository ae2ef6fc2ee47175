#include "transport/centring.h"

#include "core/util.h"

/* The mean of each side, in one coordinate. */
static void side_means(const ot_cost *cost, const double *weights, size_t l, double *means) {
  const double *coordinate = cost->points + l * (cost->n + cost->m);
  for (size_t side = 0, v = 0; side < 2; side++) {
    double sum = 0, total = 0;
    for (; v < cost->n + side * cost->m; v++) {
      sum += weights[v] * coordinate[v];
      total += weights[v];
    }
    means[side] = sum / total;
  }
}

void uncentre_potentials(const ot_cost *cost, const double *weights, double *potential) {
  const size_t nodes = cost->n + cost->m;
  for (size_t l = 0; cost->power == 2 && l < cost->dim; l++) {
    double means[2];
    side_means(cost, weights, l, means);
    const double shift = means[0] - means[1], *coordinate = cost->points + l * nodes;
    for (size_t v = 0; v < cost->n; v++)
      potential[v] += shift * (shift + 2 * (coordinate[v] - means[0]));
    for (size_t v = cost->n; v < nodes; v++)
      potential[v] -= 2 * shift * (coordinate[v] - means[1]);
  }
}

ot_cost centre_cost(run *r, const ot_cost *cost, const double *weights, double *shift_cost) {
  const size_t nodes = cost->n + cost->m;
  double *points = RESERVE(r, nodes * cost->dim, double);
  *shift_cost = 0;
  for (size_t l = 0; l < cost->dim; l++) {
    double means[2];
    side_means(cost, weights, l, means);
    if (cost->power != 2)
      means[0] = means[1] = (means[0] + means[1]) / 2;
    *shift_cost += square(means[0] - means[1]);
    for (size_t v = 0; v < nodes; v++)
      points[l * nodes + v] = cost->points[l * nodes + v] - means[v >= cost->n];
  }
  return (ot_cost){cost->n, cost->m, cost->dim, points, NULL, cost->power};
}
