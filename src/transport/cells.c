#include "transport/cells.h"

#include <math.h>

#include "core/util.h"

cell_solver *cells_create(run *r, size_t source_cells, size_t target_cells, size_t dim) {
  const size_t total = source_cells + target_cells;
  cell_solver *solver = NEW(r, 1, cell_solver);
  solver->centres = NEW(r, total * dim, double);
  solver->weights = NEW(r, total, double);
  solver->cost = squared_cost(source_cells, target_cells, dim, solver->centres);
  solver->sinkhorn = sinkhorn_create(r, source_cells, target_cells, dim, dim);
  solver->state = (sinkhorn_state){.potential = NEW(r, total, double),
                                   .mass = NEW(r, total, double),
                                   .displacement = NEW(r, total * dim, double)};
  return solver;
}

typedef struct {
  size_t begin, end, axis;
  double middle, scatter;
} cell;

typedef struct {
  cell_solver *solver;
  const ot_cost *cost;
  const double *weights;
  uint32_t *members;
  cell *cells;
  double scatter[2];
} partition;

static const double *coordinate_of(const partition *p, size_t axis) {
  return p->cost->points + axis * (p->cost->n + p->cost->m);
}

/* Two coordinates at a time, so that their sums do not wait for each other. */
static cell describe(const partition *p, size_t begin, size_t end) {
  cell c = {.begin = begin, .end = end};
  double widest = -1;
  for (size_t first = 0; first < p->cost->dim; first += 2) {
    const size_t count = min_size(2, p->cost->dim - first);
    const double *a = coordinate_of(p, first), *b = coordinate_of(p, first + count - 1);
    const double origin[2] = {a[p->members[begin]], b[p->members[begin]]};
    double weight = 0, sum[2] = {0, 0}, squares[2] = {0, 0};
    for (size_t at = begin; at < end; at++) {
      const uint32_t v = p->members[at];
      const double w = p->weights[v], offset[2] = {a[v] - origin[0], b[v] - origin[1]};
      weight += w;
      for (size_t l = 0; l < 2; l++) {
        sum[l] += w * offset[l];
        squares[l] += w * offset[l] * offset[l];
      }
    }
    for (size_t l = 0; l < count; l++) {
      const double mean = sum[l] / weight, scatter = larger(squares[l] - sum[l] * mean, 0);
      c.scatter += scatter;
      c.axis = scatter > widest ? first + l : c.axis;
      c.middle = scatter > widest ? origin[l] + mean : c.middle;
      widest = larger(widest, scatter);
    }
  }
  if (end - begin == 1)
    c.scatter = -1;
  return c;
}

/* Returns where the upper part begins. Neither part is empty. */
static size_t divide(const partition *p, cell c) {
  const double *coordinate = coordinate_of(p, c.axis);
  size_t front = c.begin;
  for (size_t at = c.begin; at < c.end; at++) {
    const uint32_t member = p->members[at];
    p->members[at] = p->members[front];
    p->members[front] = member;
    front += coordinate[member] < c.middle;
  }
  return front > c.begin && front < c.end ? front : (c.begin + c.end) / 2;
}

/* The cells are a binary heap with the most scattered on top. */
static void push(cell *heap, size_t count, cell c) {
  size_t at = count;
  for (; at > 0 && heap[(at - 1) / 2].scatter < c.scatter; at = (at - 1) / 2)
    heap[at] = heap[(at - 1) / 2];
  heap[at] = c;
}

static void replace_top(cell *heap, size_t count, cell c) {
  size_t at = 0;
  for (size_t child = 1; child < count; at = child, child = 2 * at + 1) {
    child += child + 1 < count && heap[child + 1].scatter > heap[child].scatter;
    if (heap[child].scatter <= c.scatter)
      break;
    heap[at] = heap[child];
  }
  heap[at] = c;
}

/* Always halves the most scattered cell, so that far points end up alone. */
static void partition_side(size_t side, size_t thread, void *context) {
  (void)thread;
  partition *p = context;
  const ot_cost *coarse = &p->solver->cost;
  const size_t wanted = side == 0 ? coarse->n : coarse->m;
  cell *heap = p->cells + side * coarse->n;
  heap[0] = describe(p, side * p->cost->n, p->cost->n + side * p->cost->m);
  for (size_t count = 1; count < wanted; count++) {
    const cell whole = heap[0];
    const size_t middle = divide(p, whole);
    replace_top(heap, count, describe(p, whole.begin, middle));
    push(heap, count, describe(p, middle, whole.end));
  }
  for (size_t c = 0; c < wanted; c++)
    p->scatter[side] += larger(heap[c].scatter, 0);
}

static double weighted_sum(const partition *p, cell c, const double *values) {
  double sum = 0;
  for (size_t at = c.begin; at < c.end; at++)
    sum += p->weights[p->members[at]] * (values ? values[p->members[at]] : 1);
  return sum;
}

static void summarise(const partition *p, const sinkhorn_state *state) {
  cell_solver *solver = p->solver;
  const size_t total = solver->cost.n + solver->cost.m;
  for (size_t c = 0; c < total; c++) {
    const double weight = solver->weights[c] = weighted_sum(p, p->cells[c], NULL);
    solver->state.potential[c] = weighted_sum(p, p->cells[c], state->potential) / weight;
    for (size_t l = 0; l < p->cost->dim; l++)
      solver->centres[l * total + c] = weighted_sum(p, p->cells[c], coordinate_of(p, l)) / weight;
  }
}

/* Points share their cell's displacement, which also gives the slope of its potential. */
static void spread(const partition *p, double scale, sinkhorn_state *state) {
  const cell_solver *solver = p->solver;
  const size_t cells = solver->cost.n + solver->cost.m, points = p->cost->n + p->cost->m;
  for (size_t c = 0; c < cells; c++)
    for (size_t at = p->cells[c].begin; at < p->cells[c].end; at++) {
      const size_t v = p->members[at];
      state->mass[v] = p->weights[v] * solver->state.mass[c] / solver->weights[c];
      state->potential[v] = solver->state.potential[c];
      for (size_t l = 0; l < p->cost->dim; l++) {
        const double displacement = solver->state.displacement[l * cells + c];
        state->displacement[l * points + v] = displacement;
        state->potential[v] +=
            2 * scale * displacement * (coordinate_of(p, l)[v] - solver->centres[l * cells + c]);
      }
    }
  state->residual = solver->state.residual;
  state->sweeps = solver->state.sweeps;
}

void cells_solve(run *r, cell_solver *solver, const ot_cost *cost, const double *weights,
                 sinkhorn_settings settings, sinkhorn_state *state) {
  const size_t mark = memory_mark(r), points = cost->n + cost->m;
  partition p = {.solver = solver,
                 .cost = cost,
                 .weights = weights,
                 .members = RESERVE(r, points, uint32_t),
                 .cells = RESERVE(r, solver->cost.n + solver->cost.m, cell)};
  for (size_t v = 0; v < points; v++)
    p.members[v] = (uint32_t)v;
  run_loop(r, 2, 100 * (double)points, partition_side, &p);
  solver->blur = p.scatter[0] + p.scatter[1];
  summarise(&p, state);
  sinkhorn_arrange(r, solver->sinkhorn, &solver->cost);
  sinkhorn_solve(r, solver->sinkhorn, &solver->cost, solver->weights, settings, &solver->state);
  spread(&p, settings.scale, state);
  memory_release(r, mark);
}
