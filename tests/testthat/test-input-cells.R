# Gene g3 is higher by 6 in the second half of the cells.
gene_counts <- function() {
  set.seed(1)
  means <- 5 + outer(1:30 == 3, 6 * (1:120 > 60))
  matrix(stats::rpois(3600, means), 30, dimnames = list(paste0("g", 1:30), paste0("c", 1:120)))
}

cell_table <- data.frame(cond = gl(2, 60), row.names = paste0("c", 1:120))

seurat_5 <- function() {
  skip_if_not_installed("SeuratObject", "5.0.0")
  SeuratObject::CreateSeuratObject(
    methods::as(gene_counts(), "CsparseMatrix"), meta.data = cell_table
  )
}

expect_cells <- function(object, cells, ...) {
  values <- t(gene_counts()[c("g1", "g3"), cells])
  expected <- prw_distance(values ~ cond, list(values = values, cond = cell_table[cells, ]))
  expect_equal(prw_distance(g1 + g3 ~ cond, object, ...)$cost, expected$cost)
}

test_that("an assay of some cells is matched to them by name", {
  cells <- seurat_5()
  some <- c(90:61, 1:30)
  counts <- methods::as(gene_counts()[, some], "CsparseMatrix")
  cells[["ADT"]] <- asNamespace("SeuratObject")$CreateAssay5Object(counts = counts)
  expect_cells(cells, some, assay = "ADT")
  expect_match(seeded_comparison(. ~ cond, cells, assay = "ADT")$data.name, "60 of 120 cells")
})

test_that("scaled values are not read as the data", {
  cells <- seurat_5()
  cells[["RNA"]]$scale.data <- t(scale(t(gene_counts()[11:30, ])))
  expect_match(seeded_comparison(. ~ cond, cells)$data.name, "^30 variables .*layer \"counts\"")
})

test_that("split layers are joined", {
  cells <- seurat_5()
  expect_cells(merge(cells[, 61:120], cells[, 1:60]), 1:120)
})

test_that("a table and its samples are matched by name", {
  skip_if_not_installed("phyloseq")
  taxa <- phyloseq::otu_table(gene_counts(), TRUE)
  samples <- phyloseq::sample_data(cell_table[sample(120), , drop = FALSE])
  fit <- prw_distance(taxa ~ cond, samples)
  expect_setequal(rownames(fit$scores$x)[fit$weights$x > 0], paste0("c", 1:60))
  expect_equal(fit$cost, prw_distance(taxa ~ cell_table$cond)$cost, tolerance = 1e-3)
})

test_that("predict() reads a table of taxa as the fit did", {
  skip_if_not_installed("phyloseq")
  taxa <- phyloseq::otu_table(gene_counts(), TRUE)
  fit <- prw_distance(taxa[, 1:60], taxa[, 61:120])
  expect_equal(predict(fit, taxa[, 1:10]), fit$scores$x[1:10, ])
})

test_that("augment() takes the container that was compared", {
  skip_if_not_installed("SingleCellExperiment")
  cells <- SingleCellExperiment::SingleCellExperiment(list(gene_counts()), colData = cell_table)
  rows <- augment.prw_comparison(seeded_comparison(. ~ cond, cells), cells)
  expect_identical(rows$cond, rows$.group)
})

test_that("a sparse matrix can hold a covariate, and be given to augment()", {
  skip_if_not_installed("Matrix")
  dense <- t(gene_counts()) + 0
  sparse <- Matrix::Matrix(dense, sparse = TRUE)
  compare <- function(cells) seeded_comparison(cells[1:60, ], cells[61:120, ], adjust = ~g1)
  expect_identical(comparison_outcome(compare(sparse)), comparison_outcome(compare(dense)))
  expect_equal(augment.prw_comparison(compare(sparse), sparse)$g3, dense[, 3], ignore_attr = TRUE)
})

test_that("a limma EList gives its values", {
  skip_if_not_installed("limma")
  values <- methods::new(
    methods::getClass("EList", where = asNamespace("limma")),
    list(E = gene_counts(), targets = cell_table)
  )
  expect_cells(values, 1:120)
})

test_that("another package's sparse matrix is never made dense past the limit", {
  skip_if_not_installed("DelayedArray")
  large <- DelayedArray::DelayedArray(Matrix::sparseMatrix(1, 1, x = 1, dims = c(1e5, 1e5)))
  expect_error(prw_distance(large, large), "limit", class = "prw_error_memory")
})
