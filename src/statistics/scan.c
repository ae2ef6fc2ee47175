#include "statistics/scan.h"

#include "core/util.h"

/* So many groups or labellings share each pass over the links. */
enum { SIDE_BY_SIDE = 8 };

typedef struct {
  float of[SIDE_BY_SIDE];
} node_values;

/* Adds the shares of all nodes in the second average at `node` to `shares`. Lists those nodes in
 * `reached`, and returns their number. */
static size_t two_step_shares(const scan_graph *graph, size_t node, double *shares,
                              uint32_t *reached) {
  const partition *links = &graph->links;
  size_t count = 0;
  for (size_t first = part_begin(links, node); first < links->ends[node]; first++) {
    const size_t middle = links->members[first];
    for (size_t second = part_begin(links, middle); second < links->ends[middle]; second++) {
      const uint32_t end = links->members[second];
      reached[count] = end;
      count += shares[end] == 0;
      shares[end] += larger(graph->share[first] * graph->share[second], DBL_MIN);
    }
  }
  return count;
}

void average_links(run *r, const scan_graph *graph, size_t count, const double *values,
                   bool squared, double *averages) {
  const size_t nodes = graph->links.keys;
  double *shares = NEW(r, nodes, double);
  uint32_t *reached = RESERVE(r, nodes + 1, uint32_t);
  zero_doubles(averages, nodes * count);
  for (size_t node = 0; node < nodes; node++) {
    const size_t size = two_step_shares(graph, node, shares, reached);
    for (const uint32_t *end = reached; end < reached + size; end++) {
      const double share = squared ? square(shares[*end]) : shares[*end];
      for (size_t column = 0; column < count; column++)
        averages[column * nodes + node] += share * values[column * nodes + *end];
      shares[*end] = 0;
    }
    run_check(r);
  }
}

double find_clusters(const scan_graph *graph, const double *scores, uint32_t *cluster,
                     uint32_t *waiting, double *masses) {
  const partition *links = &graph->links;
  double largest = 0;
  uint32_t count = 0;
  memset(cluster, 0, links->keys * sizeof(uint32_t));
  for (uint32_t start = 0; start < links->keys; start++) {
    if (cluster[start] > 0 || !(fabs(scores[start]) > CLUSTER_SCORE))
      continue;
    const double sign = scores[start] > 0 ? 1 : -1;
    double mass = 0;
    cluster[waiting[0] = start] = ++count;
    for (size_t left = 1; left > 0;) {
      const size_t node = waiting[--left];
      mass += sign * scores[node] - CLUSTER_SCORE;
      for (size_t link = part_begin(links, node); link < links->ends[node]; link++) {
        const uint32_t next = links->members[link];
        if (sign * scores[next] > CLUSTER_SCORE && cluster[next] == 0)
          cluster[waiting[left++] = next] = count;
      }
    }
    if (masses != NULL)
      masses[count - 1] = mass;
    largest = larger(largest, mass);
  }
  return largest;
}

static void average_once(const scan_graph *graph, const node_values *from, node_values *to) {
  const partition *links = &graph->links;
  for (size_t node = 0, link = 0; node < links->keys; node++) {
    node_values sum = {{0}};
    for (; link < links->ends[node]; link++) {
      const float share = (float)graph->share[link];
      const node_values *linked = from + links->members[link];
      for (size_t at = 0; at < SIDE_BY_SIDE; at++)
        sum.of[at] += share * linked->of[at];
    }
    to[node] = sum;
  }
}

/* Writes the excess of one scanned `group` at each node, in place `at` of the `values`. Units of
 * unequal weight can give a group an excess in all, which is spread evenly and taken off. */
static void write_excess(const row_layout *layout, const scan *scanned, const double *weights,
                         size_t group, size_t at, node_values *values) {
  const size_t nodes = scanned->graph.links.keys;
  const double *own = weights + (scanned->first_group + group) * nodes;
  const double *expected = scanned->expected + group * nodes;
  double excess = 0;
  for (size_t node = 0; node < nodes; node++)
    excess += own[node] - expected[node];
  excess /= (double)layout->rows;
  for (size_t node = 0; node < nodes; node++)
    values[node].of[at] = (float)(own[node] - expected[node] - excess * scanned->mass[node]);
}

void scan_labellings(run *r, const row_layout *layout, const scan *scanned, size_t count,
                     const uint32_t *labellings, double *largest, double *first_scores) {
  const size_t mark = memory_mark(r), nodes = scanned->graph.links.keys;
  const size_t groups = layout->groups - scanned->first_group, columns = count * groups;
  node_values *values = NEW(r, 2 * nodes, node_values);
  double *weights = RESERVE(r, layout->groups * nodes, double), *scores = RESERVE(r, nodes, double);
  uint32_t *room = RESERVE(r, 2 * nodes, uint32_t);
  zero_doubles(largest, count);
  for (size_t first = 0; groups > 0 && first < columns; first += SIDE_BY_SIDE) {
    const size_t end = min_size(first + SIDE_BY_SIDE, columns);
    for (size_t column = first; column < end; column++) {
      const uint32_t *labels = labellings + column / groups * layout->units;
      if (column % groups == 0) {
        zero_doubles(weights, layout->groups * nodes);
        for (size_t row = 0; row < layout->rows; row++)
          weights[labels[layout->unit[row]] * nodes + scanned->node[row]] += layout->weights[row];
      }
      write_excess(layout, scanned, weights, column % groups, column - first, values);
    }
    average_once(&scanned->graph, values, values + nodes);
    average_once(&scanned->graph, values + nodes, values);
    for (size_t column = first; column < end; column++) {
      for (size_t node = 0; node < nodes; node++)
        scores[node] =
            values[node].of[column - first] / scanned->spread[column % groups * nodes + node];
      if (first_scores != NULL && column < groups)
        copy_doubles(first_scores + column * nodes, scores, nodes);
      const double mass = find_clusters(&scanned->graph, scores, room, room + nodes, NULL);
      largest[column / groups] = larger(largest[column / groups], mass);
    }
    run_check(r);
  }
  memory_release(r, mark);
}
