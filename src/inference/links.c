#include "inference/links.h"

#include "core/util.h"
#include "inference/shuffles.h"

enum { MOST_ARRIVING = 48 };

static double link_weight(size_t rank) {
  return 1 / (double)(2 + rank);
}

void link_means(run *r, const nearest_rows *near, const double *values, double *means) {
  double *total = RESERVE(r, near->rows, double);
  const uint32_t *other = near->nearest;
  for (size_t space = 0; space < near->spaces; space++, means += near->rows) {
    zero_doubles(total, near->rows);
    zero_doubles(means, near->rows);
    for (size_t row = 0; row < near->rows; row++)
      for (size_t rank = 0; rank < near->neighbours; rank++, other++) {
        const double weight = link_weight(rank);
        means[row] += weight * values[*other];
        means[*other] += weight * values[row];
        total[row] += weight;
        total[*other] += weight;
      }
    for (size_t row = 0; row < near->rows; row++)
      means[row] /= total[row];
    run_check(r);
  }
}

typedef struct {
  uint32_t *to, count;
  float *weight;
  uint32_t *last; /* by row: one more than the number of the latest link to it */
  double *total;  /* by row */
} link_list;

/* The links from `begin` on are those of one row, and two to the same row become one. */
static void add_link(link_list *list, size_t begin, size_t to, size_t rank) {
  if (list->last[to] <= begin) {
    list->to[list->count] = (uint32_t)to;
    list->last[to] = ++list->count;
  }
  list->weight[list->last[to] - 1] += (float)link_weight(rank);
  list->total[to] += link_weight(rank);
}

link_graph link_rows(run *r, const nearest_rows *near) {
  const size_t rows = near->rows, width = max_size(near->neighbours, 1);
  const size_t entries = width * rows * near->spaces;
  const partition arriving = partition_by(r, entries, near->nearest, rows);
  link_list list = {.to = RESERVE(r, 2 * entries, uint32_t),
                    .weight = NEW(r, 2 * entries, float),
                    .last = NEW(r, rows, uint32_t),
                    .total = NEW(r, rows, double)};
  uint32_t *ends = RESERVE(r, rows, uint32_t);
  for (size_t row = 0; row < rows; row++) {
    const size_t begin = list.count, first = part_begin(&arriving, row);
    for (size_t space = 0; space < near->spaces; space++)
      for (size_t rank = 0; rank < width; rank++)
        add_link(&list, begin, near->nearest[(space * rows + row) * width + rank], rank);
    for (size_t at = first; at < min_size(arriving.ends[row], first + MOST_ARRIVING); at++)
      add_link(&list, begin, arriving.members[at] / width % rows, arriving.members[at] % width);
    ends[row] = list.count;
  }
  for (size_t link = 0; link < list.count; link++)
    list.weight[link] /= (float)list.total[list.to[link]];
  return (link_graph){{rows, list.to, ends}, list.weight};
}
