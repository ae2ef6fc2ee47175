#include "transport/auction_start.h"

#include "transport/first_plan.h"
#include "transport/near.h"

/* Auctions start the simplex from this many points a side, unless each point of the lesser side has
 * more than MOST_LOTS partners. */
enum { AUCTIONED_POINTS = 1500, MOST_LOTS = 1000 };
static const double AUCTIONED_ERROR = 5e-4;
/* An axis counts if it has this share of the widest one's variance. Tails are too heavy if the mean
 * squared radius is this many times the median. */
static const double THINNEST_AXIS = 0.01, HEAVIEST_TAILS = 5;

/* Auctions have one step for all points, so they suit points that fill a few dimensions evenly. */
static bool suits_auctions(run *r, const network *net, size_t least_dim) {
  const size_t mark = memory_mark(r), dim = net->dim, nodes = net->n + net->m;
  double *mean = NEW(r, 2 * dim, double), *variance = NEW(r, dim, double), total = 0, widest = 0;
  double *radii = NEW(r, nodes, double);
  for (size_t v = 0; v < nodes; v++)
    for (size_t l = 0; l < dim; l++)
      mean[(v >= net->n) * dim + l] +=
          net->points[v * dim + l] / (double)(v < net->n ? net->n : net->m);
  for (size_t v = 0; v < nodes; v++)
    for (size_t l = 0; l < dim; l++) {
      const double squared = square(net->points[v * dim + l] - mean[(v >= net->n) * dim + l]);
      radii[v] += squared;
      variance[l] += squared / (double)nodes;
    }
  size_t filled = 0;
  for (size_t l = 0; l < dim; l++) {
    total += variance[l];
    widest = larger(widest, variance[l]);
  }
  for (size_t l = 0; l < dim; l++)
    filled += variance[l] > THINNEST_AXIS * widest;
  size_t typical = 0;
  for (size_t v = 0; v < nodes; v++)
    typical += HEAVIEST_TAILS * radii[v] > total;
  memory_release(r, mark);
  return filled >= least_dim && 2 * typical > nodes;
}

/* A pivot's cycle grows with the size and the dimension, but samples of one size and equal weights
 * skip most of theirs. */
bool starts_from_auctions(run *r, const network *net) {
  const size_t fewest = min_size(net->n, net->m), nodes = net->n + net->m;
  if (net->dim < 3 || fewest <= AUCTIONED_POINTS || MOST_LOTS * fewest < nodes)
    return false;
  bool even = net->n == net->m;
  for (size_t v = 1; even && v < nodes; v++)
    even = unperturbed(net, net->mass[v]) == unperturbed(net, net->mass[0]);
  return suits_auctions(r, net, even ? 4 : 3);
}

void start_from_auctions(run *r, simplex *tree, const ot_cost *cost, const double *weights,
                         const uint32_t *order, arc_list *list) {
  const network *net = tree->net;
  const size_t mark = memory_mark(r), nodes = net->n + net->m, dim = net->dim;
  const dual_guess guess = blank_guess(r, net);
  const near_solution near =
      near_transport(r, cost, weights, (near_request){AUCTIONED_ERROR, 0, true});
  uint32_t *node_of = RESERVE(r, nodes, uint32_t);
  for (size_t v = 0; v < nodes; v++) {
    node_of[order[v]] = (uint32_t)v;
    guess.potential[v] = near.potential[order[v]];
  }
  for (size_t e = 0; e < near.plan.count; e++) {
    const size_t from = near.plan.from[e] = node_of[near.plan.from[e]];
    const size_t to = near.plan.to[e] = node_of[near.plan.to[e]];
    if (near.plan.mass[e] > 0.1 * smaller(node_weight(net, from), node_weight(net, to)))
      copy_doubles(guess.anchors + to * dim, net->points + from * dim, dim);
  }
  loaded_arc *plan = RESERVE(r, nodes, loaded_arc);
  list_promising_arcs(r, net, guess, PROMISING_ARCS, list);
  forest_plan(r, net, &near.plan, list, guess.potential, plan);
  simplex_set_plan(tree, plan);
  memory_release(r, mark);
}
