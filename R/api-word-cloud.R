#' A text as a cloud of word vectors
#'
#' Turns a text, or its word counts, into a sample for [prw_distance()]. Each distinct word becomes
#' a row that holds its vector from a fastText or GloVe file, and its count can serve as the row's
#' weight.
#'
#' In a text, a word is a run of letters, which may have apostrophes inside it. A final `'s` is
#' removed. A word with an apostrophe that the file lacks counts as its parts, as the file has
#' them: "won't" can be "wo" and "n't", and "l'eau" can be "l'" or "l" and "eau". To split a text in
#' another way, give the counts of your own words. A warning says when over 30% of a text has no
#' vector.
#'
#' The file has a word and its numbers on each line, separated by spaces or tabs, in UTF-8 or
#' Latin-1. It may begin with fastText's header, have Windows line ends, and be compressed with
#' gzip, bzip2 or xz.
#' Only the vectors of the words in `text` are kept, and reading stops once all are found. If a
#' word is listed twice, its first vector counts. Entries that are phrases are skipped.
#'
#' @param text One of these, or a list of them, for which the file is read only once:
#'   * a character vector, such as the result of [readLines()];
#'   * counts that are named by their words, such as the result of [table()];
#'   * a data frame with the columns `word` and `count`.
#' @param vectors The path of a fastText `.vec` file or a GloVe `.txt` file.
#' @param vocabulary How many of the file's first words to use. Both formats list the most frequent
#'   words first, so this leaves out the rare ones.
#' @param stop_words Words to leave out.
#' @param lower Whether to put the words of `text` and `stop_words` in lower case first. Those in
#'   the file are matched as they stand.
#'
#' @return A matrix with a row for each word that has a vector, most frequent first and named by the
#'   word. Its attribute `"counts"` has the counts of those words, to pass as weights, and
#'   `"unknown"` has the counts of the words that were left out for want of a vector. For a list of
#'   texts, the result is a list of such matrices with the same names. A text with no word that has
#'   a vector is left out of it with a warning, and the others are then named by their places if
#'   they have no names. A cloud that is used without weights gets a warning.
#'
#' @seealso [prw_example_data()] has six novels in this form.
#' @examples
#' # A small file in GloVe's format, made from the bundled vectors.
#' known <- prw_example_data("austen")$Emma
#' file <- tempfile(fileext = ".txt")
#' write.table(known, file, quote = FALSE, col.names = FALSE)
#'
#' clouds <- prw_word_cloud(
#'   list(
#'     ball = "The evening was for music and dancing, and more dancing.",
#'     walk = "A morning walk in the rain, then a letter and a long walk home."
#'   ),
#'   file
#' )
#' weights <- lapply(clouds, attr, "counts")
#' weights
#' prw_distance(clouds$ball, clouds$walk, weights_x = weights$ball, weights_y = weights$walk)
#' unlink(file)
#' @export
prw_word_cloud <- function(text, vectors, vocabulary = Inf, stop_words = NULL, lower = TRUE) {
  call <- sys.call()
  if (!identical(vocabulary, Inf)) vocabulary <- check_count(vocabulary, "vocabulary", call)
  lower <- check_flag(lower, "lower", call)
  if (!is.null(stop_words) && !is.character(stop_words)) {
    abort_argument(stop_words, "stop_words", "NULL or a character vector", call)
  }
  stop_words <- standard_words(as.character(stop_words), lower)
  several <- is.list(text) && !is.data.frame(text) && length(text) > 0
  texts <- if (several) text else list(text)
  names <- if (several) sprintf("text[[%d]]", seq_along(texts)) else "text"
  counts <- Map(function(one, name) {
    unless_empty(count_words(one, name, stop_words, lower, call))
  }, texts, names)
  wanted <- unique(unlist(lapply(Filter(is.numeric, counts), base::names), use.names = FALSE))
  if (length(wanted) == 0) stop(counts[[1]])
  sought <- union(wanted, unlist(lapply(grep("'", wanted, value = TRUE), word_splits)))
  known <- read_word_vectors(vectors, sought, vocabulary, call)
  clouds <- Map(function(counted, name) {
    if (!is.numeric(counted)) return(counted)
    unless_empty(
      as_cloud(with_known_parts(counted, rownames(known), stop_words), known, name, call)
    )
  }, counts, names)
  clouds <- without_empty_texts(clouds, call)
  if (several) clouds else clouds[[1]]
}

unless_empty <- function(code) {
  tryCatch(code, prw_error_empty = identity)
}

# Those of the `clouds` that are no errors, unless all are.
without_empty_texts <- function(clouds, call) {
  empty <- !vapply(clouds, is.matrix, NA)
  if (all(empty)) stop(clouds[[1]])
  if (any(empty)) {
    warn(c(
      conditionMessage(clouds[empty][[1]]),
      if (sum(empty) > 1) paste("The", sum(empty), "such texts are") else "It is", "left out."
    ), "prw_warning_empty", call)
    if (is.null(names(clouds))) names(clouds) <- seq_along(clouds)
  }
  clouds[!empty]
}

# The ways in which files of vectors split a word with an apostrophe, likeliest first: as the Penn
# Treebank does ("wo", "n't"; "we", "'ll"), after the apostrophe ("l'", "eau"), and at it.
word_splits <- function(word) {
  at <- function(pattern, marked) strsplit(gsub(pattern, marked, word), " ", fixed = TRUE)[[1]]
  splits <- list(at("(n't|'(ll|re|ve|d|m))($|')", " \\1\\3"), at("'", "' "), at("'", " "))
  lapply(splits, function(parts) parts[nzchar(parts)])
}

# A word that a file lacks counts as its parts: by the first split whose parts with an apostrophe it
# has, or else by the last, if it has any of those.
with_known_parts <- function(counts, known, stop_words) {
  parts <- as.list(names(counts))
  split <- grepl("'", names(counts), fixed = TRUE) & !names(counts) %in% known
  known <- intersect(known, unlist(lapply(names(counts)[split], word_splits)))
  parts[split] <- lapply(names(counts)[split], function(word) {
    fits <- function(parts) all(grep("'", parts, value = TRUE) %in% known) && any(parts %in% known)
    Find(fits, word_splits(word)) %||% word
  })
  words <- unlist(parts)
  kept <- !words %in% stop_words
  add_up_words(words[kept], rep(counts, lengths(parts))[kept])
}

# Past this share of a text without vectors, the file is likely for another language or spelling.
most_unknown_share <- 0.3
fewest_unknown_words <- 3

as_cloud <- function(counts, known, name, call) {
  found <- names(counts) %in% rownames(known)
  if (!any(found)) {
    abort(sprintf(
      "No word of `%s` has a vector in `vectors`. Its most frequent are %s.", name,
      enumerate(quote_text(utils::head(names(counts), 3)))
    ), "prw_error_empty", call)
  }
  if (sum(!found) >= fewest_unknown_words &&
        sum(counts[!found]) > most_unknown_share * sum(counts)) {
    warn(c(
      sprintf(
        "%s of the words of `%s` have no vector in `vectors`,",
        format_share(sum(counts[!found]) / sum(counts)), name
      ),
      sprintf("such as %s.", enumerate(quote_text(utils::head(names(counts)[!found], 3)))),
      "Check the file's language, `lower` and `vocabulary`."
    ), "prw_warning_unknown_words", call)
  }
  cloud <- known[match(names(counts)[found], rownames(known)), , drop = FALSE]
  structure(cloud, counts = counts[found], unknown = counts[!found])
}
