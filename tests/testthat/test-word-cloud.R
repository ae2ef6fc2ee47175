known_vectors <- rbind(
  the = c(0.5, -1, 2), cat = c(1e-3, 0, 4), cafe = c(3, 2, 1), "don't" = c(7, 8, 9),
  "NA" = c(1, 1, 1), "\"" = c(2, 2, 2), "#" = c(3, 3, 3), dog = c(-4, 5, 6)
)
rownames(known_vectors)[3] <- "caf\u00e9"
vector_lines <- paste(rownames(known_vectors), apply(known_vectors, 1, paste, collapse = " "))

vector_file <- function(lines = vector_lines, end = "\n", open = file, envir = parent.frame()) {
  path <- withr::local_tempfile(.local_envir = envir)
  connection <- open(path, "wb")
  on.exit(close(connection))
  writeBin(charToRaw(enc2utf8(paste0(lines, end, collapse = ""))), connection)
  path
}

story <- c("The dog's Caf\u00e9 -- don\u2019t! 'The' cat,", "", "the dog;dog\tbird 42")

test_that("every form of the file gives the same cloud", {
  counts <- stats::setNames(c(3, 3, 1, 1, 1), c("dog", "the", "caf\u00e9", "cat", "don't"))
  expected <- structure(known_vectors[names(counts), ], counts = counts, unknown = c(bird = 1))
  forms <- list(
    glove = vector_lines, fasttext = c("8 3", paste0(vector_lines, " ")),
    tabs = gsub(" ", "\t", vector_lines), blank = c("", vector_lines[1:3], "", vector_lines[4:8]),
    marked = c(paste0("\ufeff", vector_lines[1]), vector_lines[-1]),
    marked_header = c("\ufeff8 3", vector_lines)
  )
  for (lines in forms) {
    for (end in c("\n", "\r\n")) {
      for (open in list(file, gzfile, bzfile, xzfile)) {
        expect_identical(prw_word_cloud(story, vector_file(lines, end, open)), expected)
      }
    }
  }
  legacy <- vector_file()
  writeLines(iconv(vector_lines, "UTF-8", "latin1"), legacy, useBytes = TRUE)
  expect_identical(prw_word_cloud(story, legacy), expected)
  unended <- vector_file(paste(vector_lines, collapse = "\n"), end = "")
  expect_identical(prw_word_cloud(story, unended), expected)
})

test_that("counts give the cloud that their text gives", {
  path <- vector_file()
  words <- c("Dog", "cat", "dog", "bird")
  expected <- prw_word_cloud(words, path)
  expect_identical(attr(expected, "counts"), c(dog = 2, cat = 1))
  frame <- data.frame(word = factor(c(words, "the")), count = c(1L, 1L, 1L, 1L, 0L))
  for (counts in list(table(words), c(table(words)), frame, factor(words))) {
    expect_identical(prw_word_cloud(counts, path), expected)
  }
  odd <- c("NA" = 3, "\"" = 2, "#" = 1)
  expect_equal(prw_word_cloud(odd, path, lower = FALSE)[, 1], c("NA" = 1, "\"" = 2, "#" = 3))
})

test_that("a list of texts gives clouds whose counts are weights", {
  clouds <- prw_word_cloud(list(a = "cat cat cat dog", b = c(cat = 1)), vector_file())
  weights <- lapply(clouds, attr, "counts")
  fit <- prw_distance(clouds$a, clouds$b, weights_x = weights$a, weights_y = weights$b)
  expect_equal(fit$cost, sum((known_vectors["dog", ] - known_vectors["cat", ])^2) / 4)
})

test_that("the vocabulary and the stop words limit the cloud", {
  path <- vector_file(c("8 3", vector_lines))
  cloud <- prw_word_cloud("the cat the dog", path, vocabulary = 2, stop_words = "The")
  expect_identical(rownames(cloud), "cat")
  expect_identical(attr(cloud, "unknown"), c(dog = 1))
})

test_that("only the vectors that are needed are read, in any number of parts", {
  path <- vector_file(c("the 1 2", "cat nap 9 9", "cat 3 4", "bad x", "cat 5 6", "dog 7 8", "emu"))
  for (part in 1:7) {
    expect_identical(
      read_word_vectors(path, c("dog", "cat"), Inf, NULL, part), rbind(cat = c(3, 4), dog = c(7, 8))
    )
    expect_identical(rownames(read_word_vectors(path, c("dog", "cat"), 5, NULL, part)), "cat")
    expect_error(
      read_word_vectors(path, "emu", Inf, NULL, part), "line 7", class = "prw_error_file"
    )
  }
})

test_that("a file that holds no such vectors is refused", {
  refused <- function(path, cause) {
    pattern <- paste0("`vectors`.*", cause)
    expect_error(prw_word_cloud("cat", path), pattern, class = "prw_error_file")
  }
  refused(tempfile(), "no file")
  refused(tempdir(), "no file")
  refused(vector_file(character(), ""), "no vectors")
  refused(vector_file("0 3"), "no vectors")
  refused(vector_file("cat,1,2"), "separated by spaces")
  refused(vector_file("The cat sat down."), "line 1")
  refused(vector_file(c("2 3", "cat 1 2")), "3 finite numbers.*line 2")
  for (line in c("cat 1 nan", "cat 1", "cat 1 2 3", "cat 1,5 2", "cat Inf 2")) {
    refused(vector_file(c("the 1 2", line)), "line 2")
  }
  refused(vector_file("PK\003\004"), "zip")
  binary <- vector_file()
  writeBin(1:100, binary)
  refused(binary, "not text")
})

