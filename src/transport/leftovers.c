#include "transport/leftovers.h"

#include "transport/matching.h"
#include "transport/plan.h"

/* Each search places most of what is left. The rest then goes in the order of the nodes. */
enum { SEARCHES = 6 };
/* Of a node's weight. */
static const double ROUNDING = 1e-13;

typedef struct {
  arc_graph *graph;
  double *left; /* for each node to send or receive */
  ot_plan plan;
} filler;

static bool is_open(const filler *f, size_t v) {
  return f->left[v] > ROUNDING * f->graph->weight[v];
}

static double take(filler *f, size_t from, size_t to) {
  const double mass = is_open(f, from) && is_open(f, to) ? smaller(f->left[from], f->left[to]) : 0;
  f->left[from] -= mass;
  f->left[to] -= mass;
  return mass;
}

/* A target that has too much gives up the same share of each arc. */
static void trim_targets(run *r, filler *f) {
  arc_graph *g = f->graph;
  const size_t mark = memory_mark(r), n = g->net->n, nodes = n + g->net->m;
  double *received = NEW(r, nodes, double);
  for (size_t i = 0; i < n; i++)
    for (size_t e = g->first[i]; e < g->first[i + 1]; e++) {
      received[g->to[e]] += g->mass[e];
    }
  copy_doubles(f->left, g->weight, nodes);
  for (size_t i = 0; i < n; i++)
    for (size_t e = g->first[i]; e < g->first[i + 1]; e++) {
      const size_t j = g->to[e];
      g->mass[e] *= g->weight[j] / larger(received[j], g->weight[j]);
      f->left[i] -= g->mass[e];
      f->left[j] -= g->mass[e];
    }
  memory_release(r, mark);
}

static void fill_along_graph(filler *f) {
  arc_graph *g = f->graph;
  for (size_t i = 0; i < g->net->n; i++)
    while (is_open(f, i)) {
      size_t best = SIZE_MAX;
      double least = INFINITY;
      for (size_t e = g->first[i]; e < g->first[i + 1]; e++) {
        const double reduced = is_open(f, g->to[e]) ? reduced_cost(g, i, e) : INFINITY;
        best = reduced < least ? e : best;
        least = smaller(reduced, least);
      }
      if (best == SIZE_MAX)
        break;
      g->mass[best] += take(f, i, g->to[best]);
    }
}

typedef struct {
  size_t count;
  uint32_t *nodes;
  double *points, *anchors, *potential;
} open_nodes;

static open_nodes list_open(run *r, const filler *f, size_t begin, size_t end) {
  const arc_graph *g = f->graph;
  const size_t dim = g->net->dim;
  open_nodes open = {.nodes = RESERVE(r, end - begin, uint32_t)};
  for (size_t v = begin; v < end; v++) {
    open.nodes[open.count] = (uint32_t)v;
    open.count += is_open(f, v);
  }
  open.points = RESERVE(r, open.count * dim, double);
  open.anchors = RESERVE(r, open.count * dim, double);
  open.potential = RESERVE(r, open.count, double);
  for (size_t at = 0; at < open.count; at++) {
    copy_doubles(open.points + at * dim, g->net->points + open.nodes[at] * dim, dim);
    copy_doubles(open.anchors + at * dim, g->dual.anchors + open.nodes[at] * dim, dim);
    open.potential[at] = g->dual.potential[open.nodes[at]];
  }
  return open;
}

/* The side with more open nodes asks, as each of its nodes has less to place. */
static void fill_along_search(run *r, filler *f, arc_search how) {
  const network *net = f->graph->net;
  const size_t mark = memory_mark(r);
  const open_nodes sides[2] = {list_open(r, f, 0, net->n),
                               list_open(r, f, net->n, net->n + net->m)};
  const size_t first = sides[1].count > sides[0].count;
  const open_nodes *asking = sides + first, *other = sides + 1 - first;
  if (other->count > 0) {
    const match_table best = find_matches(r, &(match_request){.queries = asking->count,
                                                              .targets = other->count,
                                                              .dim = net->dim,
                                                              .query_points = asking->points,
                                                              .target_points = other->points,
                                                              .power = net->power,
                                                              .potential = other->potential,
                                                              .anchors = other->anchors,
                                                              .wanted = how.wanted,
                                                              .single = how.single});
    for (size_t rank = 0; rank < how.wanted; rank++)
      for (size_t q = 0; q < asking->count; q++) {
        const size_t a = asking->nodes[q], b = other->nodes[best.target[q * how.wanted + rank]];
        if (rank < best.count[q])
          plan_add(&f->plan, min_size(a, b), max_size(a, b), take(f, a, b));
      }
  }
  memory_release(r, mark);
}

static void fill_in_order(filler *f) {
  const network *net = f->graph->net;
  for (size_t from = 0, to = net->n; from < net->n && to < net->n + net->m;) {
    plan_add(&f->plan, from, to, take(f, from, to));
    from += !is_open(f, from);
    to += !is_open(f, to);
  }
}

ot_plan feasible_plan(run *r, arc_graph *g, arc_search how) {
  const size_t n = g->net->n, nodes = n + g->net->m;
  filler f = {.graph = g, .left = RESERVE(r, nodes, double)};
  trim_targets(r, &f);
  fill_along_graph(&f);
  /* Every arc outside the graph closes one of its nodes. */
  size_t room = nodes + 1;
  for (size_t e = 0; e < arc_count(g); e++)
    room += g->mass[e] > 0;
  f.plan = plan_create(r, room);
  for (size_t i = 0; i < n; i++)
    for (size_t e = g->first[i]; e < g->first[i + 1]; e++)
      plan_add(&f.plan, i, g->to[e], g->mass[e]);
  for (size_t search = 0; search < SEARCHES; search++)
    fill_along_search(r, &f, how);
  fill_in_order(&f);
  return f.plan;
}
