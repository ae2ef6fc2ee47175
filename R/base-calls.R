# What a result keeps of the user's call.

# Names the generic, and strips a formula from do.call() of its environment, which would be saved.
as_call_of <- function(generic, call) {
  as.call(c(as.name(generic), without_environments(as.list(call)[-1])))
}

# do.call() puts the function and the samples themselves in the call, and they would be saved.
without_data <- function(call) {
  is_small <- function(part) is.language(part) || (is.atomic(part) && length(part) <= 1)
  parts <- without_environments(as.list(call))
  parts[!vapply(parts, function(part) is.null(part) || is_small(part), NA)] <- list(quote(.))
  as.call(parts)
}

without_environments <- function(parts) {
  lapply(parts, function(part) if (inherits(part, "formula")) `attributes<-`(part, NULL) else part)
}

# Under do.call() the expression is the sample itself.
argument_label <- function(expression, fallback) {
  if (is.language(expression)) deparse1(expression) else fallback
}

# From the expressions for two samples, if they are short enough to serve as names.
sample_names <- function(x, y) {
  names <- c(argument_label(x, "."), argument_label(y, "."))
  if (any(names == "." | nchar(names) > 24 | grepl(",", names)) || names[1] == names[2]) {
    c("x", "y")
  } else {
    names
  }
}
