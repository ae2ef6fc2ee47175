#include "transport/simplex.h"

#include <float.h>
#include <math.h>

static const double RELATIVE_TOLERANCE = 1e-12;

simplex simplex_create(run *r, const network *net) {
  const size_t nodes = net->n + net->m;
  return (simplex){.net = net,
                   .cap = INFINITY,
                   .parent = RESERVE(r, nodes, uint32_t),
                   .flow = RESERVE(r, nodes, mass_t),
                   .cost = RESERVE(r, nodes, double),
                   .potential = RESERVE(r, nodes, double),
                   .safe = RESERVE(r, nodes, double),
                   .tour = tour_create(r, nodes),
                   .corners = RESERVE(r, nodes, edge_corners),
                   .home = RESERVE(r, nodes, uint32_t),
                   .visit = RESERVE(r, nodes, uint32_t),
                   .path = {RESERVE(r, nodes + 1, uint32_t), RESERVE(r, nodes + 1, uint32_t)},
                   .children = RESERVE(r, nodes, uint32_t),
                   .share = RESERVE(r, nodes, double),
                   .rounding = RESERVE(r, nodes, double)};
}

/* Lists the nodes with children before parents, and counts the nodes below each. */
static void order_upwards(simplex *s, uint32_t *order, uint32_t *below) {
  const size_t nodes = s->net->n + s->net->m;
  memset(s->children, 0, nodes * sizeof(uint32_t));
  memset(below, 0, nodes * sizeof(uint32_t));
  for (size_t v = 0; v < nodes; v++)
    s->children[s->parent[v]]++;
  size_t count = 0;
  for (size_t v = 0; v < nodes; v++) {
    order[count] = (uint32_t)v;
    count += s->children[v] == 0;
  }
  for (size_t next = 0; next < nodes - 1; next++) {
    const uint32_t parent = s->parent[order[next]];
    below[parent] += below[order[next]] + 1;
    order[count] = parent;
    count += --s->children[parent] == 0;
  }
}

/* Numbers the tour's corners and sums the potentials down the tree. The sums carry their rounding
 * error along, so that a huge cost on the way does not blur the potentials beyond it. */
static void refresh(simplex *s) {
  const size_t nodes = s->net->n + s->net->m;
  uint32_t *order = s->path[0], *below = s->path[1], *free_corner = s->children;
  order_upwards(s, order, below);
  s->home[s->root] = 0;
  free_corner[s->root] = 1;
  s->potential[s->root] = s->safe[s->root] = s->rounding[s->root] = 0;
  double potential_size = 0;
  for (size_t next = nodes - 1; next-- > 0;) {
    const uint32_t v = order[next], parent = s->parent[v], down = free_corner[parent];
    s->home[v] = down;
    s->corners[v] = (edge_corners){down, down + 2 * below[v] + 1};
    free_corner[v] = down + 1;
    free_corner[parent] = s->corners[v].up + 1;

    const double cost = s->cost[v], above = s->potential[parent];
    const double rough = cost - above, absorbed = rough - cost;
    const double error = (cost - (rough - absorbed)) - (above + absorbed) - s->rounding[parent];
    const double potential = rough + error;
    s->potential[v] = potential;
    s->rounding[v] = error - (potential - rough);
    s->safe[v] = potential - 8 * DBL_EPSILON * fabs(potential);
    potential_size += s->share[v] * fabs(potential);
  }
  s->potential_size = potential_size;
  s->tolerance = RELATIVE_TOLERANCE * potential_size;
  memset(s->visit, 0, nodes * sizeof(uint32_t));
  s->stamp = 0;
  tour_reset(&s->tour);
}

void simplex_reprice(simplex *s) {
  for (size_t v = 0; v < s->net->n + s->net->m; v++)
    if (v != s->root)
      s->cost[v] =
          smaller(s->cap, arc_cost(s->net, min_size(v, s->parent[v]), max_size(v, s->parent[v])));
  refresh(s);
}

/* The source at the middle of the mass, which in k-d order is no outlier. Potentials are zero at
 * the root, so they are smallest, and most exact, where most points are. */
static size_t central_source(const simplex *s) {
  size_t v = 0;
  for (double passed = s->share[0]; passed < 0.5 && v + 1 < s->net->n;)
    passed += s->share[++v];
  return v;
}

void simplex_set_plan(simplex *s, const loaded_arc *plan) {
  const size_t nodes = s->net->n + s->net->m;
  uint32_t *degree = s->children, *arcs = s->visit; /* the exclusive or of a node's arc numbers */
  for (size_t v = 0; v < nodes; v++) {
    degree[v] = arcs[v] = 0;
    s->share[v] = (double)s->net->mass[v] / s->net->total;
  }
  for (uint32_t e = 0; e + 1 < nodes; e++) {
    degree[plan[e].from]++;
    degree[plan[e].to]++;
    arcs[plan[e].from] ^= e;
    arcs[plan[e].to] ^= e;
  }
  s->root = central_source(s);
  s->parent[s->root] = (uint32_t)s->root;
  s->flow[s->root] = 0;
  for (size_t leaf = 0; leaf < nodes; leaf++) {
    for (size_t v = leaf; degree[v] == 1 && v != s->root; v = s->parent[v]) {
      const uint32_t e = arcs[v], parent = plan[e].from + plan[e].to - (uint32_t)v;
      s->parent[v] = parent;
      s->flow[v] = plan[e].flow;
      degree[v] = 0;
      degree[parent]--;
      arcs[parent] ^= e;
    }
  }
  simplex_reprice(s);
}

