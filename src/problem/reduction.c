#include "problem/reduction.h"

#include "core/sort.h"
#include "core/util.h"
#include "kernel/kernel.h"
#include "linalg/dense.h"

/* One sample on its way to canonical form. */
typedef struct {
  sample_view view;
  size_t count, distinct;
  keyed *rows; /* those of positive weight, keyed by radius */
  bool *repeats;
  double *weights, *column, *mean;
  double total_weight, variance;
} side;

/* One column of the rows in their current order. */
static void gather(const side *s, size_t l) {
  for (size_t at = 0; at < s->count; at++)
    s->column[at] = view_value(&s->view, s->rows[at].index, l);
}

static side open_side(run *r, sample_view view, size_t d) {
  side s = {.view = view,
            .rows = RESERVE(r, view.count, keyed),
            .repeats = NEW(r, view.count, bool),
            .weights = RESERVE(r, view.count, double),
            .column = RESERVE(r, view.count, double),
            .mean = RESERVE(r, d, double)};
  for (size_t row = 0; row < view.count; row++) {
    s.rows[s.count].index = (uint32_t)row;
    s.weights[s.count] = view_weight(&view, row);
    s.total_weight += s.weights[s.count];
    s.count += s.weights[s.count] > 0;
  }
  for (size_t at = 0; at < s.count; at++)
    s.weights[at] /= s.total_weight;
  return s;
}

/* Sums run relative to one row, so that a constant column has exactly its value as its mean.
 * Returns the size of the largest deviation, roughly. */
static double find_means(run *r, side *s, size_t d) {
  double extent = 0;
  for (size_t l = 0; l < d; l++) {
    const double origin = view_value(&s->view, s->rows[0].index, l);
    double column_extent = 0;
    for (size_t at = 0; at < s->count; at++) {
      s->column[at] = view_value(&s->view, s->rows[at].index, l) - origin;
      column_extent = larger(column_extent, fabs(s->column[at]));
    }
    s->mean[l] = origin + dot(r, s->count, s->weights, s->column);
    extent = larger(extent, column_extent);
    if (s->count > 10000 || l % 64 == 0)
      run_check(r);
  }
  return extent;
}

static bool same_row(const side *s, size_t d, size_t a, size_t b) {
  for (size_t l = 0; l < d; l++)
    if (view_value(&s->view, a, l) != view_value(&s->view, b, l))
      return false;
  return true;
}

static double row_hash(const side *s, size_t d, size_t row) {
  uint64_t hash = 0;
  for (size_t l = 0; l < d; l++) {
    const double value = view_value(&s->view, row, l) + 0.0; /* no negative zero */
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    hash = scramble(hash + bits + 1);
  }
  return (double)(hash >> 11U);
}

/* Brings equal rows together within a run of equal radii, and marks the repeats. */
static void mark_repeats(run *r, side *s, size_t d, size_t begin, size_t end) {
  const double radius = s->rows[begin].key;
  for (size_t at = begin; at < end; at++) {
    s->rows[at].key = row_hash(s, d, s->rows[at].index);
    if (at % 256 == 0)
      run_check(r);
  }
  sort_keyed(r, s->rows + begin, end - begin);
  for (size_t at = begin; at < end; at++) {
    s->rows[at].key = radius;
    s->repeats[at] = at > begin && same_row(s, d, s->rows[at - 1].index, s->rows[at].index);
    s->distinct -= s->repeats[at];
  }
}

static void order_rows(run *r, side *s, size_t d, double unit) {
  double *radii = NEW(r, s->count, double);
  for (size_t l = 0; l < d; l++) {
    gather(s, l);
    r->kernels->add_squares(s->count, 1 / square(unit), s->mean[l], s->column, radii);
    if (s->count > 10000 || l % 64 == 0)
      run_check(r);
  }
  s->variance = dot(r, s->count, s->weights, radii);
  for (size_t at = 0; at < s->count; at++)
    s->rows[at].key = radii[at];
  sort_keyed(r, s->rows, s->count);
  s->distinct = s->count;
  for (size_t begin = 0, end = 0; begin < s->count; begin = end) {
    while (end < s->count && s->rows[end].key == s->rows[begin].key)
      end++;
    if (end - begin > 1)
      mark_repeats(r, s, d, begin, end);
  }
}

static void write_side(run *r, const side *s, size_t first_point, size_t first_member,
                       reduction *out) {
  samples *data = &out->data;
  uint32_t *leaders = RESERVE(r, s->distinct, uint32_t);
  for (size_t at = 0, v = first_point; at < s->count; at++) {
    if (!s->repeats[at]) {
      leaders[v - first_point] = s->rows[at].index;
      out->first_member[v] = (uint32_t)(first_member + at);
      data->radii[v] = s->rows[at].key;
      data->amounts[v++] = 0;
    }
    out->member[first_member + at] = s->rows[at].index;
    data->amounts[v - 1] += view_weight(&s->view, s->rows[at].index);
  }
  const double scale = 1 / out->unit;
  for (size_t l = 0; l < data->d; l++) {
    double *column = data->points + l * point_count(data) + first_point;
    const double mean = s->mean[l];
    for (size_t v = 0; v < s->distinct; v++)
      column[v] = (view_value(&s->view, leaders[v], l) - mean) * scale;
    if (s->count > 10000 || l % 64 == 0)
      run_check(r);
  }
}

