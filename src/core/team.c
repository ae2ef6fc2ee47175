#include "core/team.h"

#include <sched.h>
#include <signal.h>
#include <sys/time.h>

#include "core/util.h"

/* A waiting thread spins, then offers its core to others, and after about half a millisecond
 * sleeps. Waking it takes longer than most loops do. */
enum { SPINS = 4000, YIELDS = 1000, NAP_MICROSECONDS = 10000 };
/* macOS would give a thread half a megabyte, which is too little for a BLAS. */
enum { STACK_BYTES = 1 << 22 };

static size_t events_so_far(team *t) {
  return __atomic_load_n(&t->events, __ATOMIC_SEQ_CST);
}

static void announce(team *t) {
  __atomic_add_fetch(&t->events, 1, __ATOMIC_SEQ_CST);
  if (__atomic_load_n(&t->sleepers, __ATOMIC_SEQ_CST) == 0)
    return;
  pthread_mutex_lock(&t->lock);
  pthread_cond_broadcast(&t->wake);
  pthread_mutex_unlock(&t->lock);
}

static struct timespec end_of_nap(void) {
  struct timeval now;
  gettimeofday(&now, NULL);
  const long microseconds = (long)now.tv_usec + NAP_MICROSECONDS;
  return (struct timespec){.tv_sec = now.tv_sec + microseconds / 1000000,
                           .tv_nsec = microseconds % 1000000 * 1000};
}

/* Returns after an event later than number `seen`. Thread 0 also returns after a nap, to poll R. */
static void wait_for_event(team *t, size_t thread, size_t seen) {
  for (size_t waits = 0; waits < SPINS + YIELDS; waits++) {
    if (events_so_far(t) != seen)
      return;
    if (waits >= SPINS)
      sched_yield();
  }
  const struct timespec until = end_of_nap();
  pthread_mutex_lock(&t->lock);
  __atomic_add_fetch(&t->sleepers, 1, __ATOMIC_SEQ_CST);
  for (int late = 0; late == 0 && events_so_far(t) == seen;)
    late = thread == 0 ? pthread_cond_timedwait(&t->wake, &t->lock, &until)
                       : pthread_cond_wait(&t->wake, &t->lock);
  __atomic_sub_fetch(&t->sleepers, 1, __ATOMIC_SEQ_CST);
  pthread_mutex_unlock(&t->lock);
}

/* Claims some steps and runs them. The poster takes from the front and helpers from the back, so
 * that each keeps finding the same data in its cache. Returns whether there were any. */
static bool take_part(team *t, team_job *job, size_t thread, bool from_front) {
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
  const size_t all = job->count; /* once the last step is counted, the job may be posted anew */
  if (__atomic_add_fetch(&job->finished, count, __ATOMIC_ACQ_REL) == all)
    announce(t);
  return true;
}

static void help_with_loops(team *t, size_t thread) {
  for (size_t other = 0; other < t->size; other++)
    while (other != thread && take_part(t, t->loops + other, thread, false))
      continue;
}

static void *stand_by(void *context) {
  const team_member *member = context;
  team *t = member->team;
  for (size_t seen = events_so_far(t); !__atomic_load_n(&t->dismissed, __ATOMIC_SEQ_CST);
       seen = events_so_far(t)) {
    while (take_part(t, &t->tasks, member->number, true))
      continue;
    help_with_loops(t, member->number);
    wait_for_event(t, member->number, seen);
  }
  return NULL;
}

/* R's signal handlers must run on R's own thread, so the others start with all signals blocked. */
static void recruit(team *t) {
  t->recruited = true;
  pthread_attr_t attributes;
  if (pthread_attr_init(&attributes) != 0)
    return;
  pthread_attr_setstacksize(&attributes, STACK_BYTES);
#ifndef _WIN32
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
#endif
  for (; t->started + 1 < t->size; t->started++) {
    team_member *member = t->members + t->started;
    member->team = t;
    member->number = t->started + 1;
    if (pthread_create(&member->thread, &attributes, stand_by, member) != 0)
      break;
  }
#ifndef _WIN32
  pthread_sigmask(SIG_SETMASK, &before, NULL);
#endif
  pthread_attr_destroy(&attributes);
}

static void post(team *t, team_job *job, size_t thread, size_t count, size_t grain, team_step step,
                 void *context) {
  if (thread == 0 && !t->recruited)
    recruit(t);
  job->step = step;
  job->context = context;
  job->count = count;
  __atomic_store_n(&job->finished, 0, __ATOMIC_RELAXED);
  __atomic_store_n(&job->grain, grain, __ATOMIC_RELAXED);
  __atomic_store_n(&job->open, (uint64_t)count << 32U, __ATOMIC_RELEASE);
  announce(t);
  while (take_part(t, job, thread, true))
    continue;
  for (size_t seen = events_so_far(t); __atomic_load_n(&job->finished, __ATOMIC_ACQUIRE) < count;
       seen = events_so_far(t)) {
    if (job == &t->tasks)
      help_with_loops(t, thread);
    wait_for_event(t, thread, seen);
    if (thread == 0)
      t->idle(t->idle_context);
  }
}

void team_loop(team *t, size_t thread, size_t count, team_step step, void *context) {
  post(t, t->loops + thread, thread, count, divide_up(count, 4 * t->size), step, context);
}

void team_tasks(team *t, size_t count, team_step step, void *context) {
  post(t, &t->tasks, 0, count, 1, step, context);
}

void team_work(team *t, void (*lead)(void *context), void *context) {
  const bool locked = pthread_mutex_init(&t->lock, NULL) == 0;
  const bool woken = pthread_cond_init(&t->wake, NULL) == 0;
  t->recruited = t->size == 1 || !locked || !woken;
  lead(context);
  __atomic_store_n(&t->dismissed, true, __ATOMIC_SEQ_CST);
  announce(t);
  for (size_t at = 0; at < t->started; at++)
    pthread_join(t->members[at].thread, NULL);
  if (woken)
    pthread_cond_destroy(&t->wake);
  if (locked)
    pthread_mutex_destroy(&t->lock);
}
