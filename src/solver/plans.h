/* Which problems get exact plans, and which get those of auctions. */
#ifndef PRW_SOLVER_PLANS_H
#define PRW_SOLVER_PLANS_H

#include "problem/options.h"
#include "problem/samples.h"
#include "transport/near.h"

/* The points a side from which a ladder is climbed, which is also its least rung. */
enum { LADDER_POINTS = 2400 };

/* Whether exact plans are too slow here for the steps of an ascent. Peaks then climb a ladder of
 * subsamples, on plans with about the relative error RUNG_PLAN_ERROR. */
bool needs_ladder(const samples *data, const options *opt);
#define RUNG_PLAN_ERROR 3e-4

/* The tolerance of the final plan: 0 where an exact one is quick. */
double final_tolerance(const samples *data, const options *opt);

/* What the checks of a projection on all points ask for. A tolerance of 0 asks for exact plans. */
near_request plans_for_checks(const samples *data, const options *opt);

#endif
