/* What covariates and weights change in the sums of features. */
#ifndef PRW_DESIGN_COVARIATES_H
#define PRW_DESIGN_COVARIATES_H

#include "core/run.h"
#include "design/layout.h"

/* Replaces the units' weighted values with their residuals on the covariates. */
void remove_covariates(const run *r, const row_layout *layout, double *by_unit);

/* Residuals vary less between groups whose labels the covariates happen to predict, and the model
 * was fitted so that they predict the observed ones. So each labelling is measured against what the
 * covariates leave of it, as a refitted regression would, and against how uneven its groups'
 * weights are. Writes a factor for each group's squared sums, which is about 1. */
void label_scales(run *r, const row_layout *layout, const uint32_t *labels, double *scales);

#endif
