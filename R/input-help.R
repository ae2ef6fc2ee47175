#' Data that prw accepts
#'
#' Every function of the package reads its samples by these rules. What is said of [prw_compare()]
#' holds for [prw_screen()] too.
#'
#' @section Samples:
#' Rows are observations and columns are variables. A sample can be a matrix, a data frame (also a
#' tibble, a data.table or a `DataFrame`, and with matrix columns), a matrix of the Matrix package,
#' an `otu_table`, or a vector, which is one variable. A sparse matrix, which can also be one of
#' SparseArray or DelayedArray, is made dense, up to 4 GB, except in [prw_compare()]. A sample that
#' equals another but for the rounding of a text file is taken to be its exact copy.
#'
#' Columns can be double, integer, logical (read as 0 and 1) or `integer64` (below \eqn{2^{53}}).
#' Factors, text, dates, time differences, complex numbers, lists and censored times have no single
#' numeric reading, so they are refused by name. Only [prw_compare()] takes the first four.
#'
#' A one-way [table()] of numbers stands for those numbers, with its counts as their weights. In a
#' test, each count is that many rows.
#'
#' @section Formulas and labels:
#' A column that defines the groups or the design is never compared, however it is written. A name
#' that several columns have is refused. Groups, strata, clusters and a screen's `reference` are
#' matched by their values, and not by how they print. If a table on the left has the row names of
#' `data`, its rows are matched by name. There can be up to 10,000 groups in [prw_pairwise()], 2000
#' in [prw_compare()], and any number in [prw_screen()].
#'
#' @section Containers:
#' The `data` of a formula can be a SummarizedExperiment, SingleCellExperiment, ExpressionSet,
#' phyloseq, Seurat, EList or DGEList object. The dot then stands for its features, and other names
#' are looked up in its table of samples and then among the features. `assay` chooses an assay or a
#' reduction, such as `"PCA"`, in any letter case. The default is `"logcounts"` if there is one,
#' Seurat's default assay as normalised, or else the first. With `composition = TRUE` it is
#' `"counts"`, and a named feature is a share of all the counts of its sample.
#'
#' Seurat's split layers are joined. Where an assay or a reduction has only some of the cells, those
#' are compared. `assay` can also be `"counts"` or `"scale.data"`, for that layer of the default
#' assay.
#'
#' @section Categories and times:
#' [prw_compare()] codes factor, text and logical columns over all groups together, with an
#' indicator for each level. Two rows of different levels are as far apart as two standard
#' deviations of a number, however rare the levels are. Levels that are seen once, and those past
#' the 100 commonest, are merged into "(rare)" for the descriptions and the distance, but the test
#' also sees each level that is repeated. An explicit `NA` level is a level, and blank text is
#' missing. An ordered factor is used as its ranks 1, 2, and so on. Text that looks like numbers is
#' refused.
#'
#' A column with a different value in nearly every row is left out with a warning. So is one that
#' names subjects within the groups, which belongs in `clusters`.
#'
#' Dates, times and durations are numbers, and are reported in their own form. So is text such as
#' "2024-03-01" or "01.03.2024", which has the day first. A column that one group holds in single
#' precision is compared at that precision in all.
#'
#' @section Large sparse tables:
#' In [prw_compare()], a sparse matrix of over 300 columns and 4 million entries stays sparse. Every
#' column is tested for a change in location, and is described. The views of several columns at
#' once, the distance and the axes use the 300 that vary most. The limit is 1.5 billion entries,
#' such as 100,000 cells by 15,000 genes, and the test needs about two bytes for each. Beyond that,
#' compare a reduction.
#'
#' @section Matching columns:
#' When both samples have column names, columns are matched by name, and a name that only one of
#' them has is an error. Repeated or empty names are accepted only when the samples have the same
#' names in the same order. When a sample has no column names, columns are matched by position.
#'
#' @section Missing values:
#' `NA` and `NaN` are an error unless `na.rm = TRUE`, which drops the rows that hold them, with
#' their weights. Row numbers in a result always refer to the rows that you gave. Infinite values
#' are an error. So are values like 1e20 in both samples, which often stand for missing data, if
#' their rounding errors would swamp the distance. The message names their rows.
#'
#' [prw_compare()] uses rows with missing values, and its level stays exact if the gaps arise alike
#' in all groups. If they do not, that is a difference, and the variable is named as more often
#' missing. Each variable is tested and described by its observed values. For the views of several
#' columns, gaps are filled from the other columns, without the labels. For the distance and the
#' axes, each takes the value of a like row of its own group, so that gaps alone make no distance.
#'
#' @section Weights:
#' Give one finite, non-negative weight per row, in the order of the rows. Weights that are
#' named after the rows are matched by name. Each sample's weights are normalised to sum to 1.
#' A row of weight zero has no effect on the distance.
#'
#' @section Scaling:
#' `scale = TRUE` divides each column by its standard deviation over the stacked samples, which is
#' `apply(rbind(x, y), 2, sd)` when there are no weights. A column that is constant, up to
#' rounding, is left as it is. This standard deviation includes the difference between the samples,
#' so a shift in one column, however large, never gives a distance above 2 between samples of one
#' size. `scale = "within"` divides by the standard deviation within the samples instead, so that a
#' shift reads as Cohen's d. A column that is constant within each sample gets the former.
#'
#' A numeric vector gives the divisors themselves. If it and the columns have names, it is matched
#' by name, and may have further entries.
#'
#' If a sample's weights are all whole numbers, they count repeated rows, and the divisors are those
#' of the data written out in full. Any other weights are relative: they are rescaled to average 1
#' over the sample's rows of positive weight, so equal weights such as `1 / n` act like no weights.
#'
#' @section Errors:
#' Errors have class `prw_error`, and one that gives the cause:
#'
#' | class | cause |
#' |---|---|
#' | `prw_error_type` | a sample or a column is not numeric |
#' | `prw_error_missing` | missing values |
#' | `prw_error_nonfinite` | infinite values |
#' | `prw_error_empty` | no rows or no columns |
#' | `prw_error_columns` | the samples' columns do not match |
#' | `prw_error_k` | `k` is not a whole number from 1 to the number of columns |
#' | `prw_error_weights` | invalid weights |
#' | `prw_error_groups` | fewer than two groups, or a measurement as the grouping |
#' | `prw_error_constant` | no column varies |
#' | `prw_error_infeasible` | forbidden pairs leave no plan |
#' | `prw_error_file` | a file of word vectors is absent, damaged or in another format |
#' | `prw_error_argument` | any other invalid argument |
#' | `prw_error_limit` | more groups or covariates than the limit |
#' | `prw_error_memory` | the request needs too much memory |
#' | `prw_error_range` | values too extreme for double precision |
#'
#' Input that is only suspicious gets a warning of class `prw_warning` and one of:
#'
#' | class | cause |
#' |---|---|
#' | `prw_warning_identifier` | a column looks like row numbers or identifiers |
#' | `prw_warning_nested` | a column names subjects within the groups, and is left out |
#' | `prw_warning_empty` | a column has no values or a text no words, and is left out |
#' | `prw_warning_groups` | a group has under two rows, and is left out |
#' | `prw_warning_labels` | labels differ only by outer spaces, letter case or stored accents |
#' | `prw_warning_dates` | text looks like dates, but could be read in several ways |
#' | `prw_warning_distances` | a sample looks like a matrix of distances |
#' | `prw_warning_table` | a table's counts are read as observations |
#' | `prw_warning_sparse_cost` | the absent entries of a sparse cost are read as free moves |
#' | `prw_warning_names` | weights or labels are named after the rows, but go by position |
#' | `prw_warning_formula` | a formula's left side is read as arithmetic, or has the groups |
#' | `prw_warning_weights` | weights depend on the sample, look like counts, or are left out |
#' | `prw_warning_strata` | `strata` look like `clusters` |
#' | `prw_warning_few_clusters` | there are too few clusters to reach 0.05 |
#' | `prw_warning_blank` | a group's label is blank; [prw_compare()] takes that as missing |
#' | `prw_warning_dropped` | a group lost over a fifth of its rows |
#' | `prw_warning_file` | a file of word vectors is shorter than its header says |
#' | `prw_warning_unknown_words` | much of a text has no vector |
#' | `prw_warning_sizes` | groups differ enough in size to distort their distances |
#' | `prw_warning_range` | a cost is too small to be held, though its distance is right |
#' | `prw_warning_convergence` | a solver stopped short |
#'
#' @examples
#' # Columns are matched by name, whatever their order.
#' prw_distance(iris[1:50, 1:4], iris[51:100, 4:1])
#'
#' # A factor is refused by name.
#' tryCatch(prw_distance(iris[1:50, ], iris[51:100, ]), prw_error_type = conditionMessage)
#' @name prw_input
NULL
