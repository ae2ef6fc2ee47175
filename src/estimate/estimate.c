#include "estimate/estimate.h"

#include "core/util.h"
#include "estimate/dependence.h"
#include "estimate/slice.h"
#include "linalg/dense.h"

/* Each half that measures the dependence needs two exact transports. Large ones vary less. */
enum { MOST_JOINT_HALVES = 8, FEWEST_JOINT_HALVES = 4, JOINT_ROWS = 4000 };

/* What a half finds on one axis, or on all those of a projection. */
typedef struct {
  double fitted, shape, crossed, common, spread;
  double shift;    /* only an axis has one */
  double variance; /* only a projection has one: see estimate_parts */
} finding;

typedef struct {
  halves cut;
  const estimate_request *request;
  double stretch; /* the spread of x less that of y, over their mean, in all dimensions */
  /* For each half, and last for the whole study: */
  double *axes;
  finding *on_axes, *on_projections;
  /* For each dimension: */
  bool *with_means;
  size_t joint_halves;
  dependence *joint;
} estimation;

static double *axes_of(const estimation *e, size_t half) {
  return e->axes + half * e->cut.whole.data.d * axis_count(e->request->wanted);
}

static finding *projection_of(const estimation *e, size_t half, size_t k, bool with_means) {
  const dimensions wanted = e->request->wanted;
  return e->on_projections + 2 * (half * dimension_count(wanted) + k - wanted.least) + with_means;
}

static finding sum_of(finding a, finding b) {
  return (finding){.fitted = a.fitted + b.fitted,
                   .shape = a.shape + b.shape,
                   .crossed = a.crossed + b.crossed,
                   .common = a.common + b.common,
                   .spread = a.spread + b.spread,
                   .variance = a.variance + b.variance};
}

static double stretch_of(const samples *data) {
  double variance[2] = {0, 0}, lost[2] = {0, 0};
  for (size_t v = 0; v < point_count(data); v++) {
    variance[v >= data->n] += data->weights[v] * data->radii[v];
    lost[v >= data->n] += square(data->weights[v]);
  }
  const double x = sqrt(variance[0] / larger(1 - lost[0], 1e-12));
  const double y = sqrt(variance[1] / larger(1 - lost[1], 1e-12));
  return x + y > 0 ? 2 * (x - y) / (x + y) : 0;
}

static double *scores_of(run *r, size_t rows, size_t d, size_t count, const double *values,
                         const double *axes) {
  double *scores = RESERVE(r, rows * count, double);
  multiply(r, rows, d, count, values, axes, scores);
  return scores;
}

/* Finds a half's axes, or those of the whole study. Returns its rows' slice on each. */
static slice *fit_half(run *r, const estimation *e, size_t half, random_stream *stream,
                       finding *found) {
  const dimensions wanted = e->request->wanted;
  const samples rows = half_rows(r, &e->cut, half);
  const size_t count = axis_count(wanted), total = point_count(&rows);
  double *axes = axes_of(e, half);
  find_axes(r, &rows, wanted, stream, axes);
  const double *scores = scores_of(r, total, rows.d, count, rows.points, axes);
  slice *slices = RESERVE(r, count, slice);
  for (size_t j = 0; j < count; j++) {
    slices[j] = slice_create(r, &rows);
    found[j].shape = slice_at(r, slices + j, scores + j * total, NULL);
    found[j].shift = dot(r, rows.d, rows.shift, axes + j * rows.d);
    found[j].fitted = found[j].shape + square(found[j].shift);
  }
  return slices;
}

/* Judges each axis of a half by the other half. Returns each piece's influence on each `crossed`,
 * as pieces x axes. */
