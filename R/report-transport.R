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
    if (is.null(x$plan)) {
      "The plan is too large to hold. `as.matrix(x, rows = )` computes the rows that you name."
    },
    if (isFALSE(x$converged) && is.null(x$plan)) {
      sprintf("Not converged: the plan misses its marginals by %.2g in all.", x$residual)
    } else if (isFALSE(x$converged)) {
      "Not converged: the plan is feasible, but may not be the best."
    }
  ))
  invisible(x)
}

#' @rdname ot_exact
#' @param rows The numbers of the rows of the plan that are wanted. The default is all of them.
#' @param ... Ignored.
#' @export
as.matrix.prw_transport <- function(x, ..., rows = NULL) {
  call <- sys.call()
  sizes <- lengths(x$potentials, use.names = FALSE)
  if (!is.null(rows) && !(is.numeric(rows) && all(rows %in% seq_len(sizes[1])))) {
    abort_argument(rows, "rows", sprintf("whole numbers from 1 to %d", sizes[1]), call)
  }
  if (is.matrix(x$plan)) {
    return(if (is.null(rows)) x$plan else x$plan[rows, , drop = FALSE])
  }
  rows <- rows %||% seq_len(sizes[1])
  bytes <- 8 * length(rows) * sizes[2]
  if (bytes > 4e9) {
    abort(c(
      sprintf("The plan would need %s as a matrix. Ask for fewer `rows`.", format_bytes(bytes)),
      if (!is.null(x$plan)) "`x$plan` lists the entries that are not 0."
    ), "prw_error_memory", call)
  }
  if (is.null(x$plan)) computed_rows(x, rows, call) else listed_rows(x$plan, rows, sizes[2])
}

listed_rows <- function(plan, rows, columns) {
  distinct <- unique(rows)
  moves <- plan[plan$from %in% distinct, ]
  held <- matrix(0, length(distinct), columns)
  held[cbind(match(moves$from, distinct), moves$to)] <- moves$mass
  if (anyDuplicated(rows)) held[match(rows, distinct), , drop = FALSE] else held
}

computed_rows <- function(transport, rows, call) {
  settings <- run_settings(prw_control(), call)
  plan <- matrix(0, length(rows), nrow(transport$samples$y))
  for (block in index_blocks(length(rows), ncol(plan))) {
    plan[block, ] <- entropic_rows(transport, rows[block], settings, call)$mass
  }
  with_dimnames(plan, rownames(transport$samples$x)[rows], rownames(transport$samples$y))
}

# The moves of a plan, with the `cost` of each for a unit of mass, which the potentials give. Of an
# entropic plan, they are as many of the dearest as it has points.
priced_moves <- function(transport, call) {
  count <- sum(lengths(transport$potentials))
  moves <- transport$plan
  if (is.null(moves)) {
    return(dearest_computed_moves(transport, count, call))
  }
  if (is.matrix(moves)) {
    ends <- which(moves > 0, arr.ind = TRUE, useNames = FALSE)
    odds <- log(moves[ends]) - log(rowSums(moves)[ends[, 1]]) - log(colSums(moves)[ends[, 2]])
    moves <- data.frame(from = ends[, 1], to = ends[, 2], mass = moves[ends])
  }
  moves$cost <- transport$potentials$x[moves$from] + transport$potentials$y[moves$to]
  if (!is.null(transport$eta)) moves$cost <- moves$cost - transport$eta * odds
  dearest_moves(moves, count)
}

dearest_moves <- function(moves, count) {
  moves[utils::head(order(-moves$mass * moves$cost, -moves$mass), count), ]
}

dearest_computed_moves <- function(transport, count, call) {
  settings <- run_settings(prw_control(), call)
  found <- list()
  bar <- 0
  for (rows in index_blocks(nrow(transport$samples$x), nrow(transport$samples$y))) {
    part <- entropic_rows(transport, rows, settings, call)
    ends <- which(part$mass > 0 & part$mass * part$cost >= bar, arr.ind = TRUE, useNames = FALSE)
    found[[length(found) + 1]] <- list2DF(list(
      from = rows[ends[, 1]], to = ends[, 2], mass = part$mass[ends], cost = part$cost[ends]
    ))
    if (sum(vapply(found, nrow, integer(1))) > 2 * count) {
      found <- list(dearest_moves(do.call(rbind, found), count))
      bar <- min(found[[1]]$mass * found[[1]]$cost)
    }
  }
  dearest_moves(do.call(rbind, found), count)
}
