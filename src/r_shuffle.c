/* Shuffles that would take R longer than the statistics do: of large samples, and by chances. */
#include "design/shuffles.h"

#include "core/util.h"
#include "r_call.h"

/* Shuffles the `labels`, which count from 1, within each run of `members` that `ends` marks, by the
 * `chances` if any. */
SEXP prw_shuffle(SEXP plan, SEXP seed) {
  const size_t count = list_length(plan, "labels");
  const size_t groups = list_length(plan, "chances") / max_size(count, 1);
  const uint32_t *given = list_words(plan, "labels", count);
  const partition strata = read_partition(plan, count, count);
  SEXP result = PROTECT(Rf_allocVector(INTSXP, (R_xlen_t)count));
  uint32_t *labels = (uint32_t *)INTEGER(result);
  for (size_t unit = 0; unit < count; unit++)
    if ((labels[unit] = given[unit] - 1) >= groups && groups > 0)
      Rf_error("`labels` is out of range");
  random_stream stream = random_open((uint64_t)Rf_asInteger(seed), 7);
  if (groups > 0) {
    const dealer d = {groups, list_doubles(plan, "chances", groups * count),
                      SCRATCH(3 * groups, double), SCRATCH(count, uint32_t)};
    shuffle_by_chances(&stream, &d, &strata, labels);
  } else {
    shuffle_evenly(&stream, &strata, labels);
  }
  for (size_t unit = 0; unit < count; unit++)
    labels[unit]++;
  UNPROTECT(1);
  return result;
}
