#ifndef PRW_CORE_SORT_H
#define PRW_CORE_SORT_H

#include <stdint.h>

#include "core/run.h"

typedef struct {
  double key;
  uint32_t index;
} keyed;

/* Stable and ascending. */
void sort_keyed(run *r, keyed *items, size_t count);

/* Moves the `rank` smallest keys to the front, in no particular order. */
void select_keyed(keyed *items, size_t count, size_t rank);

#endif
