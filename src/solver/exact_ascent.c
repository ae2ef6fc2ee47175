#include "solver/exact_ascent.h"

#include "core/util.h"
#include "linalg/dense.h"
#include "linalg/stiefel.h"
#include "methods/irbbs.h"
#include "solver/constants.h"

typedef struct {
  size_t d, k;
  secant_memory memory;
  double *speed; /* by axis, as in iRBBS's balanced metric */
  double *direction, *inner;
  double step; /* the initial inverse Hessian is this times the speed */
} quasi_newton;

/* Returns the slope along the new direction. */
static double choose_direction(run *r, quasi_newton *q, const iterate *at) {
  const size_t size = q->d * q->k;
  copy_doubles(q->direction, at->gradient, size);
  secant_first_loop(r, &q->memory, q->direction);
  for (size_t l = 0; l < q->k; l++)
    scale_by(q->d, q->step * q->speed[l], q->direction + l * q->d);
  secant_second_loop(r, &q->memory, q->direction);
  stiefel_tangent(r, q->d, q->k, at->basis, q->direction, q->inner);
  return dot(r, size, q->direction, at->gradient);
}

/* A step that failed has crossed a kink, and says the most about it. */
static void learn(const run *r, quasi_newton *q, const iterate *from, const iterate *to) {
  double sy = 0, yy = 0;
  for (size_t at = 0; at < q->d * q->k; at++) {
    const double change = from->gradient[at] - to->gradient[at];
    sy += (to->basis[at] - from->basis[at]) * change;
    yy += square(change) * q->speed[at / q->d];
  }
  q->step = sy > 0 ? larger(sy / yy, q->step / 1.5) : 2 * q->step;
  secant_remember(r, &q->memory, to->basis, from->basis, from->gradient, to->gradient);
}

/* Any plan that costs less than `to_beat` shows that the step has failed, and in which direction.
 */
static void evaluate_step(run *r, const samples *data, size_t k, exact_solver *exact,
                          double to_beat, iterate *trial) {
  exact->cutoff = to_beat - projected_shift(r, data, k, trial->basis);
  oracle_evaluate_exactly(r, data, k, exact, false, trial);
  exact->cutoff = 0;
}

outcome exact_ascent(run *r, const samples *data, exact_solver *exact, ascent_settings settings,
                     iterate *at) {
  const size_t mark = memory_mark(r), d = data->d, k = settings.k;
  iterate trial = iterate_create(r, data, k);
  quasi_newton q = {.d = d,
                    .k = k,
                    .memory = secant_create(r, d * k),
                    .speed = RESERVE(r, k, double),
                    .direction = RESERVE(r, d * k, double),
                    .inner = RESERVE(r, k * k, double),
                    .step = FIRST_STEP / larger(at->value, 1e-200)};
  iterate_align(r, data, k, at);
  iterate_speeds(k, at, q.speed);
  double earlier[ASCENT_WINDOW], reach = FIRST_REACH;
  outcome end = ITERATION_LIMIT;
  for (size_t t = 0;; t++) {
    const double slope = choose_direction(r, &q, at), small = settings.tolerance * at->value;
    const double gain = t >= ASCENT_WINDOW ? at->value - earlier[t % ASCENT_WINDOW] : INFINITY;
    /* An ascent slows down, so at most a few times its recent gain is left in it. */
    const bool futile =
        at->value + CAUTION * gain < settings.target || known_peak(r, settings.known, at) != NULL;
    const bool flat = !(slope > larger(small / ASCENT_WINDOW, settings.least_slope * at->value));
    if (gain <= small || futile || flat || run_out_of_time(r)) {
      end = run_out_of_time(r) ? TIME_LIMIT : CONVERGED;
      break;
    }
    if (t == settings.max_steps)
      break;
    earlier[t % ASCENT_WINDOW] = at->value;
    const double length = sqrt(dot(r, d * k, q.direction, q.direction));
    const double moved = smaller(length, reach);
    stiefel_retract(r, d, k, at->basis, moved / length, q.direction, trial.basis);
    evaluate_step(r, data, k, exact, at->value, &trial);
    settings.counts->gradients++;
    trace_add(settings.history, &trial);
    learn(r, &q, at, &trial);
    reach = trial.value > at->value ? smaller(larger(reach, 3 * moved), LONGEST_MOVE) : moved / 2;
    if (trial.value > at->value)
      iterate_copy(data, k, &trial, at);
  }
  memory_release(r, mark);
  return end;
}
