#include "solver/effort.h"

#include "core/util.h"
#include "methods/tuning.h"

/* Tightening. It stops at CLOSE_GAP, and after the first steps, which do most, at SMALL_GAP, unless
 * one more should reach the former. */
static const double CLOSE_GAP = 2.9e-3, SMALL_GAP = 8e-3;
/* A step that leaves more of the gap than SLOW_STEP is near the relaxation's own value. A gap that
 * is over HOPELESS_GAP after the first steps will stay wide. */
static const double SLOW_STEP = 0.85, HOPELESS_GAP = 0.5;
/* After the search it goes on to FINAL_GAP, unless LATE_WINDOW steps together are slow. */
static const double FINAL_GAP = 0.01, SLOW_STEPS = 0.95;
enum { FEWEST_STEPS = 2, GUIDING_STEPS = 8, LATE_WINDOW = 3 };
/* A step's time grows with the points. AFFORDED_STEPS take as long as one exact transport in two
 * dimensions. More axes can afford twice as many, and a gap that is still wide is worth them. Above
 * HUGE_POINTS a step no longer fits in the cache, and the first does most. */
enum { TIGHTENED_POINTS = 200000, HUGE_POINTS = 300000, AFFORDED_STEPS = 3 };
/* An ascent that has taken many exact steps can afford more. */
enum { EXACT_STEPS_PER_TIGHTENING = 2 };

/* Searching. Above WIDE_GAP a much better peak may exist. Estimates that miss the exact cost by
 * MISJUDGED cannot rank peaks, nor can they rank MANY_RIVALS, which matters from NARROW_GAP on. */
static const double WIDE_GAP = 0.025, NARROW_GAP = 0.01, MISJUDGED = 0.015;
enum { MANY_RIVALS = 6 };
/* So many peaks within the gap of the best make a plateau, and a higher one may lie in that gap. */
enum { PLATEAU_PEAKS = 3, PLATEAU_PATIENCE = 8 };
/* A point with this many times the mean squared radius makes narrow peaks, which smoothing hides.
 */
static const double FAR_POINT = 20;
/* The starts that must pass without a better peak, in all and for each rival. Many rivals mean a
 * rough cost, where the best peak has a small basin. */
enum { LIGHT_PER_RIVAL = 4, THOROUGH_PATIENCE = 8, THOROUGH_PER_RIVAL = 3, MOST_STARTS = 256 };
/* What a search spends anyway, as nobody would notice it, and the most: about a second. */
static const double LIGHT_WORK = 2e8, MOST_LIGHT_WORK = 1.5e9, THOROUGH_WORK = 2e9, MOST_WORK = 8e9;
/* A single axis has no weak ones to swap, so only more starts can find its other peaks. */
static const double LINE_PATIENCE = 2, LINE_WORK = 7;

/* Each finalist takes several exact transports. */
enum { MOST_FINALISTS = 6, FINALIST_POINTS = 60000 };
/* From a ladder's rungs of more points, only the best peak goes on, and a later one only with a
 * lead that the rung's rough plans could not fake. */
enum { RIVALLED_POINTS = 15000 };
static const double CLEAR_LEAD = 1e-3;
/* On a high rung a true peak is a few steps away, and further steps fit the subsample's noise. The
 * budget is of steps times points. */
enum { RUNG_BUDGET = 720000, FEWEST_RUNG_STEPS = 4, MOST_RUNG_STEPS = 12 };

/* Annealing. Below ROUGH_GAP it has found nothing that the waves had not. Above NOISE_GAP the
 * samples differ by little but noise, and a round that fails is often followed by one that does
 * not. */
static const double ROUGH_GAP = 0.07, NOISE_GAP = 3, WORTHWHILE_GAIN = 2e-3;
enum { MOST_ROUNDS = 5 };

/* The multiply-adds of a warm simplex, for each point and axis. */
static const double SIMPLEX_WORK = 1e4;

/* A gradient takes as long as five sweeps. Cells cap the pairs of a sweep. */
double work_of_counts(const samples *data, size_t k, work_counts counts) {
  const double pairs = smaller((double)data->n * (double)data->m, 1.6e7),
               points = (double)point_count(data);
  const double exact_work = points * (k > 1 ? SIMPLEX_WORK * (double)k : 300);
  return (counts.sweeps + 5 * (counts.gradients - counts.exact)) * (pairs + 200 * points) +
         counts.exact * exact_work + counts.gradients * 2 * points * (double)(data->d * k);
}

/* The simplex grows with the points and a sweep with their pairs. A caller who sets the smoothing
 * gets it. */
bool prefers_exact(const samples *data, const options *opt) {
  const double exact_work = SIMPLEX_WORK * (double)(point_count(data) * opt->k);
  return isnan(opt->eta) && isnan(opt->eta_min) && opt->cells == 0 &&
         exact_work < SLOW_GRADIENT_SWEEPS * swept_pairs(data, opt);
}

