# Runs and reports for the random studies of the tests' helpers. Needs studies.R.
for (file in Sys.glob("tests/testthat/helper-random-*.R")) source(file)

compare_study <- function(study, ..., permutations = 39) {
  brief <- prw_control(starts = 1, max_iterations = 1, tolerance = 0.1)
  do.call(prw_compare, c(study$arguments, list(..., permutations = permutations, control = brief)))
}

# The `factors` and the `scores` of `count` studies from `draw()`. Those that the package refuses
# are counted by their cause, and so are its warnings. The variable PRW_SAVE can name a file for
# all.
over_random_studies <- function(count, draw, score) {
  first <- as.integer(c(study_arguments[-(1:2)], 1)[1])
  runs <- parallel::mclapply(first - 1 + seq_len(count), function(seed) {
    options(prw.threads = 1)
    set.seed(seed)
    study <- draw()
    notes <- character()
    note <- function(condition) {
      text <- if (inherits(condition, c("prw_error", "prw_warning"))) "" else paste("seed", seed)
      cause <- substr(gsub("[0-9][0-9.,]*", "N", conditionMessage(condition)), 1, 60)
      notes <<- union(notes, paste(class(condition)[1], cause, text))
      tryInvokeRestart("muffleWarning")
    }
    started <- proc.time()[[3]]
    scores <- tryCatch(
      suppressMessages(withCallingHandlers(score(study), warning = note)), error = note
    )
    seconds <- proc.time()[[3]] - started
    list(factors = data.frame(seed, seconds, study$factors), scores = scores, notes = notes)
  }, mc.cores = parallel::detectCores())
  notes <- table(unlist(lapply(runs, `[[`, "notes")))
  writeLines(sprintf("%6d  %s", notes, names(notes)))
  runs <- Filter(function(run) !is.null(run$scores), runs)
  outcomes <- lapply(c(factors = "factors", scores = "scores"), function(field) {
    do.call(rbind, lapply(runs, `[[`, field))
  })
  if (nzchar(Sys.getenv("PRW_SAVE"))) saveRDS(outcomes, Sys.getenv("PRW_SAVE"))
  outcomes
}

# The mean of each score, and the number of studies that have it, for every value of every factor.
report_by_factor <- function(outcomes, kept = TRUE) {
  factors <- cbind(all = "", outcomes$factors[-(1:2)])[kept, ]
  scores <- outcomes$scores[kept, , drop = FALSE]
  describe <- function(at) {
    own <- scores[at, , drop = FALSE]
    sprintf("%.3f (%d)", colMeans(own, na.rm = TRUE), colSums(!is.na(own)))
  }
  rows <- do.call(c, lapply(factors, function(values) split(seq_along(values), values)))
  if (nrow(scores) > 0) {
    table <- matrix(vapply(rows, describe, character(ncol(scores))), length(rows), byrow = TRUE)
    dimnames(table) <- list(sub("[.]", ": ", names(rows)), colnames(scores))
    print(table, quote = FALSE, right = TRUE, width = 200)
  }
}
