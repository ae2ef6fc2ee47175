#include "core/team.h"

#ifdef _OPENMP
#include <omp.h>
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>
#endif

#include "core/util.h"

/* A waiting thread spins, then offers its core to others, then sleeps. */
static void wait_a_little(size_t *waits) {
  enum { SPINS = 2000, YIELDS = 6000, NAP_MICROSECONDS = 100 };
  ++*waits;
#ifdef _OPENMP
  if (*waits > SPINS + YIELDS)
    usleep(NAP_MICROSECONDS);
  else if (*waits > SPINS)
    sched_yield();
#endif
}

/* Claims some steps and runs them. The poster takes from the front and helpers from the back, so
 * that each keeps finding the same data in its cache. Returns whether there were any. */
static bool take_part(team_job *job, size_t thread, bool from_front) {
  uint64_t open = __atomic_load_n(&job->open, __ATOMIC_ACQUIRE), rest;
  size_t begin, count;
  do {
    const size_t first = (uint32_t)open, end = (size_t)(open >> 32U);
    if (first >= end)
      return false;
    count = min_size(__atomic_load_n(&job->grain, __ATOMIC_RELAXED), end - first);
    begin = from_front ? first : end - count;
    rest = from_front ? open + count : open - ((uint64_t)count << 32U);
  } while (!__atomic_compare_exchange_n(&job->open, &open, rest, true, __ATOMIC_ACQUIRE,
                                        __ATOMIC_ACQUIRE));
  for (size_t index = begin; index < begin + count; index++)
    job->step(index, thread, job->context);
  __atomic_add_fetch(&job->finished, count, __ATOMIC_RELEASE);
  return true;
}

static bool help_with_loops(team *t, size_t thread) {
  bool helped = false;
  for (size_t other = 0; other < t->size; other++)
    while (other != thread && take_part(t->loops + other, thread, false))
      helped = true;
  return helped;
}

static void post(team *t, team_job *job, size_t thread, size_t count, size_t grain, team_step step,
                 void *context) {
  job->step = step;
  job->context = context;
  __atomic_store_n(&job->finished, 0, __ATOMIC_RELAXED);
  __atomic_store_n(&job->grain, grain, __ATOMIC_RELAXED);
  __atomic_store_n(&job->open, (uint64_t)count << 32U, __ATOMIC_RELEASE);
  while (take_part(job, thread, true))
    continue;
  for (size_t waits = 0; __atomic_load_n(&job->finished, __ATOMIC_ACQUIRE) < count;) {
    if (job == &t->tasks && help_with_loops(t, thread))
      waits = 0;
    wait_a_little(&waits);
    if (thread == 0 && waits % 64 == 0)
      t->idle(t->idle_context);
  }
}

void team_loop(team *t, size_t thread, size_t count, team_step step, void *context) {
  post(t, t->loops + thread, thread, count, divide_up(count, 4 * t->size), step, context);
}

void team_tasks(team *t, size_t count, team_step step, void *context) {
  post(t, &t->tasks, 0, count, 1, step, context);
}

#ifdef _OPENMP

static void stand_by(team *t, size_t thread) {
  for (size_t waits = 0; !__atomic_load_n(&t->dismissed, __ATOMIC_ACQUIRE);) {
    if (take_part(&t->tasks, thread, true) || help_with_loops(t, thread))
      waits = 0;
    wait_a_little(&waits);
  }
}

/* libgomp ends the process if it cannot map a thread's stack, as under `ulimit -v`. */
static bool room_for_stacks(size_t threads) {
  enum { STACK_BYTES = 1 << 25 };
  void *volatile room = malloc((threads - 1) * STACK_BYTES);
  const bool found = room != NULL;
  free(room);
  return found;
}

void team_work(team *t, void (*lead)(void *context), void *context) {
  if (t->size > 1 && !room_for_stacks(t->size))
    t->size = 1;
  /* Even a region of one thread can hang in a forked child. */
  if (t->size == 1) {
    lead(context);
    return;
  }
#pragma omp parallel num_threads((int)t->size)
  if (omp_get_thread_num() == 0) {
    lead(context);
    __atomic_store_n(&t->dismissed, true, __ATOMIC_RELEASE);
  } else {
    stand_by(t, (size_t)omp_get_thread_num());
  }
}

size_t team_available(void) {
  const size_t allowed = min_size((size_t)omp_get_max_threads(), (size_t)omp_get_thread_limit());
  return min_size(allowed, MAX_THREADS);
}

#else

void team_work(team *t, void (*lead)(void *context), void *context) {
  t->size = 1;
  lead(context);
}

size_t team_available(void) {
  return 1;
}

#endif
