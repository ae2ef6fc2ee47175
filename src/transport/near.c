#include "transport/near.h"

#include "linalg/dense.h"
#include "transport/auction.h"
#include "transport/centring.h"
#include "transport/leftovers.h"
#include "transport/order.h"

enum { COARSEST_NODES = 16, GROUP = 4, LISTED_ARCS = 6, MOST_AUCTIONS = 40 };
/* Steps are shares of the graph's depth, which is the mean reduced cost of its arcs. */
static const double FIRST_STEP = 0.25, LEAST_STEP = 1e-7, STEP_FACTOR = 0.15, FIRST_CRUMB = 0.03;
/* A search that lowers the mean potential by more of a step than this is followed by another. */
static const double UNSETTLED = 0.15;
/* Finer steps need arcs that the first searches missed, and finding them at the last step would
 * start a long price war. So there is one more search, at this share of the depth. */
static const double FINE_STEP = 0.02;
/* What the first arcs alone leave of error, as a share of the depth. */
static const double UNSEARCHED_ERROR = 0.03;
/* A step or a crumb within this factor of the last one is not worth another auction. */
static const double NEARLY = 1.3;
/* Single precision will do for searches while its rounding is below this share of the depth. */
static const double SINGLE_ERROR = 0.01;

typedef struct {
  arc_graph graph;
  arc_search how;
  double spread; /* the cost of the independent plan, at which misplaced mass is priced */
  double depth;
} level;

static level level_create(run *r, const network *net) {
  level at = {arc_graph_create(r, net), {.wanted = LISTED_ARCS}, 0, 0};
  for (size_t v = 0; v < net->n + net->m; v++)
    for (size_t l = 0; l < net->dim; l++)
      at.spread += at.graph.weight[v] * square(net->points[v * net->dim + l]);
  at.spread = length_power(at.spread, net->power);
  return at;
}

static double mean_reduced_cost(const arc_graph *g) {
  double mean = 0;
  for (size_t i = 0; i < g->net->n; i++) {
    double sum = 0;
    for (size_t e = g->first[i]; e < g->first[i + 1]; e++)
      sum += reduced_cost(g, i, e);
    mean += g->weight[i] * sum / (double)(g->first[i + 1] - g->first[i]);
  }
  return mean;
}

static double dual_value(const run *r, const arc_graph *g) {
  return dot(r, g->net->n + g->net->m, g->weight, g->dual.potential);
}

/* Lists the arcs whose reduced cost is below `margin`, and returns by how much that lowers the
 * potentials' value. In double precision they are then feasible for all pairs. */
static double search(run *r, arc_graph *g, double margin, arc_search how) {
  const size_t mark = memory_mark(r), nodes = g->net->n + g->net->m;
  const bool sources_ask = g->net->n >= g->net->m;
  anchor_at_partners(r, g);
  tighten_side(g, sources_ask);
  const double before = dual_value(r, g);
  arc_list list = arc_list_create(r, g->net);
  double *limits = RESERVE(r, nodes, double);
  for (size_t v = 0; v < nodes; v++)
    limits[v] = g->dual.potential[v] + margin;
  list_close_arcs(r, g->net, g->dual, limits, INFINITY, how, &list);
  arc_graph_merge(r, g, &list);
  memory_release(r, mark);
  tighten_side(g, sources_ask);
  return before - dual_value(r, g);
}

/* Searches for arcs, and returns whether the auction at this step had all that it needed. */
static bool is_settled(run *r, level *at, double step) {
  return search(r, &at->graph, step / 2, at->how) <= UNSETTLED * step;
}

/* Shares each arc of a coarse plan among the `group` nodes that each of its ends stands for. */
static void list_split_plan(run *r, const arc_graph *g, const network *coarse, const ot_plan *plan,
                            const size_t *group, arc_list *list) {
  const size_t n = g->net->n, nodes = n + g->net->m;
  double *left = memcpy(RESERVE(r, nodes, double), g->weight, nodes * sizeof(double));
  for (size_t e = 0; e < plan->count; e++) {
    size_t i = plan->from[e] * group[0], j = n + (plan->to[e] - coarse->n) * group[1];
    const size_t i_end = min_size(i + group[0], n), j_end = min_size(j + group[1], nodes);
    for (double mass = plan->mass[e]; mass > 0 && i < i_end && j < j_end;) {
      const double sent = smaller(mass, smaller(left[i], left[j]));
      if (sent > 0)
        add_arc(r, g->net, INFINITY, i, j, list);
      mass -= sent;
      left[j] -= sent;
      left[i] -= sent;
      i += left[i] == 0;
      j += left[j] == 0;
    }
  }
}

static void list_all_arcs(run *r, const network *net, arc_list *list) {
  for (size_t i = 0; i < net->n; i++)
    for (size_t j = net->n; j < net->n + net->m; j++)
      add_arc(r, net, INFINITY, i, j, list);
}

static void open_level(run *r, level *at);

static void start_from_coarse(run *r, level *at, arc_list *feasible) {
  const network *net = at->graph.net;
  const size_t mark = memory_mark(r);
  const size_t group[2] = {2 * net->n > net->m ? GROUP : 1, 2 * net->m > net->n ? GROUP : 1};
  const network merged = network_coarsen(r, net, group[0], group[1]);
  level coarse = level_create(r, &merged);
  open_level(r, &coarse);
  const double step = FIRST_STEP * coarse.depth;
  for (size_t auctions = 0; auctions < MOST_AUCTIONS && !is_settled(r, &coarse, step); auctions++)
    run_auction(r, &coarse.graph, step, FIRST_CRUMB);
  at->how.single = net->power == 2 && FLT_EPSILON * at->spread < SINGLE_ERROR * coarse.depth;
  interpolate_targets(r, &merged, coarse.graph.dual, net, at->how, at->graph.dual);
  const ot_plan plan = feasible_plan(r, &coarse.graph, coarse.how);
  list_split_plan(r, &at->graph, &merged, &plan, group, feasible);
  memory_release(r, mark);
}

