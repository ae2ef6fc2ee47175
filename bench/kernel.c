/* Kernel entries a second, for each instruction set and for 1 and 2 threads, beside what this
 * machine can read and compute. From the root of the repository:
 *
 *   cc -O2 -pthread -Isrc $(R CMD config --cppflags) bench/kernel.c src/core/[a-z]*.c \
 *     src/kernel/[a-z]*.c src/linalg/{blas,dense}.c src/transport/gibbs.c -lblas -lm -o kernel
 *   ./kernel
 */
#include <stdio.h>

#include "core/random.h"
#include "core/util.h"
#include "transport/gibbs.h"

enum { SIDE = 1024, ENTRIES = SIDE * SIDE, PARTS = 8, CHAINS = 12, ROUNDS = 20000 };
/* For each entry that is built at rank 2: 6 for its exponent and the tests on it, 12 for the power,
 * and 2 for the sweep. */
enum { OPERATIONS_PER_ENTRY = 20 };

/* A plain read of memory, and independent chains of multiply-adds and of sums, at one width of
 * vector. */
#define PROBES(name, bytes, how)                                                                   \
  typedef float name##_vector __attribute__((vector_size(bytes)));                                 \
  __attribute__((how)) static void name##_read(size_t part, size_t thread, void *memory) {         \
    const volatile name##_vector *from =                                                           \
        (name##_vector *)memory + part * ENTRIES / PARTS * 4 / (bytes);                            \
    (void)thread;                                                                                  \
    _Pragma("GCC unroll 8") for (size_t at = 0; at < (size_t)ENTRIES / PARTS * 4 / (bytes);        \
                                 at++)(void) from[at];                                             \
  }                                                                                                \
  __attribute__((how)) static void name##_compute(size_t part, size_t thread, void *memory) {      \
    name##_vector *own = (name##_vector *)memory + (part + thread * PARTS) * CHAINS,               \
                  chain[CHAINS];                                                                   \
    _Pragma("GCC unroll 12") for (size_t c = 0; c < CHAINS; c++) chain[c] = own[c];                \
    for (size_t round = 0; round < ROUNDS; round++)                                                \
      _Pragma("GCC unroll 12") for (size_t c = 0; c < CHAINS; c++) chain[c] =                      \
          c < 8 ? chain[c] * 0.5F + 1 : chain[c] + 1 - 0.5F;                                       \
    _Pragma("GCC unroll 12") for (size_t c = 0; c < CHAINS; c++) own[c] = chain[c];                \
  }

#ifdef __x86_64__
PROBES(avx512, 64, target("avx512f,fma"))
PROBES(avx2, 32, target("avx2,fma"))
#endif
PROBES(portable, 16, noinline)

typedef struct {
  const char *name;
  team_step read, compute;
  double instructions; /* in one round of all chains */
} probe;

static const probe PROBE_SETS[] = {
#ifdef __x86_64__
    {"avx512", avx512_read, avx512_compute, 16},
    {"avx2", avx2_read, avx2_compute, 16},
    {"portable", portable_read, portable_compute, 24},
#else
    {"portable", portable_read, portable_compute, 16},
#endif
};

/* The least time of many, for a sweep if there is a kernel, and else for the probe. */
static double fastest(run *r, gibbs_kernel *kernel, team_step step, void *memory) {
  enum { BATCH = 20 };
  double best = INFINITY;
  for (const double end = run_clock() + 0.5; run_clock() < end;) {
    const double start = run_clock();
    for (size_t repeat = 0; repeat < BATCH; repeat++)
      if (kernel != NULL)
        gibbs_sweep(r, kernel, memory, 0, false);
      else
        run_loop(r, PARTS, 1e6, step, memory);
    best = smaller(best, (run_clock() - start) / BATCH);
  }
  return best;
}

/* At this scale no tile is left out, so every entry counts. */
static double sweep_rate(run *r, size_t cache_bytes) {
  const size_t total = (size_t)2 * SIDE;
  double *points = NEW(r, 2 * total, double), *weights = NEW(r, total, double);
  uint32_t *order = NEW(r, total, uint32_t);
  random_stream stream = random_open(1, 1);
  for (size_t v = 0; v < total; v++) {
    points[v] = random_uniform(&stream);
    points[total + v] = random_uniform(&stream);
    weights[v] = 1.0 / SIDE;
    order[v] = (uint32_t)v;
  }
  r->cache_bytes = cache_bytes;
  gibbs_kernel *kernel = gibbs_create(r, SIDE, SIDE, 2, 0);
  const ot_cost cost = squared_cost(SIDE, SIDE, 2, points);
  gibbs_load(kernel, r, &cost, 1, weights, order, 1e-3);
  return ENTRIES / fastest(r, kernel, NULL, NEW(r, SIDE, double));
}

static void measure(run *r, void *context) {
  (void)context;
  const probe *p = PROBE_SETS;
  while (strcmp(p->name, r->kernels->name) != 0)
    p++;
  float *memory = NEW(r, ENTRIES, float);
  const double read = ENTRIES / fastest(r, NULL, p->read, memory);
  const double operations =
      (double)PARTS * ROUNDS * p->instructions * (double)r->kernels->gibbs_float->lanes;
  const double compute = operations / OPERATIONS_PER_ENTRY / fastest(r, NULL, p->compute, memory);
  const double cached = sweep_rate(r, (size_t)1 << 30U), streamed = sweep_rate(r, 0);
  printf("| %s | %zu | %.1f | %.1f | %.1f | %.1f |\n", p->name, r->threads, cached / 1e9,
         read / 1e9, streamed / 1e9, compute / 1e9);
}

static bool never(void *host, const char *message) {
  (void)host;
  (void)message;
  return false;
}

int main(void) {
  const kernels *sets[MAX_KERNEL_SETS];
  const size_t count = kernels_available(sets);
  printf("| Set | Threads | Cached | Read limit | Streamed | Arithmetic limit | (1e9 a second)\n");
  for (size_t at = 0; at < 2 * count; at++) {
    run_shared shared = {.interrupted = never, .deadline = INFINITY};
    run r = {.shared = &shared, .kernels = sets[at / 2], .threads = 1 + at % 2};
    if (run_protected(&r, measure, NULL) != RUN_OK)
      return 1;
  }
  return 0;
}
