# The test of each pair of three or more groups: see inference-pairs.R.

# More pairs than this take long enough for a message.
many_pairs <- 1000

# `input` is from read_comparison(). Returns a data frame of `p.value`, `p.adjusted`, `note` and
# `least_p`, in the order of group_pairs(). The last is NA if there was no test. No pair is adjusted
# to less than `overall`, the p-value of all groups.
test_all_pairs <- function(input, overall, options, tick, call) {
  pairs <- group_pairs(length(input$groups))
  if (ncol(pairs) > many_pairs) {
    message(new_condition(c(
      sprintf("Testing %s of groups can take minutes.", count_of(ncol(pairs), "pair")),
      "`pairs = FALSE` leaves them out. `prw_screen()` compares each group with one reference.\n"
    ), c("prw_message_large", "message"), call, list()))
  }
  source <- list(data = input[c("observations", "design")], open = open_groups, pairs = pairs)
  batches <- even_batches(seq_len(ncol(pairs)), ncol(pairs) / most_in_batch(input$design))
  table <- test_pairs(source, batches, options, tick, call)
  table[is.na(table$p.value), c("p.value", "p.adjusted")] <- 1
  table$p.adjusted <- pmax(table$p.adjusted, overall)
  if (1 / (1 + options$permutations) > naming_level) {
    table$note[is.na(table$note) & table$p.adjusted > naming_level] <- pair_notes[["shuffles"]]
  }
  table[c("p.value", "p.adjusted", "note", "least_p")]
}

open_groups <- function(input, groups, call) {
  input_groups(input, groups)
}
