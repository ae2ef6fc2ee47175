#include "core/sort.h"

#include "core/util.h"

enum { SHORT_RUN = 12, DEALT_RUN = 48, MAX_DEALS = 3, CACHED_BUCKETS = 16384 };

static void insertion_sort(keyed *items, size_t count) {
  for (size_t i = 1; i < count; i++) {
    const keyed item = items[i];
    size_t j = i;
    for (; j > 0 && items[j - 1].key > item.key; j--)
      items[j] = items[j - 1];
    items[j] = item;
  }
}

static void merge_sort(keyed *items, size_t count, keyed *spare) {
  if (count <= SHORT_RUN) {
    insertion_sort(items, count);
    return;
  }
  const size_t half = count / 2;
  merge_sort(items, half, spare);
  merge_sort(items + half, count - half, spare);
  if (items[half - 1].key <= items[half].key)
    return;
  memcpy(spare, items, half * sizeof(keyed));
  size_t left = 0, right = half, out = 0;
  while (left < half && right < count) {
    const size_t take_right = items[right].key < spare[left].key;
    items[out++] = *(take_right ? items + right : spare + left);
    right += take_right;
    left += 1 - take_right;
  }
  memcpy(items + out, spare + left, (half - left) * sizeof(keyed));
}

/* Deals the items into buckets, by their place between the least and the greatest key. Most then
 * hold one or two, which takes far fewer mispredicted branches than comparing does. */
static void deal_sort(run *r, keyed *items, size_t count, keyed *spare, size_t deals) {
  double least = INFINITY, most = -INFINITY, sum = 0;
  for (size_t i = 0; i < count; i++) {
    least = smaller(least, items[i].key);
    most = larger(most, items[i].key);
    sum += items[i].key;
  }
  const size_t buckets = max_size(count, min_size(4 * count, CACHED_BUCKETS));
  const double scale = (double)(buckets - 1) / (most - least);
  if (count < DEALT_RUN || deals == MAX_DEALS || !isfinite(scale + sum) || !(scale > 0)) {
    merge_sort(items, count, spare);
    return;
  }
  const size_t mark = memory_mark(r);
  uint32_t *ends = NEW(r, buckets + 1, uint32_t), fullest = 0;
  for (size_t i = 0; i < count; i++) {
    const uint32_t held = ++ends[1 + (uint32_t)((items[i].key - least) * scale)];
    fullest = held > fullest ? held : fullest;
  }
  for (size_t bucket = 1; bucket < buckets; bucket++)
    ends[bucket] += ends[bucket - 1];
  memcpy(spare, items, count * sizeof(keyed));
  for (size_t i = 0; i < count; i++)
    items[ends[(uint32_t)((spare[i].key - least) * scale)]++] = spare[i];
  for (size_t bucket = 0, begin = 0; fullest > SHORT_RUN && bucket < buckets;
       begin = ends[bucket++])
    if (ends[bucket] - begin > SHORT_RUN)
      deal_sort(r, items + begin, ends[bucket] - begin, spare, deals + 1);
  insertion_sort(items, count);
  memory_release(r, mark);
}

void sort_keyed(run *r, keyed *items, size_t count) {
  if (count <= SHORT_RUN) {
    insertion_sort(items, count);
    return;
  }
  const size_t mark = memory_mark(r);
  deal_sort(r, items, count, RESERVE(r, count, keyed), 0);
  memory_release(r, mark);
}

/* Moves keys below the pivot (or up to it) to the front. Has no branch to mispredict. */
static size_t partition(keyed *items, size_t count, double pivot, bool with_equal) {
  size_t front = 0;
  for (size_t i = 0; i < count; i++) {
    const keyed item = items[i];
    items[i] = items[front];
    items[front] = item;
    front += with_equal ? !(item.key > pivot) : item.key < pivot;
  }
  return front;
}

void select_keyed(keyed *items, size_t count, size_t rank) {
  while (count > 4 && rank > 0 && rank < count) {
    const double a = items[count / 4].key, b = items[count / 2].key;
    const double pivot = larger(smaller(a, b), smaller(larger(a, b), items[count * 3 / 4].key));
    size_t front = partition(items, count, pivot, false);
    if (front > rank) {
      count = front;
      continue;
    }
    if (front == 0)
      front = partition(items, count, pivot, true);
    if (front > rank)
      return;
    items += front;
    count -= front;
    rank -= front;
  }
  if (count <= 4)
    insertion_sort(items, count);
}
