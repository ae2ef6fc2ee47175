# A control and `count` groups of normal rows. `change(values, i)` gives the rows of group i.
screen_table <- function(count, rows = 20, control = 100, d = 4,
                         change = function(values, i) values) {
  sizes <- rep_len(rows, count)
  draw <- function(n) matrix(stats::rnorm(n * d), n, dimnames = list(NULL, paste0("v", seq_len(d))))
  groups <- lapply(seq_len(count), function(i) change(draw(sizes[i]), i))
  data.frame(
    do.call(rbind, c(list(draw(control)), groups)),
    drug = rep(c("control", paste0("d", seq_len(count))), c(control, sizes))
  )
}

# Plates that differ in mean and spread, with wells that differ too. Each group has a few wells of
# its own number of cells, and the control has some on every plate. The first `changed` groups
# shift.
plate_table <- function(count, changed = 0, plates = 4, d = 6, shift = 2, noise = stats::rnorm) {
  wells <- rep(c("control", paste0("d", seq_len(count))), c(12 * plates, sample(2:6, count, TRUE)))
  plate <- c(rep(seq_len(plates), 12), sample(plates, length(wells) - 12 * plates, TRUE))
  well <- rep(seq_along(wells), sample(3:14, length(wells), TRUE))
  draw <- function(n) matrix(noise(n * d), n)
  values <- draw(length(well)) + 0.5 * draw(length(wells))[well, ]
  values[, 1:2] <- values[, 1:2] + shift * (wells[well] %in% paste0("d", seq_len(changed)))
  values <- values * stats::runif(plates, 0.7, 1.5)[plate[well]] + 2 * draw(plates)[plate[well], ]
  data.frame(values, drug = wells[well], plate = plate[well], well)
}
