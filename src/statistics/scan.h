/* The scan for sets of neighbouring rows in which one group is too common or too rare: a
 * cluster-mass statistic, as in Maris and Oostenveld (2007), on a graph of nearest neighbours.
 *
 * Each node has a group's excess over its expected weight. That is averaged over the node's links,
 * twice, and divided by its standard deviation. A cluster is a connected set of nodes whose scores
 * are all above CLUSTER_SCORE or all below its negative, and its mass is the sum of what they have
 * beyond that. */
#ifndef PRW_STATISTICS_SCAN_H
#define PRW_STATISTICS_SCAN_H

#include "core/run.h"
#include "design/layout.h"

enum { CLUSTER_SCORE = 2 };

/* Links run both ways, and the shares of each node's add up to 1. */
typedef struct {
  partition links;
  const double *share;
} scan_graph;

/* Of two groups only the second is scanned, as the first has its scores with the other sign. */
typedef struct {
  scan_graph graph;
  size_t first_group;
  const uint32_t *node;            /* by row */
  const double *mass;              /* by node: the weight of its rows, whose mean is 1 */
  const double *expected, *spread; /* nodes x scanned groups: before and after the averaging */
} scan;

/* Writes the twice averaged `values` (nodes x count). With `squared`, each value counts by the
 * square of its share in that average, which turns variances into the variance of the average. */
void average_links(run *r, const scan_graph *graph, size_t count, const double *values,
                   bool squared, double *averages);

/* Writes each node's `cluster`, from 1, or 0 for none, and returns the largest mass. `waiting` is
 * room for the nodes. Unless it is NULL, `masses` gets that of each cluster. */
double find_clusters(const scan_graph *graph, const double *scores, uint32_t *cluster,
                     uint32_t *waiting, double *masses);

/* Writes the largest mass over all groups for each of `count` labellings of the units. Unless
 * it is NULL, `first_scores` (nodes x scanned groups) gets the scores of the first. */
void scan_labellings(run *r, const row_layout *layout, const scan *scanned, size_t count,
                     const uint32_t *labellings, double *largest, double *first_scores);

#endif
