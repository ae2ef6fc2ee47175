test_that("a time limit or an interrupt stops a long call, and the session goes on", {
  skip_unless_installed_on_unix()
  printed <- run_in_new_session(quote({
    x <- matrix(rnorm(6e4), ncol = 30)
    y <- matrix(rnorm(6e4), ncol = 30)
    endless <- function() prw_distance(x, y, control = prw_control(starts = 1e9, threads = 2))
    before <- prw_distance(x[1:30, ], y[1:30, ])$cost
    limited <- tryCatch({
      setTimeLimit(elapsed = 0.3, transient = TRUE)
      endless()
    }, error = function(condition) "limited")
    setTimeLimit()
    interrupted <- tryCatch({
      system(sprintf("(sleep 1; kill -INT %d)", Sys.getpid()), wait = FALSE)
      endless()
    }, interrupt = function(condition) "interrupted")
    cat(limited, interrupted, identical(prw_distance(x[1:30, ], y[1:30, ])$cost, before))
  }))
  expect_identical(printed, "limited interrupted TRUE")
})

test_that("a handler can leave a verbose call", {
  pair <- named_pair()
  verbose <- prw_control(verbose = TRUE, threads = 2)
  first <- tryCatch(prw_distance(pair$x, pair$y, control = verbose), message = conditionMessage)
  expect_match(first, "^search")
})

test_that("memory that cannot be had is an error that gives the size", {
  skip_unless_installed_on_unix()
  skip_on_os("mac")
  skip_if(nzchar(Sys.getenv("ASAN_OPTIONS")), "AddressSanitizer reserves terabytes")
  printed <- run_in_new_session(quote({
    x <- matrix(rnorm(2e5), ncol = 4)
    report <- function(condition) cat(conditionMessage(condition), "\n")
    lavish <- prw_control("paper", start = "random", memory = Inf)
    tryCatch(prw_distance(x, x^2, control = lavish), prw_error_memory = report)
    tryCatch(ot_sinkhorn(x, x, control = lavish), prw_error_memory = report)
    cat(ot_exact(0, 2)$cost)
  }), "ulimit -v 2000000; OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=2")
  expect_match(printed[1], "needs at least 20 GB")
  expect_match(printed[2], "needs at least 40 GB")
  expect_identical(printed[3], "4")
})

test_that("a dense start or a projection over the budget is refused", {
  wide <- matrix(0, 2, 50000)
  expect_error(prw_distance(wide, wide, k = 50000), "needs 20 GB", class = "prw_error_memory")
  frugal <- prw_control(start = "random", memory = 1000)
  expect_error(named_fit(control = frugal), "needs 6 kB", class = "prw_error_memory")
})

test_that("the routines refuse what R would never pass", {
  settings <- run_settings(prw_control(), user_call)
  expect_error(.Call(C_prw_solve, 1, 1, NULL, NULL, settings), "double matrix")
  expect_error(.Call(C_prw_solve, diag(2), diag(2), NULL, NULL, settings), "`k`")
  expect_error(.Call(C_prw_exact_matrix, diag(2), 1, NULL, settings), "weights")
})

test_that("every wording of a failed allocation is recognised", {
  for (message in c(
    "cannot allocate vector of size 7.5 Gb", "cannot allocate vector of size 512 Kb",
    "vector memory exhausted (limit reached?)", "vector memory exhausted",
    "vector memory limit of 16.0 Gb reached, see mem.maxVSize()",
    "cannot allocate memory block of size 134217728 Tb"
  )) {
    expect_error(with_memory(stop(message), 1e9, user_call), "1 GB", class = "prw_error_memory")
  }
  expect_false(is_allocation_failure("cannot open the connection"))
})

test_that("a failed allocation keeps its class in a translated session", {
  skip_unless_installed_on_unix()
  skip_if(nzchar(Sys.getenv("ASAN_OPTIONS")), "AddressSanitizer ends R when malloc() fails")
  for (language in c("de", "ja", "zh_CN", "ru")) {
    printed <- run_in_new_session(quote({
      failure <- tryCatch(numeric(2^50), error = conditionMessage)
      cat(
        prw:::is_allocation_failure(failure),
        prw:::is_allocation_failure(gettext("invalid argument", domain = "R"))
      )
    }), paste0("LC_ALL=en_US.UTF-8 LANGUAGE=", language))
    expect_identical(utils::tail(printed, 1), "TRUE FALSE")
  }
})
