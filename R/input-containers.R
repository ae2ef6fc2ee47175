# Containers of Bioconductor and Seurat. Their packages are loaded by whoever holds such an object.

container_classes <- c("SummarizedExperiment", "ExpressionSet", "phyloseq", "Seurat")

is_container <- function(x) {
  isS4(x) && inherits(x, container_classes)
}

# Tables of those packages as plain ones, with observations in rows. Anything else is left as it is.
plain_table <- function(x) {
  if (!isS4(x)) {
    x
  } else if (inherits(x, "otu_table")) {
    counts <- matrix(x@.Data, nrow(x), dimnames = dimnames(x))
    if (x@taxa_are_rows) t(counts) else counts
  } else if (inherits(x, "sample_data")) {
    data.frame(x, check.names = FALSE)
  } else if (inherits(x, "DataFrame")) {
    columns <- lapply(stats::setNames(nm = colnames(x)), function(name) plain_column(x[[name]]))
    structure(columns, class = "data.frame", row.names = unique_names(rownames(x), nrow(x)))
  } else {
    x
  }
}

plain_column <- function(column) {
  if (inherits(column, "Rle")) S4Vectors::decode(column) else plain_table(column)
}

unique_names <- function(names, count) {
  if (is.null(names) || anyDuplicated(names)) .set_row_names(count) else names
}

# Returns the container's table of `samples`, its `features` with samples in rows, and the `source`
# of those in words. With `counts`, raw counts are preferred to transformed values.
open_container <- function(x, assay, counts, call) {
  opened <- if (inherits(x, "SummarizedExperiment")) {
    open_experiment(x, counts)
  } else if (inherits(x, "ExpressionSet")) {
    names <- union("exprs", Biobase::assayDataElementNames(x))
    list(samples = Biobase::pData(x), assays = readers(names, Biobase::assayDataElement, x))
  } else if (inherits(x, "phyloseq")) {
    table <- plain_table(phyloseq::otu_table(x))
    list(samples = phyloseq::sample_data(x, FALSE), assays = list(otu_table = function() t(table)))
  } else {
    open_seurat(x, counts)
  }
  offered <- c(opened$assays, opened$reductions)
  at <- choose_assay(assay, names(offered), call)
  reduced <- at > length(opened$assays)
  features <- if (reduced) as.matrix(offered[[at]]()) else samples_in_rows(offered[[at]]())
  list(
    samples = plain_table(opened$samples) %||% data.frame(row.names = seq_len(nrow(features))),
    features = features,
    source = paste(if (reduced) "reduction" else "assay", quote_text(names(offered)[at]))
  )
}

# A function for each name, so that only the one that is chosen is read.
readers <- function(names, read, x) {
  lapply(stats::setNames(nm = names), function(name) function() read(x, name))
}

open_experiment <- function(x, counts) {
  names <- SummarizedExperiment::assayNames(x) %||% seq_along(SummarizedExperiment::assays(x))
  assays <- readers(names, SummarizedExperiment::assay, x)
  list(
    samples = SummarizedExperiment::colData(x),
    assays = assays[order(names != if (counts) "counts" else "logcounts")],
    reductions = if (inherits(x, "SingleCellExperiment")) {
      readers(SingleCellExperiment::reducedDimNames(x), SingleCellExperiment::reducedDim, x)
    }
  )
}

# An assay stands for its normalised data, and "counts" for the raw ones of the default assay.
open_seurat <- function(x, counts) {
  layer <- function(x, name, raw = counts) {
    values <- if (!raw) suppressWarnings(SeuratObject::GetAssayData(x[[name]], "data"))
    if (length(values) > 0) values else SeuratObject::GetAssayData(x[[name]], "counts")
  }
  default <- SeuratObject::DefaultAssay(x)
  list(
    samples = x[[]],
    assays = c(
      readers(union(default, SeuratObject::Assays(x)), layer, x),
      counts = function() layer(x, default, raw = TRUE)
    ),
    reductions = readers(SeuratObject::Reductions(x), SeuratObject::Embeddings, x)
  )
}

choose_assay <- function(assay, names, call) {
  if (length(names) == 0) {
    abort("`data` has no assay.", "prw_error_empty", call)
  }
  at <- if (is.null(assay)) {
    1
  } else if (is.character(assay) && length(assay) == 1) {
    c(which(names == assay), which(tolower(names) == tolower(assay)))[1]
  }
  if (length(at) == 0 || is.na(at)) {
    abort_argument(assay, "assay", paste("one of", enumerate(quote_text(names), 12, "or")), call)
  }
  at
}

samples_in_rows <- function(assay) {
  if (inherits(assay, "DelayedArray") && DelayedArray::is_sparse(assay)) {
    assay <- methods::as(assay, "CsparseMatrix")
  }
  if (inherits(assay, "sparseMatrix")) Matrix::t(assay) else t(as.matrix(assay))
}

refuse_container <- function(x, name, call) {
  if (is_container(x)) {
    abort(c(
      sprintf("`%s` is an object of class %s.", name, quote_text(class(x)[1])),
      "Give it as the `data` of a formula, such as `. ~ group`."
    ), "prw_error_type", call)
  }
}
