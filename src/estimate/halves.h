/* A study, cut in two at random again and again. Halves 2 s and 2 s + 1 are those of split s. */
#ifndef PRW_ESTIMATE_HALVES_H
#define PRW_ESTIMATE_HALVES_H

#include "estimate/study.h"

typedef struct {
  study whole;
  size_t splits;
  uint8_t *in_odd;    /* pieces x splits: whether a piece is in the split's odd half */
  double *deviations; /* d x splits: the shift of the even half less that of the whole */
  double *span;       /* the caller's d x whole.data.d if the rows were wide, and otherwise NULL */
} halves;

/* Wide rows keep at least `least_dim` dimensions. */
halves halves_create(run *r, study whole, size_t splits, size_t least_dim, uint64_t seed);

static inline bool half_has(const halves *h, size_t half, size_t piece) {
  return h->in_odd[half / 2 * h->whole.pieces + piece] == half % 2;
}

/* Deals the `count` pieces of a `list` in turn to two sets, kind by kind and otherwise at random.
 * Sets their entries of `in_odd`. */
void deal_pieces(run *r, const study *s, size_t count, const uint32_t *list, random_stream *stream,
                 uint8_t *in_odd);

/* The shaped rows of a half, or of the whole study for the number after the last half. */
samples half_rows(run *r, const halves *h, size_t half);

/* Rows on some axes, and the piece of each. */
typedef struct {
  samples data;
  uint32_t *piece;
} placed_rows;

/* The shaped rows of a half on `count` axes, where all rows have these `scores`. Some are left out
 * at random, until its samples are of one size: a small sample has a shape of its own. */
placed_rows place_half(run *r, const halves *h, size_t half, size_t count, const double *axes,
                       const double *scores, random_stream *stream);

#endif
