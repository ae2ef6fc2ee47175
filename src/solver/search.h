/* The search over starts. Waves of starts climb on a small subsample. Those that reach a new and
 * competitive peak climb again on larger ones. */
#ifndef PRW_SOLVER_SEARCH_H
#define PRW_SOLVER_SEARCH_H

#include "solver/climb.h"
#include "solver/options.h"

typedef struct search search;

/* `given` is the caller's own start, or NULL. */
search *search_create(run *r, const samples *data, const options *opt, const double *given,
                      work_counts *counts);

void search_wave(run *r, search *s);

/* More waves, for as long as they find better peaks. `gap` is the relative distance between the
 * bounds at the first finalist: the more room it leaves, the harder the search. */
void search_further(run *r, search *s, double gap);

/* The best peak that is worth solving in full and has not been taken yet, or NULL. */
const summit *search_take_finalist(search *s);

#endif
