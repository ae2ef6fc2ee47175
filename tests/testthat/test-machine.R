machine_pair <- function() {
  set.seed(31)
  list(x = normal_rows(613, 11), y = normal_rows(530, 11, c(2, 0.5, rep(1, 9))))
}

test_that("every instruction set gives the same answer, with the same bits at any thread count", {
  pair <- machine_pair()
  cost <- pair_costs(pair$x[1:37, ], pair$y[1:29, ])
  expected <- prw_distance(pair$x, pair$y)$cost
  expect_true("portable" %in% instruction_sets())
  for (set in instruction_sets()) {
    withr::local_options(prw.instruction_set = set)
    fits <- lapply(c(1, 2, 2), function(threads) {
      prw_distance(pair$x, pair$y, control = prw_control(threads = threads))
    })
    expect_identical(fits[[2]], fits[[1]])
    expect_identical(fits[[3]], fits[[1]])
    expect_equal(fits[[1]]$cost, expected, tolerance = 1e-4)
    expect_valid_fit(fits[[1]], pair$x, pair$y)
    entropic <- ot_sinkhorn(cost = cost, eta = 3)
    expect_equal(entropic$plan, plain_sinkhorn(cost, 3)$plan, tolerance = 1e-6)
  }
})

test_that("R's random numbers are left alone", {
  pair <- named_pair()
  before <- .Random.seed
  prw_distance(pair$x, pair$y)
  prw_distance(pair$x, pair$y, control = prw_control(start = "random"))
  expect_identical(.Random.seed, before)
})

test_that("threads follow the control, then the option, and are capped in checks", {
  withr::local_envvar("_R_CHECK_LIMIT_CORES_" = "TRUE")
  withr::local_options(prw.threads = NULL)
  expect_lte(thread_count(NULL, user_call), 2)
  withr::local_options(prw.threads = 7)
  expect_equal(c(thread_count(NULL, user_call), thread_count(3, user_call)), c(7, 3))
  withr::local_options(prw.threads = "all", prw.instruction_set = "neon")
  expect_error(thread_count(NULL, user_call), "prw.threads", class = "prw_error_argument")
  expect_error(instruction_set_index(user_call), "portable", class = "prw_error_argument")
})

test_that("forked children finish after the parent has used threads", {
  skip_unless_installed_on_unix()
  printed <- run_in_new_session(quote({
    pair <- fragmented_hypercube(500, 10)
    cost <- function(i) prw_distance(pair$x, pair$y, control = prw_control(threads = 2))$cost
    cat(identical(lapply(1:2, cost), parallel::mclapply(1:2, cost, mc.cores = 2)))
  }))
  expect_identical(printed, "TRUE")
})
