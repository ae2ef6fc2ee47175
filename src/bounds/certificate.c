#include "bounds/certificate.h"

#include "bounds/moments.h"
#include "core/util.h"
#include "linalg/dense.h"
#include "linalg/eigen.h"
#include "linalg/stiefel.h"
#include "transport/completion.h"
#include "transport/plan.h"

/* Which of the caller's samples, x or y, a point of the reduced data belongs to. */
static size_t sample_of(const reduction *problem, size_t v) {
  return (v >= problem->data.n) != problem->swapped;
}

static const sample_view *view_of(const reduction *problem, size_t sample) {
  return problem->view + (sample != problem->swapped);
}

/* Taking this from a column removes any offset, and loses no digit that a value had. */
static double least_in_size(const reduction *problem, size_t l) {
  double least = INFINITY, most = -INFINITY;
  for (const sample_view *view = problem->view; view < problem->view + 2; view++)
    for (size_t row = 0; row < view->count; row++)
      if (view_weight(view, row) > 0) {
        least = smaller(least, view_value(view, row, l));
        most = larger(most, view_value(view, row, l));
      }
  return clamp(0, least, most);
}

static void project_rows(run *r, const reduction *problem, size_t k, size_t sample,
                         certificate *out) {
  const sample_view *view = view_of(problem, sample);
  const size_t mark = memory_mark(r), count = view->count;
  double *column = RESERVE(r, count, double);
  zero_doubles(out->scores[sample], count * k);
  for (size_t l = 0; l < problem->d; l++) {
    const double origin = out->origin[l];
    for (size_t row = 0; row < count; row++)
      column[row] = view_value(view, row, l) - origin;
    /* Row by row the same arithmetic, so that equal rows get equal scores. */
    if (out->projection == NULL)
      copy_doubles(out->scores[sample] + l * count, column, count);
    for (size_t axis = 0; out->projection != NULL && axis < k; axis++)
      axpy(r, count, out->projection[axis * problem->d + l], column,
           out->scores[sample] + axis * count);
    if (count * k > 10000 || l % 64 == 0)
      run_check(r);
  }
  memory_release(r, mark);
}

/* The rows that a point stands for take turns at sending or receiving its mass. */
typedef struct {
  size_t member;
  double left;
} turn;

static double member_mass(const reduction *problem, size_t v, size_t member) {
  const samples *data = &problem->data;
  return view_weight(problem->view + (v >= data->n), problem->member[member]) / data->amounts[v] *
         data->weights[v];
}

static bool has_successor(const reduction *problem, size_t v, const turn *t) {
  return t->member + 1 < problem->first_member[v + 1];
}

/* A point's last row takes whatever is left, so rounding loses no mass. */
static double available(const reduction *problem, size_t v, const turn *t, double wanted) {
  return has_successor(problem, v, t) && t->left < wanted * (1 - 1e-11) ? t->left : wanted;
}

static void take(const reduction *problem, size_t v, turn *t, double mass) {
  t->left -= mass;
  if (has_successor(problem, v, t) && t->left <= 1e-11 * member_mass(problem, v, t->member))
    t->left = member_mass(problem, v, ++t->member);
}

ot_plan expand_plan(run *r, const reduction *problem, const ot_plan *merged) {
  const size_t total = point_count(&problem->data);
  ot_plan plan = plan_create(r, merged->count + problem->first_member[total] - total + 1);
  turn *turns = RESERVE(r, total, turn);
  for (size_t v = 0; v < total; v++)
    turns[v] = (turn){problem->first_member[v], member_mass(problem, v, problem->first_member[v])};
  for (size_t e = 0; e < merged->count; e++) {
    const size_t i = problem->swapped ? merged->to[e] : merged->from[e];
    const size_t j = problem->swapped ? merged->from[e] : merged->to[e];
    for (double left = merged->mass[e]; left > 0;) {
      const double mass = available(problem, i, turns + i, available(problem, j, turns + j, left));
      plan_add(&plan, problem->member[turns[i].member], problem->member[turns[j].member], mass);
      take(problem, i, turns + i, mass);
      take(problem, j, turns + j, mass);
      left -= mass;
    }
  }
  return plan;
}

