#include "solver/new_axes.h"

#include "core/util.h"
#include "linalg/dense.h"

enum { CANDIDATES = 12, CLIMB_STEPS = 25 };

typedef struct {
  samples rest;
  summit tops[CANDIDATES];
  work_counts counts[CANDIDATES];
} axis_search;

static void remove_axes(const run *r, size_t d, size_t k, const double *basis, double *direction) {
  for (size_t l = 0; l < k; l++)
    axpy(r, d, -dot(r, d, basis + l * d, direction), basis + l * d, direction);
}

static samples without_axes(run *r, const samples *data, size_t k, const double *basis) {
  const size_t total = point_count(data), d = data->d;
  samples rest = *data;
  rest.points = RESERVE(r, total * d, double);
  rest.shift = RESERVE(r, d, double);
  double *scores = RESERVE(r, total * k, double), *loadings = RESERVE(r, k * d, double);
  multiply(r, total, d, k, data->points, basis, scores);
  transpose(d, k, basis, loadings);
  scale_by(k * d, -1, loadings);
  multiply(r, total, k, d, scores, loadings, rest.points);
  axpy(r, total * d, 1, data->points, rest.points);
  copy_doubles(rest.shift, data->shift, d);
  remove_axes(r, d, k, basis, rest.shift);
  return rest;
}

static void axis_task(run *r, size_t index, void *context) {
  axis_search *s = context;
  const climb_settings settings = {.k = 1, .tolerance = 1e-3, .exact_steps = CLIMB_STEPS};
  s->counts[index] = climb(r, &s->rest, settings, s->tops + index);
}

peak_list *find_new_axes(run *r, start_maker *maker, const double *basis, work_counts *counts) {
  const size_t d = maker->data->d;
  peak_list *found = NEW(r, 1, peak_list);
  *found = (peak_list){.d = d, .k = 1};
  axis_search s = {.rest = without_axes(r, maker->data, maker->k, basis)};
  for (size_t at = 0; at < CANDIDATES; at++) {
    s.tops[at] = summit_create(r, d, 1);
    s.tops[at].sharp = true;
    draw_direction(r, maker, at, s.tops[at].basis);
    remove_axes(r, d, maker->k, basis, s.tops[at].basis);
    orthonormalise(r, d, 1, s.tops[at].basis);
  }
  run_tasks(r, CANDIDATES, axis_task, &s);
  for (size_t at = 0; at < CANDIDATES; at++) {
    counts->gradients += s.counts[at].gradients;
    peaks_add(r, found, s.tops + at);
  }
  return found;
}
