/* Starts climb a ladder of ever larger subsamples, a wave of them at a time. Only those that reach
 * a new and competitive peak go on to the next rung. */
#ifndef PRW_SOLVER_LADDER_H
#define PRW_SOLVER_LADDER_H

#include "solver/peaks.h"
#include "solver/strategy.h"

typedef struct {
  samples data;
  peak_list found;
} rung;

typedef struct {
  summit top;
  size_t height; /* the rung that it climbs next; past the top once it has dropped out */
  size_t walk;   /* its number among the starts if it takes a noisy walk first, and else 0 */
  bool sharp;    /* its first climb is on the exact cost, if that is quick */
  bool is_new;   /* whether its last climb found a new peak */
  work_counts counts;
} climber;

typedef struct {
  const options *opt;
  const strategy *plan;
  rung rungs[MAX_RUNGS];
  size_t lowest, top; /* subsamples below the lowest rung are too small to show the true peaks */
  work_counts *counts;
} ladder;

ladder *ladder_create(run *r, const samples *data, const options *opt, const strategy *plan,
                      work_counts *counts);

/* Returns how many of the climbers ended at the height of the best peak of a rung. */
size_t climb_wave(run *r, ladder *l, size_t count, climber *wave);

static inline peak_list *top_peaks(ladder *l) {
  return &l->rungs[l->top].found;
}

#endif
