#include "design/shuffles.h"

#include "core/util.h"

partition partition_by(run *r, size_t count, const uint32_t *key, size_t keys) {
  uint32_t *members = RESERVE(r, count, uint32_t), *places = NEW(r, keys + 1, uint32_t);
  for (size_t at = 0; at < count; at++)
    places[key[at] + 1]++;
  for (size_t k = 1; k < keys; k++)
    places[k] += places[k - 1];
  for (size_t at = 0; at < count; at++)
    members[places[key[at]]++] = (uint32_t)at;
  return (partition){keys, members, places};
}

/* Fisher and Yates's shuffle. */
void shuffle_evenly(random_stream *stream, const partition *strata, uint32_t *labels) {
  for (size_t s = 0; s < strata->keys; s++) {
    const uint32_t *members = strata->members + part_begin(strata, s);
    for (size_t last = strata->ends[s] - part_begin(strata, s); last > 1; last--) {
      const uint32_t drawn = members[random_below(stream, last)], kept = labels[drawn];
      labels[drawn] = labels[members[last - 1]];
      labels[members[last - 1]] = kept;
    }
  }
}

static size_t draw_group(random_stream *stream, const dealer *d, const double *chances) {
  const double *places = d->room, *expected = places + d->groups;
  double *odds = d->room + 2 * d->groups, total = 0;
  size_t drawn = 0;
  for (size_t g = 0; g < d->groups; g++) {
    total += odds[g] = chances[g] * places[g] / larger(expected[g], chances[g]);
    drawn = places[g] > 0 ? g : drawn;
  }
  double point = total * random_uniform(stream);
  for (size_t g = 0; g < drawn; g++) {
    point -= odds[g];
    if (point < 0)
      return g;
  }
  return drawn;
}

/* The members draw their groups in a random order. Each one's chances are scaled by the places that
 * are left over those that the waiting members would fill, so every group keeps its size. */
static void deal_stratum(random_stream *stream, const dealer *d, size_t count,
                         const uint32_t *members, uint32_t *labels) {
  double *places = d->room, *expected = places + d->groups;
  zero_doubles(d->room, 2 * d->groups);
  for (size_t at = 0; at < count; at++) {
    d->waiting[at] = members[at];
    places[labels[members[at]]]++;
    for (size_t g = 0; g < d->groups; g++)
      expected[g] += d->chances[members[at] * d->groups + g];
  }
  for (size_t left = count; left > 0; left--) {
    const size_t at = random_below(stream, left), unit = d->waiting[at];
    d->waiting[at] = d->waiting[left - 1];
    const double *chances = d->chances + unit * d->groups;
    labels[unit] = (uint32_t)draw_group(stream, d, chances);
    places[labels[unit]]--;
    for (size_t g = 0; g < d->groups; g++)
      expected[g] -= chances[g];
  }
}

void shuffle_by_chances(random_stream *stream, const dealer *d, const partition *strata,
                        uint32_t *labels) {
  for (size_t s = 0; s < strata->keys; s++) {
    const size_t begin = part_begin(strata, s);
    deal_stratum(stream, d, strata->ends[s] - begin, strata->members + begin, labels);
  }
}

/* Floyd's way to draw a subset. */
void draw_members(random_stream *stream, const partition *strata, const double *counts,
                  uint32_t label, uint32_t *labels, uint32_t *members) {
  for (size_t s = 0; s < strata->keys; s++) {
    const uint32_t *units = strata->members + part_begin(strata, s);
    const size_t size = strata->ends[s] - part_begin(strata, s);
    for (size_t last = size - (size_t)counts[s]; last < size; last++) {
      const uint32_t drawn = units[random_below(stream, last + 1)];
      *members = labels[drawn] == label ? units[last] : drawn;
      labels[*members++] = label;
    }
  }
}
