#include "bounds/bundle.h"

#include "bounds/mixture.h"
#include "bounds/moments.h"
#include "core/util.h"
#include "linalg/dense.h"

/* A plan that has had no share for MAX_IDLE steps goes. A full bundle merges its lesser quarter. */
enum { MERGED_CUTS = 20, MAX_IDLE = 5 };

bundle bundle_create(run *r, const samples *data) {
  bundle b = {.data = data, .unit = 1, .dense = data->d <= DENSE_DIMENSION, .within = *data};
  double **growing[] = {&b.basis, &b.cuts, &b.moments, &b.within.points, &b.within.shift};
  for (size_t at = 0; at < sizeof growing / sizeof(double **); at++)
    *growing[at] = NEW(r, 1, double);
  for (size_t i = 0; i < MAX_CUTS; i++)
    b.plans[i] = plan_create(r, 1);
  return b;
}

static size_t moment_size(const bundle *b) {
  return b->dense ? b->data->d * b->data->d : 0;
}

static void make_cut(run *r, bundle *b, size_t i) {
  const size_t mark = memory_mark(r), d = b->data->d, size = b->size;
  double *cut = b->cuts + i * size * size;
  if (b->dense) {
    double *image = RESERVE(r, d * size, double);
    multiply(r, d, d, size, b->moments + i * d * d, b->basis, image);
    crossproduct(r, size, d, size, b->basis, image, cut);
  } else {
    plan_moment(r, &b->within, b->plans + i, cut);
  }
  scale_by(size * size, 1 / b->unit, cut);
  memory_release(r, mark);
}

static void append_plan(run *r, bundle *b, const ot_plan *plan, double share) {
  const size_t i = b->count++;
  plan_copy(r, plan, b->plans + i);
  b->shares[i] = share;
  b->idle[i] = 0;
  GROW(r, b->cuts, b->size * b->size * b->count);
  GROW(r, b->moments, moment_size(b) * b->count);
  if (b->dense)
    plan_moment(r, b->data, plan, b->moments + i * moment_size(b));
  if (b->size > 0)
    make_cut(r, b, i);
}

static void drop_plan(bundle *b, size_t i) {
  const size_t last = --b->count, area = b->size * b->size;
  const ot_plan dropped = b->plans[i];
  b->plans[i] = b->plans[last];
  b->plans[last] = dropped;
  b->shares[i] = b->shares[last];
  b->idle[i] = b->idle[last];
  memmove(b->cuts + i * area, b->cuts + last * area, area * sizeof(double));
  memmove(b->moments + i * moment_size(b), b->moments + last * moment_size(b),
          moment_size(b) * sizeof(double));
}

static void merge_lesser_plans(run *r, bundle *b) {
  double merged = 0, shares[MERGED_CUTS];
  for (size_t at = MERGED_CUTS; at-- > 0;) {
    size_t least = 0;
    for (size_t i = 1; i < b->count; i++)
      least = b->shares[i] < b->shares[least] ? i : least;
    merged += shares[at] = b->shares[least];
    drop_plan(b, least);
  }
  const size_t mark = memory_mark(r);
  if (merged > 0) {
    const ot_plan mixed = mix_plans(r, MERGED_CUTS, b->plans + b->count, shares);
    append_plan(r, b, &mixed, merged);
  }
  memory_release(r, mark);
}

void bundle_add(run *r, bundle *b, const ot_plan *plan) {
  for (size_t i = b->count; i-- > 0;)
    if ((b->idle[i] = b->shares[i] > 0 ? 0 : b->idle[i] + 1) > MAX_IDLE)
      drop_plan(b, i);
  if (b->count == MAX_CUTS)
    merge_lesser_plans(r, b);
  append_plan(r, b, plan, b->count == 0);
}

void bundle_widen(run *r, bundle *b, size_t count, const double *vectors) {
  const size_t d = b->data->d, total = point_count(b->data), old = b->size;
  GROW(r, b->basis, d * (old + count));
  copy_doubles(b->basis + d * old, vectors, d * count);
  const size_t size = b->size = b->within.d = extend_basis_by(r, d, old, count, 1e-4, b->basis);
  if (size == old)
    return;
  if (!b->dense) {
    GROW(r, b->within.points, total * size);
    GROW(r, b->within.shift, size);
    multiply(r, total, d, size - old, b->data->points, b->basis + d * old,
             b->within.points + total * old);
    crossproduct(r, size, d, 1, b->basis, b->data->shift, b->within.shift);
  }
  GROW(r, b->cuts, size * size * b->count);
  for (size_t i = 0; i < b->count; i++)
    make_cut(r, b, i);
}

double bundle_bound(run *r, const bundle *b, size_t k, size_t count, double *vectors) {
  const size_t mark = memory_mark(r);
  double bound = 0;
  if (b->dense) {
    double *moment = NEW(r, moment_size(b), double), total = 0;
    for (size_t i = 0; i < b->count; i++)
      total += b->shares[i];
    for (size_t i = 0; i < b->count; i++)
      axpy(r, moment_size(b), b->shares[i] / total, b->moments + i * moment_size(b), moment);
    bound = dense_bound(r, b->data->d, moment, k, count, vectors);
  } else {
    const ot_plan mixed = mix_plans(r, b->count, b->plans, b->shares);
    bound = moment_bound(r, b->data, &mixed, k, count, vectors);
  }
  memory_release(r, mark);
  return bound;
}

void bundle_project(run *r, const bundle *b, size_t count, const double *vectors, double *points,
                    double *shift) {
  const size_t mark = memory_mark(r);
  const samples *seen = b->dense ? b->data : &b->within;
  if (b->dense) {
    double *whole = RESERVE(r, seen->d * count, double);
    multiply(r, seen->d, b->size, count, b->basis, vectors, whole);
    vectors = whole;
  }
  multiply(r, point_count(seen), seen->d, count, seen->points, vectors, points);
  crossproduct(r, count, seen->d, 1, vectors, seen->shift, shift);
  memory_release(r, mark);
}
