#include "pairs/pair_views.h"

#include "core/util.h"
#include "design/shuffles.h"

static row_layout pair_layout(run *r, const group_pair *pair) {
  double *counts = NEW(r, 2 * pair->strata, double), *sizes = NEW(r, 2, double);
  for (size_t unit = 0; unit < pair->count; unit++) {
    counts[pair->labels[unit] * pair->strata + pair->stratum[unit]]++;
    sizes[pair->labels[unit]]++;
  }
  return (row_layout){.units = pair->count,
                      .strata = pair->strata,
                      .groups = 2,
                      .stratum = pair->stratum,
                      .counts = counts,
                      .sizes = sizes};
}

static feature_table pair_table(run *r, const pair_views *views) {
  uint32_t *units = RESERVE(r, views->pair->count, uint32_t);
  for (size_t at = 0; at < views->pair->count; at++)
    units[at] = views->pair->units[views->strata.members[at]];
  return narrow_table(r, &views->shared->table, &views->layout,
                      &(partition){views->strata.keys, units, views->strata.ends});
}

/* `place` has each unit's number in the pair, or their count if it is outside. */
static pair_graph graph_within(run *r, const neighbour_graph *graph, const uint32_t *place,
                               size_t units) {
  uint32_t *from = RESERVE(r, graph->edges, uint32_t);
  size_t count = 0;
  for (size_t e = 0; e < graph->edges; e++) {
    from[e] = place[graph->to[e]] < units ? place[graph->from[e]] : (uint32_t)units;
    count += from[e] < units;
  }
  uint32_t *to = RESERVE(r, count + 1, uint32_t);
  double *weight = RESERVE(r, count + 1, double), *degree = NEW(r, units, double);
  pair_graph within = {partition_by(r, graph->edges, from, units + 1), to, weight, degree, 0};
  for (size_t at = 0; at < count; at++) {
    const size_t e = within.leaving.members[at];
    to[at] = place[graph->to[e]];
    within.total += weight[at] = graph->weight[e];
    degree[from[e]] += weight[at];
    degree[to[at]] += weight[at];
  }
  return within;
}

static void add_graphs_and_spaces(run *r, pair_views *views) {
  const view_set *shared = views->shared;
  const size_t units = views->pair->count;
  uint32_t *place = RESERVE(r, shared->layout.units, uint32_t);
  uint32_t *row_place = RESERVE(r, shared->layout.rows, uint32_t);
  for (size_t unit = 0; unit < shared->layout.units; unit++)
    place[unit] = (uint32_t)units;
  for (size_t unit = 0; unit < units; unit++)
    place[views->pair->units[unit]] = (uint32_t)unit;
  for (size_t row = 0; row < shared->layout.rows; row++)
    row_place[row] = place[shared->layout.unit[row]];
  views->rows = partition_by(r, shared->layout.rows, row_place, units + 1);
  pair_graph *graphs = RESERVE(r, shared->graph_count + 1, pair_graph);
  stretch_space *spaces = RESERVE(r, shared->stretch_count + 1, stretch_space);
  for (size_t at = 0; at < shared->graph_count; at++)
    graphs[at] = graph_within(r, shared->graphs + at, place, units);
  for (size_t at = 0; at < shared->stretch_count; at++)
    spaces[at] = stretch_create(r, shared->stretched + at, shared->layout.weights,
                                part_begin(&views->rows, units), views->rows.members);
  views->graphs = graphs;
  views->spaces = spaces;
}

pair_views pair_views_create(run *r, const view_set *shared, const group_pair *pair) {
  const bool modelled = shared->layout.model.chances != NULL;
  pair_views views = {.shared = shared,
                      .pair = pair,
                      .layout = modelled ? shared->layout : pair_layout(r, pair),
                      .strata = partition_by(r, pair->count, pair->stratum, pair->strata)};
  views.table = modelled ? shared->table : pair_table(r, &views);
  views.lesser = (uint32_t)(1 - largest_group(&views.layout));
  for (size_t unit = 0; unit < pair->count; unit++)
    views.lesser_size += pair->labels[unit] == views.lesser;
  add_graphs_and_spaces(r, &views);
  return views;
}

/* One task's room. Between labellings, all `labels` are those of the greater group. */
typedef struct {
  const pair_views *views;
  evidence_room found;
  uint32_t *labels, *rows;
} workspace;

static void clear_labels(const workspace *w) {
  for (size_t unit = 0; unit < w->views->pair->count; unit++)
    w->labels[unit] = 1 - w->views->lesser;
}

static workspace workspace_create(run *r, const pair_views *views) {
  const size_t units = views->pair->count;
  const workspace w = {views, evidence_create(r, &views->layout, &views->table),
                       RESERVE(r, units, uint32_t),
                       RESERVE(r, part_begin(&views->rows, units) + BLOCK_ROWS, uint32_t)};
  clear_labels(&w);
  return w;
}

static void give_label(const workspace *w, const uint32_t *members, uint32_t label) {
  for (size_t at = 0; at < w->views->lesser_size; at++)
    w->labels[members[at]] = label;
}

