/* The distinct local maxima that climbs on one set of points have reached, best first. */
#ifndef PRW_SOLVER_PEAKS_H
#define PRW_SOLVER_PEAKS_H

#include "core/run.h"

enum { MAX_PEAKS = 64 };

typedef struct {
  double *basis;  /* axes in falling order of cost */
  double *shares; /* of that cost */
  double score;
  bool checked; /* the score is the exact cost */
  bool sharp;   /* climbs on the exact cost alone: smoothing favours directions of high variance */
} summit;

summit summit_create(run *r, size_t d, size_t k);

void summit_copy(size_t d, size_t k, const summit *from, summit *to);

typedef struct {
  summit top;
  bool taken;
} peak;

typedef struct {
  size_t d, k, count;
  double noise; /* a peak that is reached again must gain this share to count as new */
  peak peaks[MAX_PEAKS + 1];
} peak_list;

/* The peak that `basis` is at, or NULL. */
const summit *peak_at(const run *r, const peak_list *list, const double *basis);

void peaks_add(run *r, peak_list *list, const summit *found);

/* How many peaks are within a relative `margin` of the best, itself included. */
size_t peaks_within(const peak_list *list, double margin);

/* A peak may be the share `margin` below the best. If there is a `lead`, it must be that share
 * above every peak that was taken. */
typedef struct {
  double margin, lead;
} promotion;

/* The best peak that has not been taken yet and meets the rule, or NULL. */
const summit *peaks_take(peak_list *list, promotion rule);

void peaks_mark_taken(const run *r, peak_list *list, const summit *at);

static inline double peaks_best(const peak_list *list) {
  return list->count > 0 ? list->peaks[0].top.score : 0;
}

#endif