/* Lists the first arcs, and holds the first auction. They include those of a feasible plan, so the
 * graph has one whatever the searches find. */
static void open_level(run *r, level *at) {
  arc_graph *g = &at->graph;
  const size_t mark = memory_mark(r);
  arc_list promising = arc_list_create(r, g->net), feasible = arc_list_create(r, g->net);
  if (g->net->n + g->net->m > COARSEST_NODES)
    start_from_coarse(r, at, &feasible);
  else
    list_all_arcs(r, g->net, &feasible);
  list_promising_arcs(r, g->net, g->dual, at->how, &promising);
  arc_graph_merge(r, g, &promising);
  at->depth = larger(mean_reduced_cost(g), 1e-12 * at->spread + 1e-200);
  arc_graph_merge(r, g, &feasible);
  memory_release(r, mark);
  run_auction(r, g, FIRST_STEP * at->depth, FIRST_CRUMB);
}

static void load_plan(run *r, level *at, near_solution *out) {
  out->plan = feasible_plan(r, &at->graph, at->how);
  out->cost = 0;
  for (size_t e = 0; e < out->plan.count; e++)
    out->cost += out->plan.mass[e] * arc_cost(at->graph.net, out->plan.from[e], out->plan.to[e]);
}

/* Keeps the plan if the potentials prove it close enough. If not, the graph has better arcs. */
static bool prove(run *r, level *at, near_request request, near_solution *out) {
  arc_graph *g = &at->graph;
  const size_t mark = memory_mark(r);
  load_plan(r, at, out);
  tighten_side(g, g->net->n < g->net->m);
  search(r, g, 0, (arc_search){.wanted = 3});
  const double lower = dual_value(r, g);
  out->proven = out->cost - lower <= request.tolerance * (lower + request.offset);
  if (!out->proven)
    memory_release(r, mark);
  return out->proven;
}

static void finish_level(run *r, level *at, near_request request, near_solution *out) {
  arc_graph *g = &at->graph;
  double step = FIRST_STEP * at->depth, crumb = FIRST_CRUMB, share = request.tolerance;
  bool settled = false, searched_finely = false;
  for (size_t auctions = 0; auctions < MOST_AUCTIONS; auctions++) {
    const double allowed = share * (dot(r, arc_count(g), g->mass, g->cost) + request.offset);
    /* The potentials' error falls as the step does, and the plan's as its square. */
    const double least_step = LEAST_STEP * at->depth;
    const double last_step =
        larger(request.proven ? allowed : 2 * sqrt(allowed * at->depth), least_step);
    const double last_crumb = clamp(2 * allowed / (at->spread + 1e-300), 1e-14, FIRST_CRUMB);
    const bool last = step <= NEARLY * last_step && crumb <= NEARLY * last_crumb;
    if (last && request.proven) {
      if (prove(r, at, request, out))
        return;
      if (last_step == least_step)
        break;
      share /= 2;
    } else if (last && (settled || allowed > UNSEARCHED_ERROR * at->depth)) {
      break;
    } else if (!settled) {
      settled = is_settled(r, at, step);
    } else if (request.proven && !searched_finely && step < FINE_STEP * at->depth) {
      search(r, g, FINE_STEP * at->depth, (arc_search){.wanted = LISTED_ARCS});
      searched_finely = true;
    }
    /* Misplaced mass may have far to go, which is quick only while the steps are long. */
    const double first_crumb = larger(last_step / at->depth, last_crumb);
    if (crumb > first_crumb / STEP_FACTOR) {
      crumb = first_crumb;
    } else if (settled) {
      step = clamp(last_step, STEP_FACTOR * step, step);
      crumb = step <= last_step ? last_crumb : larger(STEP_FACTOR * crumb, last_crumb);
    }
    run_auction(r, g, step, crumb);
  }
  load_plan(r, at, out);
}

near_solution near_transport(run *r, const ot_cost *cost, const double *weights,
                             near_request request) {
  const size_t nodes = cost->n + cost->m;
  uint32_t *order = RESERVE(r, nodes, uint32_t);
  network net = network_create(r, cost->n, cost->m, cost->dim);
  spatial_order(r, cost, 2, order);
  network_set_masses(&net, weights, order);
  const size_t mark = memory_mark(r);
  double shift_cost = 0;
  const ot_cost centred = centre_cost(r, cost, weights, &shift_cost);
  network_set_cost(&net, &centred, order);
  memory_release(r, mark);
  level top = level_create(r, &net);
  open_level(r, &top);
  near_solution out = {.potential = RESERVE(r, nodes, double)};
  finish_level(r, &top, request, &out);
  out.cost += shift_cost;
  for (size_t e = 0; e < out.plan.count; e++) {
    out.plan.from[e] = order[out.plan.from[e]];
    out.plan.to[e] = order[out.plan.to[e]];
  }
  for (size_t v = 0; v < nodes; v++)
    out.potential[order[v]] = top.graph.dual.potential[v];
  uncentre_potentials(cost, weights, out.potential);
  return out;
}
