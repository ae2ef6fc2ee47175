#include "transport/pricing.h"

#include <math.h>

#include "transport/matching.h"

static const arc_search VIOLATED_ARCS = {.wanted = 3};

arc_list arc_list_create(run *r, const network *net) {
  const size_t capacity = 6 * (net->n + net->m);
  return (arc_list){RESERVE(r, capacity, arc), 0, capacity};
}

void add_arc(run *r, const network *net, double cap, size_t a, size_t b, arc_list *list) {
  if (list->count == list->capacity) {
    list->capacity += list->capacity / 2;
    list->arcs = memory_grow(r, list->arcs, list->capacity, sizeof(arc));
  }
  const size_t from = min_size(a, b), to = max_size(a, b);
  list->arcs[list->count++] =
      (arc){(uint32_t)from, (uint32_t)to, smaller(cap, arc_cost(net, from, to))};
}

dual_guess blank_guess(run *r, const network *net) {
  const size_t nodes = net->n + net->m;
  const dual_guess guess = {NEW(r, nodes, double), RESERVE(r, nodes * net->dim, double)};
  copy_doubles(guess.anchors, net->points, nodes * net->dim);
  return guess;
}

dual_guess guess_from_tree(run *r, const simplex *s) {
  const network *net = s->net;
  const size_t nodes = net->n + net->m, dim = net->dim;
  const dual_guess guess = {RESERVE(r, nodes, double), RESERVE(r, nodes * dim, double)};
  copy_doubles(guess.potential, s->safe, nodes);
  for (size_t v = 0; v < nodes; v++)
    for (size_t l = 0; l < dim; l++) {
      if (v != s->root)
        guess.anchors[v * dim + l] = net->points[s->parent[v] * dim + l];
      if (s->parent[v] == s->root)
        guess.anchors[s->root * dim + l] = net->points[v * dim + l];
    }
  return guess;
}

/* One side of the network asks, and the other is searched. */
typedef struct {
  size_t first, count, other_first, other_count;
} side;

static side side_of(const network *net, bool sources) {
  return sources ? (side){0, net->n, net->n, net->m} : (side){net->n, net->m, 0, net->n};
}

static match_table match_side(run *r, const network *net, side asking, dual_guess guess,
                              const double *limits, arc_search how) {
  const size_t dim = net->dim;
  return find_matches(r, &(match_request){.queries = asking.count,
                                          .targets = asking.other_count,
                                          .dim = dim,
                                          .query_points = net->points + asking.first * dim,
                                          .target_points = net->points + asking.other_first * dim,
                                          .power = net->power,
                                          .matrix = net->matrix,
                                          .query_stride = asking.first == 0 ? net->m : 1,
                                          .target_stride = asking.first == 0 ? 1 : net->m,
                                          .potential = guess.potential + asking.other_first,
                                          .anchors = guess.anchors + asking.other_first * dim,
                                          .limits = limits,
                                          .wanted = how.wanted,
                                          .single = how.single});
}

static bool lists(match_table table, size_t wanted, size_t query, size_t target) {
  bool found = false;
  for (size_t rank = 0; rank < table.count[query]; rank++)
    found |= table.target[query * wanted + rank] == target;
  return found;
}

/* Adds the matches of both sides, each pair once. */
static void add_matches(run *r, const network *net, double cap, const match_table *tables,
                        size_t wanted, arc_list *list) {
  for (size_t i = 0; i < net->n; i++)
    for (size_t rank = 0; rank < tables[0].count[i]; rank++)
      add_arc(r, net, cap, i, net->n + tables[0].target[i * wanted + rank], list);
  for (size_t j = 0; j < net->m; j++)
    for (size_t rank = 0; rank < tables[1].count[j]; rank++) {
      const size_t i = tables[1].target[j * wanted + rank];
      if (!lists(tables[0], wanted, i, j))
        add_arc(r, net, cap, i, net->n + j, list);
    }
}

void list_promising_arcs(run *r, const network *net, dual_guess guess, arc_search how,
                         arc_list *list) {
  const size_t mark = memory_mark(r), wanted = how.wanted;
  match_table tables[2];
  tables[0] = match_side(r, net, side_of(net, true), guess, NULL, how);
  for (size_t i = 0; i < net->n; i++) {
    const size_t partner = net->n + tables[0].target[i * wanted];
    guess.potential[i] = tables[0].value[i * wanted];
    copy_doubles(guess.anchors + i * net->dim, net->points + partner * net->dim, net->dim);
  }
  tables[1] = match_side(r, net, side_of(net, false), guess, NULL, how);
  add_matches(r, net, INFINITY, tables, wanted, list);
  memory_release(r, mark);
}

void list_close_arcs(run *r, const network *net, dual_guess guess, const double *limits, double cap,
                     arc_search how, arc_list *list) {
  const size_t mark = memory_mark(r);
  /* Either side's search covers all pairs. The other's is only worth its time if a node had more
   * such arcs than it could list. */
  const size_t first = net->m > net->n;
  match_table tables[2];
  const side asking = side_of(net, first == 0), other = side_of(net, first != 0);
  tables[first] = match_side(r, net, asking, guess, limits + asking.first, how);
  size_t full = 0;
  for (size_t q = 0; q < asking.count; q++)
    full += tables[first].count[q] == how.wanted;
  if (10 * full > asking.count)
    tables[1 - first] = match_side(r, net, other, guess, limits + other.first, how);
  else
    tables[1 - first] =
        (match_table){NEW(r, other.count, uint32_t), tables[first].target, tables[first].value};
  add_matches(r, net, cap, tables, how.wanted, list);
  memory_release(r, mark);
}

size_t list_violated_arcs(run *r, const simplex *s, arc_list *list) {
  const size_t mark = memory_mark(r), before = list->count;
  double *limits = RESERVE(r, s->net->n + s->net->m, double);
  for (size_t v = 0; v < s->net->n + s->net->m; v++)
    limits[v] = s->safe[v] - s->tolerance;
  list_close_arcs(r, s->net, guess_from_tree(r, s), limits, s->cap, VIOLATED_ARCS, list);
  memory_release(r, mark);
  return list->count - before;
}

void interpolate_targets(run *r, const network *coarse, dual_guess known, const network *fine,
                         arc_search how, dual_guess guess) {
  const size_t mark = memory_mark(r), dim = fine->dim;
  const match_table best =
      find_matches(r, &(match_request){.queries = fine->m,
                                       .targets = coarse->n,
                                       .dim = dim,
                                       .query_points = fine->points + fine->n * dim,
                                       .target_points = coarse->points,
                                       .power = fine->power,
                                       .potential = known.potential,
                                       .anchors = known.anchors,
                                       .wanted = 1,
                                       .single = how.single});
  for (size_t j = 0; j < fine->m; j++) {
    guess.potential[fine->n + j] = best.value[j];
    copy_doubles(guess.anchors + (fine->n + j) * dim, coarse->points + best.target[j] * dim, dim);
  }
  memory_release(r, mark);
}
