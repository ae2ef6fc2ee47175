# Random numbers that leave the user's generator as it was, and stand-ins for them.

draw_seeds <- function(count) {
  sample.int(.Machine$integer.max, count, replace = TRUE)
}

# Evaluates `code`, and then puts R's random number generator back as it was.
keeping_seed <- function(code) {
  home <- globalenv()
  seed <- home[[".Random.seed"]]
  kinds <- RNGkind()
  # Box-Muller holds a number back outside .Random.seed, and any set.seed() drops it. So it is
  # always dropped, or the next one would depend on where the work ran.
  if (kinds[2] == "Box-Muller") RNGkind(normal.kind = kinds[2])
  on.exit(if (is.null(seed)) {
    suppressWarnings(do.call(RNGkind, as.list(kinds)))
    rm(list = intersect(".Random.seed", names(home)), envir = home)
  } else {
    home[[".Random.seed"]] <- seed
  })
  code
}

# Workers can have other generators than the user's session.
with_own_generator <- function(code) {
  keeping_seed({
    RNGkind("Mersenne-Twister", sample.kind = "Rejection")
    code
  })
}

# A number in [0, 1) for each index, spread evenly and with no period. It stands in for random
# numbers, so a plot is the same every time and leaves the user's seed alone.
scatter_key <- function(index) {
  (index * (sqrt(5) - 1) / 2) %% 1
}

# At most `limit` indices, each with a chance in proportion to its mass.
thin_by_mass <- function(mass, limit) {
  if (length(mass) <= limit) {
    return(seq_along(mass))
  }
  sort(order(scatter_key(seq_along(mass)) / mass)[seq_len(limit)])
}