static double *judge_half(run *r, const estimation *e, size_t half, const slice *fitted,
                          random_stream *stream, finding *found) {
  const study *s = &e->cut.whole;
  const size_t d = s->data.d, count = axis_count(e->request->wanted), other = half ^ 1U;
  const double *axes = axes_of(e, half);
  double *scores = scores_of(r, point_count(&s->data), d, count, s->data.points, axes);
  const placed_rows held = place_half(r, &e->cut, other, count, axes, scores, stream);
  double *influence =
      s->errors == s->data.points ? scores : scores_of(r, s->pieces, d, count, s->errors, axes);
  double *of_rows = RESERVE(r, point_count(&held.data), double);
  slice line = slice_create(r, &held.data);
  for (size_t j = 0; j < count; j++) {
    slice_at(r, &line, held.data.points + j * point_count(&held.data), NULL);
    found[j].crossed =
        product_of_moves(fitted + j, &line, of_rows) + found[j].shift * held.data.shift[j];
    const double x = side_spread(line.x), y = side_spread(line.y);
    const double overfit = side_spread(fitted[j].x) - side_spread(fitted[j].y) - (x - y);
    found[j].common = overfit * e->stretch * (x + y) / 2;
    found[j].spread = (square(x) + square(y)) / 2;
    double *of_pieces = influence + j * s->pieces;
    for (size_t p = 0; p < s->pieces; p++)
      of_pieces[p] *= half_has(&e->cut, other, p) ? 2 * found[j].shift * s->factors[p] : 0;
    for (size_t v = 0; v < point_count(&held.data); v++)
      of_pieces[held.piece[v]] += of_rows[v];
  }
  return influence;
}

/* The whole study is the last task. Its axes do not depend on the seed, and nothing judges them. */
static void half_task(run *r, size_t half, void *context) {
  const estimation *e = context;
  const dimensions wanted = e->request->wanted;
  const bool judged = half < HALVES;
  const size_t pieces = judged ? e->cut.whole.pieces : 0;
  random_stream stream = random_open(judged ? e->request->seed : 0, 1 + half);
  finding *found = e->on_axes + half * axis_count(wanted), before = {0};
  const slice *fitted = fit_half(r, e, half, &stream, found);
  const double *influence = judged ? judge_half(r, e, half, fitted, &stream, found) : NULL;
  double *summed = NEW(r, pieces, double);
  for (size_t k = 1; k <= wanted.most; k++) {
    for (size_t with_means = 0; with_means < 2 && k >= wanted.least; with_means++) {
      const size_t last = last_axis(wanted, k, with_means);
      finding *projection = projection_of(e, half, k, with_means);
      *projection = sum_of(before, found[last]);
      double squares = 0;
      for (size_t p = 0; p < pieces; p++)
        squares += square(summed[p] + influence[last * pieces + p]);
      /* A half has twice the variance of the whole. */
      projection->variance = projection->fitted > 0 ? squares / (2 * projection->fitted) : 0;
    }
    before = sum_of(before, found[k - 1]);
    for (size_t p = 0; p < pieces; p++)
      summed[p] += influence[(k - 1) * pieces + p];
  }
}

static estimate_parts parts_of(const estimation *e, size_t k, bool with_means) {
  const finding whole = *projection_of(e, HALVES, k, with_means);
  finding sum = {0};
  for (size_t half = 0; half < HALVES; half++)
    sum = sum_of(sum, *projection_of(e, half, k, with_means));
  return (estimate_parts){.unit = e->cut.whole.unit,
                          .fitted = whole.fitted,
                          .fitted_shape = whole.shape,
                          .halved = sum.fitted / HALVES,
                          .crossed = sum.crossed / HALVES,
                          .common = sum.common / HALVES,
                          .variance = sum.variance / HALVES,
                          .spread = sum.spread / (double)(HALVES * k)};
}

static double crossed_in_split(const estimation *e, size_t split, size_t k) {
  if (k < e->request->wanted.least)
    return 0;
  const bool with_means = e->with_means[k - e->request->wanted.least];
  const finding both = sum_of(*projection_of(e, 2 * split, k, with_means),
                              *projection_of(e, 2 * split + 1, k, with_means));
  return (both.crossed - both.common) / 2;
}

/* Takes the projection that has the higher estimate. */
static estimate_parts choose_projection(estimation *e, size_t k) {
  const estimate_parts both[2] = {parts_of(e, k, false), parts_of(e, k, true)};
  double worth[2], gains[SPLITS];
  for (size_t at = 0; at < 2; at++)
    worth[at] = 2 * both[at].fitted - both[at].halved + both[at].crossed - 2 * both[at].common;
  const bool with_means = e->with_means[k - e->request->wanted.least] = worth[1] >= worth[0];
  estimate_parts parts = both[with_means];
  for (size_t split = 0; split < SPLITS; split++) {
    gains[split] = crossed_in_split(e, split, k) - crossed_in_split(e, split, k - 1);
    parts.gain += gains[split] / SPLITS;
  }
  for (size_t split = 0; split < SPLITS; split++)
    parts.gain_sd += square(gains[split] - parts.gain) / (SPLITS - 1);
  parts.gain_sd = sqrt(parts.gain_sd);
  return parts;
}

