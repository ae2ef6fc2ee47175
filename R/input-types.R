# Decides which vectors are numbers. Whatever has no single right numeric reading is refused, as
# factor codes, days and seconds would all convert without complaint and give a wrong distance.

# NULL for a usable vector; otherwise the reason and the remedy, to follow "Column `a` ...".
type_problem <- function(values) {
  if (length(dim(values)) > 2) {
    "has more than two dimensions"
  } else if (is.character(values)) {
    paste0("is text", text_hint(values, "as.numeric()"))
  } else if (is.object(values)) {
    class_problem(values)
  } else if (is.list(values)) {
    "is a list; give one number per row"
  } else if (is.complex(values)) {
    "is complex; give Re() and Im() as two columns"
  } else if (!is.numeric(values) && !is.logical(values)) {
    paste("has type", typeof(values))
  }
}

class_problem <- function(values) {
  if (is.factor(values)) {
    paste0("is a factor", text_hint(as.character(values), "as.numeric(as.character())"))
  } else if (inherits(values, c("Date", "POSIXt"))) {
    "is a date; convert it with as.numeric(), to the same unit in every sample"
  } else if (inherits(values, c("difftime", "units"))) {
    "carries a unit; convert it to plain numbers, in the same unit in every sample"
  } else if (inherits(values, "dist")) {
    "holds distances; give the observations themselves"
  } else if (isS4(values)) {
    paste("has class", quote_text(class(values)[1]))
  } else if (inherits(values, "integer64")) {
    integer64_problem(values)
  } else if (!is.numeric(values) && !is.logical(values)) {
    c(type_problem(unclass(values)), paste("has class", quote_text(class(values)[1])))[1]
  }
}

# Without bit64's methods, R would read the bits of these integers as tiny doubles.
integer64_problem <- function(values) {
  if (!requireNamespace("bit64", quietly = TRUE)) {
    "is integer64, which needs the bit64 package"
  } else if (any(abs(suppressWarnings(as.double(values))) >= 2^53, na.rm = TRUE)) {
    "is integer64, too large to convert exactly; subtract an offset, or round it with as.double()"
  }
}

# For a vector that type_problem() accepts.
as_numbers <- function(values) {
  numbers <- as.double(values)
  # A class can declare codes of its own as missing, as data from SPSS do.
  if (is.object(values)) {
    numbers[as.vector(is.na(values))] <- NA
  }
  numbers
}

# Text in a column of numbers usually comes from how a file was read, so say what went wrong.
text_hint <- function(text, conversion) {
  rows <- NROW(text)
  # Escaping makes text in any encoding safe to search.
  plain <- trimws(encodeString(text[seq_len(min(length(text), 1e5))]))
  filled <- !plain %in% c("", "NA", "<NA>")
  odd <- filled & is.na(suppressWarnings(as.numeric(plain)))
  if (!any(odd)) {
    return(paste("; if its values are numbers, convert it with", conversion))
  }
  first <- which(odd)[1]
  example <- sprintf(" (%s in row %d)", quote_text(text[first]), (first - 1) %% rows + 1)
  paste0(example, text_remedy(plain[odd], any(filled & !odd)))
}

text_remedy <- function(odd, has_numbers) {
  all_match <- function(pattern) all(grepl(pattern, odd))
  comma_decimal <- all_match("^[-+]?([0-9]*|[0-9]{1,3}([. ][0-9]{3})+),[0-9]+([eE][-+]?[0-9]+)?$")
  comma_grouped <- all_match("^[-+]?[1-9][0-9]{0,2}(,[0-9]{3})+([.][0-9]+)?$")
  if (comma_decimal && comma_grouped) {
    " with decimal commas or thousands separators; read it with dec = \",\", or remove the commas"
  } else if (comma_decimal) {
    " that looks like numbers with decimal commas; read the file with read.csv2() or dec = \",\""
  } else if (comma_grouped) {
    " that looks like numbers with thousands separators; remove the commas and convert it"
  } else if (all_match("[0-9](;|\\\\t|[|])")) {
    " that looks like several fields; read the file with the right `sep`"
  } else if (has_numbers) {
    "; correct the entries that are not numbers, or list them in `na.strings` when reading"
  } else {
    "; drop it, or code it as numbers, for example with model.matrix()"
  }
}

is_category <- function(column) {
  is.null(dim(column)) && (is.factor(column) || is.character(column) || is.logical(column))
}
