# A few sums by which a table can be told from one with the same rows in another order.

# For some columns that all the `tables` have, and for their row names, as if the tables were
# stacked: the sum of the values, that sum with each weighted by its place, and their size. NULL if
# no column has a name.
fingerprint <- function(tables, names = utils::head(colnames(tables[[1]]), 8)) {
  if (any(lengths(lapply(tables, dim)) != 2)) {
    return(NULL)
  }
  names <- as.character(Reduce(intersect, lapply(tables, colnames), setdiff(names, c("", NA))))
  columns <- lapply(stats::setNames(nm = names), function(name) {
    lapply(tables, function(table) if (is.data.frame(table)) table[[name]] else table[, name])
  })
  if (length(tables) == 1 && is.data.frame(tables[[1]])) {
    columns[["(row names)"]] <- list(frame_row_names(tables[[1]]))
  }
  do.call(cbind, lapply(columns, column_fingerprint))
}

column_fingerprint <- function(pieces) {
  if (all(vapply(pieces, is_category, NA))) {
    text <- valid_text(unlist(lapply(pieces, as.character), use.names = FALSE))
    values <- match(text, sort(unique(enc2utf8(text)), method = "radix"))
  } else if (all(vapply(pieces, function(own) is.numeric(own) && is.null(dim(own)), NA))) {
    values <- unlist(lapply(pieces, function(own) as.double(unclass(own))), use.names = FALSE)
  } else {
    return(NULL)
  }
  # Neither an offset nor a far value may drown the others.
  values <- asinh(values - min(values[is.finite(values)], Inf))
  values[!is.finite(values)] <- -1
  c(sum(values), sum(values * scatter_key(seq_along(values))), sum(abs(values)))
}

# Whether a column of the `table` has the values that it had for a fingerprint, in another order.
is_reordered <- function(table, printed) {
  now <- fingerprint(list(table), colnames(printed))
  shared <- intersect(colnames(printed), colnames(now))
  same <- function(sum) abs(now[sum, shared] - printed[sum, shared]) <= 1e-10 * printed[3, shared]
  length(shared) > 0 && any(same(1) & !same(2))
}
