/* Defaults from the data, in place of the paper's settings for each data set. */
#ifndef PRW_METHODS_TUNING_H
#define PRW_METHODS_TUNING_H

#include "methods/irbbs.h"
#include "problem/options.h"

/* The error in the marginals that will do on the way to a plan. */
static const double ROUGH_RESIDUAL = 0.05;

/* Each axis is blurred alike, so with more axes eta is a smaller `fraction` of the cost. */
double eta_share(double fraction, size_t k);

/* The size of cost that eta is measured against. */
double cost_scale(const iterate *at);

/* Moves o->eta to `fraction` of the cost's scale, or to `eta` if that is not NaN, and evaluates
 * `at` nearby. It goes by stages, as Sinkhorn is slow from far away, unless `at` is exact. */
void approach_eta(run *r, oracle *o, double fraction, double eta, iterate *at);

oracle *oracle_for(run *r, const samples *data, const options *opt, work_counts *counts);

/* The entries of the kernel of that oracle. */
double swept_pairs(const samples *data, const options *opt);

/* The largest weight, which the paper's tolerances are multiples of. */
double largest_weight(const samples *data);

/* Applies the caller's theta, step and iteration limit. */
inner_settings with_options(inner_settings settings, const options *opt);

#endif
