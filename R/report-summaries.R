#' Summarise a relaxation, a profile or a transport plan
#'
#' Each prints the result itself, and then one table.
#'
#' @param object A result of [srw_distance()], [prw_profile()], [ot_exact()] or [ot_sinkhorn()].
#' @param ... Ignored.
#'
#' @return A list of class `prw_summary`, with the `result` and a data frame `table`. For a
#'   relaxation the table has each `variable` and its `share` of the axes' weights. For a profile it
#'   has the leading `variable` at each `k` and its `share` of the cost. For transport it has the
#'   moves that add most to the cost: `from`, `to`, `mass`, and the `cost` of a unit of mass.
#' @examples
#' summary(srw_distance(iris[51:100, 1:4], iris[101:150, 1:4]))
#' @export
summary.prw_srw <- function(object, ...) {
  share <- drop(object$axes^2 %*% normalise(object$axis_weights))
  table <- data.frame(variable = rownames(object$axes), share = unname(share))
  new_summary(object, table[order(share, decreasing = TRUE), ], "Variables by share of the axes")
}

#' @rdname summary.prw_srw
#' @export
summary.prw_profile <- function(object, ...) {
  leaders <- lapply(object$fits, function(fit) variable_table(fit)[1, c("variable", "share")])
  new_summary(
    object, cbind(k = object$k, do.call(rbind, leaders)), "The leading variable at each k"
  )
}

#' @rdname summary.prw_srw
#' @export
summary.prw_transport <- function(object, ...) {
  new_summary(object, priced_moves(object, sys.call()), "The moves that add most to the cost")
}

new_summary <- function(result, table, title) {
  rownames(table) <- NULL
  structure(list(result = result, table = table, title = title), class = "prw_summary")
}

#' @export
print.prw_summary <- function(x, ...) {
  print(x$result, ...)
  cat("\n", x$title, ":\n", sep = "")
  print(utils::head(x$table, 10), digits = 3, row.names = FALSE)
  if (nrow(x$table) > 10) cat(" and", format_count(nrow(x$table) - 10), "more\n")
  invisible(x)
}
