/* Shares work among POSIX threads that last for one call. Unlike OpenMP's, they exist on every
 * system, report a failed start, and leave no pool behind that would hang a forked child.
 *
 * A barrier after each loop would wait a time slice for any thread that is not running: on a busy
 * machine, calls took 40 times as long. Here the thread that posts a job starts on it at once,
 * others join if they can, and it waits only for work under way. */
#ifndef PRW_CORE_TEAM_H
#define PRW_CORE_TEAM_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MAX_THREADS = 64 };

typedef void (*team_step)(size_t index, size_t thread, void *context);

typedef struct {
  _Alignas(64) uint64_t open; /* the unclaimed indices: the first, and above it their end */
  size_t count, finished, grain;
  team_step step;
  void *context;
} team_job;

typedef struct {
  struct team *team;
  size_t number;
  pthread_t thread;
} team_member;

typedef struct team {
  size_t size;
  void (*idle)(void *context); /* called by thread 0 while it waits */
  void *idle_context;

  team_job tasks, loops[MAX_THREADS];
  team_member members[MAX_THREADS];
  size_t started;
  bool recruited, dismissed;
  size_t events, sleepers; /* an event is a job posted or finished, or the dismissal */
  pthread_mutex_t lock;
  pthread_cond_t wake;
} team;

/* Calls `lead` on this thread, which is thread 0, while the others stand by. They start with
 * the first job, and the work goes on without any that cannot. */
void team_work(team *t, void (*lead)(void *context), void *context);

/* Both return when every step is done. Steps of a loop are short and post no jobs. Tasks may post
 * loops, and only thread 0 posts tasks, outside any task. */
void team_loop(team *t, size_t thread, size_t count, team_step step, void *context);
void team_tasks(team *t, size_t count, team_step step, void *context);

#endif
