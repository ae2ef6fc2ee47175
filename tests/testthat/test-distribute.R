test_that("chunks hold every item once, within their limits", {
  for (count in c(1, 7, 999)) {
    for (workers in c(1, 2, 100)) {
      chunks <- deal_chunks(count, workers, c(16, 300), stepwise = TRUE)
      expect_identical(sort(as.integer(unlist(chunks))), seq_len(count))
      expect_gte(length(chunks), min(count, workers))
    }
  }
  expect_length(deal_chunks(999, 2, c(16, Inf), stepwise = FALSE), 2)
  expect_gte(min(lengths(deal_chunks(100, 1, c(16, Inf), stepwise = TRUE))), 16)
  expect_length(deal_chunks(9, 2, c(1, 1), stepwise = FALSE), 9)
})

test_that("the generator is put back, also when there was no seed", {
  withr::local_preserve_seed()
  set.seed(1)
  seed <- .Random.seed
  expect_error(keeping_seed(stop(stats::runif(1))))
  expect_identical(.Random.seed, seed)
  rm(".Random.seed", envir = globalenv())
  kinds <- RNGkind()
  keeping_seed(set.seed(1, "Wichmann-Hill"))
  expect_false(exists(".Random.seed", globalenv()))
  expect_identical(RNGkind(), kinds)
})

test_that("a worker refuses an instruction set that it lacks", {
  job <- list(instruction_set = "other", call = user_call)
  expect_error(run_chunk_on_worker(1, job), "prw.instruction_set", class = "prw_error_worker")
})

local_plan <- function(..., frame = parent.frame()) {
  skip_on_cran()
  skip_if_not_installed("future.apply")
  skip_if(exists(".__DEVTOOLS__", asNamespace("prw")), "Workers need the installed package")
  before <- future::plan(...)
  withr::defer(future::plan(before), frame)
}

describe_workers <- function(control = prw_control()) {
  work <- function(items, shared, settings, call) {
    lapply(c(settings, process = Sys.getpid()), rep, length(items))
  }
  environment(work) <- baseenv()
  call <- sys.call()
  distribute(1:6, work, NULL, run_settings(control, call), control, NULL, call)
}

test_that("a cluster of two gives the same results, on one thread each", {
  alone <- seeded_results()
  local_plan("cluster", workers = c("localhost", "localhost"))
  expect_identical(seeded_results(), alone)

  workers <- describe_workers()
  expect_length(setdiff(workers$process, Sys.getpid()), 2)
  expect_setequal(workers$threads, 1)
  expect_setequal(describe_workers(prw_control(threads = 2))$threads, 2)
  withr::with_options(list(prw.instruction_set = "portable"), {
    expect_setequal(describe_workers()$instruction_set, match("portable", instruction_sets()) - 1)
  })
  expect_error(prw_pairwise(list(0:1, c(0, 1e200), 2:3)), class = "prw_error_range")

  skip_if_not_installed("progressr")
  expect_identical(sum(reported_amounts(seeded_test(1:5, 3:9))), 49)
})

test_that("forked workers give the same results after the parent has used threads", {
  skip_if_not_installed("future")
  skip_if_not(future::supportsMulticore())
  alone <- seeded_results()
  local_plan("multicore", workers = 2)
  expect_identical(seeded_results(), alone)
})

test_that("a plan without future.apply gets a warning", {
  warn_without <- warn_if_plan_unused
  environment(warn_without) <- list2env(
    list(has_plan = function() TRUE, plan_workers = function() 0), parent = asNamespace("prw")
  )
  expect_warning(warn_without(user_call), "future.apply", class = "prw_warning_plan")
})

test_that("Box-Muller's next number is the same with and without a plan", {
  skip_if_not_installed("future")
  before <- RNGkind(normal.kind = "Box-Muller")
  withr::defer(RNGkind(normal.kind = before[2]))
  next_numbers <- function() {
    calls <- alist(prw_test(1:5, 3:9), prw_compare(1:9, 3:9), prw_pairwise(list(1:3, 2:5)))
    vapply(calls, function(code) {
      set.seed(1)
      stats::rnorm(1)
      eval(code)
      stats::rnorm(1)
    }, 0)
  }
  alone <- next_numbers()
  local_plan("multisession", workers = 2)
  expect_identical(next_numbers(), alone)
})

test_that("a future's worker takes its share of the threads, and the caller keeps its own", {
  withr::local_envvar(OMP_NUM_THREADS = "2")
  in_future <- function() future::value(future::future(prw:::default_threads()))
  local_plan("multisession", workers = 2)
  expect_identical(in_future(), 1L)
  local_plan("cluster", workers = c("localhost", "localhost"))
  expect_identical(in_future(), 1L)
  local_plan("sequential")
  expect_identical(in_future(), 2L)
  local_plan("multisession", workers = 1)
  expect_setequal(describe_workers()$threads, 2)
})

test_that("a worker's error comes back alone", {
  local_plan(future::multisession, workers = 2)
  expect_silent(expect_error(prw_pairwise(list(0:1, c(0, 1e200), 2:3)), class = "prw_error_range"))
})
