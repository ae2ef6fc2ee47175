#include "linalg/secant.h"

#include "core/util.h"
#include "linalg/dense.h"

secant_memory secant_create(run *r, size_t length) {
  return (secant_memory){.length = length,
                         .steps = RESERVE(r, SECANT_PAIRS * length, double),
                         .changes = RESERVE(r, SECANT_PAIRS * length, double)};
}

static size_t slot_of(const secant_memory *memory, size_t age) {
  return (memory->newest + SECANT_PAIRS - age) % SECANT_PAIRS;
}

void secant_remember(const run *r, secant_memory *memory, const double *point,
                     const double *last_point, const double *gradient,
                     const double *last_gradient) {
  const size_t length = memory->length, slot = (memory->newest + 1) % SECANT_PAIRS;
  double *step = memory->steps + slot * length, *change = memory->changes + slot * length;
  copy_doubles(step, point, length);
  axpy(r, length, -1, last_point, step);
  copy_doubles(change, gradient, length);
  axpy(r, length, -1, last_gradient, change);
  memory->curvature[slot] = dot(r, length, step, change);
  memory->count = min_size(memory->count, SECANT_PAIRS - 1);
  if (memory->curvature[slot] > 1e-200) {
    memory->newest = slot;
    memory->count++;
  }
}

void secant_first_loop(const run *r, secant_memory *memory, double *direction) {
  const size_t length = memory->length;
  for (size_t age = 0; age < memory->count; age++) {
    const size_t slot = slot_of(memory, age);
    memory->coefficient[slot] =
        dot(r, length, memory->steps + slot * length, direction) / memory->curvature[slot];
    axpy(r, length, -memory->coefficient[slot], memory->changes + slot * length, direction);
  }
}

void secant_second_loop(const run *r, const secant_memory *memory, double *direction) {
  const size_t length = memory->length;
  for (size_t age = memory->count; age-- > 0;) {
    const size_t slot = slot_of(memory, age);
    const double back =
        dot(r, length, memory->changes + slot * length, direction) / memory->curvature[slot];
    axpy(r, length, memory->coefficient[slot] - back, memory->steps + slot * length, direction);
  }
}
