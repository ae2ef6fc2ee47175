# The stages of prw_screen() after the reading: choose the units, test and describe, and present.

# In format 1, the estimates were of a distance between the means and the spreads alone.
screen_format_version <- 2L

run_screen <- function(screen, options, data_name, call) {
  warn_if_plan_unused(call)
  with_each_warning_once({
    survey <- survey_screen(screen, options, call)
    options[c("divisors", "k")] <- survey[c("divisors", "k")]
    source <- list(
      data = screen[c("study", "members", "names", "composition")], open = open_cells,
      describe = describe_pair, pairs = screen$pairs
    )
    tests <- with_progress_bar(pair_steps * ncol(screen$pairs), function(tick) {
      test_pairs(source, screen_batches(screen), options, tick, call)
    })
  })
  present_screen(screen, tests, survey, options, data_name)
}

# Every batch reads its rows anew, and would say the same of them.
with_each_warning_once <- function(code) {
  given <- character()
  withCallingHandlers(code, prw_warning = function(condition) {
    if (class(condition)[1] %in% given) tryInvokeRestart("muffleWarning")
    given <<- c(given, class(condition)[1])
  })
}

surveyed_pairs <- 60

# What holds for the whole screen, from some of its comparisons: `k`, the `units`, each variable's
# `divisors`, the `scale` of the columns as a result has it, and `notes` for the print.
survey_screen <- function(screen, options, call) {
  pairs <- screen$pairs[, spread_over(ncol(screen$pairs), surveyed_pairs), drop = FALSE]
  cells <- unique(c(pairs))
  names <- screen$names[cells]
  members <- lapply(split(screen$members[cells], factor(names, unique(names))), unlist)
  input <- open_rows(screen, members, call)
  design <- input$design
  units <- reference_units(screen, input$observations, options$scale, call)
  coding <- input$observations$dense_coding
  if (!is.null(screen$study$by)) {
    subset <- as.integer(screen$study$by[unlist(members)][design$matched])
    design$blocks <- design$cells <- numbered(paste(design$cells, subset))
  }
  design <- c(order_effect(filled_values(input$observations), design), list(
    clusters = length(unique(design$clusters)), modelled = !is.null(design$covariates),
    weighted = is_weighted(design),
    exact = input$blind && is.null(c(design$idle, screen$study$subjects)) &&
      !has_uneven_clusters(design)
  ))
  list(
    k = comparison_k(options$k, coding, call), units = unit_name(units$scale),
    divisors = units$divisors,
    scale = if (!isFALSE(units$scale)) stats::setNames(units$divisors[coding$owner], coding$name),
    notes = c(
      approximation_notes(design), order_note(design),
      # Each batch has a depth of its own.
      if (screen$composition) input$notes[names(input$notes) != "thinning"] else input$notes
    )
  )
}

# The parts of one comparison's distance, and its leading variable: see test_batch().
describe_pair <- function(input, pair, test, options, call) {
  input <- input_groups(input, pair)
  observations <- input$observations
  coding <- observations$dense_coding
  values <- scale_sample(filled_values(observations), options$divisors[coding$owner], "x", call)
  # A batch can lack some levels of a factor, and so have fewer columns.
  request <- estimate_request(min(options$k, ncol(values)), options$control)
  estimated <- estimate_in_design(
    values, gap_flags(observations), input$design, request, options$settings, call
  )
  c(estimated$parts, leading_change(input, test, options, call))
}

present_screen <- function(screen, tests, survey, options, data_name) {
  described <- function(name, absent = NA_real_) {
    vapply(tests$described, function(own) own[[name]] %||% absent, absent)
  }
  parts <- lapply(stats::setNames(nm = names(unknown_parts())), described)
  found <- data.frame(
    estimate_intervals(c(parts, tests[c("p.value", "least_p")]), options$conf.level),
    tests[c("p.value", "p.adjusted", "q.value")], variable = described("variable", NA_character_),
    change = described("change", NA_character_), permutations = as.integer(tests$permutations)
  )
  table <- screen$table
  tested <- which(is.na(table$note))
  notes <- replace(table$note, tested, tests$note)
  found <- found[match(seq_along(notes), tested), ]
  table <- cbind(table[names(table) != "note"], found, note = notes)
  table <- table[order(table$p.value, -table$estimate), ]
  names <- screen$study$names
  structure(
    table, row.names = .set_row_names(nrow(table)), class = c("prw_screen", "data.frame"),
    reference = screen$reference, units = survey$units, scale = survey$scale,
    scaled_by = if (survey$units %in% c("within", "total")) "reference", k = survey$k,
    conf.level = options$conf.level, data.name = data_name,
    notes = unname(c(screen_design_lines(names, screen$dropped), survey$notes)),
    format_version = screen_format_version
  )
}