static size_t axis_at(const estimation *e, size_t k, size_t place) {
  const dimensions wanted = e->request->wanted;
  return place + 1 < k ? place : last_axis(wanted, k, e->with_means[k - wanted.least]);
}

static double *chosen_axes(run *r, const estimation *e, size_t half, size_t k) {
  const size_t d = e->cut.whole.data.d;
  double *axes = RESERVE(r, d * k, double);
  for (size_t place = 0; place < k; place++)
    copy_doubles(axes + place * d, axes_of(e, half) + axis_at(e, k, place) * d, d);
  return axes;
}

static void joint_task(run *r, size_t index, void *context) {
  const estimation *e = context;
  const samples *data = &e->cut.whole.data;
  const size_t half = index % e->joint_halves, at = index / e->joint_halves;
  const size_t k = e->request->wanted.least + at;
  if (k == 1 || e->request->joint[at] == 0)
    return;
  random_stream stream = random_open(e->request->seed, 2 + HALVES + half);
  const double *axes = chosen_axes(r, e, half, k);
  const double *scores = scores_of(r, point_count(data), data->d, k, data->points, axes);
  const placed_rows held = place_half(r, &e->cut, half ^ 1U, k, axes, scores, &stream);
  e->joint[index] = dependence_cost(r, &e->cut.whole, &held, &stream);
}

static void add_dependence(run *r, estimation *e) {
  const size_t count = dimension_count(e->request->wanted);
  const size_t affordable = JOINT_ROWS / (4 * e->cut.whole.data.n) * 2;
  e->joint_halves = min_size(max_size(affordable, FEWEST_JOINT_HALVES), MOST_JOINT_HALVES);
  e->joint = NEW(r, count * e->joint_halves, dependence);
  run_tasks(r, count * e->joint_halves, joint_task, e);
  for (size_t index = 0; index < count * e->joint_halves; index++) {
    estimate_parts *parts = e->request->parts + index / e->joint_halves;
    parts->dependence += e->joint[index].observed / (double)e->joint_halves;
    parts->dependence_noise += e->joint[index].shuffled / (double)e->joint_halves;
  }
}

static void report_projections(run *r, const estimation *e, size_t d) {
  const size_t k = e->request->wanted.most, dim = e->cut.whole.data.d;
  for (size_t half = 0; half < HALVES; half++) {
    const double *axes = chosen_axes(r, e, half, k);
    const finding *found = e->on_axes + half * axis_count(e->request->wanted);
    double *projection = e->request->projections + half * d * k;
    double *costs = e->request->variable_costs + half * d, *shift = NEW(r, d, double);
    if (e->cut.span != NULL)
      multiply(r, d, dim, k, e->cut.span, axes, projection);
    else
      copy_doubles(projection, axes, d * k);
    zero_doubles(costs, d);
    for (size_t place = 0; place < k; place++) {
      const finding own = found[axis_at(e, k, place)];
      axpy(r, d, own.shift, projection + place * d, shift);
      for (size_t l = 0; l < d; l++)
        costs[l] += own.shape * square(projection[place * d + l]);
    }
    for (size_t l = 0; l < d; l++)
      costs[l] += square(shift[l]);
  }
}

void estimate(run *r, sample_view x, sample_view y, size_t d, const sampling *design,
              const estimate_request *request) {
  const dimensions wanted = request->wanted;
  const size_t mark = memory_mark(r), fits = HALVES + 1;
  const study whole = study_create(r, x, y, d, design);
  estimation e = {.cut = halves_create(r, whole, SPLITS, wanted.most, request->seed),
                  .request = request,
                  .stretch = stretch_of(&whole.data),
                  .on_axes = NEW(r, fits * axis_count(wanted), finding),
                  .on_projections = NEW(r, fits * 2 * dimension_count(wanted), finding),
                  .with_means = NEW(r, dimension_count(wanted), bool)};
  e.axes = RESERVE(r, fits * e.cut.whole.data.d * axis_count(wanted), double);
  run_tasks(r, fits, half_task, &e);
  for (size_t k = wanted.least; k <= wanted.most; k++)
    request->parts[k - wanted.least] = choose_projection(&e, k);
  add_dependence(r, &e);
  if (request->projections != NULL)
    report_projections(r, &e, d);
  memory_release(r, mark);
}
