# What the print of a test or a comparison says of its design. Results that earlier releases saved
# lack some of the `design`, or all of it.

design_phrase <- function(design) {
  c(if (design$clusters > 0) "of clusters", if (design$strata > 0) "within strata")
}

design_lines <- function(design, groups) {
  names <- design$names
  by <- function(name) if (!is.null(name)) paste(", by", shorten(name, 50)) else ""
  c(
    if (design$strata > 0) {
      sources <- c(names$strata, design$factors)
      paste0(
        "Strata: ", format_count(design$strata), by(if (length(sources) > 0) enumerate(sources))
      )
    },
    if (!is.null(design$group_clusters)) {
      counts <- enumerate(
        paste(format_count(design$group_clusters), "of", group_phrases(groups)), 12
      )
      sprintf("Clusters: %s%s (%s)", format_count(design$clusters), by(names$clusters), counts)
    },
    if (!is.null(names$covariates)) paste("Covariates:", enumerate(names$covariates, 15))
  )
}

permutation_notes <- function(result) {
  design <- result$design
  labellings <- format_count(result$parameter[["permutations"]] + 1)
  c(
    if (result$stopped_early) {
      sprintf("Stopped early, after %s.", count_of(result$exceedances, "exceedance"))
    },
    if (isTRUE(design$enumerated)) {
      of <- if (design$clusters > 0) paste(" of the", count_of(design$clusters, "cluster")) else ""
      sprintf(
        "All %s labellings%s were tried. With so few, the least possible p-value is %s.",
        labellings, of, format(design$least_p, digits = 2)
      )
    },
    approximation_notes(design), order_note(design)
  )
}

approximation_notes <- function(design) {
  reasons <- c(
    if (isTRUE(design$modelled %||% design$adjusted)) "With covariates the p-value is approximate.",
    if (isTRUE(design$weighted)) {
      "The weighted distributions are compared, so the p-value is approximate."
    }
  )
  c(
    reasons,
    if (isTRUE(design$idle > 0)) {
      sprintf("To part the runs, the test left out %s at their ends.", count_of(design$idle, "row"))
    },
    if (isTRUE(design$trimmed > 0) && design$clusters > 0) {
      paste(
        "The clusters are larger in some groups, which would look like a difference. So the test",
        "evened them, by leaving out", count_of(design$trimmed, "row"), "at random."
      )
    },
    if (isFALSE(design$exact) && is.null(reasons)) {
      "The data were prepared with knowledge of the groups, so the p-value is approximate."
    }
  )
}

order_note <- function(design) {
  if (is.null(design$correlation)) {
    return(NULL)
  }
  clustered <- design$clusters > 0
  paste(
    sprintf(
      "Neighbouring %s within a group are correlated (about %s).",
      if (clustered) "clusters" else "rows",
      format(min(design$correlation, 0.99), digits = 2)
    ),
    "If the table is only sorted, that does no harm. If they are in time order,",
    "as in a series, the p-value can be far too small. In that case,",
    if (clustered) {
      "use fewer and longer clusters."
    } else {
      advice <- "add `clusters = %1$d` to the call, which shuffles runs of %1$d rows together."
      sprintf(advice, design$run_length)
    }
  )
}
