/* Builds the tree of bounds that a search for matches walks. */
#ifndef PRW_TRANSPORT_TARGET_TREE_H
#define PRW_TRANSPORT_TARGET_TREE_H

#include "kernel/kernel.h"
#include "transport/matching.h"

/* It is in the run's memory, and prunes best if the targets are in k-d order. */
target_tree target_tree_create(run *r, const match_request *request);

#endif
