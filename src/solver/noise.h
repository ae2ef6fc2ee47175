/* Samples that differ by no more than chance. */
#ifndef PRW_SOLVER_NOISE_H
#define PRW_SOLVER_NOISE_H

#include "problem/options.h"
#include "problem/samples.h"

/* Whether a best `cost` is what two samples of one distribution would give, beside the best on a
 * subsample. Its many peaks then say nothing about the data, so they get a short search, unless the
 * caller has asked for more. */
bool is_sampling_noise(run *r, const samples *data, const options *opt, double cost,
                       const samples *part, double part_cost);

/* The relative gain that is worth another step on such a cost. */
double noise_tolerance(const samples *data);

#endif
