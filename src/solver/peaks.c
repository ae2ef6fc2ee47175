#include "solver/peaks.h"

#include "core/util.h"
#include "linalg/dense.h"

/* Adds up the squared sines between a's axes and the span of b. An axis with no cost to speak of
 * can point anywhere, so it counts for less. */
static bool same_peak(const run *r, const peak_list *list, const summit *a, const summit *b) {
  const size_t d = list->d;
  double gap = 0;
  for (size_t j = 0; j < list->k; j++) {
    double sine = 1;
    for (size_t i = 0; i < list->k; i++)
      sine -= square(dot(r, d, a->basis + j * d, b->basis + i * d));
    gap += sine * smaller(a->shares[j] / 0.01, 1);
  }
  return gap < 0.03;
}

/* Returns the count if there is no such peak. */
static size_t position_of(const run *r, const peak_list *list, const summit *wanted) {
  size_t at = 0;
  while (at < list->count && !same_peak(r, list, &list->peaks[at].top, wanted))
    at++;
  return at;
}

void peaks_mark_taken(const run *r, peak_list *list, const summit *at) {
  list->peaks[position_of(r, list, at)].taken = true;
}

void peaks_add(run *r, peak_list *list, const summit *found) {
  const size_t at = position_of(r, list, found);
  const bool fresh = at == list->count;
  peak *p = list->peaks + at;
  if (p->top.basis == NULL)
    p->top = summit_create(r, list->d, list->k);
  list->count += fresh && list->count < MAX_PEAKS;
  if (fresh || found->score > p->top.score * (1 + list->noise)) {
    p->taken = false;
    summit_copy(list->d, list->k, found, &p->top);
  }
  for (const peak moved = *p; p > list->peaks && p[-1].top.score < moved.top.score; p--) {
    p[0] = p[-1];
    p[-1] = moved;
  }
}

size_t peaks_within(const peak_list *list, double margin) {
  size_t count = list->count > 0;
  while (count < list->count && list->peaks[count].top.score >= (1 - margin) * peaks_best(list))
    count++;
  return count;
}

const summit *peaks_take(peak_list *list, double margin) {
  const peak *end = list->peaks + peaks_within(list, margin);
  for (peak *p = list->peaks; p < end; p++)
    if (!p->taken) {
      p->taken = true;
      return &p->top;
    }
  return NULL;
}
