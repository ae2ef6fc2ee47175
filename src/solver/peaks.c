#include "solver/peaks.h"

#include "core/util.h"
#include "linalg/dense.h"
#include "solver/constants.h"

summit summit_create(run *r, size_t d, size_t k) {
  return (summit){.basis = NEW(r, d * k, double), .shares = NEW(r, k, double)};
}

void summit_copy(size_t d, size_t k, const summit *from, summit *to) {
  copy_doubles(to->basis, from->basis, d * k);
  copy_doubles(to->shares, from->shares, k);
  to->score = from->score;
  to->ceiling = from->ceiling;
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

const summit *known_peak(const run *r, const peak_list *list, const iterate *at) {
  if (list == NULL)
    return NULL;
  const size_t position = position_of(r, list, at->basis);
  const summit *known = &list->peaks[position].top;
  return position == list->count || (at->eta == 0 && at->value > known->ceiling) ? NULL : known;
}

void peaks_add(run *r, peak_list *list, const summit *found) {
  const size_t at = position_of(r, list, found->basis);
  const bool fresh = at == list->count;
  peak *p = list->peaks + at;
  if (p->top.basis == NULL)
    p->top = summit_create(r, list->d, list->k);
  const bool risen = fresh || found->score > (1 + SAME_HEIGHT) * p->top.score;
  p->taken = p->taken && !risen;
  if (risen || (is_checked(found) && found->score > p->top.score))
    summit_copy(list->d, list->k, found, &p->top);
  list->count += fresh;
  peaks_sort(list);
  list->count = min_size(list->count, MAX_PEAKS);
}

void peaks_sort(peak_list *list) {
  for (size_t next = 1; next < list->count; next++) {
    const peak moved = list->peaks[next];
    peak *p = list->peaks + next;
    for (; p > list->peaks && p[-1].top.score < moved.top.score; p--)
      p[0] = p[-1];
    *p = moved;
  }
}

summit *peaks_take(peak_list *list, double margin) {
  for (peak *p = list->peaks; p < list->peaks + list->count; p++) {
    if (p > list->peaks && p->top.score < (1 - margin) * peaks_best(list))
      break;
    if (!p->taken) {
      p->taken = true;
      return &p->top;
    }
  }
  return NULL;
}
