# Pairs that must carry no mass, because their cost is infinite or as good as that.

# A finite cost for forbidden pairs, so high that no detour through the others is dearer.
with_penalty <- function(cost) {
  if (max(cost) < Inf) {
    return(cost)
  }
  ends <- range(cost[is.finite(cost)], 0)
  replace(cost, cost == Inf, max(2 * sum(dim(cost)) * diff(ends), 1e-280))
}

# `plan` is exact under with_penalty(), and numbers the rows and columns of `cost`.
refuse_if_forbidden <- function(plan, cost, call) {
  stuck <- cost[cbind(plan$from, plan$to)] == Inf
  if (any(stuck)) {
    abort(c(
      sprintf(
        "No plan avoids the infinite entries of `cost`: %s of the mass",
        format(sum(plan$mass[stuck]), digits = 3)
      ),
      sprintf(
        "has nowhere to go, as from row %d to column %d.", plan$from[stuck][1], plan$to[stuck][1]
      ),
      "Allow more pairs, or change the weights."
    ), c("prw_error_infeasible", "prw_error_nonfinite"), call)
  }
}

# Whether some costs dwarf those that every row and every column must pay at the least.
# `range` is from cost_range().
has_prohibitive_costs <- function(range, eta) {
  range$most == Inf || range$most - range$least > 1000 * (range$needed - range$least + eta)
}

# Makes infinite the costs that the entropic plan is too small to hold for any reason: those so dear
# that no detour is, and those that the forbidden ones leave no use for. Sinkhorn's iteration would
# take for ever to empty the latter. `plan` is an exact one.
forbid_unusable <- function(cost, plan, eta) {
  dearest <- max(cost[cbind(plan$from, plan$to)])
  cost[cost > dearest + sum(dim(cost)) * (dearest - min(cost)) + 1000 * eta] <- Inf
  part <- connected_parts(is.finite(cost), plan)
  replace(cost, outer(part[seq_len(nrow(cost))], part[-seq_len(nrow(cost))], "!="), Inf)
}

# Some plan uses a pair exactly if mass can go round a cycle through it: forwards along allowed
# pairs, and back along those of `plan`. These are the strongly connected parts of that graph, for
# the rows and then the columns, by Kosaraju's method.
connected_parts <- function(allowed, plan) {
  n <- nrow(allowed)
  count <- n + ncol(allowed)
  senders <- split(plan$from, factor(plan$to, seq_len(count - n)))
  receivers <- split(n + plan$to, factor(plan$from, seq_len(n)))
  forwards <- function(v) if (v <= n) n + which(allowed[v, ]) else senders[[v - n]]
  backwards <- function(v) if (v <= n) receivers[[v]] else which(allowed[, v - n])
  depth_first(rev(depth_first(seq_len(count), forwards)$finished), backwards)$root
}

# Searches from each of `starts` in turn. Returns the nodes as they were `finished`, and for each
# the `root` that reached it.
depth_first <- function(starts, neighbours) {
  root <- path <- finished <- integer(length(starts))
  done <- 0
  for (start in starts) {
    depth <- as.integer(root[start] == 0)
    path[1] <- start
    while (depth > 0) {
      root[path[depth]] <- start
      fresh <- neighbours(path[depth])
      fresh <- fresh[root[fresh] == 0]
      if (length(fresh) > 0) {
        path[depth + 1] <- fresh[1]
      } else {
        finished[done <- done + 1] <- path[depth]
      }
      depth <- depth + if (length(fresh) > 0) 1 else -1
    }
  }
  list(finished = finished, root = root)
}
