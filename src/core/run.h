/* One call's memory, threads and ways to stop.
 *
 * A run owns every allocation made through it. An interrupt or a failed allocation jumps back to
 * run_protected() or run_tasks(), which free them, so no other code needs a clean-up path. */
#ifndef PRW_CORE_RUN_H
#define PRW_CORE_RUN_H

#include <setjmp.h>
#include <stdbool.h>
#include <stddef.h>

#include "core/team.h"

typedef enum {
  RUN_OK,
  RUN_INTERRUPTED,
  RUN_NO_MEMORY,
  RUN_OVER_BUDGET,
  RUN_OUT_OF_RANGE,
  RUN_FAILED
} run_status;

typedef struct {
  struct memory_block *newest;
  size_t bytes;
} spare_blocks;

/* What all threads of a call share. */
typedef struct {
  /* Shows `message` unless it is NULL. Only ever called on the caller's own thread. */
  bool (*interrupted)(void *host, const char *message);
  void *host;
  bool verbose;
  bool fast_blas;  /* R's BLAS is an optimised one */
  double deadline; /* on run_clock(); past it, solvers wind up with their best answer */
  double last_poll;
  int status;
  team *team;
  size_t memory_budget; /* the caller's, whatever the number of threads */
  size_t bytes_held, bytes_needed;
  spare_blocks spares[MAX_THREADS];
} run_shared;

typedef struct run {
  run_shared *shared;
  const struct kernels *kernels;
  size_t threads, thread; /* their number, and which one this is */
  size_t cache_bytes;     /* the budget for cached kernel entries */
  bool in_task;
  struct memory_block *blocks;
  size_t next_serial;
  jmp_buf *escape;
} run;

/* Calls body, then frees all that it allocated. */
run_status run_protected(run *r, void (*body)(run *r, void *context), void *context);

/* Calls task for each index, spread over the threads. Each task has a run of its own, so it must
 * write its results to memory that the caller owns. */
void run_tasks(run *r, size_t count, void (*task)(run *r, size_t index, void *context),
               void *context);

/* Calls step for each index, on any threads. Steps must not allocate or call run_check().
 * `work` is the rough count of multiply-adds in all steps together. */
void run_loop(run *r, size_t count, double work, team_step step, void *context);

/* Leaves the call if it was interrupted or another thread failed. */
void run_check(run *r);
_Noreturn void run_abort(run *r, run_status status);
bool run_out_of_time(const run *r);
double run_clock(void);

/* A line of progress, if the call is verbose. Tasks that run side by side stay silent. */
__attribute__((format(printf, 2, 3))) void run_report(run *r, const char *format, ...);

/* Memory is aligned for any vector. memory_release() frees all that came after the mark, except
 * that a block keeps its place in that order when it grows. */
void *memory_reserve(run *r, size_t count, size_t size);
void *memory_zeroed(run *r, size_t count, size_t size);
void *memory_grow(run *r, void *old, size_t count, size_t size);
/* Refuses the call unless one array of this size fits in the budget. */
void memory_require(run *r, double bytes);
size_t memory_mark(const run *r);
void memory_release(run *r, size_t mark);
void memory_free_spares(spare_blocks *spares);

#define NEW(r, count, type) ((type *)memory_zeroed(r, count, sizeof(type)))
#define RESERVE(r, count, type) ((type *)memory_reserve(r, count, sizeof(type)))
#define GROW(r, array, count) ((array) = memory_grow(r, array, count, sizeof *(array)))

#endif
