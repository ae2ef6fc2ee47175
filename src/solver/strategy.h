/* How a problem will be solved. It is chosen once, from the sizes, the tails and the options. */
#ifndef PRW_SOLVER_STRATEGY_H
#define PRW_SOLVER_STRATEGY_H

#include "methods/oracle.h"
#include "problem/options.h"

enum { MAX_RUNGS = 16 };

/* The plans that the steps of a climb go by. */
typedef enum { SINKHORN, SIMPLEX, AUCTIONS } engine;

typedef struct {
  bool searched; /* if not, the method itself does all the work, so that methods can be compared */
  /* The search climbs these rungs in turn. Each is a subsample, or all points if its size is 0. */
  size_t rungs, sizes[MAX_RUNGS];
  engine engines[MAX_RUNGS];
  size_t quick_rungs;    /* the lowest ones, on which exact transport is quick */
  bool smoothed_finish;  /* the best peaks get ReALM, and not only an exact ascent */
  near_request checks;   /* the plans that stand for exact ones on all points */
  double plan_tolerance; /* of the final plan, or 0 if it is exact */
} strategy;

strategy choose_strategy(const samples *data, const options *opt);

/* The steps or starts that a `budget` allows. */
size_t within_budget(size_t budget, const samples *data, size_t fewest, size_t most);

/* The cells of a rough plan. */
size_t rough_cells(const samples *data);

/* One that keeps no multiplier. With 0 `cells` it has the usual number. */
oracle *plain_oracle(run *r, const samples *data, size_t k, size_t cells, size_t max_sweeps,
                     work_counts *counts);

#endif
