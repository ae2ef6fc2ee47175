#include "methods/irbbs.h"

#include "core/util.h"
#include "linalg/dense.h"
#include "linalg/stiefel.h"
#include "methods/step_rule.h"

/* The paper's gamma, delta_1 and rho / eta. */
static const double MEMORY = 0.85, SUFFICIENT_GAIN = 1e-4, RESIDUAL_PENALTY = 0.49;

inner_settings settings_from_data(const iterate *at, double tolerance) {
  const double cost = larger(at->shape_cost + at->shift_cost, 1e-12 * at->spread);
  /* The loss at a smooth maximum is about the squared gradient over the cost. */
  const double norm = sqrt(tolerance) * cost;
  /* Misplaced mass moves the gradient by about this much for each unit. */
  const double unit = 2 * sqrt(at->spread * larger(cost, at->spread));
  const double residual = smaller(norm / unit, 0.02);
  return (inner_settings){.gradient_tolerance = norm,
                          .residual_tolerance = residual,
                          .theta = 1,
                          .gradient_unit = unit,
                          .first_residual = 3 * residual,
                          .first_step = FIRST_STEP / cost,
                          .max_backtracks = 6,
                          .balanced = true};
}

inner_settings settings_from_paper(double max_cost, double unit, double tolerance) {
  return (inner_settings){.gradient_tolerance = 2 * max_cost * tolerance,
                          .residual_tolerance = tolerance,
                          .theta = 0.1,
                          .gradient_unit = 2 * max_cost,
                          .first_residual = 1,
                          .first_step = 1e-3 * square(unit),
                          .max_steps = 5000,
                          .max_backtracks = 20};
}

double inexactness(const inner_settings *settings, double norm) {
  if (isinf(settings->theta))
    return 2;
  const double loosest = settings->balanced ? 0.05 : 2;
  return larger(smaller(settings->theta * norm / settings->gradient_unit, loosest),
                settings->residual_tolerance);
}

bool is_stationary(const inner_settings *settings, double norm, const iterate *at) {
  const double slack = settings->balanced ? 3 : 1;
  return norm <= settings->gradient_tolerance &&
         at->residual <= slack * settings->residual_tolerance;
}

/* The paper's potential function E, negated. */
static double merit(const iterate *at) {
  return at->value - RESIDUAL_PENALTY * at->eta * square(at->residual);
}

typedef struct {
  size_t d, k;
  double *speed; /* by axis: the inverse of its weight in the metric */
  double *direction, *change;
} metric;

static metric metric_create(run *r, const oracle *o, bool balanced, iterate *at) {
  const size_t d = o->data->d, k = o->settings.k;
  const metric g = {d, k, RESERVE(r, k, double), RESERVE(r, d * k, double),
                    RESERVE(r, 2 * d, double)};
  for (size_t l = 0; l < k; l++)
    g.speed[l] = 1;
  if (balanced) {
    iterate_align(r, o->data, k, at);
    iterate_speeds(k, at, g.speed);
  }
  return g;
}

/* Sets the direction of steepest ascent, and returns the slope along it. */
static double steepest(const run *r, const metric *g, const iterate *at) {
  zero_doubles(g->direction, g->d * g->k);
  for (size_t l = 0; l < g->k; l++)
    axpy(r, g->d, g->speed[l], at->gradient + l * g->d, g->direction + l * g->d);
  return dot(r, g->d * g->k, g->direction, at->gradient);
}

static void learn_step(const run *r, const metric *g, const iterate *from, const iterate *to,
                       step_rule *rule) {
  double ss = 0, sy = 0, yy = 0, *s = g->change, *y = g->change + g->d;
  for (size_t l = 0; l < g->k; l++) {
    for (size_t i = 0, at = l * g->d; i < g->d; i++, at++) {
      s[i] = to->basis[at] - from->basis[at];
      y[i] = to->gradient[at] - from->gradient[at];
    }
    ss += dot(r, g->d, s, s) / g->speed[l];
    sy += dot(r, g->d, s, y);
    yy += dot(r, g->d, y, y) * g->speed[l];
  }
  step_rule_update(rule, ss, sy, yy);
}

/* Halves the step until the merit beats the reference. Returns whether it did. */
static bool line_search(run *r, oracle *o, const inner_settings *settings, const metric *g,
                        double step, double slope, double reference, double tolerance,
                        const iterate *from, iterate *trial) {

  const double rounding = 1e-14 * (fabs(reference) + from->spread);
  for (size_t s = 0; s <= settings->max_backtracks && !run_out_of_time(r); s++) {
    stiefel_retract(r, g->d, g->k, from->basis, step, g->direction, trial->basis);
    oracle_evaluate(r, o, from, tolerance, trial);
    const double owed = SUFFICIENT_GAIN * step * slope +
                        (0.5 - RESIDUAL_PENALTY) * o->eta * square(trial->residual);
    if (merit(trial) >= reference + owed - rounding)
      return true;
    step /= 2;
  }
  return false;
}

inner_result irbbs(run *r, oracle *o, inner_settings settings, iterate *at, trace *history) {
  const size_t mark = memory_mark(r), k = o->settings.k;
  iterate spare = iterate_create(r, o->data, k), *current = at, *trial = &spare;
  const double first_sweeps = o->counts->sweeps;
  oracle_evaluate(r, o, at, settings.first_residual, at);
  const metric g = metric_create(r, o, settings.balanced, at);
  step_rule rule = step_rule_create(settings.first_step, 1 / settings.gradient_unit);
  double reference = merit(at), weight = 1; /* Zhang and Hager's running mean */
  outcome end = ITERATION_LIMIT;
  for (size_t t = 0;; t++) {
    trace_add(history, current);
    const double slope = steepest(r, &g, current);
    if (is_stationary(&settings, sqrt(slope), current)) {
      end = CONVERGED;
      break;
    }
    if (t == settings.max_steps)
      break;
    if (settings.patience > 0 &&
        o->counts->sweeps - first_sweeps > settings.patience * (double)(t + 6)) {
      end = STALLED;
      break;
    }
    if (settings.balanced)
      rule.step =
          smaller(rule.step, LONGEST_MOVE / sqrt(dot(r, g.d * k, g.direction, g.direction)));
    /* Slow progress is most often the fault of an inexact gradient. */
    const double caution = settings.balanced ? 1 + (double)t / 10 : 1;
    const double tolerance = inexactness(&settings, current->norm / caution);
    if (!line_search(r, o, &settings, &g, rule.step, slope, reference, tolerance, current, trial)) {
      end = run_out_of_time(r) ? TIME_LIMIT : STALLED;
      break;
    }
    learn_step(r, &g, current, trial, &rule);
    reference = (MEMORY * weight * reference + merit(trial)) / (MEMORY * weight + 1);
    weight = MEMORY * weight + 1;
    iterate *previous = current;
    current = trial;
    trial = previous;
  }
  if (current != at)
    iterate_copy(o->data, k, current, at);
  memory_release(r, mark);
  return (inner_result){end, rule.step};
}
