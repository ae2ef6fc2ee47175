#include "transport/simplex.h"

#include <float.h>
#include <math.h>

static const double RELATIVE_TOLERANCE = 1e-12;
/* An empty edge is looked for this far up. Pricing blocks are far shorter than the usual square
 * root, as most listed arcs are nearly tight already. */
enum { SHORT_STEM = 2, PRICING_BLOCK = 16 };
/* The nodes that a thread compacts at a time, and the arcs whose sweep is worth a poll. */
enum { COMPACTED_NODES = 1 << 14, LONG_LIST = 100000 };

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

static double less_rounding(double potential) {
  return potential - 8 * DBL_EPSILON * fabs(potential);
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
    s->safe[v] = less_rounding(potential);
    potential_size += s->share[v] * fabs(potential);
  }
  s->potential_size = potential_size;
  s->tolerance = RELATIVE_TOLERANCE * potential_size;
  memset(s->visit, 0, nodes * sizeof(uint32_t));
  s->stamp = 0;
  tour_reset(&s->tour, 2 * nodes - 1);
}

static void compact_nodes(size_t piece, size_t thread, void *context) {
  (void)thread;
  simplex *s = context;
  const tour *t = &s->tour;
  const size_t end = min_size((piece + 1) * COMPACTED_NODES, s->net->n + s->net->m);
  for (size_t v = piece * COMPACTED_NODES; v < end; v++) {
    const double offset = t->offset[t->segment_of[s->home[v]]];
    s->potential[v] += v < s->net->n ? offset : -offset;
    s->safe[v] = less_rounding(s->potential[v]);
    s->home[v] = tour_new_place(t, s->home[v]);
    if (v != s->root)
      s->corners[v] = (edge_corners){tour_new_place(t, s->corners[v].down),
                                     tour_new_place(t, s->corners[v].up)};
  }
}

/* Joins the tour's segments into one. It reads the nodes in their order, so it is several times
 * faster than refresh(). */
static void compact(run *r, simplex *s) {
  const size_t nodes = s->net->n + s->net->m;
  tour_line_up(&s->tour, s->home[s->root]);
  run_loop(r, divide_up(nodes, COMPACTED_NODES), 30 * (double)nodes, compact_nodes, s);
  tour_reset(&s->tour, s->tour.corners);
}

void simplex_reprice(simplex *s) {
  for (size_t v = 0; v < s->net->n + s->net->m; v++)
    if (v != s->root)
      s->cost[v] =
          smaller(s->cap, arc_cost(s->net, min_size(v, s->parent[v]), max_size(v, s->parent[v])));
  refresh(s);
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
  s->root = s->net->sink;
  s->parent[s->root] = (uint32_t)s->root;
  s->flow[s->root] = 0;
  for (size_t leaf = 0; leaf < nodes; leaf++) {
    for (size_t v = leaf; degree[v] == 1 && v != s->root; v = s->parent[v]) {
      const uint32_t e = arcs[v], parent = plan[e].from + plan[e].to - (uint32_t)v;
      s->parent[v] = parent;
      s->flow[v] = unperturbed(s->net, plan[e].flow);
      degree[v] = 0;
      degree[parent]--;
      arcs[parent] ^= e;
    }
  }
  simplex_reprice(s);
}

