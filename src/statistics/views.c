#include "statistics/views.h"

#include <math.h>

#include "design/shuffles.h"
#include "linalg/dense.h"
#include "statistics/stretch.h"

/* A batch of labellings shares each pass over the features, while its sums fit in the cache. */
enum { LARGEST_BATCH = 16, BATCH_SUMS = 1 << 18 };
/* Stretches see at most so many rows, which are in a random order. */
enum { STRETCHED_ROWS = 20000 };

typedef struct {
  const view_set *views;
  size_t count, batch;
  const uint32_t *labellings;
  const stretch_space *spaces;
  double *statistics, *thread_tallies;
} view_job;

double summarise(const run *r, const feature_summary *s, evidence_room found, double *items) {
  const double *evidence = s->sparse ? found.evidence : found.squares;
  zero_doubles(items, s->items);
  for (size_t t = 0; t < s->terms; t++)
    for (size_t i = 0; i < s->items; i++)
      items[i] += s->factor[t] * evidence[s->feature[t * s->items + i]];
  if (!s->sparse)
    return sqrt(dot(r, s->items, s->weight, items));
  axpy(r, s->items, 1, s->weight, items);
  return log_sum_exp(r, s->items, items);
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

/* The root of the sum of the groups' squared stretches, in each space. Two groups have the same
 * stretch, so the greater is left out. */
static void write_stretches(run *r, const view_job *job, const uint32_t *labels, double *out) {
  const row_layout *layout = &job->views->layout;
  const size_t mark = memory_mark(r), spaces = job->views->stretch_count;
  const size_t rows = min_size(layout->rows, STRETCHED_ROWS);
  uint32_t *own = RESERVE(r, rows + BLOCK_ROWS, uint32_t);
  for (size_t row = 0; row < rows; row++)
    own[row] = labels[layout->unit[row]];
  const partition groups = partition_by(r, rows, own, layout->groups);
  zero_doubles(out, spaces);
  const size_t skipped = layout->groups == 2 ? largest_group(layout) : layout->groups;
  for (size_t g = 0; g < layout->groups; g++) {
    const size_t begin = part_begin(&groups, g), count = g == skipped ? 0 : groups.ends[g] - begin;
    double mass = 0;
    for (size_t at = 0; at < count; at++)
      mass += layout->weights[own[at] = groups.members[begin + at]];
    for (size_t at = 0; at < spaces && count > 0; at++)
      out[at] += square(largest_stretch(r, job->spaces + at, count, own, mass));
  }
  for (size_t at = 0; at < spaces; at++)
    out[at] = sqrt(out[at]);
  memory_release(r, mark);
}

static const stretch_space *stretch_spaces(run *r, const view_set *views) {
  const size_t count = min_size(views->layout.rows, STRETCHED_ROWS);
  uint32_t *rows = RESERVE(r, count, uint32_t);
  for (size_t row = 0; row < count; row++)
    rows[row] = (uint32_t)row;
  stretch_space *spaces = RESERVE(r, views->stretch_count + 1, stretch_space);
  for (size_t at = 0; at < views->stretch_count; at++)
    spaces[at] = stretch_create(r, views->stretched + at, views->layout.weights, count, rows);
  return spaces;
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
  double masses[LARGEST_BATCH] = {0};
  if (views->scanned.node != NULL)
    scan_labellings(r, layout, &views->scanned, count, labellings, masses, NULL);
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
    if (views->stretch_count > 0)
      write_stretches(r, job, labels, out);
    out += views->stretch_count;
    for (size_t at = 0; at < views->geometry_count; at++)
      *out++ = projected_statistic(r, layout, views->geometries + at, labels);
    if (views->scanned.node != NULL)
      *out++ = masses[b];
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
      .spaces = stretch_spaces(r, views),
      .thread_tallies = NEW(r, r->threads * length, double)};
  job.statistics = statistics;
  run_tasks(r, divide_up(count, job.batch), batch_task, &job);
  for (size_t thread = 0; thread < r->threads; thread++)
    axpy(r, length, 1, job.thread_tallies + thread * length, tallies);
}
