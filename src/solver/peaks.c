#include "solver/peaks.h"

#include "core/util.h"
#include "linalg/dense.h"

/* Two projections are one peak if the squared sines between them add up to less than SAME_PEAK. An
 * axis with less than the share WEAK_AXIS of the cost can point anywhere, so it counts for less. */
static const double SAME_PEAK = 0.03, WEAK_AXIS = 0.01;

summit summit_create(run *r, size_t d, size_t k) {
  return (summit){NEW(r, d * k, double), NEW(r, k, double), 0, false, false};
}

void summit_copy(size_t d, size_t k, const summit *from, summit *to) {
  copy_doubles(to->basis, from->basis, d * k);
  copy_doubles(to->shares, from->shares, k);
  to->score = from->score;
  to->checked = from->checked;
  to->sharp = from->sharp;
}

static bool same_peak(const run *r, const peak_list *list, const summit *a, const double *basis) {
  const size_t d = list->d;
  double gap = 0;
  for (size_t j = 0; j < list->k; j++) {
    double sine = 1;
    for (size_t i = 0; i < list->k; i++)
      sine -= square(dot(r, d, a->basis + j * d, basis + i * d));
    gap += sine * smaller(a->shares[j] / WEAK_AXIS, 1);
  }
  return gap < SAME_PEAK;
}

/* Returns the count if there is no such peak. */
static size_t position_of(const run *r, const peak_list *list, const double *wanted) {
  size_t at = 0;
  while (at < list->count && !same_peak(r, list, &list->peaks[at].top, wanted))
    at++;
  return at;
}

const summit *peak_at(const run *r, const peak_list *list, const double *basis) {
  const size_t at = position_of(r, list, basis);
  return at < list->count ? &list->peaks[at].top : NULL;
}

void peaks_mark_taken(const run *r, peak_list *list, const summit *at) {
  list->peaks[position_of(r, list, at->basis)].taken = true;
}

void peaks_add(run *r, peak_list *list, const summit *found) {
  const size_t at = position_of(r, list, found->basis);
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

const summit *peaks_take(peak_list *list, promotion rule) {
  for (const peak *p = list->peaks; rule.lead > 0 && p < list->peaks + list->count; p++)
    if (p->taken && (1 + rule.lead) * p->top.score > peaks_best(list))
      return NULL;
  const peak *end = list->peaks + peaks_within(list, rule.margin);
  for (peak *p = list->peaks; p < end; p++)
    if (!p->taken) {
      p->taken = true;
      return &p->top;
    }
  return NULL;
}