static size_t affordable_steps(const samples *data, size_t k, double gap, size_t exact_steps) {
  const size_t points = point_count(data);
  const size_t steps =
      max_size(TIGHTENED_POINTS / points, points > HUGE_POINTS ? 1 : AFFORDED_STEPS);
  return min_size((k > 2 || gap > WIDE_GAP ? 2 * steps : steps) +
                      exact_steps / EXACT_STEPS_PER_TIGHTENING,
                  MOST_TIGHTENINGS);
}

bool is_worth_tightening(const samples *data, size_t k, const tightening_record *record,
                         double cost) {
  const size_t steps = record->steps;
  const double gap = record->bounds[steps] / larger(cost, 1e-300) - 1;
  if (gap <= CLOSE_GAP || steps >= affordable_steps(data, k, gap, record->exact_steps) ||
      (steps >= FEWEST_STEPS && gap > HOPELESS_GAP))
    return false;
  if (steps < FEWEST_STEPS || (steps == FEWEST_STEPS && gap < 1.5 * CLOSE_GAP))
    return true;
  const size_t window = min_size(steps, record->searched ? LATE_WINDOW : 1);
  const double left = gap / (record->bounds[steps - window] / cost - 1);
  if (record->searched)
    return gap > FINAL_GAP && left < SLOW_STEPS;
  return gap > SMALL_GAP && steps < GUIDING_STEPS && (gap < WIDE_GAP || left < SLOW_STEP);
}

bool has_far_points(const samples *data) {
  return larger(data->radii[data->n - 1], data->radii[point_count(data) - 1]) >
         FAR_POINT * total_variance(data, false) / 2;
}

bool is_proven(double gap, double tolerance) {
  return gap < 10 * tolerance;
}

effort effort_for(const samples *data, double gap, double misjudged, size_t rivals) {
  if (gap > CLOSE_GAP && has_far_points(data))
    return EFFORT_THOROUGH;
  if (gap <= SMALL_GAP)
    return EFFORT_FINALISTS;
  const bool unranked = misjudged > MISJUDGED || rivals >= MANY_RIVALS;
  return gap > (unranked ? NARROW_GAP : WIDE_GAP) ? EFFORT_THOROUGH : EFFORT_LIGHT;
}

bool has_searched_enough(effort level, search_record record) {
  const size_t in_vain = record.starts - record.improved_at;
  if (level < EFFORT_LIGHT) {
    const bool open = record.within_gap >= PLATEAU_PEAKS && in_vain < PLATEAU_PATIENCE;
    return record.work >= (open ? MOST_LIGHT_WORK : LIGHT_WORK / 5) || record.starts >= MOST_STARTS;
  }
  const bool thorough = level == EFFORT_THOROUGH, line = thorough && record.k == 1;
  const size_t patience = thorough ? THOROUGH_PATIENCE + THOROUGH_PER_RIVAL * record.rivals
                                   : LIGHT_PER_RIVAL * record.rivals;
  const bool settled = (double)in_vain >= (double)patience * (line ? LINE_PATIENCE : 1);
  if (!thorough && record.work > MOST_LIGHT_WORK)
    return true;
  return (settled && record.work >= (thorough ? THOROUGH_WORK : LIGHT_WORK)) ||
         record.starts >= MOST_STARTS || record.work > MOST_WORK * (line ? LINE_WORK : 1);
}

/* A score's sampling error shrinks as the root of the size. On a ladder the next rung is dear, and
 * the peaks that get there are much alike. */
promotion promotion_from(const samples *data, bool laddered) {
  const double points = (double)point_count(data);
  if (laddered && points >= RIVALLED_POINTS)
    return (promotion){.lead = CLEAR_LEAD};
  return (promotion){.margin = (laddered ? 0.5 : 2.5) / sqrt(points)};
}

size_t steps_within(size_t budget, const samples *data, size_t fewest, size_t most) {
  return min_size(max_size(budget / point_count(data), fewest), most);
}

size_t steps_on_rung(const samples *data) {
  return steps_within(RUNG_BUDGET, data, FEWEST_RUNG_STEPS, MOST_RUNG_STEPS);
}

/* Many axes have many peaks of nearly one height, and where the gap is small one will do. */
size_t most_finalists(effort level, const samples *data, size_t k) {
  return k > 2 && level < EFFORT_THOROUGH ? 2
                                          : steps_within(FINALIST_POINTS, data, 2, MOST_FINALISTS);
}

anneal_record after_annealing(anneal_record record, double gain, double tolerance) {
  const bool gained = gain > larger(WORTHWHILE_GAIN, 10 * tolerance);
  return (anneal_record){record.rounds + 1, gained ? 0 : record.failures + 1};
}

bool is_worth_annealing(effort level, search_record search, double gap, anneal_record record) {
  const size_t patience = gap > NOISE_GAP || search.work < MOST_WORK ? 2 : 1;
  return level == EFFORT_THOROUGH && gap > ROUGH_GAP && record.failures < patience &&
         record.rounds < MOST_ROUNDS;
}
