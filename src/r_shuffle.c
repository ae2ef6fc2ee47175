/* Shuffles for large samples, where R's sample() would take longer than the statistics do. */
#include "core/random.h"

#include "r_call.h"

/* Fisher and Yates's shuffle of the `labels` within each run of `members` that `ends` marks. */
SEXP prw_shuffle(SEXP plan, SEXP seed) {
  const size_t count = list_length(plan, "labels"), strata = list_length(plan, "ends");
  const uint32_t *given = list_words(plan, "labels", count);
  const uint32_t *members = list_indices(plan, "members", count, count);
  const uint32_t *ends = list_indices(plan, "ends", strata, count + 1);
  SEXP result = PROTECT(Rf_allocVector(INTSXP, (R_xlen_t)count));
  int *labels = INTEGER(result);
  for (size_t unit = 0; unit < count; unit++)
    labels[unit] = (int)given[unit];
  random_stream stream = random_open((uint64_t)Rf_asInteger(seed), 7);
  for (size_t s = 0, begin = 0; s < strata; begin = ends[s++])
    for (size_t last = ends[s]; last > begin + 1; last--) {
      const size_t drawn =
          begin + (size_t)(int64_t)(random_uniform(&stream) * (double)(last - begin));
      const int kept = labels[members[drawn]];
      labels[members[drawn]] = labels[members[last - 1]];
      labels[members[last - 1]] = kept;
    }
  UNPROTECT(1);
  return result;
}
