# Containers of Bioconductor and Seurat. Their packages are loaded by whoever holds such an object.

container_classes <- c(
  "SummarizedExperiment", "ExpressionSet", "phyloseq", "Seurat", "EList", "DGEList"
)

is_container <- function(x) {
  isS4(x) && inherits(x, container_classes)
}

# Returns the container's table of `samples`, its `features` with a row for each of those, the
# `source` of the features in words, and whether they are `present` for each sample. With `counts`,
# raw counts are preferred to transformed values.
open_container <- function(x, assay, counts, call) {
  opened <- container_parts(x, counts, call)
  offered <- c(opened$assays, opened$reductions)
  at <- choose_assay(assay, names(offered), call)
  reduced <- at > length(opened$assays)
  read <- offered[[at]]()
  layer <- if (inherits(x, "Seurat") && !reduced) read$layer
  if (!is.null(layer)) read <- read$values
  features <- if (reduced) plain_matrix(read, call) else samples_in_rows(read, call)
  samples <- plain_table(opened$samples) %||% data.frame(row.names = seq_len(nrow(features)))
  # Only Seurat lets an assay have some of the samples, or have them in its own order.
  places <- if (inherits(x, "Seurat")) match(rownames(samples), rownames(features))
  if (!is.null(places) && !identical(places, seq_len(nrow(features)))) {
    features <- features[replace(places, is.na(places), 1L), , drop = FALSE]
    rownames(features) <- rownames(samples)
  }
  details <- c(
    if (!is.null(layer)) paste("layer", quote_text(layer)),
    if (anyNA(places)) {
      paste(format_count(sum(!is.na(places))), "of", count_of(length(places), "cell"))
    }
  )
  list(
    samples = samples, features = features, present = if (anyNA(places)) !is.na(places),
    source = paste(c(
      if (reduced) "reduction" else "assay", quote_text(names(offered)[at]),
      if (length(details) > 0) sprintf("(%s)", toString(details))
    ), collapse = " ")
  )
}

# The table of `samples`, and a function that reads each of the `assays` and `reductions`.
container_parts <- function(x, counts, call) {
  if (inherits(x, "SummarizedExperiment")) {
    open_experiment(x, counts)
  } else if (inherits(x, "ExpressionSet")) {
    names <- union("exprs", Biobase::assayDataElementNames(x))
    list(samples = Biobase::pData(x), assays = readers(names, Biobase::assayDataElement, x))
  } else if (inherits(x, "phyloseq")) {
    table <- plain_table(phyloseq::otu_table(x))
    list(samples = phyloseq::sample_data(x, FALSE), assays = list(otu_table = function() t(table)))
  } else if (inherits(x, "Seurat")) {
    open_seurat(x, counts, call)
  } else {
    parts <- stats::setNames(x@.Data, names(x))
    assays <- readers(intersect(c("E", "counts"), names(parts)), `[[`, parts)
    list(samples = parts[["targets"]] %||% parts[["samples"]], assays = assays)
  }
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

# An assay stands for its normalised data, or else its counts. "counts" and "scale.data" stand for
# those layers of the default assay.
open_seurat <- function(x, counts, call) {
  read <- function(x, name, layers = c(if (!counts) "data", "counts")) {
    for (layer in layers) {
      values <- seurat_layer(x[[name]], layer)
      if (min(NROW(values), NCOL(values)) > 0) return(list(values = values, layer = layer))
    }
    message <- "The assay %s of `data` has no layer %s."
    listed <- enumerate(quote_text(layers), last = "or")
    abort(sprintf(message, quote_text(name), listed), "prw_error_empty", call)
  }
  default <- SeuratObject::DefaultAssay(x)
  list(
    samples = x[[]],
    assays = c(
      readers(union(default, SeuratObject::Assays(x)), read, x),
      readers(c("counts", "scale.data"), function(x, layer) read(x, default, layer), x)
    ),
    reductions = readers(SeuratObject::Reductions(x), SeuratObject::Embeddings, x)
  )
}

# Seurat 5 splits a layer into "counts.1", "counts.2" and so on, and its own search would also take
# "scale.data" for "data".
seurat_layer <- function(assay, layer) {
  if (!inherits(assay, "StdAssay")) {
    return(methods::slot(assay, layer))
  }
  seurat <- asNamespace("SeuratObject")
  names <- seurat$Layers(assay)
  own <- if (layer %in% names) layer else names[startsWith(names, paste0(layer, "."))]
  if (length(own) > 1) {
    assay <- seurat$JoinLayers(assay, layers = paste0("^", layer), new = layer)
    own <- layer
  }
  if (length(own) > 0) seurat$LayerData(assay, layer = own)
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

plain_matrix <- function(values, call) {
  if (is_foreign_sparse(values)) refuse_if_too_large(values, "data", call)
  values <- plain_table(values)
  if (inherits(values, "sparseMatrix")) values else as.matrix(values)
}

samples_in_rows <- function(assay, call) {
  assay <- plain_matrix(assay, call)
  if (is.matrix(assay)) t(assay) else Matrix::t(assay)
}

refuse_container <- function(x, name, call) {
  if (is_container(x)) {
    abort(c(
      sprintf("`%s` is an object of class %s.", name, quote_text(class(x)[1])),
      "Give it as the `data` of a formula, such as `. ~ group`."
    ), "prw_error_type", call)
  }
}
