# The graph on which the scan looks for clusters of one group's rows: see src/statistics/scan.h.

# Beyond so many distinct rows, each of the others joins the nearest of those.
most_nodes <- 4096
# A node is linked to so many of its nearest in each space.
link_count <- 8

# Fewer rows could not show a cluster.
least_scanned_rows <- 100

cluster_mass_statistic <- function(blinded) {
  if (is.null(blinded$pair_rows) && nrow(blinded$residuals) >= least_scanned_rows) {
    list(kind = "scan")
  }
}

# Returns the `node` of each row, and for the links of each node in turn the nodes that they lead to
# as `members`, their `share` and where they `end`. All but the last count from 0.
scan_graph <- function(blinded) {
  context <- blinded$context
  spaces <- list(
    whitened_rows(blinded, local_axes),
    leading_rows(blinded, if (share_a_unit(blinded)) "given" else "winsorised")
  )
  original <- first_equal_rows(column_form(blinded, "normal"))
  rows <- utils::head(unique(original), most_nodes)
  count <- length(rows)
  node <- match(original, rows)
  others <- which(is.na(node))
  if (length(others) > 0) {
    placed <- function(at) spaces[[1]][at, , drop = FALSE]
    node[others] <- nearest_centre(placed(original[others]), placed(rows), context)
  }
  to <- 1L + unlist(use.names = FALSE, lapply(spaces, function(points) {
    units <- blinded$layout$unit[rows]
    find_neighbours(points[rows, , drop = FALSE], link_count, units, context)$row
  }))
  from <- rep_len(rep(seq_len(count), each = link_count), length(to))
  c(list(node = node - 1L), two_way_links(from, to, rep_len(1 / (1 + 1:link_count), length(to))))
}

# Links between the same nodes become one.
two_way_links <- function(from, to, weight) {
  ranked <- order(c(from, to), c(to, from), method = "radix")
  starts <- c(from, to)[ranked]
  ends <- c(to, from)[ranked]
  last <- c(diff(starts) != 0 | diff(ends) != 0, TRUE)
  sums <- cumsum(c(weight, weight)[ranked])[last]
  counts <- tabulate(starts[last])
  totals <- diff(c(0, sums[cumsum(counts)]))
  list(
    members = ends[last] - 1L, share = diff(c(0, sums)) / rep(totals, counts), ends = cumsum(counts)
  )
}

# For each row of normal `scores`, the first row that equals it.
first_equal_rows <- function(scores) {
  key <- rowSums(scores * by_column(1 + sin(seq_len(ncol(scores)))^2, nrow(scores)))
  match(key, key)
}

# Each node's average of `values` over its links, taken twice. With `squared`, the values are
# variances, and the result is the variance of such an average.
average_links <- function(values, graph, context, squared = FALSE) {
  request <- list(values = as.double(values), squared = squared)
  native(.Call(C_prw_average_links, request, graph, context$settings), context$call)$averages
}

# Whether distances between rows mean something in the columns' own units.
share_a_unit <- function(blinded) {
  variances <- given_variances(blinded)
  !any(blinded$observations$dense_coding$nominal) &&
    max(variances) <= comparable_spreads^2 * stats::median(variances)
}
