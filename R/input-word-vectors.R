# Reads word vectors in the text formats of fastText and GloVe.

# Returns the vectors of those `wanted` words that are among the file's first `vocabulary`, as named
# rows. The file can have gigabytes, so it is read in parts and other words' numbers are not parsed.
read_word_vectors <- function(path, wanted, vocabulary, call, lines_at_once = 2000) {
  check_vector_file(path, call)
  connection <- gzfile(path, "rt", encoding = "native.enc")
  on.exit(close(connection))
  start <- read_first_vector(connection, call)
  lines <- start$line
  passed <- start$passed
  found <- list()
  seen <- 0
  while (length(lines) > 0) {
    listed <- utils::head(which(!is_blank(lines)), vocabulary - seen)
    seen <- seen + length(listed)
    words <- decode_words(sub("[ \t].*", "", lines[listed], perl = TRUE, useBytes = TRUE))
    at <- listed[words %in% wanted]
    vectors <- parse_vectors(lines[at], passed + at, start$dimension, call)
    found[[length(found) + 1]] <- vectors[!duplicated(rownames(vectors)), , drop = FALSE]
    wanted <- setdiff(wanted, rownames(vectors))
    if (length(listed) > 0) last <- list(line = lines[max(listed)], number = passed + max(listed))
    passed <- passed + length(lines)
    count <- if (length(wanted) > 0) min(lines_at_once, vocabulary - seen) else 0
    lines <- read_vector_lines(connection, count, call)
  }
  if (length(wanted) > 0 && seen < vocabulary) check_not_cut(last, seen, start, call)
  do.call(rbind, found)
}

# An interrupted download would otherwise only make some words seem to have no vector.
check_not_cut <- function(last, seen, start, call) {
  parse_vectors(last$line, last$number, start$dimension, call)
  if (seen < (start$promised %||% 0)) {
    warn(sprintf(
      "`vectors` ends after %s, but its header promises %s. It may have been cut short.",
      count_of(seen, "word"), format_count(start$promised)
    ), "prw_warning_file", call)
  }
}

abort_vectors <- function(cause, call) {
  abort(c("`vectors`", cause), "prw_error_file", call)
}

check_vector_file <- function(path, call) {
  if (!is.character(path) || length(path) != 1 || is.na(path)) {
    abort_argument(path, "vectors", "the path of a file", call)
  }
  if (!utils::file_test("-f", path) || file.access(path, 4) != 0) {
    abort_vectors(sprintf("names no file that can be read: %s.", path), call)
  }
  connection <- gzfile(path, "rb")
  on.exit(close(connection))
  bytes <- refusing_damage(readBin(connection, "raw", 10000), call)
  if (identical(bytes[1:4], charToRaw("PK\003\004"))) {
    abort_vectors("is a zip archive. Take the file of vectors out of it with `unzip()`.", call)
  }
  if (paste(bytes[1:2], collapse = "") %in% c("fffe", "feff")) {
    abort_vectors("is in UTF-16. Save it as UTF-8.", call)
  }
  if (any(bytes == 0)) {
    abort_vectors("is not text in UTF-8. For fastText, use the `.vec` file, not `.bin`.", call)
  }
}

# R only warns of a compressed file that is corrupt.
refusing_damage <- function(read, call) {
  refuse <- function(condition) {
    abort_vectors(sprintf("cannot be read: %s.", conditionMessage(condition)), call)
  }
  tryCatch(read, error = refuse, warning = refuse)
}

read_vector_lines <- function(connection, count, call) {
  refusing_damage(readLines(connection, count, warn = FALSE), call)
}

# A word that is not UTF-8 is tried as Latin-1. If that is wrong, it matches no word of the text.
decode_words <- function(words) {
  legacy <- !validUTF8(words)
  words[legacy] <- iconv(words[legacy], "latin1", "UTF-8")
  as_utf8(words)
}

split_fields <- function(lines) {
  strsplit(lines, "[ \t\r]+", perl = TRUE, useBytes = TRUE)
}

# Returns the first `line` with a vector, its `dimension`, and the number of lines `passed` before
# it. fastText's header has the number of words that are `promised`, and the dimension.
read_first_vector <- function(connection, call) {
  passed <- 0
  header <- NULL
  repeat {
    line <- read_vector_lines(connection, 1, call)
    if (length(line) == 0) abort_vectors("has no vectors.", call)
    bytes <- charToRaw(line)
    if (identical(bytes[1:3], as.raw(c(0xef, 0xbb, 0xbf)))) line <- rawToChar(bytes[-(1:3)])
    fields <- split_fields(line)[[1]]
    is_header <- length(fields) == 2 && !any(grepl("[^0-9]", fields, useBytes = TRUE))
    if (is_header && is.null(header)) {
      header <- as.double(fields)
    } else if (!is_blank(line)) {
      break
    }
    passed <- passed + 1
  }
  # The first entry can be a phrase too.
  words <- which(is.na(suppressWarnings(as.double(valid_text(fields)))))
  dimension <- header[2] %||% (length(fields) - max(words[words < length(fields)], 1))
  if (dimension == 0) {
    abort_vectors("must have a word and its numbers on each line, separated by spaces.", call)
  }
  parse_vectors(line, passed + 1, dimension, call)
  list(line = line, dimension = dimension, passed = passed, promised = header[1])
}

# Some GloVe files have a few entries with spaces in them, such as "at home" or "top 10". These are
# skipped.
parse_vectors <- function(lines, line_numbers, dimension, call) {
  fields <- split_fields(lines)
  numbers <- lapply(fields, function(line) suppressWarnings(as.double(valid_text(line[-1]))))
  is_vector <- function(values) length(values) == dimension && all(is.finite(values))
  phrase <- vapply(numbers, function(values) {
    extra <- utils::head(values, -dimension)
    own <- utils::tail(values, dimension)
    whole <- function(numbers) all(numbers == round(numbers))
    length(extra) > 0 && is_vector(own) && (anyNA(extra) || (whole(extra) && !whole(own)))
  }, NA)
  bad <- !phrase & !vapply(numbers, is_vector, NA)
  if (any(bad)) {
    abort_vectors(sprintf(
      "must have a word and %s on each line, but line %s does not.",
      count_of(dimension, "finite number"), format_count(line_numbers[bad][1])
    ), call)
  }
  words <- decode_words(vapply(fields[!phrase], `[`, "", 1))
  values <- as.double(unlist(numbers[!phrase]))
  matrix(values, ncol = dimension, byrow = TRUE, dimnames = list(words, NULL))
}
