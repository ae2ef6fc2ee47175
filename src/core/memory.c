#include "core/run.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { ALIGNMENT = 64 };

/* Sits just before the memory that it describes. The list runs from the newest block. */
typedef struct memory_block {
  struct memory_block *older;
  void *allocation;
  size_t serial, bytes;
} memory_block;

static size_t change_held(run *r, size_t bytes) {
  return __atomic_add_fetch(&r->shared->bytes_held, bytes, __ATOMIC_RELAXED);
}

static memory_block *new_block(run *r, size_t count, size_t size) {
  const size_t overhead = sizeof(memory_block) + ALIGNMENT;
  const bool countable = count <= SIZE_MAX / 4 / size;
  char *allocation = countable ? malloc(count * size + overhead) : NULL;
  if (allocation == NULL) {
    const size_t needed = countable ? change_held(r, 0) + count * size : SIZE_MAX;
    __atomic_store_n(&r->shared->bytes_needed, needed, __ATOMIC_RELAXED);
    run_abort(r, RUN_NO_MEMORY);
  }
  char *start = allocation + overhead - (uintptr_t)(allocation + overhead) % ALIGNMENT;
  memory_block *block = (memory_block *)(void *)start - 1;
  *block = (memory_block){.allocation = allocation, .bytes = count * size};
  change_held(r, block->bytes);
  return block;
}

static void free_block(run *r, memory_block *block) {
  change_held(r, 0 - block->bytes);
  free(block->allocation);
}

void *memory_reserve(run *r, size_t count, size_t size) {
  memory_block *block = new_block(r, count, size);
  block->older = r->blocks;
  block->serial = r->next_serial++;
  r->blocks = block;
  return block + 1;
}

void *memory_zeroed(run *r, size_t count, size_t size) {
  return memset(memory_reserve(r, count, size), 0, count * size);
}

void *memory_grow(run *r, void *old, size_t count, size_t size) {
  memory_block *previous = (memory_block *)old - 1;
  memory_block *block = new_block(r, count, size);
  memcpy(block + 1, old, previous->bytes);
  block->older = previous->older;
  block->serial = previous->serial;
  memory_block **link = &r->blocks;
  while (*link != previous)
    link = &(*link)->older;
  *link = block;
  free_block(r, previous);
  return block + 1;
}

void memory_require(run *r, double bytes) {
  if (bytes <= (double)r->cache_bytes)
    return;
  const size_t needed = bytes < (double)SIZE_MAX ? (size_t)bytes : SIZE_MAX;
  __atomic_store_n(&r->shared->bytes_needed, needed, __ATOMIC_RELAXED);
  run_abort(r, RUN_OVER_BUDGET);
}

size_t memory_mark(const run *r) {
  return r->next_serial;
}

void memory_release(run *r, size_t mark) {
  while (r->blocks != NULL && r->blocks->serial >= mark) {
    memory_block *block = r->blocks;
    r->blocks = block->older;
    free_block(r, block);
  }
}
