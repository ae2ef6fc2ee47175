#include "estimate/study.h"

#include "core/sort.h"
#include "core/util.h"
#include "linalg/dense.h"

/* Beyond so many times the rows of the smaller sample, more rows would add little to a shape. */
static const double MOST_ROW_RATIO = 4;

/* One sample's rows of positive weight, in the order of their squared distances from its mean. */
typedef struct {
  sample_view view;
  size_t first, count; /* the number of its first row among both samples, and of the `rows` */
  keyed *rows;
  double *shares, *mean; /* the mean is measured from `origin`, in the study's unit */
  double effective;
} side;

typedef struct {
  size_t d;
  double *origin, unit;
} frame;

double effective_rows(size_t count, const double *weights) {
  double sum = 0, squares = 0;
  for (size_t at = 0; at < count; at++) {
    sum += weights[at];
    squares += square(weights[at]);
  }
  return square(sum) / squares;
}

static side side_create(run *r, sample_view view, size_t first, size_t d) {
  side s = {.view = view,
            .first = first,
            .rows = NEW(r, view.count, keyed),
            .shares = RESERVE(r, view.count, double),
            .mean = NEW(r, d, double)};
  double total = 0;
  for (size_t row = 0; row < view.count; row++)
    total += view_weight(&view, row);
  for (size_t row = 0; row < view.count; row++) {
    s.shares[row] = view_weight(&view, row) / total;
    if (view_weight(&view, row) > 0)
      s.rows[s.count++].index = (uint32_t)row;
  }
  s.effective = effective_rows(view.count, s.shares);
  return s;
}

/* Values are measured from one of the rows, which costs no digits under a large offset. */
static frame frame_of(run *r, const side *sides, size_t d) {
  frame f = {d, RESERVE(r, d, double), 1};
  double extent = 0;
  for (size_t l = 0; l < d; l++) {
    f.origin[l] = view_value(&sides[0].view, sides[0].rows[0].index, l);
    for (const side *s = sides; s < sides + 2; s++)
      for (size_t at = 0; at < s->count; at++)
        extent = larger(fabs(view_value(&s->view, s->rows[at].index, l) - f.origin[l]), extent);
  }
  if (!isfinite(extent))
    run_abort(r, RUN_OUT_OF_RANGE);
  f.unit = ldexp(1, ilogb(larger(extent, DBL_MIN)));
  return f;
}

static double value_at(const side *s, const frame *f, size_t at, size_t column) {
  return (view_value(&s->view, s->rows[at].index, column) - f->origin[column]) * (1 / f->unit);
}

static void sort_by_radius(run *r, side *s, const frame *f) {
  for (size_t l = 0; l < f->d; l++) {
    double mean = 0;
    for (size_t at = 0; at < s->count; at++)
      mean += s->shares[s->rows[at].index] * value_at(s, f, at, l);
    for (size_t at = 0; at < s->count; at++)
      s->rows[at].key += square(value_at(s, f, at, l) - mean);
    s->mean[l] = mean;
    run_check(r);
  }
  sort_keyed(r, s->rows, s->count);
}

static bool comes_first(const side *a, const side *b) {
  if (fabs(a->effective - b->effective) > 1e-9 * a->effective)
    return a->effective < b->effective;
  return a->rows[a->count - 1].key <= b->rows[b->count - 1].key;
}

static samples centred_rows(run *r, const side *sides, const frame *f) {
  samples data = samples_create(r, sides[0].count, sides[1].count, f->d);
  double *point = data.points, *amount = data.amounts, *radius = data.radii;
  for (size_t l = 0; l < f->d; l++) {
    for (const side *s = sides; s < sides + 2; s++)
      for (size_t at = 0; at < s->count; at++)
        *point++ = value_at(s, f, at, l) - s->mean[l];
    data.shift[l] = sides[0].mean[l] - sides[1].mean[l];
    run_check(r);
  }
  for (const side *s = sides; s < sides + 2; s++)
    for (size_t at = 0; at < s->count; at++) {
      *amount++ = larger(s->shares[s->rows[at].index], 1e-60);
      *radius++ = s->rows[at].key;
    }
  samples_normalise(&data);
  return data;
}

