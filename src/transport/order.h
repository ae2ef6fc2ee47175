#ifndef PRW_TRANSPORT_ORDER_H
#define PRW_TRANSPORT_ORDER_H

#include "core/run.h"
#include "transport/types.h"

/* Orders the sources, and the targets, along a k-d tree that splits at powers of two: on each side,
 * an aligned run of 2^h places is a cell, for runs of `leaf` or more. Points of one dimension come
 * out sorted. With a cost matrix the order is the given one. */
void spatial_order(run *r, const ot_cost *cost, size_t leaf, uint32_t *order);

#endif
