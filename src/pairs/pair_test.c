#include "pairs/pair_test.h"

#include "core/util.h"
#include "pairs/tail_bound.h"

/* The statistics of so many labellings are held at a time. */
enum { HELD_LABELLINGS = 200 * PAIR_BLOCK };

typedef struct {
  const view_set *views;
  view_parts parts;
  const pair_request *requests;
  double clear_level;
  observed_pairs out;
} pair_job;

/* A few pairs take turns, and the threads share the shuffles of each. */
static void for_each_pair(run *r, size_t count, void (*task)(run *, size_t, void *),
                          pair_job *job) {
  if (count >= 4 * r->threads) {
    run_tasks(r, count, task, job);
    return;
  }
  for (size_t index = 0; index < count; index++) {
    const size_t mark = memory_mark(r);
    task(r, index, job);
    memory_release(r, mark);
  }
}

/* `statistics` has `rows` for each of `count` labellings. */
static void combine_labellings(run *r, const view_parts *parts, size_t rows, size_t count,
                               const double *statistics, double *combined) {
  double *terms = RESERVE(r, parts->count, double);
  for (size_t b = 0; b < count; b++) {
    part_evidence(parts, statistics + b * rows, terms);
    combined[b] = combine_parts(r, parts->count, terms);
  }
}

static void keep_observed(run *r, const pair_job *job, size_t index, const view_parts *parts,
                          evidence_room found) {
  const size_t features = job->views->table.count;
  const variable_family *family = &job->views->family;
  copy_doubles(job->out.edge + index * parts->count, parts->edge, parts->count);
  copy_doubles(job->out.unit + index * parts->count, parts->unit, parts->count);
  copy_doubles(job->out.evidence + index * features, found.evidence, features);
  copy_doubles(job->out.by_group + 2 * index * features, found.by_group, 2 * features);
  score_variables(r, family, found.evidence, RESERVE(r, features, double),
                  job->out.scores + index * family->count);
}

static void observe_task(run *r, size_t index, void *context) {
  const pair_job *job = context;
  const pair_request *request = job->requests + index;
  const pair_views views = pair_views_create(r, job->views, &request->pair);
  const size_t rows = pair_statistic_count(job->views), count = request->count;
  double *observed = RESERVE(r, rows * (1 + count), double), *pilots = observed + rows;
  const evidence_room found = observe_pair(r, &views, observed);
  shuffle_pair(r, &views, request->first, count, pilots);
  /* Listed labellings are their own pilots, and the observed one is among them. */
  const bool listed = request->pair.listed != NULL;
  const view_parts parts =
      calibrate(r, job->parts, rows, count + listed, listed ? observed : pilots);
  combine_labellings(r, &parts, rows, 1, observed, job->out.observed + index);
  combine_labellings(r, &parts, rows, count, pilots, request->statistics);
  keep_observed(r, job, index, &parts, found);

  /* The bound is slow, so only a pair that beats all its pilots gets it. */
  bool hopeful = !listed && job->clear_level > 0;
  for (size_t b = 0; b < count; b++)
    hopeful = hopeful && request->statistics[b] < job->out.observed[index];
  job->out.clear[index] = hopeful && differs_clearly(r, &views, found.evidence, job->clear_level);
}

void observe_pairs(run *r, const view_set *views, view_parts parts, double clear_level,
                   size_t count, const pair_request *requests, observed_pairs out) {
  for_each_pair(r, count, observe_task, &(pair_job){views, parts, requests, clear_level, out});
}

static void shuffle_task(run *r, size_t index, void *context) {
  const pair_job *job = context;
  const pair_request *request = job->requests + index;
  const pair_views views = pair_views_create(r, job->views, &request->pair);
  const size_t rows = pair_statistic_count(job->views);
  view_parts parts = job->parts;
  parts.edge += index * parts.count;
  parts.unit += index * parts.count;
  double *statistics = RESERVE(r, rows * min_size(request->count, HELD_LABELLINGS), double);
  for (size_t done = 0; done < request->count; done += HELD_LABELLINGS) {
    const size_t count = min_size(request->count - done, HELD_LABELLINGS);
    shuffle_pair(r, &views, request->first + done, count, statistics);
    combine_labellings(r, &parts, rows, count, statistics, request->statistics + done);
  }
}

void shuffle_pairs(run *r, const view_set *views, view_parts parts, size_t count,
                   const pair_request *requests) {
  for_each_pair(r, count, shuffle_task,
                &(pair_job){.views = views, .parts = parts, .requests = requests});
}
