# Fetches an npm package into a temporary folder, running none of its code, and returns the
# package's folder.
fetch_npm_package <- function(name, version) {
  folder <- tempfile("npm")
  dir.create(folder)
  arguments <- c("pack", "--silent", "--pack-destination", shQuote(folder))
  status <- system2("npm", c(arguments, paste0(name, "@", version)), stdout = FALSE)
  if (status != 0) stop("npm could not fetch ", name, ".")
  utils::untar(list.files(folder, full.names = TRUE), exdir = folder)
  file.path(folder, "package")
}
