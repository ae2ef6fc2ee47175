#include "design/covariates.h"

#include "core/util.h"
#include "linalg/dense.h"

/* A labelling that the covariates determine has sums of 0, but for the rounding to bytes. */
static const double LEAST_LEFT = 0.02;

void remove_covariates(const run *r, const row_layout *layout, double *by_unit) {
  for (size_t t = 0; t < layout->terms; t++) {
    const double *term = layout->basis + t * layout->units;
    const double effect = dot(r, layout->units, term, by_unit);
    for (size_t unit = 0; unit < layout->units; unit++)
      by_unit[unit] -= effect * layout->mass[unit] * term[unit];
  }
}

/* With v a group's labels less its chances, and c their coefficients in the basis, this is the sum
 * of noise (v - basis c)^2, multiplied out so that it takes one pass for all groups. */
static void residual_squares(run *r, const row_layout *layout, const uint32_t *labels,
                             double *left) {
  const label_model *model = &layout->model;
  const size_t groups = layout->groups, terms = layout->terms;
  double *along = RESERVE(r, 2 * terms * groups, double);
  copy_doubles(left, model->squares, groups);
  for (size_t unit = 0; unit < layout->units; unit++)
    left[labels[unit]] +=
        layout->noise[unit] * (1 - 2 * model->chances[unit * groups + labels[unit]]);
  for (size_t at = 0; at < 2 * terms * groups; at++)
    along[at] = -model->fitted[at];
  for (size_t t = 0; t < terms; t++)
    for (size_t unit = 0; unit < layout->units; unit++) {
      double *own = along + 2 * terms * labels[unit] + t;
      own[0] += layout->mass[unit] * layout->basis[t * layout->units + unit];
      own[terms] += layout->noise[unit] * layout->basis[t * layout->units + unit];
    }
  for (size_t g = 0; g < groups; g++) {
    const double *own = along + 2 * terms * g;
    for (size_t t = 0; t < terms; t++)
      left[g] += own[t] * (dot(r, terms, model->gram + t * terms, own) - 2 * own[terms + t]);
  }
}

void label_scales(run *r, const row_layout *layout, const uint32_t *labels, double *scales) {
  const label_model *model = &layout->model;
  const size_t mark = memory_mark(r);
  if (model->chances != NULL)
    residual_squares(r, layout, labels, scales);
  for (size_t g = 0; g < layout->groups; g++)
    scales[g] = model->chances != NULL && model->usual[g] > 0
                    ? 1 / larger(scales[g] / model->usual[g], LEAST_LEFT)
                    : 1;
  memory_release(r, mark);
}
