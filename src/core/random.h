/* A small seeded generator (SplitMix64), so that solves leave R's stream alone. */
#ifndef PRW_CORE_RANDOM_H
#define PRW_CORE_RANDOM_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
  uint64_t state;
} random_stream;

static inline uint64_t scramble(uint64_t bits) {
  bits = (bits ^ (bits >> 30U)) * UINT64_C(0xbf58476d1ce4e5b9);
  bits = (bits ^ (bits >> 27U)) * UINT64_C(0x94d049bb133111eb);
  return bits ^ (bits >> 31U);
}

/* Streams with different purposes are independent. */
static inline random_stream random_open(uint64_t seed, uint64_t purpose) {
  return (random_stream){scramble(scramble(seed + 1) + purpose)};
}

/* Strictly between 0 and 1. */
static inline double random_uniform(random_stream *stream) {
  stream->state += UINT64_C(0x9e3779b97f4a7c15);
  return ((double)(scramble(stream->state) >> 12U) + 0.5) * 0x1p-52;
}

static inline size_t random_below(random_stream *stream, size_t end) {
  return (size_t)(int64_t)(random_uniform(stream) * (double)end);
}

static inline double random_normal(random_stream *stream) {
  const double radius = sqrt(-2 * log(random_uniform(stream)));
  return radius * cos(6.283185307179586 * random_uniform(stream));
}

#endif
