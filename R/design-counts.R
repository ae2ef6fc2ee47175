# The depths of a table of counts, which can differ between the groups: see input-counts.R.

# No row is deeper than this quantile of the shallowest group. The lowest would let one failed
# sample cost all the others their reads.
depth_quantile <- 0.2

# Each row's depth for the test. Below the cap, it is that of the same rank in the shallowest group.
even_depths <- function(totals, group) {
  cap <- min(tapply(totals, group, stats::quantile, depth_quantile, type = 1))
  pmin(least_at_same_rank(totals, group), cap)
}

# Totals differ by group if their medians are this far apart, and a rank test agrees.
least_depth_ratio <- 1.1

# A sentence for the print if a table of counts has totals that differ by group, and otherwise NULL.
depth_note <- function(observations, design, groups) {
  if (!looks_like_counts(observed_entries(observations), observations$coding)) {
    return(NULL)
  }
  totals <- row_totals(observations)
  medians <- tapply(totals, design$group, stats::median)
  apart <- max(medians) > least_depth_ratio * min(medians)
  if (apart && rank_p_value(totals, design$group, design$strata) < naming_level) {
    ends <- c(which.min(medians), which.max(medians))
    shown <- paste(format_count(round(medians[ends])), "in", group_phrases(groups)[ends])
    paste(
      "These look like counts whose totals differ by group: the median is",
      paste0(enumerate(shown), "."), "If the totals are an accident of sampling, such as",
      "sequencing depth, add `composition = TRUE`."
    )
  }
}
