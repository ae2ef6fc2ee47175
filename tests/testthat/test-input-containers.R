assay_study <- function() {
  set.seed(1)
  counts <- matrix(
    stats::rpois(24 * 30, 20), 30, dimnames = list(paste0("gene", 1:30), paste0("cell", 1:24))
  )
  counts[3, 13:24] <- counts[3, 13:24] + 25L
  samples <- data.frame(
    condition = rep(c("rest", "stim"), each = 12), donor = rep(1:8, each = 3),
    row.names = colnames(counts)
  )
  list(
    counts = counts, samples = samples,
    axes = `dimnames<-`(normal_rows(24, 3), list(colnames(counts), paste0("PC_", 1:3)))
  )
}

expect_reads <- function(object, values, source, ...) {
  samples <- assay_study()$samples
  found <- seeded_comparison(. ~ condition, object, clusters = samples$donor, ...)
  plain <- seeded_comparison(values ~ samples$condition, clusters = samples$donor)
  expect_equal(found$variables, plain$variables)
  expect_match(as_printed(found), source, fixed = TRUE)
}

test_that("a SingleCellExperiment gives its log counts, or what `assay` asks for", {
  skip_if_not_installed("SingleCellExperiment")
  study <- assay_study()
  cells <- SingleCellExperiment::SingleCellExperiment(
    list(counts = Matrix::Matrix(study$counts, sparse = TRUE), logcounts = log1p(study$counts)),
    colData = study$samples, reducedDims = list(PCA = study$axes)
  )
  expect_reads(cells, t(log1p(study$counts)), "30 variables of assay \"logcounts\"")
  expect_reads(cells, t(study$counts), "assay \"counts\"", assay = "counts")
  expect_reads(cells, study$axes, "reduction \"PCA\"", assay = "PCA")
  expect_identical(seeded_comparison(. ~ condition, cells, clusters = donor)$design$clusters, 8L)
  expect_match(seeded_comparison(. ~ condition, cells, composition = TRUE)$data.name, "\"counts\"")
  expect_error(
    prw_compare(. ~ condition, cells, assay = "UMAP"), "\"PCA\"", class = "prw_error_argument"
  )
  expect_error(prw_compare(cells), "`data` of a formula", class = "prw_error_type")

  names <- function(formula, ...) sort(seeded_comparison(formula, cells, ...)$variables$variable)
  expect_identical(names(gene3 + gene4 ~ condition), c("gene3", "gene4"))
  expect_identical(names(. - gene3 ~ condition, adjust = ~gene4), sort(rownames(cells)[-(3:4)]))

  axes <- study$axes
  group <- study$samples$condition
  expect_equal(
    prw_distance(. ~ condition, cells, assay = "PCA")$cost, prw_distance(axes ~ group)$cost
  )
  expect_equal(c(prw_pairwise(. ~ condition, cells, assay = "PCA")), c(prw_pairwise(axes ~ group)))
  expect_equal(
    test_outcome(seeded_test(. ~ condition, cells, assay = "PCA")),
    test_outcome(seeded_test(axes ~ group))
  )

  bare <- SummarizedExperiment::SummarizedExperiment(list(study$counts), colData = study$samples)
  expect_reads(bare, t(study$counts), "assay \"1\"")
  table <- S4Vectors::DataFrame(axes, group = S4Vectors::Rle(group))
  expect_equal(
    seeded_comparison(. ~ group, table)$variables, seeded_comparison(axes ~ group)$variables
  )
  expect_equal(
    prw_distance(table[1:12, 1:3], table[13:24, 1:3])$cost, prw_distance(axes ~ group)$cost
  )
})

test_that("an ExpressionSet gives its expression values", {
  skip_if_not_installed("Biobase")
  study <- assay_study()
  set <- Biobase::ExpressionSet(study$counts, Biobase::AnnotatedDataFrame(study$samples))
  expect_reads(set, t(study$counts), "assay \"exprs\"")
})

test_that("a phyloseq object gives its taxa, whichever way its table lies", {
  skip_if_not_installed("phyloseq")
  study <- assay_study()
  tables <- list(
    phyloseq::otu_table(study$counts, TRUE), phyloseq::otu_table(t(study$counts), FALSE)
  )
  samples <- phyloseq::sample_data(study$samples)
  for (table in tables) {
    expect_reads(phyloseq::phyloseq(table, samples), t(study$counts), "assay \"otu_table\"")
    expect_identical(seeded_comparison(table ~ condition, samples)$variables$variable[1], "gene3")
  }
})

test_that("a Seurat object gives its default assay or a reduction", {
  skip_if_not_installed("SeuratObject")
  study <- assay_study()
  cells <- suppressWarnings(
    SeuratObject::CreateSeuratObject(study$counts, meta.data = study$samples)
  )
  cells[["pca"]] <- SeuratObject::CreateDimReducObject(study$axes, key = "PC_", assay = "RNA")
  expect_reads(cells, t(study$counts), "assay \"RNA\"")
  expect_reads(cells, study$axes, "reduction \"pca\"", assay = "PCA")
})

test_that("`assay` needs a container", {
  expect_error(prw_compare(. ~ Species, iris, assay = "x"), "`assay`", class = "prw_error_argument")
})
