/* The kernels and the threads, without R: for ThreadSanitizer, and for systems that can only be
 * emulated. .ci/run has the commands. */
#include <math.h>
#include <stdio.h>
#include <time.h>

#include "core/processors.h"
#include "core/random.h"
#include "core/util.h"
#include "kernel/kernel.h"
#include "linalg/blas.h"
#include "linalg/dense.h"
#include "transport/exact.h"
#include "transport/sinkhorn.h"

#ifndef _WIN32
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
#endif

enum { N = 150, M = 139, TOTAL = N + M, DIM = 3, TASKS = 9, STEPS = 200, ROUNDS = 40 };

static int failures;

static void expect(bool holds, const char *what, const run *r) {
  if (!holds)
    printf("FAILED: %s (%s, %d threads)\n", what, r->kernels->name, (int)r->threads);
  failures += !holds;
}

/* Stand-ins for R's BLAS, which no run here is allowed to use. */
bool suits_blas(const run *r, size_t rows, size_t inner, size_t columns) {
  return r->shared->fast_blas && rows + inner + columns > 0;
}

void blas_add_gram(run *r, size_t size, size_t inner, const double *a, double *c) {
  blas_add_product(r, true, size, inner, size, a, a, c);
}

void blas_add_product(run *r, bool transposed, size_t rows, size_t inner, size_t columns,
                      const double *a, const double *b, double *c) {
  (void)transposed, (void)rows, (void)inner, (void)columns, (void)a, (void)b;
  *c = NAN;
  run_abort(r, RUN_FAILED);
}

static double *random_values(run *r, size_t count) {
  random_stream stream = random_open(1, count);
  double *values = RESERVE(r, count, double);
  for (size_t at = 0; at < count; at++)
    values[at] = random_normal(&stream);
  return values;
}

static void check_products(run *r) {
  const double *a = random_values(r, (size_t)N * M), *b = random_values(r, (size_t)M * 7);
  double *turned = RESERVE(r, (size_t)N * M, double), *c = RESERVE(r, (size_t)2 * N * 7, double),
         worst = 0;
  multiply(r, N, M, 7, a, b, c);
  transpose(N, M, a, turned);
  crossproduct(r, N, M, 7, turned, b, c + (size_t)N * 7);
  for (size_t at = 0; at < (size_t)2 * N * 7; at++) {
    for (size_t l = 0; l < M; l++)
      c[at] -= a[l * N + at % N] * b[at / N % 7 * M + l];
    worst = larger(worst, fabs(c[at]));
  }
  expect(worst < 1e-11, "products", r);
}

static void check_bytes(run *r) {
  uint32_t strip[STRIP_ROWS * STRIP_WORDS], sums[STRIP_WIDTH] = {0};
  uint32_t rows[STRIP_ROWS], powers[3 * STRIP_WIDTH];
  for (size_t at = 0; at < (size_t)STRIP_ROWS * STRIP_WORDS; at++) {
    strip[at] = (uint32_t)scramble(at) | 0xffU;
    rows[at % STRIP_ROWS] = (uint32_t)(at % STRIP_ROWS);
  }
  r->kernels->add_bytes(strip, rows, STRIP_ROWS, sums);
  r->kernels->byte_powers(strip, rows, STRIP_ROWS, powers);
  for (size_t c = 0; c < STRIP_WIDTH; c++) {
    uint64_t sum = 0, cubes = 0;
    for (size_t row = 0; row < STRIP_ROWS; row++) {
      const uint64_t byte =
          (strip[row * STRIP_WORDS + c % STRIP_WORDS] >> (c / STRIP_WORDS * 8)) & 0xffU;
      sum += byte;
      cubes += byte * byte * byte;
    }
    expect(sums[c] == sum && powers[c] == sum, "sums of bytes", r);
    expect(powers[(size_t)2 * STRIP_WIDTH + c] == cubes, "sums of cubes of bytes", r);
  }
}

