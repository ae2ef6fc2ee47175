#include "transport/exact.h"

#include <math.h>

#include "transport/auction_start.h"
#include "transport/centring.h"
#include "transport/costs.h"
#include "transport/first_plan.h"
#include "transport/order.h"
#include "transport/plan.h"
#include "transport/pricing.h"

enum { COARSEST_NODES = 48, GROUP = 2 };
/* A coarse plan is only a start, so its last few violated arcs are not looked for. */
enum { NODES_PER_VIOLATION = 40 };

exact_solver *exact_create(run *r, size_t n, size_t m, size_t dim, const double *weights) {
  exact_solver *solver = NEW(r, 1, exact_solver);
  solver->weights = weights;
  solver->plan = plan_create(r, n + m);
  solver->potential = NEW(r, n + m, double);
  solver->order = RESERVE(r, n + m, uint32_t);
  solver->net = network_create(r, n, m, dim);
  solver->tree = simplex_create(r, &solver->net);
  return solver;
}

/* The tree of bounds skips little unless the points outnumber the square of their dimension, and
 * each pass would compute every cost anew. */
exact_solver *exact_create_once(run *r, size_t n, size_t m, size_t dim, const double *weights) {
  const bool fits = (double)n * (double)m * sizeof(double) <= (double)r->shared->memory_budget;
  return exact_create(r, n, m, fits && (double)(n + m) < square((double)dim) ? 0 : dim, weights);
}

/* Optimises over the list, and extends it, until a round finds at most `tolerated` violated pairs.
 */
static void optimise(run *r, simplex *tree, arc_list *list, size_t tolerated) {
  simplex_optimise(r, tree, list);
  for (size_t added = SIZE_MAX; added > tolerated;) {
    added = list_violated_arcs(r, tree, list);
    if (added == 0 || simplex_optimise(r, tree, list) == 0)
      return;
  }
}

static void start_greedily(run *r, simplex *tree, dual_guess guess, arc_list *list) {
  const network *net = tree->net;
  loaded_arc *plan = RESERVE(r, net->n + net->m, loaded_arc);
  if (net->dim != 1)
    list_promising_arcs(r, net, guess, PROMISING_ARCS, list);
  greedy_plan(r, net, list, guess.potential, plan);
  simplex_set_plan(tree, plan);
}

/* Solves a coarser copy of the problem first, and splits its plan. */
static void start_from_coarse(run *r, simplex *tree, arc_list *list) {
  const network *net = tree->net;
  const size_t mark = memory_mark(r), nodes = net->n + net->m;
  const dual_guess guess = blank_guess(r, net);
  if (net->dim < 2 || nodes <= COARSEST_NODES) {
    start_greedily(r, tree, guess, list);
    memory_release(r, mark);
    return;
  }
  const size_t sources = 2 * net->n > net->m ? GROUP : 1, targets = 2 * net->m > net->n ? GROUP : 1;
  loaded_arc *coarse_plan =
      RESERVE(r, divide_up(net->n, sources) + divide_up(net->m, targets), loaded_arc);
  const size_t coarse_mark = memory_mark(r);
  const network merged = network_coarsen(r, net, sources, targets);
  simplex coarse = simplex_create(r, &merged);
  start_from_coarse(r, &coarse, list);
  optimise(r, &coarse, list, nodes / NODES_PER_VIOLATION);
  simplex_get_plan(&coarse, coarse_plan);
  interpolate_targets(r, &merged, guess_from_tree(r, &coarse), net, PROMISING_ARCS, guess);
  memory_release(r, coarse_mark);

  loaded_arc *plan = RESERVE(r, nodes, loaded_arc);
  list->count = 0;
  list_promising_arcs(r, net, guess, PROMISING_ARCS, list);
  refined_plan(r, net, sources, targets, coarse_plan, guess.potential, plan);
  simplex_set_plan(tree, plan);
  memory_release(r, mark);
}

/* What the tree's arcs cost, with and without mass on them. */
typedef struct {
  double size, dearest_loaded, dearest_idle;
} tree_costs;

static tree_costs measure_costs(const simplex *tree) {
  const network *net = tree->net;
  tree_costs costs = {0, 0, 0};
  for (size_t v = 0; v < net->n + net->m; v++) {
    if (v == tree->root)
      continue;
    const size_t parent = tree->parent[v];
    const double mass = flow_share(net, v, parent, tree->flow[v]);
    const double cost = fabs(arc_cost(net, min_size(v, parent), max_size(v, parent)));
    double *dearest = mass > 0 ? &costs.dearest_loaded : &costs.dearest_idle;
    *dearest = larger(*dearest, cost);
    costs.size += mass * cost;
  }
  return costs;
}

