#include "estimate/halves.h"

#include "core/sort.h"
#include "core/util.h"
#include "linalg/dense.h"

void deal_pieces(run *r, const study *s, size_t count, const uint32_t *list, random_stream *stream,
                 uint8_t *in_odd) {
  const size_t mark = memory_mark(r), first = random_below(stream, 2);
  keyed *order = RESERVE(r, count, keyed);
  for (size_t at = 0; at < count; at++)
    order[at] = (keyed){s->kind[list[at]] + random_uniform(stream), list[at]};
  sort_keyed(r, order, count);
  for (size_t at = 0; at < count; at++)
    in_odd[order[at].index] = (uint8_t)((first + at) % 2);
  memory_release(r, mark);
}

/* The deviations are scaled together to the variance of the shift. The product of two halves'
 * shifts is then, on average over the splits, exactly the unbiased estimate of its square. */
static void find_deviations(run *r, halves *h) {
  const study *s = &h->whole;
  const size_t mark = memory_mark(r), d = s->data.d, pieces = s->pieces;
  double *signs = RESERVE(r, pieces * h->splits, double), variance = 0;
  for (size_t split = 0; split < h->splits; split++)
    for (size_t p = 0; p < pieces; p++)
      signs[split * pieces + p] = half_has(h, 2 * split, p) ? s->factors[p] : -s->factors[p];
  crossproduct(r, d, pieces, h->splits, s->errors, signs, h->deviations);
  for (size_t l = 0; l < d; l++)
    for (size_t p = 0; p < pieces; p++)
      variance += square(s->factors[p] * s->errors[l * pieces + p]);
  const double found = dot(r, d * h->splits, h->deviations, h->deviations) / (double)h->splits;
  if (found > 0)
    scale_by(d * h->splits, sqrt(variance / found), h->deviations);
  memory_release(r, mark);
}

static double *in_span(run *r, size_t rows, size_t d, size_t dim, const double *values,
                       const double *span) {
  double *coordinates = RESERVE(r, rows * dim, double);
  multiply(r, rows, d, dim, values, span, coordinates);
  return coordinates;
}

/* Every axis that a half can find lies in the span of the shaped rows and of the halves' shifts. */
static void reduce_to_span(run *r, halves *h, size_t least_dim) {
  study *s = &h->whole;
  const size_t d = s->data.d, total = point_count(&s->data);
  const size_t count = s->shaped_count + 1 + h->splits, room = max_size(count, least_dim);
  if (d <= 2 * room)
    return;
  h->span = NEW(r, d * room, double);
  for (size_t l = 0; l < d; l++)
    for (size_t at = 0; at < s->shaped_count; at++)
      h->span[at * d + l] = s->data.points[l * total + s->shaped[at]];
  copy_doubles(h->span + s->shaped_count * d, s->data.shift, d);
  copy_doubles(h->span + (s->shaped_count + 1) * d, h->deviations, d * h->splits);
  const size_t dim = span_basis(r, d, count, least_dim, h->span);

  double *points = in_span(r, total, d, dim, s->data.points, h->span);
  double *deviations = RESERVE(r, dim * h->splits, double);
  crossproduct(r, dim, d, h->splits, h->span, h->deviations, deviations);
  s->errors =
      s->errors == s->data.points ? points : in_span(r, s->pieces, d, dim, s->errors, h->span);
  s->data.points = points;
  s->data.shift = in_span(r, 1, d, dim, s->data.shift, h->span);
  s->data.d = dim;
  h->deviations = deviations;
}

halves halves_create(run *r, study whole, size_t splits, size_t least_dim, uint64_t seed) {
  halves h = {whole, splits, RESERVE(r, whole.pieces * splits, uint8_t),
              RESERVE(r, whole.data.d * splits, double), NULL};
  uint32_t *all = RESERVE(r, whole.pieces, uint32_t);
  for (size_t p = 0; p < whole.pieces; p++)
    all[p] = (uint32_t)p;
  random_stream stream = random_open(seed, 0);
  for (size_t split = 0; split < splits; split++)
    deal_pieces(r, &whole, whole.pieces, all, &stream, h.in_odd + split * whole.pieces);
  find_deviations(r, &h);
  reduce_to_span(r, &h, least_dim);
  return h;
}