/* This and the next give the statistics of statistics/views.c from the lesser group alone. */
static double member_edges(const workspace *w, const pair_graph *graph, const uint32_t *members) {
  const pair_views *views = w->views;
  double inside = 0, touching = 0;
  for (const uint32_t *unit = members; unit < members + views->lesser_size; unit++) {
    touching += graph->degree[*unit];
    for (size_t e = part_begin(&graph->leaving, *unit); e < graph->leaving.ends[*unit]; e++)
      inside += graph->weight[e] * (w->labels[graph->to[e]] == views->lesser);
  }
  return inside / views->layout.sizes[views->lesser] +
         (graph->total - touching + inside) / views->layout.sizes[1 - views->lesser];
}

static void member_stretches(const run *r, const workspace *w, const uint32_t *members,
                             double *out) {
  const pair_views *views = w->views;
  size_t count = 0;
  double mass = 0;
  for (const uint32_t *unit = members; unit < members + views->lesser_size; unit++)
    for (size_t row = part_begin(&views->rows, *unit); row < views->rows.ends[*unit]; row++) {
      w->rows[count++] = (uint32_t)row;
      mass += views->shared->layout.weights[views->rows.members[row]];
    }
  for (size_t at = 0; at < views->shared->stretch_count; at++)
    out[at] = largest_stretch(r, views->spaces + at, count, w->rows, mass);
}

/* `members` has the lesser group of each of `count` labellings. */
static void evaluate(run *r, const workspace *w, const feature_table *table, size_t count,
                     const uint32_t *members, double *out) {
  const pair_views *views = w->views;
  const view_set *shared = views->shared;
  const size_t size = views->lesser_size;
  uint32_t *units = RESERVE(r, count * size, uint32_t);
  double *room = RESERVE(r, table->count, double);
  for (size_t at = 0; at < count * size; at++)
    units[at] = views->pair->units[members[at]];
  const uint32_t *sums = member_sums(r, &views->layout, table, count, size, units);
  for (size_t b = 0; b < count; b++, members += size, out += shared->stretch_count) {
    give_label(w, members, views->lesser);
    table_evidence(r, &views->layout, table, sums, b, w->labels, w->found);
    for (size_t at = 0; at < shared->summary_count; at++)
      *out++ = summarise(r, shared->summaries + at, w->found, room);
    for (size_t at = 0; at < shared->graph_count; at++)
      *out++ = member_edges(w, views->graphs + at, members);
    member_stretches(r, w, members, out);
    give_label(w, members, 1 - views->lesser);
  }
}

static void list_lesser(const pair_views *views, const uint32_t *labels, uint32_t *members) {
  for (size_t unit = 0, count = 0; unit < views->pair->count && count < views->lesser_size;
       unit++) {
    members[count] = (uint32_t)unit;
    count += labels[unit] == views->lesser;
  }
}

evidence_room observe_pair(run *r, const pair_views *views, double *statistics) {
  const workspace w = workspace_create(r, views);
  uint32_t *members = NEW(r, views->lesser_size, uint32_t);
  list_lesser(views, views->pair->labels, members);
  const feature_table table = observed_table(views->table);
  evaluate(r, &w, &table, 1, members, statistics);
  return w.found;
}

static void draw_lesser(run *r, const workspace *w, size_t number, uint32_t *members) {
  const pair_views *views = w->views;
  const group_pair *pair = views->pair;
  random_stream stream = random_open(pair->seed, number);
  if (pair->listed != NULL) {
    list_lesser(views, pair->listed + number * pair->count, members);
  } else if (views->layout.terms > 0) {
    const size_t mark = memory_mark(r);
    double room[3 * 2];
    const dealer d = {2, views->layout.model.chances, room, RESERVE(r, pair->count, uint32_t)};
    memcpy(w->labels, pair->labels, pair->count * sizeof(uint32_t));
    shuffle_by_chances(&stream, &d, &views->strata, w->labels);
    list_lesser(views, w->labels, members);
    memory_release(r, mark);
  } else {
    draw_members(&stream, &views->strata, views->layout.counts + views->lesser * pair->strata,
                 views->lesser, w->labels, members);
  }
  give_label(w, members, 1 - views->lesser);
}

typedef struct {
  const pair_views *views;
  size_t first, count;
  double *statistics;
} shuffle_job;

static void block_task(run *r, size_t task, void *context) {
  const shuffle_job *job = context;
  const pair_views *views = job->views;
  const size_t done = task * PAIR_BLOCK, count = min_size(PAIR_BLOCK, job->count - done);
  const workspace w = workspace_create(r, views);
  uint32_t *members = NEW(r, count * views->lesser_size, uint32_t);
  for (size_t b = 0; b < count; b++)
    draw_lesser(r, &w, job->first + done + b, members + b * views->lesser_size);
  evaluate(r, &w, &views->table, count, members,
           job->statistics + done * pair_statistic_count(views->shared));
  run_check(r);
}

void shuffle_pair(run *r, const pair_views *views, size_t first, size_t count, double *statistics) {
  shuffle_job job = {.views = views, .first = first, .count = count};
  job.statistics = statistics;
  run_tasks(r, divide_up(count, PAIR_BLOCK), block_task, &job);
}
