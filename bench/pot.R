# Runs bench/pot.py, which needs the Python package POT. PRW_PYTHON names a Python that has it, such
# as that of `micromamba create -n pot -c conda-forge pot`.

# Matrices go as raw doubles. Returns the numbers that the task wrote, with its seconds first.
run_pot <- function(task, matrices, ...) {
  files <- replicate(length(matrices) + 1, tempfile())
  on.exit(unlink(files))
  for (at in seq_along(matrices)) writeBin(as.vector(t(matrices[[at]])), files[at + 1])
  arguments <- c("bench/pot.py", task, ncol(matrices[[1]]), paste(files, collapse = ","), ...)
  stopifnot(system2(Sys.getenv("PRW_PYTHON", "python3"), arguments) == 0)
  readBin(files[1], "double", file.size(files[1]) / 8)
}
