#include "transport/sinkhorn.h"

#include <math.h>

#include "core/util.h"
#include "linalg/dense.h"
#include "transport/order.h"

/* Below this many pairs, sorting the points costs more than the skipped tiles save. */
enum { SORTED_PAIRS = 1 << 14, BACKTRACKS = 2 };
/* A column with less than this logarithm of its mass may have lost its entries. */
static const double STARVED = -8;
/* Above this residual, plain steps do better than quasi-Newton ones. */
static const double NEAR_SOLUTION = 0.3;

sinkhorn *sinkhorn_create(run *r, size_t n, size_t m, size_t max_dim, size_t max_moments) {
  sinkhorn *s = NEW(r, 1, sinkhorn);
  *s = (sinkhorn){.kernel = gibbs_create(r, n, m, max_dim, max_moments),
                  .order = RESERVE(r, n + m, uint32_t),
                  .memory = secant_create(r, m),
                  .g = RESERVE(r, m, double),
                  .gradient = RESERVE(r, m, double),
                  .log_ratio = RESERVE(r, m, double),
                  .last_g = RESERVE(r, m, double),
                  .last_gradient = RESERVE(r, m, double),
                  .last_log_ratio = RESERVE(r, m, double),
                  .direction = RESERVE(r, m, double),
                  .importance = RESERVE(r, m, double),
                  .partners = RESERVE(r, n + m, double)};
  for (size_t v = 0; v < n + m; v++)
    s->order[v] = (uint32_t)v;
  return s;
}

void sinkhorn_arrange(run *r, sinkhorn *s, const ot_cost *cost) {
  s->memory.count = 0;
  if ((double)cost->n * (double)cost->m > SORTED_PAIRS)
    spatial_order(r, cost, BLOCK_ROWS, s->order);
}

/* What a sweep says of g. The objective is the negated dual, which is convex in g. */
typedef struct {
  double objective, residual, least_log_ratio;
} progress;

static progress measure(run *r, sinkhorn *s) {
  gibbs_kernel *k = s->kernel;
  gibbs_sweep(r, k, s->g, 0, false);
  r->kernels->log(k->m, k->column_mass, s->log_ratio);
  progress now = {-dot(r, k->n, k->row_weight, k->f) - dot(r, k->m, k->column_weight, s->g), 0, 0};
  for (size_t j = 0; j < k->m; j++) {
    s->gradient[j] = k->column_mass[j] - k->column_weight[j];
    s->log_ratio[j] -= k->log_column_weight[j];
    now.residual += fabs(s->gradient[j]) * s->importance[j];
    now.least_log_ratio = smaller(now.least_log_ratio, s->log_ratio[j]);
  }
  return now;
}

/* Sinkhorn's own update. Where a column may have lost entries, the log domain corrects it: its
 * mass lies between its largest entry and n times that. */
static void plain_step(run *r, sinkhorn *s, progress now) {
  const size_t m = s->kernel->m;
  if (now.least_log_ratio < STARVED) {
    gibbs_column_peaks(r, s->kernel, s->g, s->direction);
    const double log_rows = log((double)s->kernel->n);
    for (size_t j = 0; j < m; j++)
      s->log_ratio[j] =
          smaller(larger(s->log_ratio[j], s->direction[j]), s->direction[j] + log_rows);
  }
  axpy(r, m, -1, s->log_ratio, s->g);
}

/* L-BFGS, with Sinkhorn's update as its initial inverse Hessian. Each entry is clipped on its own,
 * so that a few isolated points do not hold back the rest. */
static void secant_direction(const run *r, sinkhorn *s) {
  const size_t m = s->kernel->m;
  const double *weight = s->kernel->column_weight;
  double *direction = s->direction;
  copy_doubles(direction, s->gradient, m);
  secant_first_loop(r, &s->memory, direction);
  for (size_t j = 0; j < m; j++)
    direction[j] = s->log_ratio[j] + (direction[j] - s->gradient[j]) / weight[j];
  secant_second_loop(r, &s->memory, direction);
  for (size_t j = 0; j < m; j++)
    direction[j] = larger(smaller(direction[j], GIBBS_REACH), -GIBBS_REACH);
}

