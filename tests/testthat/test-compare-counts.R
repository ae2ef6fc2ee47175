community <- function(depths, changed = 1) {
  shares <- prop.table(withr::with_seed(1, stats::rgamma(60, 0.4)))
  gains <- rep(c(1, changed), each = length(depths) / 2)
  t(mapply(function(depth, gain) {
    own <- stats::rgamma(60, 200 * shares)
    stats::rmultinom(1, depth, replace(own, which.max(shares), gain * own[which.max(shares)]))
  }, depths, gains))
}

test_that("depth alone is no difference in composition, and the print points to the option", {
  depths <- rep(c(1000, 5000), each = 12)
  set.seed(1)
  counts <- community(depths)
  expect_match(
    as_printed(seeded_comparison(counts ~ gl(2, 12))), "totals differ.*`composition = TRUE`"
  )
  expect_null(seeded_comparison(counts ~ rep(1:2, 12))$notes)
  expect_level(function() {
    tested_only(. ~ g, data.frame(community(depths), g = gl(2, 12)), composition = TRUE)$p_value
  })
})

test_that("a change in one share is found, and reported from the full counts", {
  set.seed(1)
  counts <- community(rep(c(3000, 1000), each = 12), changed = 2.5)
  counts <- rbind(counts, 0)
  found <- seeded_comparison(counts ~ rep(1:2, c(12, 13)), composition = TRUE)
  shares <- (counts / rowSums(counts))[1:24, which.max(colSums(counts))]
  expect_identical(found$variables$variable[1], paste0("V", which.max(colSums(counts))))
  expect_equal(found$variables$difference[1], mean(shares[13:24]) - mean(shares[1:12]))
  expect_identical(unname(found$dropped), 0:1)
})

test_that("one failed sample does not cost the others their depth", {
  depths <- even_depths(c(10, 101:109, 501:510), rep(1:2, each = 10))
  expect_equal(depths, rep(c(10, rep(101, 9)), 2))
})

test_that("what is no table of counts is refused", {
  set.seed(1)
  counts <- community(rep(500, 8))
  refused <- function(values, cause) {
    expect_error(
      prw_compare(values ~ gl(2, 4), composition = TRUE), cause, class = "prw_error_type"
    )
  }
  refused(counts / 500, "shares")
  refused(log1p(counts), "logarithms")
  refused(counts - 1, "negative")
  refused(replace(counts, 1, NA), "missing")
  refused(data.frame(counts, site = c("a", "b")), "`site`")
  refused(rowSums(counts), "one column")
})

test_that("shares that lack some of their parts are not taken for counts", {
  set.seed(1)
  refused <- function(values) {
    expect_error(
      prw_compare(values ~ gl(2, 20), composition = TRUE), "shares", class = "prw_error_type"
    )
  }
  amounts <- matrix(stats::rgamma(2400, 20 / (1:60)^2), 40, byrow = TRUE)
  refused(100 * stats::runif(40, 0.9, 1) * prop.table(amounts, 1))
  shares <- prop.table(stats::rgamma(100, 0.4))
  reads <- t(vapply(rep(c(1000, 8000), each = 20), stats::rmultinom, shares, n = 1, prob = shares))
  refused(1e6 * prop.table(reads, 1)[, -order(-shares)[c(3, 9)]])
})

test_that("a named taxon is a share of its whole sample", {
  skip_if_not_installed("phyloseq")
  set.seed(1)
  g <- gl(2, 20, labels = c("well", "ill"))
  reads <- t(vapply(g == "ill", function(ill) {
    stats::rmultinom(1, 20000, stats::rgamma(40, 20) * c(1 + 3 * ill, 1 + ill, rep(1, 38)))
  }, numeric(40)))
  dimnames(reads) <- list(paste0("s", 1:40), paste0("t", 1:40))
  taxa <- phyloseq::phyloseq(
    phyloseq::otu_table(reads, FALSE),
    phyloseq::sample_data(data.frame(g, row.names = rownames(reads)))
  )
  found <- seeded_comparison(t1 + t2 ~ g, taxa, composition = TRUE)$variables
  own <- found[found$variable == "t2", ]
  expect_identical(own$change, "location: higher in ill")
  expect_equal(own$difference, diff(c(tapply(reads[, 2] / 20000, g, mean))), ignore_attr = TRUE)
})