void certify_transport(run *r, const reduction *problem, size_t k, double power,
                       exact_solver *exact, certificate *out) {
  const samples *data = &problem->data;
  const size_t mark = memory_mark(r), total = point_count(data);
  for (size_t l = 0; l < problem->d; l++)
    out->origin[l] = least_in_size(problem, l);
  project_rows(r, problem, k, 0, out);
  project_rows(r, problem, k, 1, out);
  /* The caller has checked that other powers can be held in its own units, and no others. */
  const double unit = power == 2 ? problem->unit : 1;
  double *points = RESERVE(r, total * k, double);
  for (size_t v = 0; v < total; v++) {
    const size_t sample = sample_of(problem, v), row = problem->member[problem->first_member[v]];
    for (size_t l = 0; l < k; l++)
      points[l * total + v] = out->scores[sample][l * view_of(problem, sample)->count + row] / unit;
  }
  const ot_cost cost = {data->n, data->m, k, points, NULL, power};
  near_request request = {out->tolerance, 0, true};
  for (size_t l = 0; out->tolerance > 0 && l < k; l++)
    request.offset +=
        square(dot(r, data->n, data->weights, points + l * total) -
               dot(r, data->m, data->weights + data->n, points + l * total + data->n));
  if (out->tolerance > 0 && exact->proven)
    exact_uncentre(exact, &cost);
  else if (out->tolerance > 0)
    exact_solve_nearly(r, exact, &cost, request);
  if (out->tolerance == 0 || !exact->proven) {
    out->tolerance = 0;
    exact_resolve(r, exact, &cost);
  }
  out->plan_cost = exact->cost * square(unit);
  out->complementarity =
      larger(exact->cost - dot(r, total, data->weights, exact->potential), 0) * square(unit);
  out->cost = out->plan_cost - (out->tolerance > 0 ? out->complementarity : 0);
  for (size_t sample = 0; sample < 2; sample++)
    for (size_t row = 0; row < view_of(problem, sample)->count; row++)
      out->potential[sample][row] = NAN;
  for (size_t v = 0; v < total; v++)
    for (size_t at = problem->first_member[v]; at < problem->first_member[v + 1]; at++)
      out->potential[sample_of(problem, v)][problem->member[at]] =
          exact->potential[v] * square(unit);
  const size_t counts[2] = {view_of(problem, 0)->count, view_of(problem, 1)->count};
  complete_potentials(r, counts, k, power, out->scores, out->potential);
  memory_release(r, mark);
}

/* Orders the axes by their cost, and makes each one's largest loading positive. */
static void fix_axes(run *r, const reduction *problem, size_t k, double *moment, certificate *out) {
  const size_t d = problem->d;
  double *rotation = RESERVE(r, k * k, double), sum = 0;
  dense_eigen(r, k, moment, k, out->axis_cost, rotation);
  rotate_columns(r, d, k, rotation, out->projection);
  for (size_t l = 0; l < k; l++) {
    const double *axis = out->projection + l * d;
    size_t largest = 0;
    for (size_t i = 1; i < d; i++)
      largest = fabs(axis[i]) > fabs(axis[largest]) * (1 + 1e-9) ? i : largest;
    const double sign = copysign(1, axis[largest]);
    scale_by(d, sign, out->projection + l * d);
    scale_by(k, sign, rotation + l * k);
    sum += out->axis_cost[l] = larger(out->axis_cost[l], 0);
  }
  for (size_t l = 0; l < k; l++)
    out->axis_cost[l] = out->cost * (sum > 0 ? out->axis_cost[l] / sum : 1 / (double)k);
  for (size_t sample = 0; sample < 2; sample++)
    rotate_columns(r, view_of(problem, sample)->count, k, rotation, out->scores[sample]);
}

void certify(run *r, const reduction *problem, size_t k, const double *basis, double bound,
             exact_solver *exact, certificate *out) {
  const samples *data = &problem->data;
  const size_t mark = memory_mark(r), size = data->d * k;
  const double area = square(problem->unit);
  from_reduced(r, problem, k, basis, out->projection);
  certify_transport(r, problem, k, 2, exact, out);
  out->blur = k == problem->d ? 0 : rounding_blur(problem, &exact->plan);
  if (out->axis_cost == NULL) {
    memory_release(r, mark);
    return;
  }
  copy_doubles(out->centre, problem->centre, problem->d);
  double *gradient = RESERVE(r, size, double), *moment = RESERVE(r, k * k, double);
  moment_times(r, data, &exact->plan, k, basis, gradient);
  stiefel_tangent(r, data->d, k, basis, gradient, moment);
  out->gradient_norm = 2 * sqrt(dot(r, size, gradient, gradient)) * area;
  copy_doubles(gradient, basis, size);
  if (out->blur > 0 && !isfinite(bound))
    bound = moment_bound(r, data, &exact->plan, k, k, gradient);
  out->cost_upper =
      larger(out->blur > 0 ? allowing_for(out->blur, bound * area) : out->plan_cost, out->cost);
  fix_axes(r, problem, k, moment, out);
  memory_release(r, mark);
}
