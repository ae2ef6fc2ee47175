#include "inference/trails.h"

#include "core/util.h"
#include "linalg/dense.h"

/* The share of a trail's rows that are taken to be of a kind which only its group has. */
static const double ADDED = 0.8;
/* A trail is given up this far below its best evidence, and cut back to where that was. */
static const double LOST_EVIDENCE = 4;
enum { FEWEST_TRAILS = 4, ROWS_PER_TRAIL = 200 };

trail_map trail_map_create(run *r, const row_layout *layout, nearest_rows near) {
  const size_t strata = layout->strata, cells = strata * layout->groups;
  double *gain = RESERVE(r, cells, double), *units = NEW(r, strata, double);
  for (size_t at = 0; at < cells; at++)
    units[at % strata] += layout->counts[at];
  for (size_t at = 0; at < cells; at++)
    gain[at] = log(1 - ADDED + ADDED * units[at % strata] / larger(layout->counts[at], 1));
  return (trail_map){layout, near, link_rows(r, &near), gain};
}

static size_t cell_of(const row_layout *layout, size_t row, size_t group) {
  return group * layout->strata + layout->stratum[layout->unit[row]];
}

typedef struct {
  size_t count, wanted;
  uint32_t row[MOST_TRAILS];
  double score[MOST_TRAILS];
} start_list;

/* Keeps the highest scores in falling order, and of equal ones the earlier. */
static void offer_start(start_list *list, size_t row, double score) {
  if (list->count == list->wanted && score <= list->score[list->count - 1])
    return;
  size_t at = list->count < list->wanted ? list->count++ : list->count - 1;
  for (; at > 0 && list->score[at - 1] < score; at--) {
    list->score[at] = list->score[at - 1];
    list->row[at] = list->row[at - 1];
  }
  list->score[at] = score;
  list->row[at] = (uint32_t)row;
}

/* A row's score is the evidence that its nearest rows would add. */
static start_list choose_starts(const trail_map *map, const uint32_t *group) {
  const size_t rows = map->near.rows, width = map->near.neighbours, spaces = map->near.spaces;
  const double loss = log(1 - ADDED);
  start_list list = {.wanted = min_size(FEWEST_TRAILS + rows / ROWS_PER_TRAIL, MOST_TRAILS)};
  for (size_t row = 0; row < rows; row++) {
    uint32_t alike = 0;
    for (size_t space = 0; space < spaces; space++) {
      const uint32_t *nearest = map->near.nearest + (space * rows + row) * width;
      for (size_t rank = 0; rank < width; rank++)
        alike += group[nearest[rank]] == group[row];
    }
    offer_start(&list, row, alike * (map->gain[cell_of(map->layout, row, group[row])] - loss));
  }
  return list;
}

/* The rows that are linked to a trail, and how far those links favour its group. */
typedef struct {
  size_t count;
  uint32_t *row;
  float *favour;
  uint32_t *place; /* by row: one more than its place above, or 0, or MEMBER */
} border;

static const uint32_t MEMBER = UINT32_MAX;

static void extend_border(border *b, const link_graph *links, size_t row, float sign) {
  b->place[row] = MEMBER;
  for (size_t link = part_begin(&links->leaving, row); link < links->leaving.ends[row]; link++) {
    const uint32_t to = links->leaving.members[link];
    if (b->place[to] == 0) {
      b->row[b->count] = to;
      b->favour[b->count] = 0;
      b->place[to] = (uint32_t)++b->count;
    }
    if (b->place[to] != MEMBER)
      b->favour[b->place[to] - 1] += sign * links->share[link];
  }
}

static uint32_t take_most_favoured(border *b) {
  size_t best = 0;
  float most = b->favour[0];
  for (size_t at = 1; at < b->count; at++)
    if (b->favour[at] > most)
      most = b->favour[best = at];
  const uint32_t row = b->row[best];
  b->row[best] = b->row[--b->count];
  b->favour[best] = b->favour[b->count];
  b->place[b->row[best]] = (uint32_t)best + 1;
  return row;
}

/* Adds a trail to those `found`, and leaves the border empty. */
static void follow_trail(const trail_map *map, const uint32_t *group, uint32_t start, border *b,
                         trail_set *found) {
  const size_t trail = found->count++;
  uint32_t *members = found->members[trail], size = 0;
  const double loss = log(1 - ADDED);
  double evidence = 0, best = -INFINITY;
  for (uint32_t row = start;; row = take_most_favoured(b)) {
    members[size++] = row;
    const size_t cell = cell_of(map->layout, row, group[start]);
    const bool alike = group[row] == group[start];
    evidence += alike ? map->gain[cell] : map->layout->counts[cell] > 0 ? loss : 0;
    if (evidence > best) {
      best = evidence;
      found->sizes[trail] = size;
    }
    extend_border(b, &map->links, row, alike ? 1 : -1);
    if (size == LONGEST_TRAIL || evidence < best - LOST_EVIDENCE || b->count == 0)
      break;
  }
  found->evidence[trail] = best;
  while (size > 0)
    b->place[members[--size]] = 0;
  while (b->count > 0)
    b->place[b->row[--b->count]] = 0;
}

static bool is_on_a_trail(const trail_set *found, uint32_t row) {
  for (size_t trail = 0; trail < found->count; trail++)
    for (size_t at = 0; at < found->sizes[trail]; at++)
      if (found->members[trail][at] == row)
        return true;
  return false;
}

double follow_trails(run *r, const trail_map *map, const uint32_t *labels, trail_set *found) {
  const size_t mark = memory_mark(r), rows = map->near.rows;
  uint32_t *group = RESERVE(r, rows, uint32_t);
  for (size_t row = 0; row < rows; row++)
    group[row] = labels[map->layout->unit[row]];
  border b = {0, RESERVE(r, rows, uint32_t), RESERVE(r, rows, float), NEW(r, rows, uint32_t)};
  const start_list starts = choose_starts(map, group);
  found->count = 0;
  for (size_t at = 0; at < starts.count; at++)
    if (!is_on_a_trail(found, starts.row[at]))
      follow_trail(map, group, starts.row[at], &b, found);
  memory_release(r, mark);
  double evidence[MOST_TRAILS];
  copy_doubles(evidence, found->evidence, found->count);
  return log_sum_exp(r, found->count, evidence);
}
