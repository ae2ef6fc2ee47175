#include "bounds/proximal.h"

#include "bounds/shares.h"
#include "core/util.h"
#include "linalg/dense.h"
#include "linalg/eigen.h"

enum { NEWTON_STEPS = 20, BACKTRACKS = 16, BISECTIONS = 60 };
/* The step is good enough once its duality gap is this share of what it promises. */
static const double ACCURACY = 0.02;

void omega_root(size_t size, size_t rank, const double *vectors, const double *weights,
                double *root) {
  copy_doubles(root, vectors, size * rank);
  for (size_t l = 0; l < rank; l++)
    scale_by(size, sqrt(weights[l]), root + l * size);
}

void outer_square(run *r, size_t size, size_t rank, const double *root, double *square) {
  zero_doubles(square, size * size);
  for (size_t j = 0; j < size; j++)
    for (size_t l = 0; l < rank; l++)
      axpy(r, size, root[l * size + j], root + l * size, square + j * size);
}

/* The nearest numbers in [0, 1] that add up to k: all are lowered by one level, and clipped. That
 * level is within 1 below the kth value. Returns how many are above 0. */
static size_t cap_to_trace(size_t size, const double *values, size_t k, double *weights) {
  double low = -1, high = 0;
  size_t rank = 0;
  for (size_t step = 0; step <= BISECTIONS; step++) {
    const double level = step < BISECTIONS ? (low + high) / 2 : high;
    double sum = 0;
    for (size_t l = 0; l < size; l++)
      sum += weights[l] = clamp(values[l] - values[k - 1] - level, 0, 1);
    *(sum >= (double)k ? &low : &high) = level;
  }
  for (size_t l = 0; l < size; l++) {
    weights[l] = weights[l] < 1e-14 ? 0 : weights[l] > 1 - 1e-14 ? 1 : weights[l];
    rank += weights[l] > 0;
  }
  return rank;
}

static response response_create(run *r, const proximal_problem *p) {
  return (response){.shares = RESERVE(r, p->count, double),
                    .costs = RESERVE(r, p->count, double),
                    .moment = RESERVE(r, p->size * p->size, double),
                    .values = RESERVE(r, p->size, double),
                    .vectors = RESERVE(r, p->size * p->size, double),
                    .weights = RESERVE(r, p->size, double)};
}

static void respond(run *r, const proximal_problem *p, response *at) {
  const size_t mark = memory_mark(r), size = p->size, area = size * size;
  double *omega = RESERVE(r, area, double), *root = RESERVE(r, area, double);
  multiply(r, area, p->count, 1, p->cuts, at->shares, at->moment);
  copy_doubles(omega, p->centre, area);
  axpy(r, area, p->step, at->moment, omega);
  dense_eigen(r, size, omega, size, at->values, at->vectors);
  at->rank = cap_to_trace(size, at->values, p->k, at->weights);
  omega_root(size, at->rank, at->vectors, at->weights, root);
  outer_square(r, size, at->rank, root, omega);
  crossproduct(r, p->count, area, 1, p->cuts, omega, at->costs);
  at->mixed_cost = dot(r, p->count, at->shares, at->costs);
  at->least_cost = INFINITY;
  for (size_t i = 0; i < p->count; i++)
    at->least_cost = smaller(at->least_cost, at->costs[i]);
  axpy(r, area, -1, p->centre, omega);
  at->dual_value = at->mixed_cost - dot(r, area, omega, omega) / (2 * p->step);
  memory_release(r, mark);
}

static bool is_free(const response *at, size_t l) {
  return at->weights[l] > 0 && at->weights[l] < 1;
}

/* In the eigenvectors' frame, each entry of Omega responds to a cut's by a divided difference of
 * the weights, less what holds the trace. Scales the cut (size x rank) by the root of that. */
static void scale_by_response(size_t size, const response *at, double *turned) {
  double trace = 0, free_count = 0;
  for (size_t l = 0; l < at->rank; l++) {
    trace += is_free(at, l) ? turned[l * size + l] : 0;
    free_count += is_free(at, l);
  }
  for (size_t l = 0; l < at->rank; l++) {
    turned[l * size + l] -= is_free(at, l) ? trace / free_count : 0;
    for (size_t i = 0; i < size; i++) {
      const double apart = larger(fabs(at->values[i] - at->values[l]), 1e-300);
      const double slope = is_free(at, i) && is_free(at, l)
                               ? 1
                               : smaller(fabs(at->weights[i] - at->weights[l]) / apart, 1);
      /* The entries past the rank stand for their mirror images too. */
      turned[l * size + i] *= sqrt(i < at->rank ? slope : 2 * slope);
    }
  }
}

static void newton_direction(run *r, const proximal_problem *p, const response *at,
                             double *direction) {
  const size_t mark = memory_mark(r), size = p->size, length = size * at->rank;
  double *half = RESERVE(r, length, double), *turned = RESERVE(r, length * p->count, double);
  double *hessian = NEW(r, p->count * p->count, double);
  for (size_t i = 0; i < p->count; i++) {
    multiply(r, size, size, at->rank, p->cuts + i * size * size, at->vectors, half);
    crossproduct(r, size, size, at->rank, at->vectors, half, turned + i * length);
    scale_by_response(size, at, turned + i * length);
  }
  /* Shares add up to 1, so what the plans have in common is no part of the curvature. */
  multiply(r, length, p->count, 1, turned, at->shares, half);
  for (size_t i = 0; i < p->count; i++)
    axpy(r, length, -1, half, turned + i * length);
  add_gram(r, p->count, length, turned, hessian);
  scale_by(p->count * p->count, p->step, hessian);
  copy_doubles(direction, at->shares, p->count);
  minimise_over_shares(r, p->count, hessian, at->costs, direction);
  axpy(r, p->count, -1, at->shares, direction);
  memory_release(r, mark);
}

response proximal_step(run *r, const proximal_problem *p, const double *shares) {
  response at = response_create(r, p), trial = response_create(r, p);
  double *direction = RESERVE(r, p->count, double);
  copy_doubles(at.shares, shares, p->count);
  respond(r, p, &at);
  for (size_t step = 0; step < NEWTON_STEPS; step++) {
    if (at.mixed_cost - at.least_cost <= ACCURACY * larger(at.mixed_cost - p->centre_cost, 1e-12))
      break;
    newton_direction(r, p, &at, direction);
    const double slope = dot(r, p->count, direction, at.costs);
    for (size_t back = 0; back < BACKTRACKS; back++) {
      const double fraction = pow(0.4, (double)back);
      for (size_t i = 0; i < p->count; i++)
        trial.shares[i] = larger(at.shares[i] + fraction * direction[i], 0);
      respond(r, p, &trial);
      run_check(r);
      if (trial.dual_value <= at.dual_value + 1e-3 * fraction * slope)
        break;
    }
    if (!(trial.dual_value < at.dual_value))
      break;
    const response beaten = at;
    at = trial;
    trial = beaten;
  }
  return at;
}
