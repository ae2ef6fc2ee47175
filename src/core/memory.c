#include "core/run.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#ifdef __linux__
#include <sys/mman.h>
#endif

enum { ALIGNMENT = 64 };
/* Blocks of these sizes are kept for reuse, up to a total for each thread. The system would take
 * them back, and faulting them in again took a fifth of a long search. */
enum { SMALLEST_SPARE = 1 << 15, LARGEST_SPARE = 1 << 23, ALL_SPARES = 1 << 25 };

/* Sits just before the memory that it describes. The list runs from the newest block. */
typedef struct memory_block {
  struct memory_block *older;
  void *allocation;
  size_t serial, bytes, capacity;
} memory_block;

/* Small blocks are not counted, as threads would wait for each other to do so. */
static void count_held(run *r, const memory_block *block, bool held) {
  if (block->capacity >= SMALLEST_SPARE)
    __atomic_add_fetch(&r->shared->bytes_held, held ? block->bytes : 0 - block->bytes,
                       __ATOMIC_RELAXED);
}

static memory_block *take_spare(run *r, size_t bytes) {
  spare_blocks *spares = r->shared->spares + r->thread;
  for (memory_block **link = &spares->newest; bytes >= SMALLEST_SPARE && *link;
       link = &(*link)->older) {
    memory_block *block = *link;
    if (block->capacity >= bytes && block->capacity <= bytes + bytes / 4) {
      *link = block->older;
      spares->bytes -= block->capacity;
      block->bytes = bytes;
      count_held(r, block, true);
      return block;
    }
  }
  return NULL;
}

void memory_free_spares(spare_blocks *spares) {
  while (spares->newest != NULL) {
    void *allocation = spares->newest->allocation;
    spares->newest = spares->newest->older;
    free(allocation);
  }
  spares->bytes = 0;
}

/* The simplex reads its arrays at random, and small pages would make most reads miss the TLB. */
static void prefer_huge_pages(char *start, size_t bytes) {
#ifdef MADV_HUGEPAGE
  const size_t page = (size_t)1 << 21U, skipped = (0 - (uintptr_t)start) % page;
  if (bytes >= skipped + page)
    madvise(start + skipped, (bytes - skipped) / page * page, MADV_HUGEPAGE);
#else
  (void)start;
  (void)bytes;
#endif
}

static memory_block *new_block(run *r, size_t count, size_t size) {
  const size_t overhead = sizeof(memory_block) + ALIGNMENT;
  const bool countable = count <= SIZE_MAX / 4 / size;
  memory_block *spare = countable ? take_spare(r, count * size) : NULL;
  if (spare != NULL)
    return spare;
  char *allocation = countable ? malloc(count * size + overhead) : NULL;
  if (allocation == NULL) {
    const size_t held = __atomic_load_n(&r->shared->bytes_held, __ATOMIC_RELAXED);
    const size_t needed = countable ? held + count * size : SIZE_MAX;
    __atomic_store_n(&r->shared->bytes_needed, needed, __ATOMIC_RELAXED);
    run_abort(r, RUN_NO_MEMORY);
  }
  prefer_huge_pages(allocation, count * size);
  char *start = allocation + overhead - (uintptr_t)(allocation + overhead) % ALIGNMENT;
  memory_block *block = (memory_block *)(void *)start - 1;
  *block =
      (memory_block){.allocation = allocation, .bytes = count * size, .capacity = count * size};
  count_held(r, block, true);
  return block;
}

static void free_block(run *r, memory_block *block) {
  count_held(r, block, false);
  if (block->capacity < SMALLEST_SPARE || block->capacity > LARGEST_SPARE) {
    free(block->allocation);
    return;
  }
  spare_blocks *spares = r->shared->spares + r->thread;
  if (spares->bytes + block->capacity > ALL_SPARES)
    memory_free_spares(spares);
  block->older = spares->newest;
  spares->newest = block;
  spares->bytes += block->capacity;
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
  if (count <= previous->bytes / size)
    return old;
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
