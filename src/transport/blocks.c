#include "transport/blocks.h"

#include "core/sort.h"
#include "core/util.h"
#include "transport/plan.h"

/* Larger blocks give less error, and take longer for each point. They come in pairs, for two
 * threads, unless there are very few arcs. */
enum { BLOCK_ARCS = 5000, DIVIDED_ARCS = 800, PROBES = 512 };
/* A rough plan has fewer arcs than this for each of its points, or else the known arcs are kept. */
enum { ARCS_PER_POINT = 3 };

typedef struct {
  const ot_cost *cost;
  const ot_plan *known;
  near_request request;
  keyed *arcs; /* of the known plan, by block */
  size_t *first;
  ot_plan *plans;
} division;

/* The coordinate in which the two ends of the arcs go together most, so that a cut across it parts
 * few points from their future partners. */
static const double *best_coordinate(const division *d, const keyed *arcs, size_t count) {
  const size_t stride = count / PROBES + 1, points = d->cost->n + d->cost->m;
  const double *best = d->cost->points;
  double most = -INFINITY;
  for (size_t l = 0; l < d->cost->dim; l++) {
    const double *coordinate = d->cost->points + l * points;
    double from = 0, to = 0, product = 0;
    for (size_t at = 0; at < count; at += stride) {
      const double a = coordinate[d->known->from[arcs[at].index]];
      const double b = coordinate[d->known->to[arcs[at].index]];
      from += a;
      to += b;
      product += a * b;
    }
    const double covariance = product - from * to / (double)divide_up(count, stride);
    best = covariance > most ? coordinate : best;
    most = larger(covariance, most);
  }
  return best;
}

static void divide(division *d, size_t block, size_t blocks, size_t begin, size_t end) {
  d->first[block] = begin;
  if (blocks == 1)
    return;
  keyed *arcs = d->arcs + begin;
  const double *coordinate = best_coordinate(d, arcs, end - begin);
  for (size_t at = 0; at < end - begin; at++)
    arcs[at].key =
        coordinate[d->known->from[arcs[at].index]] + coordinate[d->known->to[arcs[at].index]];
  const size_t front = blocks / 2, middle = begin + (end - begin) / blocks * front;
  select_keyed(arcs, end - begin, middle - begin);
  divide(d, block, front, begin, middle);
  divide(d, block + front, blocks - front, middle, end);
}

/* The points at the ends of a block's arcs, sources first, with the mass that they have in it. */
typedef struct {
  ot_cost cost;
  uint32_t *points;
  double *weights, mass;
} block_problem;

static block_problem gather(run *r, const division *d, const keyed *arcs, size_t count) {
  keyed *ends = RESERVE(r, 2 * count, keyed);
  for (size_t at = 0; at < count; at++) {
    ends[at] = (keyed){d->known->from[arcs[at].index], arcs[at].index};
    ends[count + at] = (keyed){d->known->to[arcs[at].index], arcs[at].index};
  }
  sort_keyed(r, ends, count);
  sort_keyed(r, ends + count, count);
  block_problem b = {.cost = {.dim = d->cost->dim, .power = d->cost->power},
                     .points = RESERVE(r, 2 * count, uint32_t),
                     .weights = NEW(r, 2 * count, double)};
  size_t points = 0;
  for (size_t at = 0; at < 2 * count; at++) {
    points += at == 0 || ends[at].key != ends[at - 1].key;
    b.points[points - 1] = (uint32_t)ends[at].key;
    b.weights[points - 1] += d->known->mass[ends[at].index];
    b.mass += at < count ? d->known->mass[ends[at].index] : 0;
    b.cost.n = at < count ? points : b.cost.n;
  }
  b.cost.m = points - b.cost.n;
  double *coordinates = RESERVE(r, points * b.cost.dim, double);
  for (size_t l = 0; l < b.cost.dim; l++)
    for (size_t v = 0; v < points; v++)
      coordinates[l * points + v] = d->cost->points[l * (d->cost->n + d->cost->m) + b.points[v]];
  b.cost.points = coordinates;
  return b;
}

static void solve_block(run *r, size_t block, void *context) {
  const division *d = context;
  const keyed *arcs = d->arcs + d->first[block];
  const size_t count = d->first[block + 1] - d->first[block];
  const block_problem b = gather(r, d, arcs, count);
  const ot_plan found = near_transport(r, &b.cost, b.weights, d->request).plan;
  ot_plan *plan = d->plans + block;
  if (found.count <= ARCS_PER_POINT * count) {
    for (size_t e = 0; e < found.count; e++)
      plan_add(plan, b.points[found.from[e]], b.points[found.to[e]], b.mass * found.mass[e]);
    return;
  }
  for (size_t at = 0; at < count; at++) {
    const size_t e = arcs[at].index;
    plan_add(plan, d->known->from[e], d->known->to[e], d->known->mass[e]);
  }
}

ot_plan transport_in_blocks(run *r, const ot_cost *cost, const ot_plan *known,
                            near_request request) {
  const size_t blocks =
      known->count < DIVIDED_ARCS ? 1 : 2 * divide_up(known->count, (size_t)2 * BLOCK_ARCS);
  ot_plan whole = plan_create(r, 1);
  const size_t mark = memory_mark(r);
  division d = {cost,
                known,
                request,
                RESERVE(r, known->count, keyed),
                RESERVE(r, blocks + 1, size_t),
                RESERVE(r, blocks, ot_plan)};
  for (size_t e = 0; e < known->count; e++)
    d.arcs[e].index = (uint32_t)e;
  divide(&d, 0, blocks, 0, d.first[blocks] = known->count);
  for (size_t block = 0; block < blocks; block++)
    d.plans[block] = plan_create(r, ARCS_PER_POINT * (d.first[block + 1] - d.first[block]) + 1);
  run_tasks(r, blocks, solve_block, &d);
  size_t arcs = 1;
  for (size_t block = 0; block < blocks; block++)
    arcs += d.plans[block].count;
  plan_grow(r, &whole, arcs);
  for (const ot_plan *plan = d.plans; plan < d.plans + blocks; plan++)
    for (size_t e = 0; e < plan->count; e++)
      plan_add(&whole, plan->from[e], plan->to[e], plan->mass[e]);
  memory_release(r, mark);
  return whole;
}