void simplex_get_plan(const simplex *s, loaded_arc *plan) {
  for (uint32_t v = 0; v < s->net->n + s->net->m; v++) {
    const uint32_t parent = s->parent[v];
    if (v != s->root)
      *plan++ =
          v < parent ? (loaded_arc){v, parent, s->flow[v]} : (loaded_arc){parent, v, s->flow[v]};
  }
}

/* Climbs from both ends in turn, until one path meets the other. Fills the paths from each end up
 * to the common ancestor, which their lengths leave out. */
static void find_cycle(simplex *s, arc entering, size_t *length) {
  const uint32_t *parent = s->parent;
  uint32_t *visit = s->visit, *first = s->path[0], *second = s->path[1];
  const uint32_t first_mark = ++s->stamp, second_mark = ++s->stamp;
  uint32_t a = entering.from, b = entering.to, apex;
  for (size_t step = 0;; step++, a = parent[a], b = parent[b]) {
    first[step] = a;
    second[step] = b;
    if (visit[a] == second_mark) {
      apex = a;
      break;
    }
    visit[a] = first_mark;
    if (visit[b] == first_mark) {
      apex = b;
      break;
    }
    visit[b] = second_mark;
  }
  for (size_t side = 0; side < 2; side++) {
    size_t steps = 0;
    while (s->path[side][steps] != apex)
      steps++;
    length[side] = steps;
  }
}

/* Every second edge of each path loses flow. Returns the place of the one that runs dry first. */
static size_t push_flow(simplex *s, const size_t *length, size_t *dry_side, mass_t *pushed) {
  size_t dry = 0;
  *dry_side = length[0] == 0;
  mass_t least = s->flow[s->path[*dry_side][0]];
  for (size_t side = 0; side < 2; side++)
    for (size_t at = 0; at < length[side]; at += 2)
      if (s->flow[s->path[side][at]] < least) {
        least = s->flow[s->path[side][at]];
        *dry_side = side;
        dry = at;
      }
  for (size_t side = 0; side < 2; side++) {
    const uint32_t *path = s->path[side];
    for (size_t at = 0; at < length[side]; at += 2)
      s->flow[path[at]] -= least;
    for (size_t at = 1; at < length[side]; at += 2)
      s->flow[path[at]] += least;
  }
  *pushed = least;
  return dry;
}

/* A subtree's offset is added to its sources' potentials and taken from its targets'. */
static inline double offset_gap(const simplex *s, arc a) {
  return s->tour.offset[s->tour.segment_of[s->home[a.to]]] -
         s->tour.offset[s->tour.segment_of[s->home[a.from]]];
}

/* Returns whether the potentials are still exact enough to go on with. */
static bool pivot(simplex *s, arc entering) {
  size_t length[2], side;
  mass_t pushed;
  find_cycle(s, entering, length);
  const size_t dry = push_flow(s, length, &side, &pushed);
  const uint32_t *stem = s->path[side], inside = stem[0], outside = s->path[1 - side][0];
  const double from = s->potential[entering.from], to = s->potential[entering.to];
  const double reduced = entering.cost - from - to + offset_gap(s, entering);
  const edge_corners corners = tour_move(&s->tour, s->corners[stem[dry]], s->home[inside],
                                         s->home[outside], side == 0 ? reduced : -reduced);
  for (size_t at = dry; at > 0; at--) {
    const uint32_t v = stem[at], child = stem[at - 1];
    s->parent[v] = child;
    s->flow[v] = s->flow[child];
    s->cost[v] = s->cost[child];
    s->corners[v] = (edge_corners){s->corners[child].up, s->corners[child].down};
  }
  s->parent[inside] = outside;
  s->flow[inside] = pushed;
  s->cost[inside] = entering.cost;
  s->corners[inside] = corners;
  return 8 * DBL_EPSILON * (fabs(reduced) + fabs(from) + fabs(to)) <= s->tolerance;
}

/* The arc with the most negative reduced cost in a block, or `end` if there is none. */
static size_t best_arc(const simplex *s, const arc *arcs, size_t begin, size_t end) {
  double least = -s->tolerance;
  size_t best = end;
  for (size_t e = begin; e < end; e++) {
    const arc a = arcs[e];
    const double reduced = a.cost - s->safe[a.from] - s->safe[a.to] + offset_gap(s, a);
    best = reduced < least ? e : best;
    least = smaller(reduced, least);
  }
  return best;
}

size_t simplex_optimise(run *r, simplex *s, const arc_list *list) {
  /* Far shorter than the usual square root: most listed arcs are nearly tight already. */
  const size_t block = 16 + (size_t)sqrt((double)list->count) / 32;
  size_t pivots = 0, begin = 0;
  bool fresh = true;
  for (size_t clean = 0; clean < list->count;) {
    const size_t end = min_size(begin + block, list->count);
    const size_t best = best_arc(s, list->arcs, begin, end);
    clean = best == end ? clean + end - begin : 0;
    begin = end == list->count ? 0 : end;
    if (best == end)
      continue;
    pivots++;
    fresh = !pivot(s, list->arcs[best]) || tour_is_worn(&s->tour);
    if (fresh)
      refresh(s);
    if (fresh || pivots % 256 == 0)
      run_check(r);
  }
  if (!fresh)
    refresh(s);
  return pivots;
}
