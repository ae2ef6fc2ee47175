/* Shares work among the threads of one OpenMP region that lasts for the whole call.
 *
 * A region for each loop would end in a barrier, and on a busy machine every barrier waits a time
 * slice for a thread that is not running: calls took 40 times as long. Here the thread that posts
 * a job starts on it at once, others join if they can, and it waits only for work under way. */
#ifndef PRW_CORE_TEAM_H
#define PRW_CORE_TEAM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MAX_THREADS = 64 };

typedef void (*team_step)(size_t index, size_t thread, void *context);

typedef struct {
  _Alignas(64) uint64_t open; /* the unclaimed indices: the first, and above it their end */
  size_t finished, grain;
  team_step step;
  void *context;
} team_job;

typedef struct {
  size_t size;
  bool dismissed;
  void (*idle)(void *context); /* called by thread 0 while it waits */
  void *idle_context;
  team_job tasks, loops[MAX_THREADS];
} team;

/* Calls `lead` on this thread, which is thread 0, while the others stand by. */
void team_work(team *t, void (*lead)(void *context), void *context);

/* Both return when every step is done. Steps of a loop are short and post no jobs. Tasks may post
 * loops, and only thread 0 posts tasks, outside any task. */
void team_loop(team *t, size_t thread, size_t count, team_step step, void *context);
void team_tasks(team *t, size_t count, team_step step, void *context);

/* The threads that OpenMP would use: 1 in a build without it. */
size_t team_available(void);

#endif
