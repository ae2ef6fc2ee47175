#' Blocks, clusters, covariates, weights and time series
#'
#' A permutation test must shuffle the labels as the study assigned them. These arguments of
#' [prw_compare()] and [prw_screen()] describe that, and can be used together. [prw_test()] takes
#' all but `adjust`.
#'
#' @section Strata:
#' `strata` are blocks that hold several groups, such as batches or pairs. Their effects on the
#' means are removed before anything is measured or drawn, and labels are shuffled within them. The
#' level is exact. A block that holds one group says nothing of a difference, so its rows are left
#' out.
#'
#' @section Clusters:
#' `clusters` are sets of rows that lie in one group and are not independent, such as the cells of
#' one donor. Whole clusters are shuffled, so it is their number that limits the p-value: four
#' against four cannot go below 2/70. A warning says when 0.05 is out of reach. If each donor gave
#' many cells under each condition, use `strata = donor, clusters = paste(donor, condition)`.
#'
#' The level is exact if the clusters' sizes do not depend on the group. Where they clearly do, the
#' test leaves out rows at random until they are even, and the print says how many. The level is
#' then approximate. The descriptions and the distance still use every row.
#'
#' @section Rows in time order:
#' Neighbouring rows of a time series are alike, so two stretches of one series can seem to differ.
#' The print says when neighbours within a group are clearly correlated, and suggests a run length.
#' `clusters = 20` then cuts each group into runs of about 20 neighbouring rows, and shuffles those.
#' The test leaves out the end of each run, which is too like the start of the next. The level is
#' approximate. It copes with correlation that fades well within a run, and not with a trend or a
#' slow cycle. A table that is only sorted needs no runs.
#'
#' @section Covariates:
#' `adjust` names covariates, and the question becomes whether groups with the same covariates
#' differ. It means what the right side of [lm()] does, and may make up to 1000 columns. Random
#' effects, offsets and smooths are refused.
#'
#' A factor, or a number with two values, becomes strata, which is exact. Several are crossed, as
#' long as that keeps four fifths of the information on the groups.
#'
#' For the other terms the level is approximate. Their effects are removed by regression, with a
#' square and a cube of each if there are eight rows for every term. Labels are drawn from a
#' logistic model of the group given the terms, so that shuffled groups differ in the covariates as
#' the real ones do. That is the conditional permutation test of Berrett and others (2020). A false
#' difference needs both models to be wrong. The views of neighbours and of projections cannot be
#' adjusted in this way, and are left out. The call is refused if the terms
#' would take up over half of the rows or clusters, or if they determine the group.
#'
#' @section Weights:
#' With weights, the question is whether the weighted distributions are equal. They may depend on
#' the group, as those from matching, propensity scores and surveys do, and only their ratios within
#' a group count. Rows of weight zero are left out.
#'
#' [prw_compare()] gives each of its sums a variance that allows for the weights, and leaves out the
#' views of neighbours and of projections. Where one group is rare, a sample can lack its few heavy
#' rows altogether, so the variance also allows for the weight that such rows would have had. The
#' level is approximate, and the power falls as the weights grow uneven. A warning of class
#' `prw_warning_extreme_weights` says when they leave a group under ten effective rows, by Kish's
#' formula, and under a third of those that it has.
#'
#' The groups must overlap. If a whole kind of row has so small a chance of some group that the
#' sample has none there, the weights cannot show it, and the test takes it for a difference.
#' Overlap weights do not have that weakness.
#'
#' In [prw_test()] a weight moves with its row, which is exact if the weights have nothing to do
#' with the sample. Where they clearly do, it instead keeps each row with a chance in proportion to
#' its weight and tests those, with a warning of class `prw_warning_weights`. That costs much power.
#'
#' Weights do not count independent repeats: write those out as rows, as in
#' `x[rep(seq_len(nrow(x)), counts), ]`. Whole numbers get a warning of class `prw_warning_counts`
#' for that reason.
#'
#' @references Berrett, T. B., Wang, Y., Barber, R. F. and Samworth, R. J. (2020). The conditional
#'   permutation test for independence while controlling for confounders. *Journal of the Royal
#'   Statistical Society B*, 82, 175-197.
#' @examples
#' set.seed(1)
#' # Each subject took both drugs. These two calls are the same test.
#' prw_compare(extra ~ group, sleep, strata = ID)$p.value
#' prw_compare(extra ~ group, sleep, adjust = ~ID)$p.value
#'
#' # Two halves of one series.
#' series <- data.frame(level = c(arima.sim(list(ar = 0.7), 200)), half = gl(2, 100))
#' prw_compare(level ~ half, series, clusters = 20)
#' @name prw_designs
NULL
