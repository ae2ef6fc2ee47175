# A blinded sample: all that the builder of a statistic gets. It has no labels. It has
#   `observations`  of the tested rows, in an order that says nothing of their labels
#   `residuals`     their tested values, less the effects of the blocks and covariates
#   `layout`        from blind_layout(): the rows' units, strata and weights, and the groups' sizes
#   `blocks`        of the rows, or NULL
#   `designed`      whether there are blocks or covariates
#   `exchangeable`  whether the observed labelling is like any other. With covariates or weights it
#                   is not, and only the sums of features can allow for that.
#   `pair_rows`     if the statistics are for pairs of its groups, about how many rows a pair has
#   `store`         which collects the features: see feature_store()
#   `context`       the settings and the call, for C
# The functions below give other forms of the rows. Each is made once, when it is first asked for.

new_blinded <- function(observations, residuals, layout, context, blocks = NULL, designed = FALSE,
                        exchangeable = TRUE, pair_rows = NULL) {
  list(
    observations = observations, residuals = residuals, layout = layout, blocks = blocks,
    designed = designed, exchangeable = exchangeable, pair_rows = pair_rows,
    store = feature_store(layout, context), context = context, forms = new.env(parent = emptyenv())
  )
}

# `form` is evaluated only the first time that it is asked for by this `name`.
once <- function(blinded, name, form) {
  if (!exists(name, blinded$forms)) {
    assign(name, form, blinded$forms)
    release_memory(nrow(blinded$residuals))
  }
  blinded$forms[[name]]
}

group_count <- function(blinded) {
  length(blinded$layout$sizes)
}

# The rows that one test has.
compared_rows <- function(blinded) {
  blinded$pair_rows %||% nrow(blinded$residuals)
}

# A projection takes as long for a small group as for all rows, so many groups and many pairs get
# none.
has_projection <- function(blinded) {
  blinded$exchangeable && is.null(blinded$pair_rows) && group_count(blinded) == 2
}

# A `form` is "normal" or "winsorised", as in column_scores(), or "given": the values in the user's
# units, centred, and divided by one number so that no square overflows.
column_form <- function(blinded, form) {
  if (form != "given") {
    nominal <- blinded$observations$dense_coding$nominal
    return(
      once(blinded, "scores", column_scores(blinded$residuals, nominal, blinded$context))[[form]]
    )
  }
  shrink <- function(values) values / max(-min(values), max(values), .Machine$double.xmin)
  shrink(centre_columns(shrink(blinded$residuals)))
}

form_axes <- function(blinded, form) {
  once(blinded, paste(form, "axes"), principal_axes(column_form(blinded, form), blinded$context))
}

given_variances <- function(blinded) {
  once(blinded, "variances", colSums(column_form(blinded, "given")^2))
}

# As a share of the mean variance, for the whitened rows.
whitened_ridge <- 0.3

# The winsorised rows on their `most` leading axes, whitened.
whitened_rows <- function(blinded, most = 64) {
  axes <- form_axes(blinded, "winsorised")
  axis_coordinates(axes, whitened_variances(axes, whitened_ridge), most)
}

# Cells and the scan see so many leading axes.
local_axes <- 32

leading_rows <- function(blinded, form) {
  axis_coordinates(form_axes(blinded, form), most = local_axes)
}