/* Each row is a piece. With equal weights, these errors give Chen and Qin's statistic. */
static void make_row_pieces(study *s) {
  s->errors = s->data.points;
  for (size_t v = 0; v < s->pieces; v++) {
    const double weight = s->data.weights[v];
    s->piece[v] = (uint32_t)v;
    s->kind[v] = v >= s->data.n;
    s->factors[v] = (v < s->data.n ? weight : -weight) / sqrt(larger(1 - weight, 1e-12));
  }
}

/* The pieces are numbered anew, as they appear among the sorted rows. */
static void read_pieces(run *r, study *s, const side *sides, const sampling *design) {
  const size_t pieces = design->pieces, d = s->data.d;
  const double scale = (sides[0].first == 0 ? 1 : -1) / s->unit;
  uint32_t *number = NEW(r, pieces, uint32_t), *own = s->piece, count = 0;
  uint8_t *holds = NEW(r, pieces, uint8_t);
  for (size_t which = 0; which < 2; which++)
    for (size_t at = 0; at < sides[which].count; at++) {
      const uint32_t given = design->piece[sides[which].first + sides[which].rows[at].index];
      if (number[given] == 0)
        number[given] = ++count;
      holds[given] |= (uint8_t)(1U << which);
      *own++ = number[given] - 1;
    }
  s->pieces = count;
  s->errors = RESERVE(r, count * d, double);
  for (size_t given = 0; given < pieces; given++) {
    if (number[given] == 0)
      continue;
    /* Those of x alone come first, then those of both, and then those of y alone. */
    const size_t at = number[given] - 1, rank = holds[given] == 3 ? 1 : 2 * (holds[given] - 1U);
    s->kind[at] = (double)(rank * pieces + design->stratum[given]);
    s->factors[at] = 1;
    for (size_t l = 0; l < d; l++)
      s->errors[l * count + at] = scale * design->errors[l * pieces + given];
  }
  for (size_t l = 0; l < d; l++)
    s->data.shift[l] = scale * design->shift[l];
}

/* Evenly spaced along the radii, so that the far rows keep their share. */
static void choose_shaped(study *s, double share) {
  const size_t n = s->data.n, m = s->data.m;
  const size_t kept = min_size(max_size((size_t)ceil(share * (double)m), 2), m);
  for (size_t v = 0; v < n; v++)
    s->shaped[v] = (uint32_t)v;
  for (size_t at = 0; at < kept; at++)
    s->shaped[n + at] = (uint32_t)(n + (2 * at + 1) * m / (2 * kept));
  s->shaped_count = n + kept;
}

study study_create(run *r, sample_view x, sample_view y, size_t d, const sampling *design) {
  side sides[2] = {side_create(r, x, 0, d), side_create(r, y, x.count, d)};
  const frame f = frame_of(r, sides, d);
  sort_by_radius(r, sides, &f);
  sort_by_radius(r, sides + 1, &f);
  if (!comes_first(sides, sides + 1)) {
    const side first = sides[1];
    sides[1] = sides[0];
    sides[0] = first;
  }
  const size_t total = sides[0].count + sides[1].count;
  study s = {.data = centred_rows(r, sides, &f),
             .unit = f.unit,
             .pieces = total,
             .piece = RESERVE(r, total, uint32_t),
             .kind = RESERVE(r, total, double),
             .factors = RESERVE(r, total, double),
             .shaped = RESERVE(r, total, uint32_t)};
  if (design == NULL)
    make_row_pieces(&s);
  else
    read_pieces(r, &s, sides, design);
  choose_shaped(&s, MOST_ROW_RATIO * sides[0].effective / sides[1].effective);
  return s;
}
