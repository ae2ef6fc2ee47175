/* How hard to search. Work is counted, and never timed, so that a result does not depend on the
 * machine. */
#ifndef PRW_SOLVER_EFFORT_H
#define PRW_SOLVER_EFFORT_H

#include "methods/oracle.h"
#include "problem/options.h"
#include "solver/peaks.h"

/* A smoothed gradient that takes this many sweeps is no quicker than an exact one. */
enum { SLOW_GRADIENT_SWEEPS = 30 };

/* A gap is the share by which the upper bound is above the best cost. */
typedef enum {
  EFFORT_NONE,      /* until the gap is known, or if it proves the best peak to be global */
  EFFORT_FINALISTS, /* little more than the peaks that are known are solved */
  EFFORT_LIGHT,     /* little is left to find */
  EFFORT_THOROUGH   /* peaks are scored exactly, and varied starts climb on large samples */
} effort;

typedef struct {
  size_t k;
  size_t starts, improved_at; /* the latter is the number of starts at the last better peak */
  size_t rivals;              /* peaks that are nearly as high as the best */
  size_t within_gap;          /* those of the first wave that were within the gap of the best */
  double work;                /* in multiply-adds */
} search_record;

/* The multiply-adds that these counts stand for. */
double work_of_counts(const samples *data, size_t k, work_counts counts);

/* Whether the exact cost is quicker to climb than the smoothed one, near a peak. */
bool prefers_exact(const samples *data, const options *opt);

enum { MOST_TIGHTENINGS = 20 };

typedef struct {
  size_t steps, exact_steps;           /* the latter are those of the best peak's ascent */
  double bounds[MOST_TIGHTENINGS + 1]; /* before each step, and after the last */
  bool searched; /* before the search, the bound need only be good enough to guide it */
} tightening_record;

/* Whether to take another step of the relaxation, if the best peak has this cost. */
bool is_worth_tightening(const samples *data, size_t k, const tightening_record *record,
                         double cost);

bool has_far_points(const samples *data);

/* Whether the gap proves the best peak to be global, as nearly as the caller cares. */
bool is_proven(double gap, double tolerance);

/* `misjudged` is the share by which the search's estimate missed the best peak's exact cost. */
effort effort_for(const samples *data, double gap, double misjudged, size_t rivals);

bool has_searched_enough(effort level, search_record record);

/* Which peaks of this subsample climb on the next. */
promotion promotion_from(const samples *data, bool laddered);

/* The steps that a `budget` of steps times points allows. */
size_t steps_within(size_t budget, const samples *data, size_t fewest, size_t most);

/* The most steps that a peak climbs on this rung of a ladder. */
size_t steps_on_rung(const samples *data);

size_t most_finalists(effort level, const samples *data, size_t k);

typedef struct {
  size_t rounds, failures; /* the latter are the last rounds in a row that gained nothing */
} anneal_record;

anneal_record after_annealing(anneal_record record, double gain, double tolerance);
bool is_worth_annealing(effort level, search_record search, double gap, anneal_record record);

#endif
