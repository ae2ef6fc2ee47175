# Runs the paper's tables, and replaces their rows in inst/extdata/paper_measured.csv.gz, which the
# vignettes and docs/paper.md show. From the package's root, with prw installed:
#
#   Rscript bench/paper_tables.R [EXPERIMENT ...] [--mnist=PATH] [--plays=PATH --vectors=PATH]
#     [--vocabulary=N] [--unit=X] [--starts=N] [--draws=N] [--cores=N] [--timed=FALSE]
#     [--output=FILE]
#
# EXPERIMENT  figure1, table1, table2, table3, table4_words or table4_digits; all by default.
#             table1 and table2 include Figure 2.
# --mnist     the authors' digit features (see read_authors_digits()); else the package's own.
# --plays     the word counts of the six plays (see read_play_counts()); else the package's novels.
# --vectors   a GloVe file for the plays, such as data-raw/glove.R writes.
# --vocabulary  how many of its first words to use. The default gives about the paper's sizes.
# --unit      the factor on the paper's eta for words. The default suits GloVe, and 1 the paper's.
# --starts    random starts for each problem; by default the paper's 5 or 20.
# --draws     hypercubes of each size; by default the paper's 10.
# --cores     problems to solve at a time, each on one thread.
# --timed     FALSE leaves out the times, which mean little on a busy machine.

source("inst/paper/experiments.R")

parse_options <- function(arguments, defaults) {
  given <- sub("^--([^=]*).*", "\\1", arguments)
  bad <- !given %in% names(defaults) | !grepl("=.", arguments)
  if (any(bad)) {
    stop("Unknown option, or one without a value: ", toString(arguments[bad]), call. = FALSE)
  }
  values <- lapply(sub("^[^=]*=", "", arguments), utils::type.convert, as.is = TRUE)
  utils::modifyList(defaults, stats::setNames(values, given))
}

arguments <- commandArgs(trailingOnly = TRUE)
is_option <- startsWith(arguments, "--")
opt <- parse_options(arguments[is_option], list(
  mnist = NA, plays = NA, vectors = NA, vocabulary = 4000, unit = eta_units[["glove"]],
  starts = NA, draws = 10, cores = 1, timed = TRUE,
  output = "inst/extdata/paper_measured.csv.gz"
))

digit_data <- if (is.na(opt$mnist)) "mnist" else "authors_mnist"
word_data <- if (is.na(opt$plays)) "austen" else "plays"
words <- switch(word_data,
  austen = prw::prw_example_data("austen"),
  plays = prw::prw_word_cloud(read_play_counts(opt$plays), opt$vectors, opt$vocabulary)
)
experiments <- list(
  figure1 = list(data = "hypercube", methods = figure1_methods),
  table1 = list(data = word_data, methods = table1_methods(opt$unit)),
  table2 = list(data = digit_data, methods = table2_methods(eta_units[[digit_data]])),
  table3 = list(data = "hypercube", methods = table3_methods()),
  table4_words = list(data = word_data, methods = table4_word_methods(opt$unit)),
  table4_digits = list(data = digit_data, methods = table4_digit_methods(eta_units[[digit_data]]))
)
chosen <- if (all(is_option)) names(experiments) else arguments[!is_option]
if (!all(chosen %in% names(experiments))) {
  stop("The experiments are ", toString(names(experiments)), ".", call. = FALSE)
}

on_cores <- function(items, run) {
  results <- parallel::mclapply(items, run, mc.cores = opt$cores, mc.preschedule = FALSE)
  failed <- Filter(Negate(is.data.frame), results)
  if (length(failed) > 0) stop("A run failed: ", failed[[1]], call. = FALSE)
  results
}

for (name in chosen) {
  data <- experiments[[name]]$data
  cases <- switch(data,
    hypercube = hypercube_cases(hypercube_sizes, opt$draws),
    authors_mnist = pair_cases(read_authors_digits(opt$mnist)),
    mnist = pair_cases(prw::prw_example_data("mnist")),
    pair_cases(words)
  )
  starts <- if (!is.na(opt$starts)) opt$starts else if (data == "hypercube") 5 else 20
  results <- run_cases(cases, experiments[[name]]$methods, starts, on_cores)
  if (!opt$timed) results$seconds <- NA_real_
  cat("\n", name, " on ", data, "\n", sep = "")
  print(mean_over_cases(results), digits = 6, row.names = FALSE)

  digits <- c(cost = 7, cost_sd = 3, gradients = 6, sweeps = 6, outer = 4, updates = 4, seconds = 3)
  results[names(digits)] <- Map(signif, results[names(digits)], digits)
  stored <- if (file.exists(opt$output)) utils::read.csv(opt$output)
  results <- cbind(experiment = name, data, results)
  stored <- rbind(stored[stored$experiment != name, ], results)
  stored <- stored[order(match(stored$experiment, names(experiments))), ]
  utils::write.csv(stored, gzfile(opt$output), row.names = FALSE, na = "")
}
