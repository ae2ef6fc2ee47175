#include "solver/solve.h"

#include "core/util.h"
#include "linalg/dense.h"
#include "solver/bound.h"
#include "solver/climb.h"
#include "solver/search.h"
#include "solver/starts.h"

/* Writes the best projection in the cases that need no iteration, and returns whether this is one.
 */
static bool closed_form(run *r, const samples *data, size_t k, double *basis) {
  const size_t d = data->d;
  if (k == d) {
    zero_doubles(basis, d * k);
    for (size_t l = 0; l < k; l++)
      basis[l * d + l] = 1;
  } else if (is_translation(data)) {
    principal_start(r, data, k, 1e-2, basis);
    copy_doubles(basis, data->shift, d);
    orthonormalise(r, d, k, basis);
  } else if (data->m == 1) {
    principal_start(r, data, k, 1e-10, basis);
  } else {
    return false;
  }
  return true;
}

static void enter_each_start(run *r, contest *c, const double *given) {
  const options *opt = c->opt;
  const size_t count = max_size(opt->starts, 1);
  double *basis = RESERVE(r, c->data->d * opt->k, double);
  random_stream stream = random_open(opt->seed, 6);
  start_maker maker = {0};
  if (count > 1) {
    maker = start_maker_create(r, c->data, opt->k, opt->seed);
    maker.fresh = 1;
  }
  for (size_t index = 0; index < count && !c->out_of_time; index++) {
    if (index == 0 && given != NULL)
      copy_doubles(basis, given, c->data->d * opt->k);
    else if (opt->random_start)
      random_plan_start(r, c->data, opt->k, &stream, basis);
    else if (index == 0)
      principal_start(r, c->data, opt->k, 1e-6, basis);
    else
      fresh_start(r, &maker, basis);
    enter(r, c, basis);
  }
  if (given != NULL && !opt->paper)
    reconsider(r, c, given);
  polish_winner(r, c);
}

static void optimise(run *r, const reduction *problem, contest *c) {
  const options *opt = c->opt;
  double *given = NULL;
  if (opt->start != NULL) {
    given = RESERVE(r, c->data->d * opt->k, double);
    to_reduced(r, problem, opt->k, opt->start, given);
  }
  (c->plan->searched ? search : enter_each_start)(r, c, given);
}

static void report_history(const trace *history, double area, trace *out) {
  out->count = out->rows != NULL ? history->count : 0;
  for (size_t t = 0; t < out->count; t++) {
    trace_row row = history->rows[t];
    row.eta *= area;
    row.objective *= area;
    row.gradient_norm *= area;
    row.cost *= area;
    out->rows[t] = row;
  }
}

static options in_units(options opt, double unit) {
  opt.unit = unit;
  /* Past the upper limit, the plan is the independent one to all digits. NaN stays as it is. */
  opt.eta = smaller(1e100, opt.eta / square(unit));
  opt.eta_min = smaller(1e100, opt.eta_min / square(unit));
  return opt;
}

void solve(run *r, sample_view x, sample_view y, size_t d, options asked, solution *out) {
  reduction problem = reduce(r, x, y, d, asked.k, out->answer.spread);
  const options opt = in_units(asked, problem.unit);
  const strategy plan = choose_strategy(&problem.data, &opt);
  contest c = contest_create(r, &problem.data, &opt, &plan);
  if (!closed_form(r, c.data, opt.k, c.best.best_basis)) {
    if (opt.paper)
      absorb_shift(&problem.data);
    optimise(r, &problem, &c);
    if (opt.tighten && !c.out_of_time)
      out->tightening = tighten(r, &c);
  }
  out->answer.tolerance = plan.plan_tolerance;
  /* The last check's proof carries over if it was for the best projection, and centred samples. */
  c.best.exact->proven &= c.best.checked.value == c.best.best_cost && !opt.paper;
  certify(r, &problem, opt.k, c.best.best_basis, c.bound, c.best.exact, &out->answer);
  if (out->answer.axis_cost != NULL)
    out->plan = expand_plan(r, &problem, &c.best.exact->plan);
  out->end = c.out_of_time ? TIME_LIMIT : c.best.own.end;
  out->counts = c.counts;
  out->counts.outer = c.best.own.counts.outer;
  out->counts.updates = c.best.own.counts.updates;
  report_history(&c.best.own.history, square(opt.unit), &out->history);
}

double solve_quickly(run *r, sample_view x, sample_view y, size_t d, size_t k, double *projection) {
  const reduction problem = reduce(r, x, y, d, k, NULL);
  const samples *data = &problem.data;
  summit top = summit_create(r, data->d, k);
  /* These are not the search's constants, as a change would alter seeded p-values. */
  climb_settings settings = {.k = k,
                             .steps = 5,
                             .sweeps = 100,
                             .eta_fraction = 0.2,
                             .tolerance = 3e-3,
                             .patience = 30,
                             .checked = true};
  if (!closed_form(r, data, k, top.basis)) {
    moment_start(r, data, k, top.basis);
    settings.passes = 1;
  }
  climb(r, data, settings, &top, &(work_counts){0});
  if (projection != NULL)
    from_reduced(r, &problem, k, top.basis, projection);
  return top.score * square(problem.unit);
}
