/* The links between rows: to each one's nearest, and to those that it is nearest to. Nearer rows
 * count more. */
#ifndef PRW_INFERENCE_LINKS_H
#define PRW_INFERENCE_LINKS_H

#include "core/run.h"
#include "inference/layout.h"

/* The nearest rows in each of some spaces, as in neighbours.h. */
typedef struct {
  size_t neighbours, rows, spaces;
  const uint32_t *nearest; /* neighbours x rows x spaces */
} nearest_rows;

/* Writes the mean of `values` over each row's links, in each space (rows x spaces). */
void link_means(run *r, const nearest_rows *near, const double *values, double *means);

/* The links of all spaces together. Each has its `share` of all the links of the row that it leads
 * to. A row with a great many, as among equal rows, keeps only some. */
typedef struct {
  partition leaving;
  const float *share;
} link_graph;

link_graph link_rows(run *r, const nearest_rows *near);

#endif
