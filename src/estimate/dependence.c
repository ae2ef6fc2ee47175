#include "estimate/dependence.h"

#include "core/util.h"
#include "estimate/slice.h"
#include "transport/exact.h"

/* Exact transport between more rows a side would take longer than the fit itself. */
enum { MOST_ROWS = 5000 };

static double excess_cost(run *r, const samples *data) {
  const size_t mark = memory_mark(r);
  const ot_cost joint = squared_cost(data->n, data->m, data->d, data->points);
  double excess = transport_points(r, &joint, data->amounts)->cost;
  slice line = slice_create(r, data);
  for (size_t l = 0; l < data->d; l++)
    excess -= slice_at(r, &line, data->points + l * point_count(data), NULL);
  memory_release(r, mark);
  return excess;
}

/* Each row goes to the `side` that is given, or is left out if that is neither 0 nor 1. */
static samples regrouped(run *r, const samples *data, const uint8_t *side) {
  const size_t total = point_count(data);
  size_t next[3] = {0, 0, 0};
  for (size_t v = 0; v < total; v++)
    next[side[v]]++;
  samples to = samples_create(r, next[0], next[1], data->d);
  next[1] = next[0];
  next[0] = 0;
  for (size_t v = 0; v < total; v++) {
    if (side[v] > 1)
      continue;
    const size_t at = next[side[v]]++;
    to.amounts[at] = data->weights[v];
    for (size_t l = 0; l < data->d; l++)
      to.points[l * point_count(&to) + at] = data->points[l * total + v];
  }
  samples_normalise(&to);
  return to;
}

/* Samples that differ in spread would count that difference as noise. */
static void give_one_spread(run *r, const samples *data) {
  slice line = slice_create(r, data);
  for (size_t l = 0; l < data->d; l++) {
    double *scores = data->points + l * point_count(data);
    slice_at(r, &line, scores, NULL);
    const double spreads[2] = {side_spread(line.x), side_spread(line.y)};
    for (size_t v = 0; v < point_count(data); v++) {
      const size_t side = v >= data->n;
      scores[v] *= spreads[side] > 0 ? sqrt(spreads[1 - side] / spreads[side]) : 0;
    }
  }
}

static void swap_half(run *r, const study *s, const placed_rows *rows, random_stream *stream,
                      uint8_t *side) {
  const size_t total = point_count(&rows->data);
  uint8_t *swapped = NEW(r, s->pieces, uint8_t);
  uint32_t *list = RESERVE(r, total, uint32_t);
  size_t count = 0;
  for (size_t v = 0; v < total; v++)
    if (side[v] < 2 && swapped[rows->piece[v]] == 0) {
      swapped[rows->piece[v]] = 1;
      list[count++] = rows->piece[v];
    }
  deal_pieces(r, s, count, list, stream, swapped);
  for (size_t v = 0; v < total; v++)
    if (side[v] < 2)
      side[v] ^= swapped[rows->piece[v]];
}

dependence dependence_cost(run *r, const study *s, const placed_rows *rows, random_stream *stream) {
  const samples *data = &rows->data;
  const size_t total = point_count(data), sizes[2] = {data->n, data->m};
  uint8_t *side = RESERVE(r, total, uint8_t);
  for (size_t v = 0; v < total; v++) {
    const uint8_t own = v >= data->n;
    side[v] = random_uniform(stream) * (double)sizes[own] < MOST_ROWS ? own : 2;
  }
  const samples observed = regrouped(r, data, side);
  give_one_spread(r, data);
  swap_half(r, s, rows, stream, side);
  const samples shuffled = regrouped(r, data, side);
  /* Samples of one piece each cannot be mixed. */
  if (shuffled.n == 0 || shuffled.m == 0)
    return (dependence){0, 0};
  return (dependence){excess_cost(r, &observed), excess_cost(r, &shuffled)};
}
