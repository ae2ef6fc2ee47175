/* A bound on a pair's p-value that needs no shuffles, for differences that are far beyond them.
 *
 * The units are revealed in a random order. If the groups do not differ, each one's label less its
 * chance, given the labels so far, is a martingale's step. For such steps X, Delyon's inequality
 * makes exp(sum X - sum X^2 / 6 - sum E X^2 / 3) have a mean of at most 1. So has its mixture over
 * normal weights of some features, and by Markov's inequality 1 over that is a valid p-value. */
#ifndef PRW_PAIRS_TAIL_BOUND_H
#define PRW_PAIRS_TAIL_BOUND_H

#include "pairs/pair_views.h"

/* Whether the groups differ at this `level`. `evidence` is that of the observed features. The
 * design must have no model. */
bool differs_clearly(run *r, const pair_views *views, const double *evidence, double level);

#endif
