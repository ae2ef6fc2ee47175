/* Shuffles that would take R longer than the statistics do: of large samples, and by chances. */
#include "core/random.h"

#include "core/util.h"
#include "r_call.h"

static size_t draw_below(random_stream *stream, size_t end) {
  return (size_t)(int64_t)(random_uniform(stream) * (double)end);
}

/* Fisher and Yates's shuffle. */
static void shuffle_evenly(random_stream *stream, size_t count, const uint32_t *members,
                           int *labels) {
  for (size_t last = count; last > 1; last--) {
    const uint32_t drawn = members[draw_below(stream, last)];
    const int kept = labels[drawn];
    labels[drawn] = labels[members[last - 1]];
    labels[members[last - 1]] = kept;
  }
}

typedef struct {
  size_t groups;
  const double *chances;            /* groups x units, all above 0 */
  double *places, *expected, *odds; /* by group */
  uint32_t *waiting;
} dealer;

static size_t draw_group(random_stream *stream, const dealer *d, const double *chances) {
  double total = 0;
  size_t drawn = 0;
  for (size_t g = 0; g < d->groups; g++) {
    total += d->odds[g] = chances[g] * d->places[g] / larger(d->expected[g], chances[g]);
    drawn = d->places[g] > 0 ? g : drawn;
  }
  double point = total * random_uniform(stream);
  for (size_t g = 0; g < drawn; g++) {
    point -= d->odds[g];
    if (point < 0)
      return g;
  }
  return drawn;
}

/* The members draw their groups in a random order. Each one's chances are scaled by the places that
 * are left over those that the waiting members would fill, so every group keeps its size. */
static void shuffle_by_chances(random_stream *stream, const dealer *d, size_t count,
                               const uint32_t *members, int *labels) {
  zero_doubles(d->places, d->groups);
  zero_doubles(d->expected, d->groups);
  for (size_t at = 0; at < count; at++) {
    d->waiting[at] = members[at];
    d->places[labels[members[at]] - 1]++;
    for (size_t g = 0; g < d->groups; g++)
      d->expected[g] += d->chances[members[at] * d->groups + g];
  }
  for (size_t left = count; left > 0; left--) {
    const size_t at = draw_below(stream, left), unit = d->waiting[at];
    d->waiting[at] = d->waiting[left - 1];
    const double *chances = d->chances + unit * d->groups;
    const size_t group = draw_group(stream, d, chances);
    labels[unit] = (int)group + 1;
    d->places[group]--;
    for (size_t g = 0; g < d->groups; g++)
      d->expected[g] -= chances[g];
  }
}

static dealer read_dealer(SEXP plan, size_t count) {
  const size_t groups = list_length(plan, "chances") / max_size(count, 1);
  if (groups == 0)
    return (dealer){0};
  const uint32_t *labels = list_indices(plan, "labels", count, groups + 1);
  for (size_t unit = 0; unit < count; unit++)
    if (labels[unit] == 0)
      Rf_error("labels count from 1");
  double *room = (double *)(void *)R_alloc(3 * groups, sizeof(double));
  return (dealer){groups,
                  list_doubles(plan, "chances", groups * count),
                  room,
                  room + groups,
                  room + 2 * groups,
                  (uint32_t *)(void *)R_alloc(count, sizeof(uint32_t))};
}

/* Shuffles the `labels` within each run of `members` that `ends` marks, by the `chances` if any. */
SEXP prw_shuffle(SEXP plan, SEXP seed) {
  const size_t count = list_length(plan, "labels"), strata = list_length(plan, "ends");
  const uint32_t *given = list_words(plan, "labels", count);
  const uint32_t *members = list_indices(plan, "members", count, count);
  const uint32_t *ends = list_indices(plan, "ends", strata, count + 1);
  const dealer d = read_dealer(plan, count);
  SEXP result = PROTECT(Rf_allocVector(INTSXP, (R_xlen_t)count));
  int *labels = INTEGER(result);
  for (size_t unit = 0; unit < count; unit++)
    labels[unit] = (int)given[unit];
  random_stream stream = random_open((uint64_t)Rf_asInteger(seed), 7);
  for (size_t s = 0, begin = 0; s < strata && begin <= ends[s]; begin = ends[s++])
    if (d.groups > 0)
      shuffle_by_chances(&stream, &d, ends[s] - begin, members + begin, labels);
    else
      shuffle_evenly(&stream, ends[s] - begin, members + begin, labels);
  UNPROTECT(1);
  return result;
}
