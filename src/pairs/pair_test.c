#include "pairs/pair_test.h"

#include "core/util.h"
#include "pairs/tail_bound.h"

/* A round of shuffles is at most a quarter of those so far, and at most this many. */
enum { LONGEST_ROUND = 200 * PAIR_BLOCK };

/* Some statistics are in single precision, and rounding must not break a tie. */
static const double TIE = 1e-4;

typedef struct {
  const view_set *views;
  view_parts parts;
  pair_effort effort;
  const group_pair *pairs;
  pair_results out;
} pair_job;

typedef struct {
  view_parts parts;
  size_t rows;
  double *terms;
  double threshold; /* a little under the observed statistic */
  size_t shuffles, exceedances;
} tally;

static double combined(const run *r, const tally *t, const double *statistics) {
  part_evidence(&t->parts, statistics, t->terms);
  return combine_parts(r, t->parts.count, t->terms);
}

static void count_until(const run *r, tally *t, size_t stop_after, size_t count,
                        const double *statistics) {
  for (size_t b = 0; b < count && t->exceedances < stop_after; b++, t->shuffles++)
    t->exceedances += combined(r, t, statistics + b * t->rows) >= t->threshold;
}

static void shuffle_until(run *r, const pair_views *views, pair_effort effort, tally *t) {
  const size_t least = PAIR_BLOCK * (r->in_task ? 1 : r->threads);
  double *statistics = RESERVE(r, t->rows * max_size(LONGEST_ROUND, least), double);
  while (t->shuffles < effort.shuffles && t->exceedances < effort.stop_after) {
    const size_t round = least * max_size(min_size(t->shuffles / 4, LONGEST_ROUND) / least, 1);
    const size_t count = min_size(round, effort.shuffles - t->shuffles);
    shuffle_pair(r, views, effort.pilots + t->shuffles, count, statistics);
    count_until(r, t, effort.stop_after, count, statistics);
  }
}

static void keep_observed(run *r, const pair_job *job, size_t index, evidence_room found) {
  const size_t features = job->views->table.count;
  const variable_family *family = &job->views->family;
  copy_doubles(job->out.evidence + index * features, found.evidence, features);
  copy_doubles(job->out.by_group + 2 * index * features, found.by_group, 2 * features);
  score_variables(r, family, found.evidence, RESERVE(r, features, double),
                  job->out.scores + index * family->count);
}

static void pair_task(run *r, size_t index, void *context) {
  const pair_job *job = context;
  const group_pair *pair = job->pairs + index;
  const pair_views views = pair_views_create(r, job->views, pair);
  const bool listed = pair->listed != NULL;
  const size_t rows = pair_statistic_count(job->views);
  const size_t count = listed ? pair->listed_count : job->effort.pilots;
  double *observed = RESERVE(r, rows * (1 + count), double), *pilots = observed + rows;
  const evidence_room found = observe_pair(r, &views, observed);
  keep_observed(r, job, index, found);
  shuffle_pair(r, &views, 0, count, pilots);
  /* Listed labellings are their own pilots, and the observed one is among them. */
  tally t = {.parts = calibrate(r, job->parts, rows, count + listed, listed ? observed : pilots),
             .rows = rows,
             .terms = RESERVE(r, job->parts.count, double)};
  t.threshold = (1 - TIE) * combined(r, &t, observed);
  count_until(r, &t, listed ? SIZE_MAX : 1, count, pilots);
  if (!listed) {
    const bool clear = t.exceedances == 0 && job->effort.clear_level > 0 &&
                       differs_clearly(r, &views, found.evidence, job->effort.clear_level);
    t.shuffles = t.exceedances = 0;
    if (!clear)
      shuffle_until(r, &views, job->effort, &t);
  }
  job->out.shuffles[index] = (double)t.shuffles;
  job->out.exceedances[index] = (double)t.exceedances;
}

/* A few pairs take turns, and the threads share the shuffles of each. */
void test_pairs(run *r, const view_set *views, view_parts parts, pair_effort effort, size_t count,
                const group_pair *pairs, pair_results out) {
  pair_job job = {views, parts, effort, pairs, out};
  if (count >= 4 * r->threads) {
    run_tasks(r, count, pair_task, &job);
    return;
  }
  for (size_t index = 0; index < count; index++) {
    const size_t mark = memory_mark(r);
    pair_task(r, index, &job);
    memory_release(r, mark);
  }
}
