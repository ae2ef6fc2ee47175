#include "summaries/differences.h"

#include "core/util.h"
#include "linalg/dense.h"

/* Takes the mean of each of some classes of rows. */
typedef struct {
  size_t count;
  const uint32_t *of;
  double *shares, *means;
} classes;

static classes classes_create(run *r, const difference_design *design, size_t count,
                              const uint32_t *of) {
  const classes c = {count, of, RESERVE(r, design->rows, double), NEW(r, count, double)};
  for (size_t row = 0; row < design->rows; row++)
    c.means[of[row]] += design->weights[row];
  for (size_t row = 0; row < design->rows; row++)
    c.shares[row] = design->weights[row] / c.means[of[row]];
  return c;
}

/* Rows of one class are mostly neighbours, so each run of them is one product. */
static void find_means(const run *r, size_t rows, const classes *c, const double *values) {
  zero_doubles(c->means, c->count);
  for (size_t begin = 0, end = 0; begin < rows; begin = end) {
    while (end < rows && c->of[end] == c->of[begin])
      end++;
    c->means[c->of[begin]] += dot(r, end - begin, c->shares + begin, values + begin);
  }
}

static void remove_means(const run *r, size_t rows, const classes *c, double *values) {
  find_means(r, rows, c, values);
  for (size_t row = 0; row < rows; row++)
    values[row] -= c->means[c->of[row]];
}

typedef struct {
  const difference_design *design;
  classes blocks, groups, units;
  double *room, *errors, *along;
  size_t error_count, stride;
  difference_sums *out;
} summing;

/* Replaces the values with their residuals, and returns their difference. */
static double fit_column(const run *r, const summing *s, double *values) {
  const difference_design *design = s->design;
  const size_t rows = design->rows;
  remove_means(r, rows, &s->blocks, values);
  for (const double *term = design->basis; term < design->basis + rows * design->terms;
       term += rows) {
    for (size_t row = 0; row < rows; row++)
      s->room[row] = design->weights[row] * term[row];
    axpy(r, rows, -dot(r, rows, s->room, values), term, values);
  }
  const double difference = dot(r, rows, design->contrast, values);
  axpy(r, rows, -difference, design->fitted, values);
  return difference;
}

static void add_column(const run *r, const summing *s, size_t place, double *values) {
  const difference_design *design = s->design;
  const double difference = fit_column(r, s, values);
  zero_doubles(s->errors, design->units);
  for (size_t row = 0; row < design->rows; row++)
    s->errors[design->unit[row]] +=
        design->own[design->unit[row]] * design->contrast[row] * values[row];
  if (design->borrowed > 0) {
    find_means(r, design->rows, &s->units, values);
    for (size_t unit = 0; unit < design->units; unit++)
      s->errors[design->units + unit] = design->borrowed * s->units.means[unit];
  }
  s->out->square += square(difference);
  s->out->noise += dot(r, s->error_count, s->errors, s->errors);
  axpy(r, s->error_count, difference, s->errors, s->along);
  for (size_t at = 0; at < design->probes; at++)
    s->out->errors[at * s->stride + place] = s->errors[design->probed[at]];
}

/* Each row's term of its group's mean absolute deviation. In a skewed column that also changes with
 * the error of the mean, which the mean sign allows for. */
static void spread_terms(const run *r, const summing *s, double *residuals) {
  const difference_design *design = s->design;
  for (size_t row = 0; row < design->rows; row++)
    s->room[row] = copysign(1, residuals[row]);
  find_means(r, design->rows, &s->groups, s->room);
  for (size_t row = 0; row < design->rows; row++)
    residuals[row] *= design->stretch[row] * (s->room[row] - s->groups.means[design->group[row]]);
}

/* Halves keep the differences finite. */
static double largest_half_range(size_t rows, size_t d, const double *values,
                                 const double *divisors) {
  double largest = 1e-300;
  for (size_t l = 0; l < d; l++, values += rows) {
    double own = 0;
    for (size_t row = 0; row < rows; row++)
      own = larger(own, fabs(values[row] / 2 - values[0] / 2));
    largest = larger(largest, own / divisors[l]);
  }
  return largest;
}

static void read_column(size_t rows, const double *column, double divisor, double *to) {
  const double factor = 2 / larger(divisor, 1e-300);
  for (size_t row = 0; row < rows; row++)
    to[row] = (column[row] / 2 - column[0] / 2) * factor;
}

void sum_differences(run *r, const difference_design *design, size_t d, const double *values,
                     const double *divisors, const uint32_t *nominal, difference_sums *out) {
  const size_t rows = design->rows;
  const summing s = {.design = design,
                     .blocks = classes_create(r, design, design->blocks, design->block),
                     .groups = classes_create(r, design, 2, design->group),
                     .units = classes_create(r, design, design->units, design->unit),
                     .room = RESERVE(r, rows, double),
                     .errors = NEW(r, 2 * design->units, double),
                     .along = NEW(r, 2 * design->units, double),
                     .error_count = design->units * (design->borrowed > 0 ? 2 : 1),
                     .stride = 2 * d,
                     .out = out};
  double *column = RESERVE(r, rows, double);
  zero_doubles(out->errors, 2 * d * design->probes);
  out->unit = largest_half_range(rows, d, values, divisors);
  for (size_t l = 0; l < d; l++, values += rows) {
    read_column(rows, values, divisors[l] * out->unit, column);
    add_column(r, &s, 2 * l, column);
    if (nominal[l] != 0)
      continue;
    if (design->paired) {
      read_column(rows, values, divisors[l] * out->unit, column);
      remove_means(r, rows, &s.groups, column);
    }
    spread_terms(r, &s, column);
    add_column(r, &s, 2 * l + 1, column);
    run_check(r);
  }
  out->along = dot(r, s.error_count, s.along, s.along);
}
