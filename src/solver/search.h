/* The search over starts. Waves of starts climb on a small subsample. Those that reach a new and
 * competitive peak climb again on larger ones. */
#ifndef PRW_SOLVER_SEARCH_H
#define PRW_SOLVER_SEARCH_H

#include "problem/options.h"
#include "solver/climb.h"
#include "solver/effort.h"

typedef struct search search;

/* `given` is the caller's own start, or NULL. */
search *search_create(run *r, const samples *data, const options *opt, const double *given,
                      work_counts *counts);

/* Whether its finalists have climbed the exact cost on all points. */
bool search_climbs_exactly(const search *s);

/* Whether the samples differ by no more than sampling noise, if the best peak has this cost. */
bool search_sees_noise(run *r, const search *s, double cost);

void search_wave(run *r, search *s);

/* More waves, for as long as they find better peaks. The first finalist reached `cost`, and its
 * upper bound is higher by the share `gap`: the more room that leaves, the harder the search. */
void search_further(run *r, search *s, double cost, double gap);

/* The best peak that is worth solving in full and has not been taken yet, or NULL. */
const summit *search_take_finalist(search *s);

/* On a rough cost, peaks have neighbours too close for the waves to tell apart. Returns the best
 * that a round of annealing from `best` reaches, or NULL if there is no call for one. */
const summit *search_by_annealing(run *r, search *s, const double *best, double cost, double gap,
                                  anneal_record record);

/* One round of annealing from `start`. In noise that does more than further waves. */
const summit *search_anneal_from(run *r, search *s, const double *start);

#endif
