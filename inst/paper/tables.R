# Tables of the results of experiments.R, beside the figures that the paper prints.

# `origin` is "measured", from bench/paper_tables.R, or "printed", from the paper.
stored_results <- function(experiment, origin = "measured") {
  file <- c(measured = "paper_measured.csv.gz", printed = "paper_printed.csv")[[origin]]
  results <- utils::read.csv(system.file("extdata", file, package = "prw", mustWork = TRUE))
  results[results$experiment == experiment, ]
}

describe_repeats <- function(results) {
  draws <- if (results$draws[1] > 1) sprintf("%d draws of each size and ", results$draws[1])
  starts <- results$starts[1]
  paste0(draws, if (starts > 1) paste(starts, "random starts") else "one random start", " each")
}

# The paper's own means are among its printed rows.
with_means <- function(results) {
  if ("mean" %in% results$case) {
    return(results)
  }
  means <- cbind(case = "mean", mean_over_cases(results)) # nolint: object_usage_linter.
  rbind(results[names(means)], means)
}

# Times compare only within one run, so each is given over that of the method `base`.
with_relative_time <- function(results, base) {
  bases <- results[results$method == base, ]
  results$time <- results$seconds / bases$seconds[match(results$case, bases$case)]
  results
}

measure_formats <- c(
  cost = "%#.4g", gradients = "%.0f", sweeps = "%.0f", outer = "%.1f", updates = "%.1f",
  time = "%.1f"
)

# Returns a function that writes our value and the paper's, for vectors of cases and methods.
cell_writer <- function(results, experiment, base) {
  sources <- lapply(list(results, stored_results(experiment, "printed")), function(source) {
    if (nrow(source) > 0) with_relative_time(with_means(source), base) else source
  })
  function(measure, cases, methods) {
    cells <- lapply(sources, function(source) {
      values <- source[[measure]][match(paste(cases, methods), paste(source$case, source$method))]
      # The paper prints small costs to four decimals.
      formats <- ifelse(measure == "cost" & values < 1, "%.4f", measure_formats[[measure]])
      ifelse(is.finite(values), sub("[.]$", "", sprintf(formats, values)), NA)
    })
    if (all(is.na(cells[[2]]))) {
      return(cells[[1]])
    }
    sprintf("%s (%s)", cells[[1]], ifelse(is.na(cells[[2]]), "-", cells[[2]]))
  }
}

show_table <- function(cells, caption) {
  align <- rep(c("l", "r"), c(1, ncol(cells) - 1))
  knitr::kable(cells, row.names = FALSE, align = align, caption = caption)
}

table_caption <- function(what, results, experiment) {
  has_printed <- nrow(stored_results(experiment, "printed")) > 0
  paste0(
    what, ", from ", describe_repeats(results), ".",
    if (has_printed) " The paper's figures are in brackets."
  )
}

# A row for each method, with the means over all cases. Time is relative to the method `base`.
means_table <- function(results, experiment, measures, base) {
  cell <- cell_writer(results, experiment, base)
  methods <- grep(" at ", unique(results$method), value = TRUE, invert = TRUE)
  cells <- lapply(stats::setNames(nm = measures), cell, "mean", methods)
  what <- sprintf("Our means over %d problems", length(unique(results$case)))
  show_table(data.frame(method = methods, cells), table_caption(what, results, experiment))
}

# A row for each case. Each of the named `columns` is a measure and a method.
cases_table <- function(results, experiment, columns, base, label, cases = unique(results$case)) {
  cell <- cell_writer(results, experiment, base)
  cases <- intersect(cases, results$case)
  cells <- lapply(columns, function(column) cell(column[1], cases, column[2]))
  show_table(
    list2DF(c(stats::setNames(list(cases), label), cells)),
    table_caption("Our results", results, experiment)
  )
}

# ReALM without multiplier updates beside ReALM with them, as in Tables 3 and 4.
updates_table <- function(results, experiment, ...) {
  methods <- unique(results$method)
  columns <- list(
    "cost without" = c("cost", methods[1]), "cost with" = c("cost", methods[2]),
    "times faster with" = c("time", methods[1])
  )
  cases_table(results, experiment, columns, methods[2], ...)
}

# How many times faster ReALM is with multiplier updates, over all of `results`.
update_speed <- function(results) {
  seconds <- tapply(results$seconds, factor(results$method, unique(results$method)), sum)
  round(seconds[[1]] / seconds[[2]], 1)
}