typedef struct {
  size_t count[2];
  uint32_t *rows[2];
} row_lists;

/* A sample that has no shaped row in a half lends it all of them. */
static row_lists list_rows(run *r, const halves *h, size_t half) {
  const study *s = &h->whole;
  const size_t ends[3] = {0, s->data.n, s->shaped_count};
  row_lists lists = {{0, 0}, {NULL, NULL}};
  for (size_t side = 0; side < 2; side++) {
    lists.rows[side] = RESERVE(r, ends[side + 1] - ends[side], uint32_t);
    for (bool all = half == 2 * h->splits; lists.count[side] == 0; all = true)
      for (size_t at = ends[side]; at < ends[side + 1]; at++)
        if (all || half_has(h, half, s->piece[s->shaped[at]]))
          lists.rows[side][lists.count[side]++] = s->shaped[at];
  }
  return lists;
}

/* The listed rows of `d` columns of `values`, with each side centred. */
static samples gather(run *r, const samples *from, size_t d, const double *values,
                      const row_lists *lists) {
  samples to = samples_create(r, lists->count[0], lists->count[1], d);
  for (size_t v = 0; v < point_count(&to); v++)
    to.amounts[v] = from->amounts[v < to.n ? lists->rows[0][v] : lists->rows[1][v - to.n]];
  samples_normalise(&to);
  double *point = to.points;
  for (size_t l = 0; l < d; l++, values += point_count(from))
    for (size_t side = 0; side < 2; side++) {
      const size_t count = lists->count[side];
      for (size_t at = 0; at < count; at++)
        point[at] = values[lists->rows[side][at]];
      const double mean = dot(r, count, point, to.weights + side * to.n);
      for (size_t at = 0; at < count; at++)
        *point++ -= mean;
    }
  return to;
}

static void shift_of_half(const run *r, const halves *h, size_t half, double *shift) {
  const size_t d = h->whole.data.d;
  copy_doubles(shift, h->whole.data.shift, d);
  if (half < 2 * h->splits)
    axpy(r, d, half % 2 == 0 ? 1 : -1, h->deviations + half / 2 * d, shift);
}

samples half_rows(run *r, const halves *h, size_t half) {
  const samples *whole = &h->whole.data;
  const row_lists lists = list_rows(r, h, half);
  const samples rows = gather(r, whole, whole->d, whole->points, &lists);
  shift_of_half(r, h, half, rows.shift);
  return rows;
}

static void match_sizes(run *r, const samples *whole, row_lists *lists, random_stream *stream) {
  double effective[2];
  for (size_t side = 0; side < 2; side++) {
    double *amounts = RESERVE(r, lists->count[side], double);
    for (size_t at = 0; at < lists->count[side]; at++)
      amounts[at] = whole->amounts[lists->rows[side][at]];
    effective[side] = effective_rows(lists->count[side], amounts);
  }
  const size_t side = effective[1] > effective[0], count = lists->count[side];
  const size_t kept = (size_t)lround((double)count * effective[1 - side] / effective[side]);
  uint32_t *rows = lists->rows[side];
  while (lists->count[side] > max_size(kept, 1)) {
    const size_t dropped = random_below(stream, lists->count[side]);
    rows[dropped] = rows[--lists->count[side]];
  }
}

placed_rows place_half(run *r, const halves *h, size_t half, size_t count, const double *axes,
                       const double *scores, random_stream *stream) {
  const samples *whole = &h->whole.data;
  row_lists lists = list_rows(r, h, half);
  match_sizes(r, whole, &lists, stream);
  const placed_rows placed = {gather(r, whole, count, scores, &lists),
                              RESERVE(r, lists.count[0] + lists.count[1], uint32_t)};
  uint32_t *piece = placed.piece;
  for (size_t side = 0; side < 2; side++)
    for (size_t at = 0; at < lists.count[side]; at++)
      *piece++ = h->whole.piece[lists.rows[side][at]];
  double *shift = RESERVE(r, whole->d, double);
  shift_of_half(r, h, half, shift);
  crossproduct(r, count, whole->d, 1, axes, shift, placed.data.shift);
  return placed;
}
