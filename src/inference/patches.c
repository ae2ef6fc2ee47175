#include "inference/patches.h"

#include "core/util.h"
#include "inference/shuffles.h"

enum { PATCHES_PER_TASK = 32 };

typedef struct {
  patch_request request;
  partition arriving;  /* the entries of `nearest`, by the row that they name */
  const double *total; /* of each row's links */
} patch_job;

/* The rows that are linked to a patch. `share` is 0 for all others, and negative for members. */
typedef struct {
  double *share;
  uint32_t *rows;
  size_t count;
} border;

static double link_weight(const patch_request *request, size_t entry) {
  return 1 / (double)(2 + entry % request->neighbours);
}

static void add_link(const patch_job *job, border *b, size_t entry, size_t row) {
  if (b->share[row] == 0)
    b->rows[b->count++] = (uint32_t)row;
  if (b->share[row] >= 0)
    b->share[row] += link_weight(&job->request, entry) / job->total[row];
}

static void add_member(const patch_job *job, border *b, size_t row) {
  const size_t neighbours = job->request.neighbours;
  b->share[row] = -1;
  for (size_t entry = row * neighbours; entry < (row + 1) * neighbours; entry++)
    add_link(job, b, entry, job->request.nearest[entry]);
  for (size_t at = part_begin(&job->arriving, row); at < job->arriving.ends[row]; at++)
    add_link(job, b, job->arriving.members[at], job->arriving.members[at] / neighbours);
}

static uint32_t take_closest(border *b) {
  size_t best = 0;
  double most = 0;
  for (size_t at = 0; at < b->count; at++) {
    best = b->share[b->rows[at]] > most ? at : best;
    most = larger(b->share[b->rows[at]], most);
  }
  const uint32_t row = b->rows[best];
  b->rows[best] = b->rows[--b->count];
  return row;
}

static void patch_task(run *r, size_t task, void *context) {
  const patch_job *job = context;
  const patch_request *request = &job->request;
  border b = {NEW(r, request->rows, double), RESERVE(r, request->rows, uint32_t), 0};
  const size_t end = min_size((task + 1) * PATCHES_PER_TASK, request->count);
  for (size_t patch = task * PATCHES_PER_TASK; patch < end; patch++) {
    uint32_t *members = request->members + patch * request->size;
    size_t size = 0;
    for (b.rows[b.count++] = request->seeds[patch]; size < request->size && b.count > 0; size++)
      add_member(job, &b, members[size] = take_closest(&b));
    request->sizes[patch] = (uint32_t)size;
    while (size > 0)
      b.share[members[--size]] = 0;
    while (b.count > 0)
      b.share[b.rows[--b.count]] = 0;
    run_check(r);
  }
}

void grow_patches(run *r, patch_request request) {
  const size_t entries = request.rows * request.neighbours;
  double *total = NEW(r, request.rows, double);
  for (size_t entry = 0; entry < entries; entry++) {
    total[entry / request.neighbours] += link_weight(&request, entry);
    total[request.nearest[entry]] += link_weight(&request, entry);
  }
  patch_job job = {request, partition_by(r, entries, request.nearest, request.rows), total};
  run_tasks(r, divide_up(request.count, PATCHES_PER_TASK), patch_task, &job);
}
