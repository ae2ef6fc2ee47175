#include "inference/views.h"

#include <math.h>

#include "linalg/dense.h"

/* A batch of labellings shares each pass over the features, while its sums fit in the cache. */
enum { LARGEST_BATCH = 16, BATCH_SUMS = 1 << 18 };

typedef struct {
  const view_set *views;
  size_t count, batch;
  const uint32_t *labellings;
  double *statistics, *thread_tallies;
} view_job;

static double summarise(const run *r, const feature_summary *s, evidence_room found,
                        double *items) {
  const double *evidence = s->sparse ? found.evidence : found.squares;
  double highest = -INFINITY, sum = 0;
  for (size_t i = 0; i < s->items; i++) {
    double item = 0;
    for (size_t t = 0; t < s->terms; t++)
      item += s->factor[t] * evidence[s->feature[t * s->items + i]];
    items[i] = s->sparse ? item + s->weight[i] : item * s->weight[i];
    highest = larger(highest, items[i]);
  }
  if (s->sparse) {
    for (size_t i = 0; i < s->items; i++)
      items[i] -= highest;
    r->kernels->exp(s->items, items, items);
  }
  for (size_t i = 0; i < s->items; i++)
    sum += items[i];
  return s->sparse ? highest + log(sum) : sqrt(sum);
}

static double edges_within(const row_layout *layout, const neighbour_graph *graph,
                           const uint32_t *labels, const double *inverse_sizes) {
  double sum = 0;
  for (size_t e = 0; e < graph->edges; e++) {
    const uint32_t group = labels[graph->from[e]];
    sum +=
        graph->weight[e] * inverse_sizes[(group == labels[graph->to[e]]) * layout->groups + group];
  }
  return sum;
}

static void batch_task(run *r, size_t task, void *context) {
  const view_job *job = context;
  const view_set *views = job->views;
  const row_layout *layout = &views->layout;
  const size_t first = task * job->batch, count = min_size(job->batch, job->count - first);
  const uint32_t *labellings = job->labellings + first * layout->units;
  const uint32_t *sums = table_sums(r, layout, &views->table, count, labellings);
  const evidence_room found = evidence_create(r, layout, &views->table);
  double *room = found.by_group; /* which no statistic reads */
  double *scores = RESERVE(r, views->family.count, double);
  /* The first half is zero, for the edges between groups: a branch would be mispredicted. */
  double *inverse_sizes = NEW(r, 2 * layout->groups, double);
  for (size_t g = 0; g < layout->groups; g++)
    inverse_sizes[layout->groups + g] = 1 / layout->sizes[g];
  for (size_t b = 0; b < count; b++) {
    const uint32_t *labels = labellings + b * layout->units;
    double *out = job->statistics + (first + b) * statistic_count(views);
    table_evidence(r, layout, &views->table, sums, b, labels, found);
    for (size_t at = 0; at < views->summary_count; at++)
      *out++ = summarise(r, views->summaries + at, found, room);
    for (size_t at = 0; at < views->graph_count; at++)
      *out++ = edges_within(layout, views->graphs + at, labels, inverse_sizes);
    for (size_t at = 0; at < views->geometry_count; at++, out += PROJECTED_STATISTICS)
      projected_statistics(r, layout, views->geometries + at, labels, out);
    *out = 0;
    if (views->family.observed != NULL)
      *out = tally_variables(&views->family,
                             score_variables(r, &views->family, found.evidence, room, scores),
                             scores, job->thread_tallies + r->thread * tally_count(&views->family));
    run_check(r);
  }
}

void view_statistics(run *r, const view_set *views, size_t count, const uint32_t *labellings,
                     double *statistics, double *tallies) {
  const size_t length = tally_count(&views->family);
  const size_t affordable = BATCH_SUMS / ((views->table.count + 1) * views->layout.groups);
  view_job job = {
      .views = views,
      .count = count,
      .batch = max_size(min_size(min_size(affordable, LARGEST_BATCH), count / r->threads), 1),
      .labellings = labellings,
      .thread_tallies = NEW(r, r->threads * length, double)};
  job.statistics = statistics;
  run_tasks(r, divide_up(count, job.batch), batch_task, &job);
  for (size_t thread = 0; thread < r->threads; thread++)
    axpy(r, length, 1, job.thread_tallies + thread * length, tallies);
}