static double pair_cost(const double *points, size_t i, size_t j) {
  double cost = 0;
  for (size_t l = 0; l < DIM; l++)
    cost += square(points[l * TOTAL + i] - points[l * TOTAL + j]);
  return cost;
}

/* The exact potentials must prove their cost, and Sinkhorn's must give the marginals. */
static void check_transport(run *r, double accuracy) {
  const ot_cost cost = squared_cost(N, M, DIM, random_values(r, (size_t)TOTAL * DIM));
  double weights[TOTAL], masses[TOTAL] = {0}, violation = 0, error = 0;
  for (size_t v = 0; v < TOTAL; v++)
    weights[v] = 1.0 / (v < N ? N : M);
  exact_solver *exact = exact_create(r, N, M, DIM, weights);
  exact_solve(r, exact, &cost, NULL);
  sinkhorn_state state = {.potential = NEW(r, TOTAL, double), .mass = NEW(r, TOTAL, double)};
  sinkhorn_solve(r, sinkhorn_create(r, N, M, DIM, 0), &cost, weights,
                 (sinkhorn_settings){2, accuracy, accuracy, 1000, true, 0, false}, &state);
  for (size_t i = 0; i < N; i++)
    for (size_t j = N; j < TOTAL; j++) {
      const double own = pair_cost(cost.points, i, j);
      const double mass =
          weights[i] * weights[j] * exp(state.potential[i] + state.potential[j] - 2 * own);
      violation = larger(violation, exact->potential[i] + exact->potential[j] - own);
      masses[i] += mass;
      masses[j] += mass;
    }
  for (size_t v = 0; v < TOTAL; v++)
    error += fabs(masses[v] - weights[v]);
  expect(violation < 1e-10 && fabs(dot(r, TOTAL, weights, exact->potential) - exact->cost) < 1e-10,
         "exact transport", r);
  expect(error < 3 * accuracy, "Sinkhorn", r);
}

static double worst_marginal(const ot_plan *plan, const double *weights) {
  double masses[TOTAL] = {0}, worst = 0;
  for (size_t e = 0; e < plan->count; e++) {
    masses[plan->from[e]] += plan->mass[e];
    masses[plan->to[e]] += plan->mass[e];
  }
  for (size_t v = 0; v < TOTAL; v++)
    worst = larger(worst, fabs(masses[v] - weights[v]));
  return worst;
}

/* The plan and the potentials of the auctions must enclose the simplex's cost. Raising the normal
 * values to a higher `power` gives heavy tails, and uneven weights. */
static void check_auctions(run *r, double power, double tolerance) {
  double *points = random_values(r, (size_t)TOTAL * DIM), *weights = random_values(r, TOTAL);
  double totals[2] = {0, 0}, violation = 0;
  for (size_t at = 0; at < (size_t)TOTAL * DIM; at++)
    points[at] = copysign(pow(fabs(points[at]), power), points[at]) + (at < N);
  for (size_t v = 0; v < TOTAL; v++)
    totals[v >= N] += weights[v] = pow(fabs(weights[v]), power - 1);
  for (size_t v = 0; v < TOTAL; v++)
    weights[v] /= totals[v >= N];
  const ot_cost cost = squared_cost(N, M, DIM, points);
  const double least = transport_points(r, &cost, weights)->cost;
  const near_solution found = near_transport(r, &cost, weights, (near_request){tolerance, 0, true});
  for (size_t i = 0; i < N; i++)
    for (size_t j = N; j < TOTAL; j++)
      violation =
          larger(violation, found.potential[i] + found.potential[j] - pair_cost(points, i, j));
  const double lower = dot(r, TOTAL, weights, found.potential);
  expect(found.proven && violation < 1e-10 && worst_marginal(&found.plan, weights) < 1e-13,
         "auctions are feasible", r);
  expect(found.cost > least - 1e-10 && found.cost <= (1 + tolerance) * lower, "auctions are close",
         r);
}

static void count_step(size_t index, size_t thread, void *counts) {
  (void)thread;
  ((size_t *)counts)[index]++;
}

