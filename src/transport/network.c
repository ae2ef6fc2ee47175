#include "transport/network.h"

#include <math.h>

network network_create(run *r, size_t n, size_t m, size_t dim) {
  return (network){.n = n,
                   .m = m,
                   .dim = dim,
                   .points = NEW(r, (n + m) * dim, double),
                   .mass = NEW(r, n + m, mass_t)};
}

/* If the weights are whole multiples of `unit`, their total in that unit. Otherwise 0. */
static double whole_total(size_t count, const double *weights, double unit) {
  double total = 0;
  for (size_t i = 0; i < count; i++) {
    const double ratio = weights[i] / unit;
    if (!(fabs(ratio - rint(ratio)) <= 1e-14 * ratio))
      return 0;
    total += rint(ratio);
  }
  return total < 1e13 ? total : 0;
}

typedef struct {
  double unit, total;
} whole_weights;

static whole_weights as_whole(size_t count, const double *weights) {
  double least = weights[0];
  for (size_t i = 1; i < count; i++)
    least = smaller(least, weights[i]);
  const double total = whole_total(count, weights, least);
  return total > 0 ? (whole_weights){least, total}
                   : (whole_weights){1, whole_total(count, weights, 1)};
}

/* Rounds one side's weights to whole numbers that add up to `total`. */
static void round_masses(size_t count, const double *weights, const uint32_t *order, double total,
                         mass_t *mass) {
  double sum = 0, lost = 0;
  size_t heaviest = 0;
  for (size_t v = 0; v < count; v++) {
    const double term = weights[order[v]] - lost, next = sum + term;
    lost = (next - sum) - term;
    sum = next;
    if (weights[order[v]] > weights[order[heaviest]])
      heaviest = v;
  }
  mass_t rest = (mass_t)total;
  for (size_t v = 0; v < count; v++) {
    mass[v] = (mass_t)larger(weights[order[v]] / sum * total, 1);
    rest -= mass[v];
  }
  mass[heaviest] += rest;
}

/* The target at the middle of the mass, which in k-d order is no outlier. The simplex's potentials
 * are zero there, so they are smallest, and most exact, where most points are. */
static size_t central_target(const network *net) {
  size_t v = net->n;
  for (double passed = (double)net->mass[v]; passed < net->total / 2 && v + 1 < net->n + net->m;)
    passed += (double)net->mass[++v];
  return v;
}

void network_set_masses(network *net, const double *weights, const uint32_t *order) {
  const size_t n = net->n, m = net->m;
  net->unit = 4;
  while (net->unit <= 2 * (mass_t)n)
    net->unit *= 2;
  double total = ldexp(1, 8 * (int)sizeof(mass_t) - 3) / (double)net->unit;
  /* Counts and equal weights are kept exact: rounding would move crumbs of mass a long way. */
  const whole_weights x = as_whole(n, weights), y = as_whole(m, weights + n);
  if (x.total > 0 && y.total > 0 && x.total * y.total < total) {
    total = x.total * y.total;
    net->crumb = 0;
    for (size_t v = 0; v < n + m; v++)
      net->mass[v] = (mass_t)(int64_t)rint(weights[order[v]] / (v < n ? x.unit : y.unit)) *
                     (int64_t)(v < n ? y.total : x.total);
  } else {
    net->crumb = 16 * DBL_EPSILON;
    round_masses(n, weights, order, total, net->mass);
    round_masses(m, weights, order + n, total, net->mass + n);
  }
  for (size_t v = 0; v < n + m; v++)
    net->mass[v] = net->mass[v] * net->unit + (v < n);
  net->total = total * (double)net->unit;
  net->sink = central_target(net);
  net->mass[net->sink] += (mass_t)n;
}

void network_set_cost(network *net, const ot_cost *cost, const uint32_t *order) {
  const size_t total = net->n + net->m;
  net->matrix = cost->matrix;
  net->power = cost->power;
  for (size_t l = 0; l < net->dim; l++)
    for (size_t v = 0; v < total; v++)
      net->points[v * net->dim + l] = cost->points[l * total + order[v]];
}

network network_coarsen(run *r, const network *fine, size_t sources, size_t targets) {
  const size_t dim = fine->dim;
  network coarse = network_create(r, divide_up(fine->n, sources), divide_up(fine->m, targets), dim);
  coarse.power = fine->power;
  coarse.unit = fine->unit;
  coarse.total = fine->total;
  coarse.sink = coarse.n + (fine->sink - fine->n) / targets;
  for (size_t v = 0; v < fine->n + fine->m; v++) {
    const size_t group = v < fine->n ? v / sources : coarse.n + (v - fine->n) / targets;
    coarse.mass[group] += fine->mass[v];
    const double share = (double)fine->mass[v] / (double)coarse.mass[group];
    double *centre = coarse.points + group * dim;
    for (size_t l = 0; l < dim; l++)
      centre[l] += share * (fine->points[v * dim + l] - centre[l]);
  }
  return coarse;
}
