/* Patches: sets of rows that are grown along the links between neighbours, without the labels. A
 * ball around a row soon takes in other kinds of row, and a patch follows the row's own kind. */
#ifndef PRW_INFERENCE_PATCHES_H
#define PRW_INFERENCE_PATCHES_H

#include <stdint.h>

#include "core/run.h"

typedef struct {
  size_t rows, neighbours;
  const uint32_t *nearest; /* neighbours x rows, as in neighbours.h */
  size_t count, size;
  const uint32_t *seeds;
  /* Out: each patch's rows as they joined (size x count), and their number. That is below `size`
   * if no link leads out of the patch. */
  uint32_t *members, *sizes;
} patch_request;

/* The next row to join is the one with the largest share of its links in the patch. Links count
 * both ways, and more for nearer rows. */
void grow_patches(run *r, patch_request request);

#endif