static void counting_task(run *r, size_t index, void *counts) {
  run_loop(r, STEPS, 1e6, count_step, (size_t *)counts + index * STEPS);
}

static void check_threads(run *r) {
  size_t *counts = NEW(r, (size_t)TASKS * STEPS, size_t), wrong = 0;
  for (size_t round = 0; round < ROUNDS; round++) {
    run_tasks(r, TASKS, counting_task, counts);
    run_loop(r, (size_t)TASKS * STEPS, 1e6, count_step, counts);
    /* Long enough for the others to fall asleep. */
    nanosleep(&(struct timespec){0, round % 8 == 0 ? 5000000 : 0}, NULL);
  }
  for (size_t at = 0; at < (size_t)TASKS * STEPS; at++)
    wrong += counts[at] != (size_t)2 * ROUNDS;
  expect(wrong == 0, "each step runs once", r);
}

static void check_all(run *r, void *context) {
  (void)context;
  check_products(r);
  check_bytes(r);
  check_transport(r, 1e-3);
  check_transport(r, 1e-8);
  check_auctions(r, 1, 1e-3);
  check_auctions(r, 3, 1e-5);
  check_threads(r);
}

static void endless_task(run *r, size_t index, void *context) {
  (void)index, (void)context;
  for (RESERVE(r, 100000, double);;)
    run_check(r);
}

static void run_endlessly(run *r, void *context) {
  run_tasks(r, TASKS, endless_task, context);
}

static bool interrupted(void *host, const char *message) {
  (void)message;
  return host != NULL && run_clock() > *(const double *)host;
}

static void run_with(const kernels *set, size_t threads, void (*body)(run *r, void *context)) {
  double stop_at = run_clock() + 0.05;
  const bool endless = body == run_endlessly;
  run_shared shared = {
      .interrupted = interrupted, .host = endless ? &stop_at : NULL, .deadline = INFINITY};
  run r = {.shared = &shared, .kernels = set, .threads = threads, .cache_bytes = 1U << 24U};
  expect(run_protected(&r, body, NULL) == (endless ? RUN_INTERRUPTED : RUN_OK), "the status", &r);
  expect(shared.bytes_held == 0, "all memory is freed", &r);
}

#ifndef _WIN32
static void check_idle(run *r, void *context) {
  (void)context;
  check_threads(r);
  const clock_t before = clock();
  nanosleep(&(struct timespec){0, 300000000}, NULL);
  expect(clock() - before < CLOCKS_PER_SEC / 10, "idle threads sleep", r);
}

/* A forked child can use threads, and does without them when it has no room for their stacks. */
static void check_child(const kernels *set, rlim_t address_space) {
  const pid_t child = fork();
  if (child == 0) {
    setrlimit(RLIMIT_AS, &(struct rlimit){address_space, address_space});
    run_with(set, MAX_THREADS, check_all);
    _exit(failures > 0);
  }
  int status = 1;
  waitpid(child, &status, 0);
  expect(status == 0, "a forked child finishes", &(run){.kernels = set, .threads = MAX_THREADS});
}
#endif

/* With any argument it also checks what an emulator or a sanitizer would distort. */
int main(int count, char **arguments) {
  (void)arguments;
  const kernels *sets[MAX_KERNEL_SETS];
  const size_t available = kernels_available(sets);
  for (size_t at = 0; at < available; at++) {
    run_with(sets[at], 1, check_all);
    run_with(sets[at], 4, check_all);
    printf("%s ", sets[at]->name);
  }
  run_with(sets[0], 4, run_endlessly);
#ifndef _WIN32
  if (count > 1) {
    run_with(sets[0], 4, check_idle);
    check_child(sets[0], RLIM_INFINITY);
    check_child(sets[0], (rlim_t)1 << 27U);
  }
#else
  (void)count;
#endif
  printf("on %d processors: %d failures\n", (int)usable_processors(), failures);
  return failures > 0;
}