static void set_cap(simplex *tree, double cap, arc_list *list) {
  tree->cap = cap;
  for (size_t e = 0; e < list->count; e++)
    list->arcs[e].cost = smaller(cap, arc_cost(tree->net, list->arcs[e].from, list->arcs[e].to));
  simplex_reprice(tree);
}

static bool is_swamped(const simplex *tree, double cost) {
  return cost > 0 && tree->potential_size > 100 * cost;
}

/* Far groups that balance exactly are joined by arcs with no mass, whose huge cost swamps the
 * potentials. So cap the costs and go on. If no capped arc takes mass, the plan is optimal for the
 * true costs, which are no lower, and the potentials are feasible for them. */
static void optimise_precisely(run *r, simplex *tree, arc_list *list) {
  optimise(r, tree, list, 0);
  tree_costs costs = measure_costs(tree);
  double floor = 0;
  while (is_swamped(tree, costs.size)) {
    const double cap = larger(floor, 4 * costs.dearest_loaded);
    if (16 * cap > smaller(costs.dearest_idle, tree->cap))
      return;
    for (set_cap(tree, cap, list);; set_cap(tree, floor = 64 * tree->cap, list)) {
      optimise(r, tree, list, 0);
      costs = measure_costs(tree);
      if (costs.dearest_loaded <= tree->cap)
        break;
    }
  }
}

static void report_arc(exact_solver *solver, size_t from, size_t to, mass_t flow) {
  const double mass = flow_share(&solver->net, from, to, flow);
  plan_add(&solver->plan, solver->order[from], solver->order[to], mass);
  solver->cost += mass * arc_cost(&solver->net, from, to);
}

static void clear_plan(exact_solver *solver) {
  solver->plan.count = 0;
  solver->cost = 0;
}

static void report_tree(exact_solver *solver) {
  const simplex *tree = &solver->tree;
  clear_plan(solver);
  for (size_t v = 0; v < solver->net.n + solver->net.m; v++)
    if (v != tree->root)
      report_arc(solver, min_size(v, tree->parent[v]), max_size(v, tree->parent[v]), tree->flow[v]);
}

/* Returns whether the plan got below the cutoff, or is the best one with potentials to trust. */
static bool optimise_down_to(run *r, simplex *tree, double cutoff, arc_list *list) {
  simplex_optimise(r, tree, list);
  for (;;) {
    const double cost = measure_costs(tree).size;
    if (cost < cutoff)
      return true;
    if (list_violated_arcs(r, tree, list) == 0 || simplex_optimise(r, tree, list) == 0)
      return !is_swamped(tree, cost);
  }
}

static void finish(run *r, exact_solver *solver, arc_list *list) {
  const size_t nodes = solver->net.n + solver->net.m;
  if (solver->cutoff <= 0 || !optimise_down_to(r, &solver->tree, solver->cutoff, list))
    optimise_precisely(r, &solver->tree, list);
  report_tree(solver);
  const bool coincide = solver->cost == 0 && solver->net.dim > 0;
  for (size_t v = 0; v < nodes; v++)
    solver->potential[solver->order[v]] = coincide ? 0 : solver->tree.potential[v];
  solver->solved = true;
}

static void arrange(run *r, exact_solver *solver, const ot_cost *cost) {
  spatial_order(r, cost, 2, solver->order);
  network_set_masses(&solver->net, solver->weights, solver->order);
  network_set_cost(&solver->net, cost, solver->order);
  solver->tree.cap = INFINITY;
  solver->solved = false;
}

static ot_cost as_matrix(run *r, const ot_cost *cost) {
  if (cost->dim == 0)
    return *cost;
  double *matrix = RESERVE(r, cost->n * cost->m, double);
  fill_cost_matrix(r, cost, matrix);
  return matrix_cost(cost->n, cost->m, matrix);
}

