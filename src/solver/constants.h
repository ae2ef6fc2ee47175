/* The numbers by which the search is tuned. docs/architecture.md describes the search.
 *
 * A size is in points a side. A budget is in steps or starts times the points of both sides, so
 * effort never depends on the clock. A gap is the share by which the upper bound is above the best
 * cost, and a value of eta is a share of the cost. */
#ifndef PRW_SOLVER_CONSTANTS_H
#define PRW_SOLVER_CONSTANTS_H

/* ---- When to stop ---- */

/* The evidence needed for each doubling of the gap beyond SAFE_GAP. Under that gap, an opening
 * seldom misses by 1%. */
enum { EVIDENCE_PER_DOUBLING = 6 };
static const double SAFE_GAP = 0.03;
/* The most that is ever needed, and the budget that lowers this on large samples. */
enum { MOST_EVIDENCE = 32, SEARCH_BUDGET = 8000 };
/* A line has more peaks, and far quicker climbs. */
enum { EVIDENCE_ON_LINE = 3 };
/* A caller who asks for many starts gets one more peak solved for each so many. */
enum { STARTS_PER_FINALIST = 12 };
/* From this gap on, the relaxation is asked where else to start. */
static const double ROUNDED_GAP = 4e-3;

/* ---- The strategy ---- */

/* The first subsample, and the size up to which exact transport is quick enough to rank peaks. */
enum { FIRST_SIZE = 160, QUICK_SIZE = 3600 };
/* For each point and axis, a warm simplex costs what a slow Sinkhorn does for this many pairs. */
enum { SIMPLEX_PAIRS = 330 };
/* Auctions stand in for the simplex from this size on, and from this many axes. With three axes
 * they take over later. Their plans have about this relative error. */
enum { AUCTION_SIZE = 2400, AUCTION_AXES = 4, THREE_AXES_AUCTION_SIZE = 8192 };
static const double AUCTION_ERROR = 3e-4;
/* They cannot serve where the variance is this many times the median squared radius. */
static const double WILDEST_VARIANCE = 100;
/* The work of an exact plan that takes a few seconds. A slower one is only proven close. */
static const double SLOW_PLAN_WORK = 2.5e7;

/* ---- Peaks ---- */

/* Two projections are one peak if the squared sines between them add up to less than SAME_PEAK. An
 * axis with less than the share WEAK_AXIS of the cost can point anywhere, so it counts for less. */
static const double SAME_PEAK = 0.03, WEAK_AXIS = 0.01;
/* Costs that differ by less than this share are of one height. */
static const double SAME_HEIGHT = 2e-3;
/* A subsample's costs are off by this share, over the root of its points. */
static const double SAMPLING_ERROR = 2.5;
/* It is fitting its own noise if the true best cost is below this share of its own. */
static const double OVERFITTED = 0.8;

/* ---- Climbs and walks ---- */

/* Starts are mixed from this many directions beyond k, found by so many Krylov steps. */
enum { SPARE_DIRECTIONS = 8, DIRECTION_STEPS = 3 };
static const double CLIMB_ETA = 0.12, CLIMB_TOLERANCE = 1e-3;
/* The steps of iRBBS at one eta, and the sweeps of each. */
enum { CLIMB_STEPS = 12, CLIMB_SWEEPS = 10 };
/* A narrow peak is reached only from close by, so a start that is to climb without smoothing must
 * have this share of the best cost. */
static const double PROMISING_START = 0.85;
/* Rough plans are between cells of this many points, and their number lies within these limits. */
enum { CELL_POINTS = 6, FEWEST_CELLS = 128, MOST_CELLS = 512 };
/* A walk has so many steps for each earlier start, as a long search means a rough cost. */
enum { WALK_STEPS_PER_START = 12, MOST_WALK_STEPS = 400, WALK_BUDGET = 36000000 };
/* A walk's first step in radians, its last as a share of that, and its first push as a multiple of
 * the gradient. */
static const double WALK_STRIDE = 0.4, WALK_COOLING = 0.23, WALK_NOISE = 3, WALK_MOMENTUM = 0.7;

/* ---- ReALM and the exact ascent ---- */

/* The first eta. From DEAR_POINTS on it is halved, so that one exact check is often enough. */
static const double FIRST_ETA = 0.04;
enum { DEAR_POINTS = 400 };
/* The last eta, as a multiple of the caller's tolerance. */
static const double LAST_ETA = 100;
/* A forecast of what further steps will gain can be off by this factor. */
static const double CAUTION = 3;
/* Where Sinkhorn averages this many sweeps a step, the exact ascent takes over. */
enum { SLOW_SWEEPS = 25 };
/* The steps of a subproblem, with and without a new multiplier. */
enum { TRIAL_STEPS = 12, USUAL_STEPS = 100 };
/* An exact ascent is judged by its gain over this many steps. Its first is at most so many radians.
 */
enum { ASCENT_WINDOW = 8 };
static const double FIRST_REACH = 0.2;
/* One that only has to rank a peak is brief, and the winner's is full. */
enum { BRIEF_STEPS = 20, BRIEF_BUDGET = 200000, FULL_STEPS = 600, FULL_BUDGET = 1500000 };

/* ---- The upper bound ---- */

/* Rough steps go on down to CLOSE_GAP, while each removes the share BOUND_GAIN of the gap. Beside
 * an exact plan of large samples they are cheap, so less will do there. */
static const double CLOSE_GAP = 2.9e-3, BOUND_GAIN = 0.15, LARGE_BOUND_GAIN = 0.03;
enum { BOUND_STEPS = 12, BOUND_BUDGET = 400000 };

#endif
