/* The distinct local maxima that climbs on one set of points have reached, best first. */
#ifndef PRW_SOLVER_PEAKS_H
#define PRW_SOLVER_PEAKS_H

#include "methods/oracle.h"

enum { MAX_PEAKS = 64 };

/* Where a climb has ended. */
typedef struct {
  double *basis;  /* axes in falling order of cost */
  double *shares; /* of that cost */
  /* The exact cost there is likely to lie between these. They are equal if it is known. */
  double score, ceiling;
} summit;

summit summit_create(run *r, size_t d, size_t k);

void summit_copy(size_t d, size_t k, const summit *from, summit *to);

static inline bool is_checked(const summit *top) {
  return top->score == top->ceiling;
}

typedef struct {
  summit top;
  bool taken; /* to the next rung, or as a finalist */
} peak;

typedef struct {
  size_t d, k, count;
  peak peaks[MAX_PEAKS + 1];
} peak_list;

/* The peak that `at` is on its way to, or NULL if it is elsewhere or plainly higher. The list
 * can be NULL. */
const summit *known_peak(const run *r, const peak_list *list, const iterate *at);

/* A higher summit replaces that of the same peak, which is taken again only if it has risen much.
 */
void peaks_add(run *r, peak_list *list, const summit *found);

/* Restores the order, after scores have changed. */
void peaks_sort(peak_list *list);

/* The best peak within a relative `margin` of the best that has not been taken yet, or NULL. */
summit *peaks_take(peak_list *list, double margin);

static inline double peaks_best(const peak_list *list) {
  return list->count > 0 ? list->peaks[0].top.score : 0;
}

#endif
