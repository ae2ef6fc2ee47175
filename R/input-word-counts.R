# Counts the words of a text, or checks counts that are given.

standard_words <- function(text, lower) {
  text <- enc2utf8(as_utf8(text))
  gsub("\u2019", "'", if (lower) tolower(text) else text, fixed = TRUE)
}

# Most frequent first. The radix sort breaks ties in the same way in every locale.
count_words <- function(text, name, stop_words, lower, call) {
  if (is.character(text) || is.factor(text)) {
    words <- split_words(check_text(as.character(text), name, call), lower)
    counts <- rep(1, length(words))
  } else {
    counts <- check_word_counts(text, name, call)
    words <- standard_words(check_encoding(names(counts), name, call), lower)
  }
  kept <- counts > 0 & !words %in% stop_words
  if (!any(kept)) {
    but <- if (any(counts > 0)) " but `stop_words`" else ""
    abort(sprintf("`%s` has no words%s.", name, but), "prw_error_empty", call)
  }
  add_up_words(words[kept], counts[kept])
}

add_up_words <- function(words, counts) {
  distinct <- unique(words)
  totals <- as.vector(rowsum(as.double(counts), match(words, distinct)))
  stats::setNames(totals, distinct)[order(-totals, distinct, method = "radix")]
}

split_words <- function(lines, lower) {
  # R's searches in UTF-8 take quadratic time on a text that is one long line.
  pieces <- strsplit(enc2utf8(lines), " ", fixed = TRUE, useBytes = TRUE)
  pieces <- standard_words(c("", unlist(pieces)), lower)
  words <- unlist(strsplit(pieces, "[^\\p{L}\\p{M}'\u200c\u200d]+|'{2,}", perl = TRUE))
  # Persian and the Indic scripts have zero-width joiners inside words.
  words <- sub("'[sS]$", "", gsub("^['\u200c\u200d]+|['\u200c\u200d]+$", "", words, perl = TRUE))
  words[nzchar(words)]
}

check_text <- function(text, name, call) {
  if (anyNA(text)) {
    where <- enumerate_as("element", which(is.na(text)))
    abort(sprintf("`%s` is missing at %s.", name, where), "prw_error_missing", call)
  }
  text <- check_encoding(text, name, call)
  if (length(text) == 1 && grepl("^[^\n]{1,260}[.](txt|md|csv|gz)$", text, perl = TRUE)) {
    abort(c(
      sprintf("`%s` must be the text itself, but %s is a file's name.", name, quote_text(text)),
      "Read the file with `readLines()`."
    ), "prw_error_argument", call)
  }
  text
}

check_encoding <- function(text, name, call) {
  text <- as_utf8(text)
  if (any(grepl("^(\\xff\\xfe|\\xfe\\xff)", utils::head(text, 1), perl = TRUE, useBytes = TRUE))) {
    abort(c(
      sprintf("`%s` was read from a file in UTF-16.", name),
      "Read it with `readLines(file(path, encoding = \"UTF-16\"))`."
    ), "prw_error_type", call)
  }
  foreign <- Encoding(text) != "latin1" & !validUTF8(text) & is.na(iconv(text, "", "UTF-8"))
  if (any(foreign)) {
    abort(c(
      sprintf("`%s` is not valid text at %s.", name, enumerate_as("element", which(foreign))),
      "Give its encoding when you read it, as in `readLines(file, encoding = \"latin1\")`."
    ), "prw_error_type", call)
  }
  text
}

check_word_counts <- function(counts, name, call) {
  if (is.data.frame(counts) && all(c("word", "count") %in% names(counts))) {
    counts <- stats::setNames(counts[["count"]], as.character(counts[["word"]]))
  }
  if (!is.numeric(counts) || is.null(names(counts))) {
    expected <- "a text, counts named by their words, or a data frame of `word` and `count`"
    abort_argument(counts, name, expected, call, "prw_error_type")
  }
  bad <- !is.finite(counts) | counts < 0 | is.na(names(counts))
  if (any(bad)) {
    abort(c(
      sprintf("`%s` has a missing word, or a missing, infinite or negative count,", name),
      sprintf("at %s.", enumerate_as("element", which(bad)))
    ), "prw_error_weights", call)
  }
  stats::setNames(as.double(counts), names(counts))
}