test_that("a file that was cut short is reported", {
  short <- vector_file(c("8 3", vector_lines[1:3]))
  expect_warning(prw_word_cloud("cat dog", short), "after 3 words", class = "prw_warning_file")
  expect_silent(prw_word_cloud("cat dog", short, vocabulary = 3))
  cut <- vector_file(c(vector_lines, "emu 1"))
  expect_error(prw_word_cloud("cat bird", cut), "line 9", class = "prw_error_file")
})

test_that("bad texts and options are refused", {
  path <- vector_file()
  refused <- function(text, cause, ...) {
    expect_error(prw_word_cloud(text, path, ...), cause, class = "prw_error")
  }
  refused("hamlet.txt", "readLines")
  refused(c("cat", NA), "`text` is missing at element 2")
  refused(list("12 !", "3"), "`text\\[\\[1]]` has no words")
  refused(character(), "no words")
  refused("the", "but `stop_words`", stop_words = "the")
  refused("bird", "No word of `text`.*\"bird\"")
  refused(c(cat = 1, dog = -1), "negative count, at element 2")
  for (text in list(1:3, NULL, list(), iris)) refused(text, "`text` must be")
  refused("cat", "`vocabulary`", vocabulary = 0.5)
  refused("cat", "`stop_words`", stop_words = 1)
  expect_error(prw_word_cloud("cat", known_vectors), "`vectors` must be the path")
  skip_if_not(l10n_info()$`UTF-8`)
  refused("caf\xe9", "not valid text")
  expect_identical(rownames(prw_word_cloud(`Encoding<-`("CAF\xc9", "latin1"), path)), "caf\u00e9")
})

test_that("a word that the file lacks counts as its parts around an apostrophe", {
  path <- vector_file(c("l 1 2", "eau 3 4", "aujourd'hui 5 6", "homme 7 8"))
  cloud <- prw_word_cloud("L'homme, l'eau, aujourd'hui, l'eau, qu'on", path)
  expect_identical(attr(cloud, "counts"), c(l = 3, eau = 2, "aujourd'hui" = 1, homme = 1))
  expect_identical(attr(cloud, "unknown"), c("qu'on" = 1))
  expect_identical(rownames(prw_word_cloud("l'eau", path, stop_words = "l")), "eau")
})

test_that("a zero-width joiner stays inside its word", {
  word <- "\u0645\u06cc\u200c\u0631\u0648\u0645"
  cloud <- prw_word_cloud(paste0(word, "\u200c."), vector_file(paste(word, "1 2")))
  expect_identical(rownames(cloud), word)
})

test_that("phrases are skipped, even the first or one that ends in a number", {
  path <- vector_file(c("at home 0.5 1.5", "top 10 2.5 3.5", "top 4.5 5.5", "at 6.5 7.5"))
  expect_equal(unname(prw_word_cloud("top at", path)[, ]), rbind(c(6.5, 7.5), c(4.5, 5.5)))
})

test_that("UTF-16 is named as the cause", {
  path <- vector_file()
  writeBin(c(as.raw(c(0xff, 0xfe)), iconv("cat 1 2\n", to = "UTF-16LE", toRaw = TRUE)[[1]]), path)
  expect_error(prw_word_cloud("cat", path), "UTF-16", class = "prw_error_file")
  expect_error(
    prw_word_cloud(readLines(path, warn = FALSE), vector_file()), "UTF-16", class = "prw_error_type"
  )
})

test_that("a text that mostly has no vectors gets a warning", {
  expect_warning(
    prw_word_cloud("le cat dort sur le lit", vector_file()), "83% .*\"le\"",
    class = "prw_warning_unknown_words"
  )
})

test_that("contractions are split as the file splits them", {
  path <- vector_file(c("wo 0 1", "n't 1 0", "won 2 0", "t 0 2", "do 3 0", "don 0 3"))
  expect_identical(
    attr(prw_word_cloud("won't don't", path), "counts"), c("n't" = 2, do = 1, wo = 1)
  )
})

test_that("an empty text costs the others nothing", {
  expect_warning(
    clouds <- prw_word_cloud(list("cat", "the", "dog"), vector_file(), stop_words = "the"),
    "`text\\[\\[2]]`", class = "prw_warning_empty"
  )
  expect_identical(lapply(clouds, rownames), list("1" = "cat", "3" = "dog"))
})

test_that("clouds whose counts are left out get a warning", {
  path <- vector_file(c("cat 0 0", "dog 3 4"))
  clouds <- prw_word_cloud(list(c(cat = 9, dog = 1), c(cat = 1, dog = 9)), path)
  expect_warning(prw_pairwise(clouds), "counts", class = "prw_warning_weights")
  weighted <- expect_silent(prw_pairwise(clouds, weights = lapply(clouds, attr, "counts")))
  expect_equal(c(weighted), sqrt(0.8 * 25))
})
