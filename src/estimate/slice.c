#include "estimate/slice.h"

#include "core/util.h"

slice slice_create(run *r, const samples *data) {
  keyed *sorted = RESERVE(r, point_count(data), keyed);
  for (size_t v = 0; v < point_count(data); v++)
    sorted[v].index = (uint32_t)v;
  return (slice){
      sorted, {data->n, sorted, data->weights}, {data->m, sorted + data->n, data->weights}};
}

double slice_at(run *r, slice *s, const double *scores, double *pull) {
  const size_t total = s->x.count + s->y.count;
  for (size_t at = 0; at < total; at++)
    s->sorted[at].key = scores[s->sorted[at].index];
  sort_keyed(r, s->sorted, s->x.count);
  sort_keyed(r, s->sorted + s->x.count, s->y.count);
  if (pull != NULL)
    zero_doubles(pull, total);
  return line_transport(s->x, s->y, pull);
}

static double weight_at(line_side side, size_t at) {
  return side.weights[side.sorted[at].index];
}

double side_spread(line_side side) {
  double variance = 0;
  for (size_t at = 0; at < side.count; at++)
    variance += weight_at(side, at) * square(side.sorted[at].key);
  return sqrt(variance);
}

/* A walk along a quantile function. The rows before `at` have this `mass` and this `sum`. */
typedef struct {
  line_side side;
  size_t at;
  double mass, sum;
} quantile_walk;

/* Returns the integral of the quantile function up to a `level` that is no lower than the last. */
static double walk_to(quantile_walk *w, double level) {
  const keyed *sorted = w->side.sorted;
  for (; w->at + 1 < w->side.count && w->mass + weight_at(w->side, w->at) < level; w->at++) {
    w->mass += weight_at(w->side, w->at);
    w->sum += weight_at(w->side, w->at) * sorted[w->at].key;
  }
  return w->sum + (level - w->mass) * sorted[w->at].key;
}

/* The integral of the fitted moves times the quantile function of one `side`. A row's influence on
 * that is the integral of the moves up to its score, which is its potential. */
static double product_with(const slice *fitted, line_side side, double *influence) {
  quantile_walk x = {fitted->x, 0, 0, 0}, y = {fitted->y, 0, 0, 0};
  double level = 0, below = 0, product = 0, last_move = 0, potential = 0, mean_potential = 0;
  for (size_t at = 0; at < side.count; at++) {
    const double weight = weight_at(side, at), score = side.sorted[at].key;
    level += weight;
    const double reached = walk_to(&x, level) - walk_to(&y, level);
    const double move = (reached - below) / larger(weight, 1e-9);
    product += (reached - below) * score;
    if (at > 0)
      potential += (score - side.sorted[at - 1].key) * (move + last_move) / 2;
    influence[side.sorted[at].index] = potential;
    mean_potential += weight * potential;
    below = reached;
    last_move = move;
  }
  for (size_t at = 0; at < side.count; at++) {
    double *own = influence + side.sorted[at].index;
    *own = weight_at(side, at) * (*own - mean_potential);
  }
  return product;
}

double product_of_moves(const slice *fitted, const slice *held, double *influence) {
  const double product =
      product_with(fitted, held->x, influence) - product_with(fitted, held->y, influence);
  for (size_t v = held->x.count; v < held->x.count + held->y.count; v++)
    influence[v] = -influence[v];
  return product;
}