static void measure_spreads(const reduction *out, double *spread) {
  const samples *data = &out->data;
  for (size_t l = 0; l < out->d; l++) {
    const double *column = data->points + l * point_count(data);
    double variance[2] = {0, 0};
    for (size_t at = 0, v = 0; at < 2; at++)
      for (; v < data->n + at * data->m; v++)
        variance[at] += data->weights[v] * square(column[v]);
    spread[l] = sqrt(smaller(variance[0], variance[1])) * out->unit;
  }
}

/* Changes to an orthonormal basis of the span of the points and the shift. */
static void restrict_to_span(run *r, reduction *problem, size_t least_dim) {
  samples *data = &problem->data;
  const size_t d = problem->d, total = point_count(data);
  const double *points = data->points, *shift = data->shift;
  double *span = problem->span = NEW(r, d * max_size(total + 1, least_dim), double);
  transpose(total, d, points, span);
  copy_doubles(span + total * d, shift, d);
  data->d = span_basis(r, d, total + 1, least_dim, span);
  data->points = RESERVE(r, total * data->d, double);
  multiply(r, total, d, data->d, points, span, data->points);
  data->shift = RESERVE(r, data->d, double);
  crossproduct(r, data->d, d, 1, span, shift, data->shift);
}

reduction reduce(run *r, sample_view x, sample_view y, size_t d, size_t least_dim, double *spread) {
  side sides[2] = {open_side(r, x, d), open_side(r, y, d)};
  double extent = larger(find_means(r, sides, d), find_means(r, sides + 1, d));
  for (size_t l = 0; l < d; l++)
    extent = larger(extent, fabs(sides[0].mean[l] - sides[1].mean[l]));
  if (extent > 0 && !(extent > SMALLEST_EXTENT && extent < LARGEST_EXTENT))
    run_abort(r, RUN_OUT_OF_RANGE);
  reduction out = {.d = d, .unit = extent > 0 ? ldexp(1, ilogb(extent)) : 1};
  order_rows(r, sides, d, out.unit);
  order_rows(r, sides + 1, d, out.unit);

  out.swapped = sides[1].distinct != sides[0].distinct ? sides[1].distinct > sides[0].distinct
                                                       : sides[1].variance > sides[0].variance;
  const side *sources = sides + out.swapped, *targets = sides + !out.swapped;
  out.view[0] = sources->view;
  out.view[1] = targets->view;
  out.data = samples_create(r, sources->distinct, targets->distinct, d);
  out.member = RESERVE(r, sources->count + targets->count, uint32_t);
  out.first_member = RESERVE(r, point_count(&out.data) + 1, uint32_t);
  out.first_member[point_count(&out.data)] = (uint32_t)(sources->count + targets->count);
  write_side(r, sources, 0, 0, &out);
  write_side(r, targets, sources->distinct, sources->count, &out);
  samples_normalise(&out.data);
  out.centre = RESERVE(r, d, double);
  const double share = (double)sources->count / (double)(sources->count + targets->count);
  for (size_t l = 0; l < d; l++) {
    const double shift = sources->mean[l] - targets->mean[l];
    out.data.shift[l] = shift / out.unit;
    out.centre[l] = targets->mean[l] + share * shift;
  }
  if (spread != NULL)
    measure_spreads(&out, spread);
  if (d > point_count(&out.data) + 1 && d > least_dim)
    restrict_to_span(r, &out, least_dim);
  return out;
}

static bool moves_nothing(const reduction *problem, const ot_plan *plan) {
  for (size_t e = 0; e < plan->count; e++) {
    const size_t from = problem->member[problem->first_member[plan->from[e]]];
    const size_t to = problem->member[problem->first_member[plan->to[e]]];
    for (size_t l = 0; l < problem->d; l++)
      if (view_value(problem->view, from, l) != view_value(problem->view + 1, to, l))
        return false;
  }
  return true;
}

double rounding_blur(const reduction *problem, const ot_plan *plan) {
  const samples *data = &problem->data;
  const double variance = total_variance(data, false) + squared_shift(data);
  /* A mean is rounded at its own size, but that moves a whole sample, and the shift undoes it. */
  return moves_nothing(problem, plan) ? 0 : 4 * DBL_EPSILON * sqrt(variance) * problem->unit;
}

void to_reduced(run *r, const reduction *problem, size_t k, const double *basis, double *reduced) {
  if (problem->span == NULL)
    copy_doubles(reduced, basis, problem->d * k);
  else
    crossproduct(r, problem->data.d, problem->d, k, problem->span, basis, reduced);
  orthonormalise(r, problem->data.d, k, reduced);
}

void from_reduced(run *r, const reduction *problem, size_t k, const double *reduced,
                  double *basis) {
  if (problem->span == NULL)
    copy_doubles(basis, reduced, problem->d * k);
  else
    multiply(r, problem->d, problem->data.d, k, problem->span, reduced, basis);
}
