#include "core/run.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/time.h>

#include "core/util.h"

static const double POLL_SECONDS = 0.02;
/* Below this much work, sharing a loop costs more than it saves. */
static const double PARALLEL_WORK = 1e5;
/* Above this much, a loop can last long enough to need polling. */
static const double POLLED_WORK = 1e8;

double run_clock(void) {
  struct timeval now;
  gettimeofday(&now, NULL);
  return (double)now.tv_sec + 1e-6 * (double)now.tv_usec;
}

bool run_out_of_time(const run *r) {
  return isfinite(r->shared->deadline) && run_clock() > r->shared->deadline;
}

static run_status status_of(const run *r) {
  return (run_status)__atomic_load_n(&r->shared->status, __ATOMIC_RELAXED);
}

/* The first cause wins, but an interrupt always does: the host is already unwinding for it. */
static void set_status(const run *r, run_status status) {
  int expected = RUN_OK;
  if (status == RUN_INTERRUPTED)
    __atomic_store_n(&r->shared->status, RUN_INTERRUPTED, __ATOMIC_RELAXED);
  else
    __atomic_compare_exchange_n(&r->shared->status, &expected, (int)status, false, __ATOMIC_RELAXED,
                                __ATOMIC_RELAXED);
}

static bool must_stop(const run *r, size_t thread) {
  run_shared *shared = r->shared;
  if (thread == 0 && status_of(r) == RUN_OK) {
    const double now = run_clock();
    if (fabs(now - shared->last_poll) > POLL_SECONDS) {
      shared->last_poll = now;
      if (shared->interrupted(shared->host, NULL))
        set_status(r, RUN_INTERRUPTED);
    }
  }
  return status_of(r) != RUN_OK;
}

_Noreturn void run_abort(run *r, run_status status) {
  set_status(r, status);
  longjmp(*r->escape, 1);
}

void run_check(run *r) {
  if (must_stop(r, r->thread))
    longjmp(*r->escape, 1);
}

void run_report(run *r, const char *format, ...) {
  if (!r->shared->verbose || r->in_task)
    return;
  char line[200];
  va_list values;
  va_start(values, format);
  const int length = vsnprintf(line, sizeof line, format, values);
  va_end(values);
  run_check(r);
  if (length > 0 && r->shared->interrupted(r->shared->host, line))
    run_abort(r, RUN_INTERRUPTED);
}

/* A body or a task, with the run that owns its memory. */
typedef struct {
  run *r;
  void (*body)(run *r, void *context);
  void (*task)(run *r, size_t index, void *context);
  size_t index;
  void *context;
} protected_call;

static void call_protected(void *context) {
  const protected_call *call = context;
  jmp_buf escape;
  call->r->escape = &escape;
  if (setjmp(escape) == 0) {
    run_check(call->r);
    if (call->body != NULL)
      call->body(call->r, call->context);
    else
      call->task(call->r, call->index, call->context);
  }
  call->r->escape = NULL;
  memory_release(call->r, 0);
}

static void poll_while_idle(void *r) {
  must_stop(r, 0);
}

run_status run_protected(run *r, void (*body)(run *r, void *context), void *context) {
  r->threads = min_size(r->threads, MAX_THREADS);
  team threads = {.size = r->threads, .idle = poll_while_idle, .idle_context = r};
  r->shared->team = &threads;
  team_work(&threads, call_protected, &(protected_call){.r = r, .body = body, .context = context});
  r->shared->team = NULL;
  for (size_t thread = 0; thread < r->threads; thread++)
    memory_free_spares(r->shared->spares + thread);
  return status_of(r);
}

typedef struct {
  protected_call call;
  bool side_by_side;
} task_batch;

static void task_step(size_t index, size_t thread, void *context) {
  const task_batch *batch = context;
  const run *parent = batch->call.r;
  run child = {.shared = parent->shared,
               .kernels = parent->kernels,
               .threads = parent->threads,
               .thread = thread,
               .cache_bytes = parent->cache_bytes / (batch->side_by_side ? parent->threads : 1),
               .in_task = parent->in_task || batch->side_by_side};
  protected_call call = batch->call;
  call.r = &child;
  call.index = index;
  call_protected(&call);
}

void run_tasks(run *r, size_t count, void (*task)(run *r, size_t index, void *context),
               void *context) {
  task_batch batch = {{.r = r, .task = task, .context = context}, count > 1 && !r->in_task};
  if (batch.side_by_side)
    team_tasks(r->shared->team, count, task_step, &batch);
  else
    for (size_t index = 0; index < count; index++)
      task_step(index, r->thread, &batch);
  run_check(r);
}

typedef struct {
  const run *r;
  team_step step;
  void *context;
} long_loop;

static void polled_step(size_t index, size_t thread, void *context) {
  const long_loop *loop = context;
  if (!must_stop(loop->r, thread))
    loop->step(index, thread, loop->context);
}

void run_loop(run *r, size_t count, double work, team_step step, void *context) {
  long_loop loop = {r, step, context};
  if (work > POLLED_WORK) {
    step = polled_step;
    context = &loop;
  }
  if (work > PARALLEL_WORK && r->threads > 1 && count > 1)
    team_loop(r->shared->team, r->thread, count, step, context);
  else
    for (size_t index = 0; index < count; index++)
      step(index, r->thread, context);
  if (work > POLLED_WORK / 100)
    run_check(r);
}
