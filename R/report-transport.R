# The methods of a transport plan.

#' @export
print.prw_transport <- function(x, digits = max(3, getOption("digits") - 2), ...) {
  number <- function(value) format(value, digits = digits)
  sizes <- paste(format_count(lengths(x$potentials)), collapse = " and ")
  kind <- if (is.null(x$eta)) "Exact" else sprintf("Entropic (eta = %s)", number(x$eta))
  write_wrapped(c(
    sprintf("%s optimal transport between %s points", kind, sizes),
    paste("Cost:", number(x$cost)),
    if (!is.null(x$distance)) {
      paste0(
        "Distance", if (isTRUE(x[["p"]] != 2)) sprintf(" (p = %g)", x[["p"]]), ": ",
        number(x$distance)
      )
    },
    if (!is.null(x$eta) && !is.null(x$distance)) {
      paste(
        "An entropic plan is blurred, so this distance is biased upward: it is above 0",
        "even for a sample against itself. `ot_exact()` has no such bias."
      )
    },
    if (isFALSE(x$converged)) "Not converged: the plan is feasible, but may not be the best."
  ))
  invisible(x)
}

#' @export
as.matrix.prw_transport <- function(x, ...) {
  if (is.matrix(x$plan)) {
    return(x$plan)
  }
  sizes <- lengths(x$potentials, use.names = FALSE)
  bytes <- 8 * prod(sizes)
  if (bytes > 4e9) {
    message <- "The plan would need %s as a matrix. `x$plan` lists the entries that are not 0."
    abort(sprintf(message, format_bytes(bytes)), "prw_error_memory", sys.call())
  }
  replace(matrix(0, sizes[1], sizes[2]), cbind(x$plan$from, x$plan$to), x$plan$mass)
}

# The moves of a plan, with the `cost` of each for a unit of mass, which the potentials give. Of a
# dense plan, they are as many of the dearest as it has points.
priced_moves <- function(transport) {
  moves <- transport$plan
  if (is.matrix(moves)) {
    ends <- which(moves > 0, arr.ind = TRUE, useNames = FALSE)
    odds <- log(moves[ends]) - log(rowSums(moves)[ends[, 1]]) - log(colSums(moves)[ends[, 2]])
    moves <- data.frame(from = ends[, 1], to = ends[, 2], mass = moves[ends])
  }
  moves$cost <- transport$potentials$x[moves$from] + transport$potentials$y[moves$to]
  if (!is.null(transport$eta)) moves$cost <- moves$cost - transport$eta * odds
  dearest <- order(-moves$mass * moves$cost, -moves$mass)
  moves[utils::head(dearest, sum(lengths(transport$potentials))), ]
}