static void swap(double **a, double **b) {
  double *kept = *a;
  *a = *b;
  *b = kept;
}

/* A quasi-Newton step that does not raise the objective, or else a plain one, which never does. */
static progress accelerated_step(run *r, sinkhorn *s, progress now, size_t *sweeps) {
  const size_t m = s->kernel->m;
  double step = 1;
  secant_direction(r, s);
  swap(&s->g, &s->last_g);
  swap(&s->gradient, &s->last_gradient);
  swap(&s->log_ratio, &s->last_log_ratio);
  for (size_t attempt = 0;; attempt++) {
    const bool plain = attempt == BACKTRACKS || s->memory.count == 0;
    copy_doubles(s->g, s->last_g, m);
    axpy(r, m, plain ? -1 : -step, plain ? s->last_log_ratio : s->direction, s->g);
    const progress next = measure(r, s);
    ++*sweeps;
    const double noise = s->kernel->rebuilt ? s->kernel->noise : smaller(s->kernel->noise, 1e-6);
    if (plain || next.objective <= now.objective + noise) {
      if (plain)
        s->memory.count = 0;
      secant_remember(r, &s->memory, s->g, s->last_g, s->gradient, s->last_gradient);
      return next;
    }
    step /= 4;
  }
}

static void report(const sinkhorn *s, const ot_cost *cost, size_t moments, sinkhorn_state *state) {
  const gibbs_kernel *k = s->kernel;
  const size_t n = k->n, total = n + k->m;
  state->residual = 0;
  for (size_t v = 0; v < total; v++) {
    state->potential[s->order[v]] = v < n ? k->f[v] : s->g[v - n];
    state->mass[s->order[v]] = v < n ? k->row_mass[v] : k->column_mass[v - n];
    state->residual +=
        v < n ? fabs(k->row_mass[v] - k->row_weight[v])
              : s->importance[v - n] * fabs(k->column_mass[v - n] - k->column_weight[v - n]);
  }
  for (size_t l = 0; l < moments; l++) {
    gibbs_partners(k, l, s->partners);
    for (size_t v = 0; v < total; v++) {
      const size_t at = l * total + s->order[v];
      state->displacement[at] = isnan(s->partners[v]) ? 0 : cost->points[at] - s->partners[v];
    }
  }
}

/* Mass that is missing at a far point does more harm to the plan's moments. */
static void weigh_errors(const run *r, sinkhorn *s, bool by_distance) {
  const gibbs_kernel *k = s->kernel;
  const double mean = dot(r, k->m, k->column_weight, k->column_squares) + 1e-300;
  for (size_t j = 0; j < k->m; j++)
    s->importance[j] = by_distance ? (1 + k->column_squares[j] / mean) / 2 : 1;
}

void sinkhorn_solve(run *r, sinkhorn *s, const ot_cost *cost, const double *weights,
                    sinkhorn_settings settings, sinkhorn_state *state) {
  gibbs_load(s->kernel, r, cost, settings.scale, weights, s->order, settings.accuracy);
  for (size_t j = 0; j < cost->m; j++)
    s->g[j] = state->potential[s->order[cost->n + j]];
  weigh_errors(r, s, settings.accelerate && !settings.even_errors);
  progress now = measure(r, s);
  size_t sweeps = 1;

  while (now.residual > settings.tolerance && sweeps < settings.max_sweeps) {
    if (settings.accelerate && now.residual < NEAR_SOLUTION && now.least_log_ratio >= STARVED) {
      now = accelerated_step(r, s, now, &sweeps);
    } else {
      plain_step(r, s, now);
      now = measure(r, s);
      sweeps++;
    }
    if (sweeps % 32 == 0 || cost->n * cost->m > 1000000) {
      run_check(r);
      if (run_out_of_time(r))
        break;
    }
  }
  plain_step(r, s, now);
  /* The plain iteration ends on the columns, as the paper's does. RBCD's stability depends on it.
   */
  gibbs_sweep(r, s->kernel, s->g, settings.moments,
              !settings.accelerate && now.least_log_ratio >= STARVED);
  state->sweeps = sweeps;
  report(s, cost, settings.moments, state);
}
