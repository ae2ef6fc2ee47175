#include "transport/auction.h"

#include "transport/relabel.h"

/* Bidders choose their arcs a batch at a time, while their targets' slots are fetched. */
enum { BATCH = 16 };
/* Prices are relabelled after this many bids from every source, which was the quickest in trials.
 */
enum { BIDS_PER_RELABEL = 2 };
/* An auction needs some tens of those. One that rounding keeps going leaves its mass to the caller.
 */
enum { MOST_RELABELS = 1000, POLLED_BIDS = 2000 };

typedef struct {
  market market;
  uint32_t *queue;
  size_t queued;
} auction;

typedef struct {
  link best;
  int64_t net_cost;
} choice;

static inline choice choose(const market *k, size_t i) {
  const link *out = k->out + k->bidders[i].first;
  size_t best = 0;
  int64_t least = INT64_MAX;
  for (size_t at = 0; at < k->bidders[i].count; at++) {
    const int64_t cost = net_cost(k, out[at]);
    best = cost < least ? at : best;
    least = cost < least ? cost : least;
  }
  return (choice){out[best], least};
}

static inline void enqueue(auction *a, size_t i) {
  bidder *b = a->market.bidders + i;
  const bool due = (b->excess > b->crumb) & !b->waiting;
  a->queue[a->queued] = (uint32_t)i;
  a->queued += due;
  b->waiting |= due;
}

static inline void shed(auction *a, size_t j, slot *own) {
  market *k = &a->market;
  while (own->account.excess > 0 && own->account.lots > 0) {
    size_t worst = 1;
    int64_t most = INT64_MIN;
    for (size_t at = 1; at <= own->account.lots; at++) {
      const int64_t cost = net_cost(k, own[at].lot.to_source);
      worst = cost > most ? at : worst;
      most = cost > most ? cost : most;
    }
    const size_t i = own[worst].lot.to_source.other;
    const double mass = smaller(own[worst].lot.mass, own->account.excess);
    k->potential[j] = most - STEP;
    own->account.excess -= mass;
    k->bidders[i].excess += mass;
    own[worst].lot.mass -= mass;
    if (own[worst].lot.mass == 0)
      own[worst] = own[own->account.lots--];
    enqueue(a, i);
  }
}

static inline void bid(auction *a, size_t i, choice chosen) {
  market *k = &a->market;
  if (net_cost(k, chosen.best) != chosen.net_cost)
    chosen = choose(k, i);
  bidder *b = k->bidders + i;
  slot *own = slots_of(k, chosen.best.other);
  size_t place = 1;
  while (place <= own->account.lots && own[place].lot.to_source.other != i)
    place++;
  if (place > own->account.lots)
    own[++own->account.lots] = (slot){.lot = {0, {chosen.best.cost, (uint32_t)i}}};
  own[place].lot.mass += b->excess;
  own->account.excess += b->excess;
  b->excess = 0;
  b->waiting = false;
  k->potential[i] = chosen.net_cost + STEP;
  shed(a, chosen.best.other, own);
}

static void hold_round(auction *a, const uint32_t *round, size_t count) {
  const market *k = &a->market;
  for (size_t first = 0; first < count; first += BATCH) {
    const size_t size = min_size(BATCH, count - first);
    choice chosen[BATCH];
    for (size_t at = 0; at < size; at++) {
      const link *soon = k->out + k->bidders[round[min_size(first + at + BATCH, count - 1)]].first;
      __builtin_prefetch(soon);
      __builtin_prefetch(soon + 8);
      __builtin_prefetch(k->bidders + round[min_size(first + at + 2 * (size_t)BATCH, count - 1)]);
      chosen[at] = choose(k, round[first + at]);
      __builtin_prefetch(slots_of(k, chosen[at].best.other));
      __builtin_prefetch(slots_of(k, chosen[at].best.other) + 3);
    }
    for (size_t at = 0; at < size; at++)
      bid(a, round[first + at], chosen[at]);
  }
}

/* Neighbours share their targets, so bidders in their own order miss the cache far less often. */
static void sort_bidders(uint32_t *round, size_t count, size_t words, uint64_t *marks) {
  for (size_t at = 0; at < count; at++)
    marks[round[at] / 64] |= UINT64_C(1) << (round[at] % 64);
  for (size_t word = 0; word < words; word++)
    for (; marks[word] != 0; marks[word] &= marks[word] - 1)
      *round++ = (uint32_t)(64 * word + (size_t)__builtin_ctzll(marks[word]));
}

void run_auction(run *r, arc_graph *g, double step, double crumb) {
  const size_t mark = memory_mark(r), n = g->net->n;
  auction a = {market_open(r, g, step, crumb), RESERVE(r, n + 1, uint32_t), 0};
  uint32_t *round = RESERVE(r, n + 1, uint32_t);
  const size_t words = divide_up(n, 64);
  uint64_t *marks = NEW(r, words, uint64_t);
  for (size_t i = 0; i < n; i++)
    enqueue(&a, i);
  for (size_t bids = 0, relabels = 0; a.queued > 0;) {
    if (bids > BIDS_PER_RELABEL * n) {
      if (++relabels == MOST_RELABELS || !relabel(r, &a.market, a.queued))
        break;
      bids = 0;
    }
    uint32_t *due = a.queue;
    const size_t count = a.queued;
    a.queue = round;
    a.queued = 0;
    if (8 * count > words)
      sort_bidders(due, count, words, marks);
    hold_round(&a, round = due, count);
    bids += count;
    if (count > POLLED_BIDS || bids == count)
      run_check(r);
  }
  market_close(&a.market, step, g);
  memory_release(r, mark);
}
