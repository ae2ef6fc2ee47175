/* The plans of the relaxation, each with its cut: the second moment of its moves within a basis. */
#ifndef PRW_BOUNDS_BUNDLE_H
#define PRW_BOUNDS_BUNDLE_H

#include "problem/samples.h"
#include "transport/types.h"

enum { MAX_CUTS = 80 };

typedef struct {
  const samples *data;
  size_t count, size; /* the numbers of plans, and of vectors in the basis */
  ot_plan plans[MAX_CUTS];
  double shares[MAX_CUTS];
  size_t idle[MAX_CUTS];
  double unit; /* of the cuts */
  double *basis, *cuts;
  /* In few dimensions each plan keeps its whole moment. In many, cuts come from the samples as
   * the basis sees them. */
  bool dense;
  double *moments;
  samples within;
} bundle;

/* It has no plans, and an empty basis. */
bundle bundle_create(run *r, const samples *data);

/* Makes room by dropping or merging plans of little share. The new plan is the last. */
void bundle_add(run *r, bundle *b, const ot_plan *plan);

void bundle_widen(run *r, bundle *b, size_t count, const double *vectors);

/* As moment_bound(), for the plans mixed by their shares. */
double bundle_bound(run *r, const bundle *b, size_t k, size_t count, double *vectors);

/* The samples' coordinates along `count` vectors that are given within the basis. */
void bundle_project(run *r, const bundle *b, size_t count, const double *vectors, double *points,
                    double *shift);

#endif
