/* Starts compete to be the answer. */
#ifndef PRW_SOLVER_CONTEST_H
#define PRW_SOLVER_CONTEST_H

#include "solver/incumbent.h"

enum { MOST_ENTRANTS = 2 };

/* The best start so far, and room for the next ones. */
typedef struct {
  const samples *data;
  options *opt;
  incumbent best, spare[MOST_ENTRANTS];
  work_counts counts;
  double bound;      /* the least upper bound so far */
  bool exact_starts; /* they have climbed the exact cost, and need no smoothing */
  bool out_of_time;
} contest;

/* Solves from `basis` by the method of the options, and keeps the result if it is the best. */
void enter(run *r, contest *c, const double *basis);

/* The same for up to MOST_ENTRANTS starts, side by side, as the simplex has only one thread. */
bool can_enter_together(const contest *c);
void enter_together(run *r, contest *c, size_t count, const double *const *bases);

/* Smoothing can lead away from a narrow peak, so a start that was better is taken up again. */
void reconsider(run *r, contest *c, const double *basis);

/* Whether the options end on an ascent of the exact cost, and that ascent. */
bool polishes(const options *opt);
void polish(run *r, contest *c);

#endif
