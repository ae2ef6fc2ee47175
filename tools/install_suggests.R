# Installs from CRAN the suggested packages that this R lacks. Those of Bioconductor are left out.
if (getOption("repos")[["CRAN"]] == "@CRAN@") utils::chooseCRANmirror(ind = 1, local.only = TRUE)
suggested <- trimws(sub("[(].*", "", strsplit(read.dcf("DESCRIPTION", "Suggests"), ",")[[1]]))
wanted <- intersect(suggested, rownames(utils::available.packages()))
lacking <- function() setdiff(wanted, rownames(utils::installed.packages()))
if (length(lacking()) > 0) utils::install.packages(lacking(), quiet = TRUE, Ncpus = 2)
stopifnot(length(wanted) > 0, length(lacking()) == 0)