void simplex_get_plan(simplex *s, loaded_arc *plan) {
  const size_t nodes = s->net->n + s->net->m, root = s->root;
  uint32_t *order = s->path[0];
  order_upwards(s, order, s->path[1]);
  for (uint32_t v = 0; v < nodes; v++)
    if (v != root)
      plan[v - (v > root)] = (loaded_arc){(uint32_t)min_size(v, s->parent[v]),
                                          (uint32_t)max_size(v, s->parent[v]), s->net->mass[v]};
  for (size_t next = 0; next + 1 < nodes; next++) {
    const size_t v = order[next], parent = s->parent[v];
    if (parent != root)
      plan[parent - (parent > root)].flow -= plan[v - (v > root)].flow;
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

/* The edge that leaves the tree is above the node `at` steps up from one end of the entering arc.
 */
typedef struct {
  size_t side, at;
  mass_t flow;
} leaving_edge;

/* Every second edge of each path loses flow, until one runs dry. The perturbation adds the sources
 * below an edge to its flow on the first path, and takes them away on the second. So of tied edges,
 * the highest on the second path leaves, or else the lowest on the first. */
static leaving_edge push_flow(simplex *s, arc entering) {
  size_t length[2];
  find_cycle(s, entering, length);
  leaving_edge dry = {length[0] == 0, 0, s->flow[s->path[length[0] == 0][0]]};
  for (size_t side = 0; side < 2; side++)
    for (size_t at = 0; at < length[side]; at += 2)
      if (s->flow[s->path[side][at]] < dry.flow + (mass_t)side)
        dry = (leaving_edge){side, at, s->flow[s->path[side][at]]};
  for (size_t side = 0; side < 2 && dry.flow > 0; side++) {
    const uint32_t *path = s->path[side];
    for (size_t at = 0; at < length[side]; at += 2)
      s->flow[path[at]] -= dry.flow;
    for (size_t at = 1; at < length[side]; at += 2)
      s->flow[path[at]] += dry.flow;
  }
  return dry;
}

/* With equal weights, most pivots move no mass, as the edge above the entering arc's source is
 * empty. Then the cycle, whose length grows as the root of the size, need not be walked. */
static bool find_empty_edge(simplex *s, arc entering, leaving_edge *empty) {
  uint32_t *path = s->path[0];
  path[0] = entering.from;
  for (size_t at = 0; at <= SHORT_STEM; at += 2) {
    if (s->flow[path[at]] == 0) {
      *empty = (leaving_edge){0, at, 0};
      return !tour_is_below(&s->tour, s->corners[path[at]], s->home[entering.to]);
    }
    path[at + 1] = s->parent[path[at]];
    if (path[at + 1] == s->root)
      break;
    path[at + 2] = s->parent[path[at + 1]];
  }
  return false;
}

/* A subtree's offset is added to its sources' potentials and taken from its targets'. */
static inline double offset_gap(const simplex *s, arc a) {
  return s->tour.offset[s->tour.segment_of[s->home[a.to]]] -
         s->tour.offset[s->tour.segment_of[s->home[a.from]]];
}

/* The arc that leaves takes the place of the one that enters. Returns whether the potentials are
 * still exact enough to go on with. */
static bool pivot(simplex *s, arc *listed) {
  const arc entering = *listed;
  leaving_edge leaving;
  if (!find_empty_edge(s, entering, &leaving))
    leaving = push_flow(s, entering);
  const size_t side = leaving.side, dry = leaving.at;
  const uint32_t *stem = s->path[side], inside = stem[0];
  const uint32_t outside = side == 0 ? entering.to : entering.from;
  const double from = s->potential[entering.from], to = s->potential[entering.to];
  const double reduced = entering.cost - from - to + offset_gap(s, entering);
  const edge_corners corners = tour_move(&s->tour, s->corners[stem[dry]], s->home[inside],
                                         s->home[outside], side == 0 ? reduced : -reduced);
  const uint32_t cut = stem[dry], above = s->parent[cut];
  *listed = cut < above ? (arc){cut, above, s->cost[cut]} : (arc){above, cut, s->cost[cut]};
  for (size_t at = dry; at > 0; at--) {
    const uint32_t v = stem[at], child = stem[at - 1];
    s->parent[v] = child;
    s->flow[v] = s->flow[child];
    s->cost[v] = s->cost[child];
    s->corners[v] = (edge_corners){s->corners[child].up, s->corners[child].down};
  }
  s->parent[inside] = outside;
  s->flow[inside] = leaving.flow;
  s->cost[inside] = entering.cost;
  s->corners[inside] = corners;
  return 8 * DBL_EPSILON * (fabs(reduced) + fabs(from) + fabs(to)) <= s->tolerance;
}

/* The arc with the most negative reduced cost in a block, or NULL if there is none. */
static arc *best_arc(const simplex *s, arc *arcs, size_t count) {
  double least = -s->tolerance;
  size_t best = count;
  for (size_t e = 0; e < count; e++) {
    const arc a = arcs[e];
    const double reduced = a.cost - s->safe[a.from] - s->safe[a.to] + offset_gap(s, a);
    best = reduced < least ? e : best;
    least = smaller(reduced, least);
  }
  return best < count ? arcs + best : NULL;
}

static void drop_tree_arcs(const simplex *s, arc_list *list) {
  size_t kept = 0;
  for (size_t e = 0; e < list->count; e++) {
    const arc a = list->arcs[kept] = list->arcs[e];
    kept += s->parent[a.from] != a.to && s->parent[a.to] != a.from;
  }
  list->count = kept;
}

/* Enters the best arc of each block, and returns the number of pivots. */
static size_t sweep(run *r, simplex *s, arc_list *list) {
  size_t pivots = 0;
  for (size_t begin = 0; begin < list->count; begin += PRICING_BLOCK) {
    arc *best = best_arc(s, list->arcs + begin, min_size(PRICING_BLOCK, list->count - begin));
    if (best == NULL)
      continue;
    const bool worn = !pivot(s, best) || tour_is_full(&s->tour);
    const bool fragmented = tour_is_fragmented(&s->tour);
    if (worn)
      refresh(s);
    else if (fragmented)
      compact(r, s);
    if (++pivots % 256 == 0 || worn || fragmented)
      run_check(r);
  }
  if (list->count > LONG_LIST)
    run_check(r);
  return pivots;
}

size_t simplex_optimise(run *r, simplex *s, arc_list *list) {
  drop_tree_arcs(s, list);
  size_t pivots = 0, last;
  do
    pivots += last = sweep(r, s, list);
  while (last > 0);
  if (pivots > 0)
    refresh(s);
  return pivots;
}
