user_call <- quote(user_function(a, b))

read_sample <- function(x) as_sample(x, "x", user_call)

prepare <- function(...) prepare_samples(..., call = user_call)

# Small samples that differ in the mean of `b`, and less in the spread of `d`.
named_pair <- function(n = 30, m = 25) {
  set.seed(11)
  draw <- function(rows) matrix(stats::rnorm(rows * 4), rows, dimnames = list(NULL, letters[1:4]))
  x <- draw(n)
  y <- draw(m)
  y[, "b"] <- y[, "b"] + 6
  y[, "d"] <- y[, "d"] * 3
  list(x = x, y = y)
}

named_fit <- function(...) {
  pair <- named_pair()
  prw_distance(pair$x, pair$y, ...)
}
