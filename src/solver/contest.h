/* Projections compete to be the answer. Each is solved in full, on all points. */
#ifndef PRW_SOLVER_CONTEST_H
#define PRW_SOLVER_CONTEST_H

#include "solver/incumbent.h"
#include "solver/strategy.h"

typedef struct {
  const samples *data;
  const options *opt;
  const strategy *plan;
  incumbent best, spare;
  work_counts counts;
  double bound; /* the least upper bound so far */
  bool out_of_time;
} contest;

contest contest_create(run *r, const samples *data, const options *opt, const strategy *plan);

/* The share by which the upper bound is above the best cost. */
double gap_of(const contest *c);

/* Solves from `basis` by the method of the options, and keeps the result if it is the best. */
void enter(run *r, contest *c, const double *basis);

/* Smoothing can lead away from a narrow peak, so a start that was better is taken up again. */
void reconsider(run *r, contest *c, const double *basis);

/* Gives the best projection its last digits, if it lacks them. */
void polish_winner(run *r, contest *c);

#endif
