# Phrases shared by messages and printed output.

# Text from a file in a legacy encoding would stop sort() and nchar(). Its encoding is not known, so
# the bytes that are not valid are written out, as in "Z<fc>rich".
valid_text <- function(text) {
  broken <- !validEnc(text) | Encoding(text) == "bytes"
  if (any(broken)) text[broken] <- iconv(text[broken], "UTF-8", "UTF-8", sub = "byte")
  text
}

backtick <- function(text) {
  paste0("`", text, "`")
}

quote_text <- function(text) {
  text <- encodeString(as.character(text), quote = "\"")
  ifelse(nchar(text) > 42, paste0(substr(text, 1, 38), "...\""), text)
}

format_count <- function(count) {
  format(count, big.mark = ",", scientific = FALSE, trim = TRUE, decimal.mark = ".")
}

# "1 row", "2,000 rows"
count_of <- function(count, noun) {
  paste0(format_count(count), " ", noun, ifelse(count == 1, "", "s"))
}

# "a, b and c", or "a, b and 7 more" past `limit` items.
enumerate <- function(items, limit = 6, last = "and") {
  if (length(items) > limit) {
    items <- c(items[seq_len(limit)], paste(format_count(length(items) - limit), "more"))
  }
  if (length(items) < 2) {
    return(paste(items, collapse = ""))
  }
  paste(paste(items[-length(items)], collapse = ", "), last, items[length(items)])
}

# "row 3", "rows 3 and 4"
enumerate_as <- function(noun, items) {
  paste0(noun, if (length(items) > 1) "s", " ", enumerate(items))
}

# Columns go by name where they have one, and otherwise by number.
column_labels <- function(column_names, positions) {
  if (is.null(column_names)) {
    return(as.character(positions))
  }
  chosen <- valid_text(column_names[positions])
  ifelse(is.na(chosen) | chosen == "", positions, backtick(chosen))
}

describe_value <- function(value) {
  if (is.null(value)) {
    "NULL"
  } else if (is.object(value) || !is.atomic(value)) {
    paste("an object of class", quote_text(class(value)[1]))
  } else if (length(value) != 1) {
    shape <- if (is.null(dim(value))) "vector" else "array"
    sprintf("a %s %s of length %s", mode(value), shape, format_count(length(value)))
  } else if (is.character(value)) {
    quote_text(value)
  } else {
    format(value[[1]], digits = 15)
  }
}

# Cuts the middle out of long labels, as they often differ only at one end. If that would make two
# alike, the cut moves, and failing that they are numbered.
shorten <- function(labels, width) {
  sizes <- nchar(labels)
  for (front in round((width - 3) * c(0.4, 0.1, 0.7, 1, 0))) {
    back <- substring(labels, sizes - (width - 3 - front) + 1)
    short <- ifelse(sizes > width, paste0(substr(labels, 1, front), "...", back), labels)
    if (length(unique(short)) == length(unique(labels))) {
      return(short)
    }
  }
  paste0(short, " #", match(labels, unique(labels)))
}

# A bare number would read as a quantity in a sentence.
group_phrases <- function(groups) {
  if (all(grepl("^(-?[0-9.]+|TRUE|FALSE)$", groups))) paste("group", groups) else groups
}

format_share <- function(share, decimals = 0) {
  sprintf("%.*f%%", decimals, 100 * share)
}

write_wrapped <- function(lines) {
  writeLines(strwrap(lines, width = getOption("width"), exdent = 2))
}

# A variable at or below this adjusted p-value is named, and is set aside when relations are blamed.
naming_level <- 0.05

# In the C locale, R does not know that the lines that it read are UTF-8.
as_utf8 <- function(text) {
  unmarked <- Encoding(text) %in% c("unknown", "bytes") & validUTF8(text)
  if (any(unmarked)) Encoding(text)[unmarked] <- "UTF-8"
  text
}
