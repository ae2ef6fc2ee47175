#include "transport/relabel.h"

static const uint32_t NONE = UINT32_MAX;

/* Dijkstra's search back from those targets, in whole steps. A node has a ticket in the bucket of
 * each distance that it has had, of which only the last counts. */
typedef struct {
  market *market;
  uint32_t *distance, *bucket;
  size_t buckets, issued;
  int64_t beyond; /* the least distance that had no bucket */
  struct ticket {
    uint32_t node, next;
  } * tickets;
  uint32_t *first_held; /* by source */
  link *held;           /* its arcs with mass */
} frontier;

static inline void reach(frontier *f, size_t v, size_t from, int64_t reduced) {
  const int64_t distance = (int64_t)from + (reduced > -STEP ? reduced + STEP : 0) / STEP;
  if (distance >= f->distance[v])
    return;
  if (distance >= (int64_t)f->buckets) {
    f->beyond = distance < f->beyond ? distance : f->beyond;
    return;
  }
  f->distance[v] = (uint32_t)distance;
  f->tickets[f->issued] = (struct ticket){(uint32_t)v, f->bucket[distance]};
  f->bucket[distance] = (uint32_t)f->issued++;
}

static void list_held(run *r, frontier *f) {
  const market *k = f->market;
  uint32_t *first = f->first_held = NEW(r, k->n + 2, uint32_t);
  for (size_t j = k->n; j < k->n + k->m; j++) {
    const slot *own = slots_of(k, j);
    for (size_t at = 1; at <= own->account.lots; at++)
      first[own[at].lot.to_source.other + 2]++;
  }
  for (size_t i = 1; i <= k->n; i++)
    first[i + 1] += first[i];
  f->held = RESERVE(r, first[k->n + 1], link);
  for (size_t j = k->n; j < k->n + k->m; j++) {
    const slot *own = slots_of(k, j);
    for (size_t at = 1; at <= own->account.lots; at++) {
      const link back = own[at].lot.to_source;
      f->held[first[back.other + 1]++] = (link){back.cost, (uint32_t)j};
    }
    if (own->account.excess < -k->crumb[j - k->n])
      reach(f, j, 0, -STEP);
  }
}

/* Returns whether it is a waiting bidder. */
static inline bool settle(frontier *f, size_t v, size_t distance) {
  const market *k = f->market;
  if (v >= k->n) {
    for (size_t at = k->first_in[v - k->n]; at < k->first_in[v - k->n + 1]; at++)
      reach(f, k->in[at].other, distance, net_cost(k, k->in[at]) - k->potential[v]);
    return false;
  }
  for (size_t at = f->first_held[v]; at < f->first_held[v + 1]; at++)
    reach(f, f->held[at].other, distance, k->potential[v] - net_cost(k, f->held[at]));
  return k->bidders[v].waiting;
}

/* Takes the nodes in batches, so that the memory of each can be fetched early. Returns how many are
 * waiting bidders. The bucket may have new tickets afterwards. */
static size_t settle_bucket(frontier *f, size_t distance) {
  enum { BATCH = 32 };
  const market *k = f->market;
  uint32_t ticket = f->bucket[distance], batch[BATCH] = {0};
  size_t reached = 0;
  for (f->bucket[distance] = NONE; ticket != NONE;) {
    size_t count = 0;
    for (; ticket != NONE && count < BATCH; ticket = f->tickets[ticket].next) {
      const size_t v = batch[count] = f->tickets[ticket].node;
      count += f->distance[v] == distance;
      __builtin_prefetch(v < k->n ? f->held + f->first_held[v] : k->in + k->first_in[v - k->n]);
      __builtin_prefetch(k->bidders + min_size(v, k->n));
    }
    for (size_t at = 0; at < count; at++)
      reached += settle(f, batch[at], distance);
  }
  return reached;
}

bool relabel(run *r, market *k, size_t waiting) {
  const size_t mark = memory_mark(r), nodes = k->n + k->m;
  frontier f = {.market = k,
                .distance = memset(RESERVE(r, nodes, uint32_t), 0xFF, nodes * sizeof(uint32_t)),
                .bucket = memset(RESERVE(r, nodes, uint32_t), 0xFF, nodes * sizeof(uint32_t)),
                .buckets = nodes,
                .beyond = INT64_MAX,
                .tickets = RESERVE(r, 2 * k->first_in[k->m] + k->m, struct ticket)};
  list_held(r, &f);
  size_t last = 0, reached = 0;
  for (size_t distance = 0; distance < f.buckets && reached < waiting;) {
    last = f.bucket[distance] != NONE ? distance : last;
    reached += settle_bucket(&f, distance);
    distance += f.bucket[distance] == NONE;
  }
  const bool far = reached < waiting && f.beyond < INT64_MAX;
  const int64_t most = far ? f.beyond : (int64_t)last;
  for (size_t v = 0; v < nodes; v++) {
    const int64_t steps = f.distance[v] != NONE && f.distance[v] < most ? f.distance[v] : most;
    k->potential[v] += v < k->n ? STEP * steps : -STEP * steps;
  }
  memory_release(r, mark);
  return reached > 0 || far;
}
