#include "bounds/shares.h"

#include "core/util.h"
#include "linalg/dense.h"

/* Keeps the Hessian definite when two plans are alike. */
static const double RIDGE = 1e-10;

typedef struct {
  size_t count, free_count;
  const double *hessian;
  size_t *free; /* the shares that may be above 0 */
  double *linear, *slopes, *factor, *move, *ones;
} active_set;

static void find_slopes(const run *r, const active_set *a, const double *shares) {
  for (size_t i = 0; i < a->count; i++)
    a->slopes[i] = a->linear[i] + dot(r, a->count, a->hessian + i * a->count, shares);
}

/* Cholesky's factor, by rows. Adding 1 changes nothing on the simplex, and conditions the matrix.
 */
static void factorise(const run *r, const active_set *a) {
  const size_t size = a->free_count;
  for (size_t i = 0; i < size; i++)
    for (size_t j = 0; j <= i; j++) {
      const double rest = a->hessian[a->free[i] * a->count + a->free[j]] + 1 -
                          dot(r, j, a->factor + i * size, a->factor + j * size);
      a->factor[i * size + j] =
          i == j ? sqrt(larger(rest, RIDGE / 2)) : rest / a->factor[j * size + j];
    }
}

/* Returns the sum of the solution. */
static double back_solve(const run *r, const active_set *a, double *values) {
  const size_t size = a->free_count;
  double sum = 0;
  for (size_t i = 0; i < size; i++)
    values[i] = (values[i] - dot(r, i, a->factor + i * size, values)) / a->factor[i * size + i];
  for (size_t i = size; i-- > 0;) {
    sum += values[i] /= a->factor[i * size + i];
    axpy(r, i, -values[i], a->factor + i * size, values);
  }
  return sum;
}

/* Newton's step among the free shares. Returns false if one of them reached 0 first. */
static bool move_freely(const run *r, active_set *a, double *shares) {
  find_slopes(r, a, shares);
  factorise(r, a);
  for (size_t at = 0; at < a->free_count; at++) {
    a->move[at] = -a->slopes[a->free[at]];
    a->ones[at] = 1;
  }
  const double excess = back_solve(r, a, a->move);
  axpy(r, a->free_count, -excess / back_solve(r, a, a->ones), a->ones, a->move);
  double length = 1;
  size_t blocked = a->free_count;
  for (size_t at = 0; at < a->free_count; at++)
    if (shares[a->free[at]] + length * a->move[at] < 0) {
      length = -shares[a->free[at]] / a->move[at];
      blocked = at;
    }
  for (size_t at = 0; at < a->free_count; at++)
    shares[a->free[at]] = at == blocked ? 0 : larger(shares[a->free[at]] + length * a->move[at], 0);
  if (blocked == a->free_count || a->free_count == 1)
    return true;
  a->free[blocked] = a->free[--a->free_count];
  return false;
}

/* Frees the share that would pay most. Returns false if none would. */
static bool free_another(const run *r, active_set *a, const double *shares) {
  find_slopes(r, a, shares);
  double level = INFINITY;
  size_t best = 0;
  for (size_t at = 0; at < a->free_count; at++)
    level = smaller(level, a->slopes[a->free[at]]);
  for (size_t i = 1; i < a->count; i++)
    best = a->slopes[i] < a->slopes[best] ? i : best;
  if (!(a->slopes[best] < level - 1e-13))
    return false;
  a->free[a->free_count++] = best;
  return true;
}

void minimise_over_shares(run *r, size_t count, double *hessian, const double *gradient,
                          double *shares) {
  const size_t mark = memory_mark(r);
  double *room = RESERVE(r, (4 + count) * count, double), least = INFINITY, size = 1e-300, sum = 0;
  active_set a = {.count = count,
                  .hessian = hessian,
                  .free = RESERVE(r, count, size_t),
                  .linear = room,
                  .slopes = room + count,
                  .move = room + 2 * count,
                  .ones = room + 3 * count,
                  .factor = room + 4 * count};
  for (size_t i = 0; i < count; i++)
    least = smaller(least, gradient[i]);
  for (size_t i = 0; i < count; i++)
    size = larger(size, larger(hessian[i * count + i], gradient[i] - least));
  scale_by(count * count, 1 / size, hessian);
  for (size_t i = 0; i < count; i++) {
    hessian[i * count + i] += RIDGE;
    a.linear[i] = (gradient[i] - least) / size - dot(r, count, hessian + i * count, shares);
    if (shares[i] > 0)
      a.free[a.free_count++] = i;
  }
  for (size_t step = 0; step < 3 * count + 10; step++)
    if (move_freely(r, &a, shares) && !free_another(r, &a, shares))
      break;
  for (size_t i = 0; i < count; i++)
    sum += shares[i];
  scale_by(count, 1 / sum, shares);
  memory_release(r, mark);
}
