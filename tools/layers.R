# Checks that the calls between the files of R/ run one way. A file's name starts with its layer,
# and it may call its own layer and those below. No files may call each other in a circle.
layers <- c(
  "base", "input", "statistic", "design", "distance", "inference", "explain", "report", "api"
)

is_assignment <- function(expression) {
  is.call(expression) && identical(expression[[1]], as.name("<-"))
}

globals_of <- function(assignment) {
  suppressWarnings(codetools::findGlobals(as.function(list(assignment[[3]]), baseenv())))
}

paths <- list.files(c(commandArgs(TRUE), "R")[1], "[.]R$", full.names = TRUE)
files <- basename(paths)
assignments <- lapply(paths, function(path) Filter(is_assignment, as.list(parse(path))))
defined <- vapply(unlist(assignments), function(own) as.character(own[[2]]), "")
home <- stats::setNames(rep(seq_along(files), lengths(assignments)), defined)
used <- lapply(assignments, function(own) intersect(unlist(lapply(own, globals_of)), defined))
calls <- data.frame(from = rep(seq_along(files), lengths(used)), name = unlist(used))
calls$to <- home[calls$name]
calls <- calls[calls$from != calls$to, ]

reach <- matrix(FALSE, length(files), length(files))
reach[cbind(calls$from, calls$to)] <- TRUE
for (via in seq_along(files)) reach <- reach | outer(reach[, via], reach[via, ], "&")

height <- match(sub("[-.].*", "", files), layers)
upward <- (height[calls$from] < height[calls$to]) %in% TRUE
circular <- reach[cbind(calls$to, calls$from)] & !any(upward)
described <- sprintf("%s uses %s of %s", files[calls$from], calls$name, files[calls$to])
faults <- c(
  sprintf("%s is in no layer.", files[is.na(height)]),
  sprintf("%s is defined twice.", defined[duplicated(defined)]),
  sprintf("%s, which is in a higher layer.", described[upward]),
  sprintf("%s, which leads back to it.", described[circular])
)
writeLines(faults)
quit(status = as.integer(length(faults) > 0))