void exact_solve(run *r, exact_solver *solver, const ot_cost *cost, const double *target_guess) {
  const size_t mark = memory_mark(r);
  const network *net = &solver->net;
  const ot_cost held = net->dim == 0 ? as_matrix(r, cost) : *cost;
  arrange(r, solver, &held);
  arc_list list = arc_list_create(r, net);
  if (target_guess == NULL && starts_from_auctions(r, net)) {
    start_from_auctions(r, &solver->tree, cost, solver->weights, solver->order, &list);
  } else if (target_guess == NULL) {
    start_from_coarse(r, &solver->tree, &list);
  } else {
    const dual_guess guess = blank_guess(r, net);
    for (size_t v = net->n; v < net->n + net->m; v++)
      guess.potential[v] = target_guess[solver->order[v] - net->n];
    start_greedily(r, &solver->tree, guess, &list);
  }
  finish(r, solver, &list);
  memory_release(r, mark);
}

void exact_solve_nearly(run *r, exact_solver *solver, const ot_cost *cost, near_request request) {
  const size_t mark = memory_mark(r);
  const near_solution near = near_transport(r, cost, solver->weights, request);
  plan_copy(r, &near.plan, &solver->plan);
  solver->cost = near.cost;
  solver->solved = false;
  solver->proven = near.proven;
  copy_doubles(solver->potential, near.potential, cost->n + cost->m);
  memory_release(r, mark);
}

void exact_uncentre(exact_solver *solver, const ot_cost *cost) {
  uncentre_potentials(cost, solver->weights, solver->potential);
  solver->cost = 0;
  const ot_plan *plan = &solver->plan;
  for (size_t l = 0; l < cost->dim; l++) {
    const double *coordinate = cost->points + l * (cost->n + cost->m);
    for (size_t e = 0; e < plan->count; e++)
      solver->cost += plan->mass[e] * square(coordinate[plan->from[e]] - coordinate[plan->to[e]]);
  }
}

exact_solver *transport_points(run *r, const ot_cost *cost, const double *weights) {
  exact_solver *solver = exact_create_once(r, cost->n, cost->m, cost->dim, weights);
  if (cost->dim == 1)
    exact_solve_line(r, solver, cost);
  else
    exact_solve(r, solver, cost, NULL);
  return solver;
}

/* Whether many neighbours have drawn apart or together. Mending the old plan is then slower than
 * starting afresh. Turning or moving a sample as a whole does not count. */
static bool reshuffled(const exact_solver *solver, const ot_cost *cost) {
  const size_t nodes = cost->n + cost->m;
  size_t changed = 0;
  for (size_t v = 0; v + 1 < nodes; v += 2) {
    double now = 0;
    for (size_t l = 0; l < cost->dim; l++)
      now += square(cost->points[l * nodes + solver->order[v]] -
                    cost->points[l * nodes + solver->order[v + 1]]);
    const double before = squared_gap(&solver->net, v, v + 1);
    changed += now > 2 * before || before > 2 * now;
  }
  return nodes > 500 && (double)changed > (nodes < 5000 ? 0.2 : 0.1) * (double)nodes;
}

void exact_resolve(run *r, exact_solver *solver, const ot_cost *cost) {
  if (!solver->solved || cost->dim == 1 || reshuffled(solver, cost)) {
    exact_solve(r, solver, cost, NULL);
    return;
  }
  const size_t mark = memory_mark(r);
  arc_list list = arc_list_create(r, &solver->net);
  network_set_cost(&solver->net, cost, solver->order);
  set_cap(&solver->tree, INFINITY, &list);
  finish(r, solver, &list);
  memory_release(r, mark);
}

void exact_solve_line(run *r, exact_solver *solver, const ot_cost *cost) {
  const size_t mark = memory_mark(r);
  loaded_arc *arcs = RESERVE(r, cost->n + cost->m, loaded_arc);
  arrange(r, solver, cost);
  greedy_plan(r, &solver->net, &(arc_list){0}, NULL, arcs);
  clear_plan(solver);
  for (size_t e = 0; e + 1 < cost->n + cost->m; e++)
    report_arc(solver, arcs[e].from, arcs[e].to, arcs[e].flow);
  memory_release(r, mark);
}

void plan_differences(const ot_plan *plan, size_t points, size_t columns, const double *values,
                      double *sums) {
  zero_doubles(sums, points * columns);
  for (size_t first = 0; first < points * columns; first += points)
    for (size_t e = 0; e < plan->count; e++) {
      const size_t from = first + plan->from[e], to = first + plan->to[e];
      const double moved = plan->mass[e] * (values[from] - values[to]);
      sums[from] += moved;
      sums[to] -= moved;
    }
}
