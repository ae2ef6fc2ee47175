# Runs the README's examples with the installed prw, and writes their output and their pictures
# there. pngquant shrinks the pictures, which count towards CRAN's 5 MB. From the repository root:
#
#   Rscript tools/readme.R
readme <- readLines("README.md")
options(width = 88)

run_line <- function(line) {
  printed <- trimws(utils::capture.output(invisible(eval(str2lang(line), globalenv()))), "right")
  c(line, sprintf("#> %s", trimws(printed[nzchar(printed)], "left", "\t")))
}

for (number in seq_len(sum(readme == "```r"))) {
  first <- which(readme == "```r")[number]
  last <- first + match("```", readme[-seq_len(first)])
  code <- grep("^#>", readme[(first + 1):(last - 1)], value = TRUE, invert = TRUE)
  picture <- sub(
    '^<img src="([^"]+)".*', "\\1", grep("^<img", readme[-seq_len(last)], value = TRUE)[1]
  )
  png(picture, width = 8, height = if (number == 1) 5.6 else 4.2, units = "in", res = 100)
  shown <- unlist(lapply(code, run_line))
  dev.off()
  stopifnot(system2("pngquant", c("--force", "--output", picture, "64", picture)) == 0)
  readme <- c(readme[seq_len(first)], shown, readme[last:length(readme)])
}
writeLines(readme, "README.md")
