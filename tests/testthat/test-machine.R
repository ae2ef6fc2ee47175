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

test_that("the default obeys OpenMP's variables and a control group's quota", {
  withr::local_envvar(OMP_NUM_THREADS = "2,4")
  expect_identical(default_threads(), 2L)
  withr::local_envvar(OMP_THREAD_LIMIT = "1")
  expect_identical(default_threads(), 1L)

  quota_with <- function(membership, ...) {
    root <- withr::local_tempdir()
    files <- c(own = membership, ...)
    for (path in names(files)) {
      dir.create(dirname(file.path(root, path)), FALSE, TRUE)
      writeLines(files[[path]], file.path(root, path))
    }
    cpu_quota(root, file.path(root, "own"))
  }
  expect_identical(
    quota_with("0::/a/b", "a/cpu.max" = "250000 100000", "a/b/cpu.max" = "max 100000"), 3
  )
  expect_identical(quota_with("0::/", "cpu.max" = "50000 100000"), 1)
  older <- function(quota) {
    quota_with(
      "4:cpu,cpuacct:/x", "cpu/cpu.cfs_quota_us" = quota, "cpu/cpu.cfs_period_us" = "100000"
    )
  }
  expect_identical(c(older("200000"), older("-1"), quota_with("")), c(2, Inf, Inf))
})

test_that("the default obeys the CPU affinity", {
  skip_unless_installed_on_unix()
  skip_if(!nzchar(Sys.which("taskset")) || is.null(parallel::mcaffinity()))
  prefix <- sprintf("env -u OMP_NUM_THREADS taskset -c %d", parallel::mcaffinity()[1] - 1)
  expect_identical(run_in_new_session(quote(cat(prw:::default_threads())), prefix), "1")
})

test_that("R's BLAS and our own routines give the same answers", {
  set.seed(1)
  a <- normal_rows(400, 310)
  wide <- list(normal_rows(110, 6000), normal_rows(110, 6000) + 0.5)
  results <- lapply(c(TRUE, FALSE), function(blas) {
    withr::local_options(prw.blas = blas)
    context <- list(settings = run_settings(prw_control(), user_call), call = user_call)
    expect_equal(product(t(a), a, context), crossprod(a))
    expect_equal(gram(a, context), crossprod(a))
    fits <- lapply(1:2, function(threads) {
      prw_distance(wide[[1]], wide[[2]], 1, control = prw_control(threads = threads))
    })
    expect_identical(fits[[1]], fits[[2]])
    fits[[1]][c("cost", "cost_upper")]
  })
  expect_equal(results[[1]], results[[2]], tolerance = 1e-3)
})

test_that("an optimised BLAS is known by its own name, and not by letters elsewhere in its path", {
  fast <- c(
    "/usr/lib/x86_64-linux-gnu/openblas-pthread/libblas.so.3", "/opt/lib/libopenblasp-r0.3.21.so",
    "/opt/intel/lib/libmkl_rt.so.2", "/usr/lib64/libflexiblas.so.3.3", "/usr/lib/libblis.so.4",
    "/System/Library/Frameworks/Accelerate.framework/libBLAS.dylib", "/R/lib/libRblas.vecLib.dylib",
    "C:\\OpenBLAS\\Rblas.dll"
  )
  slow <- c("/srv/publish/R/lib/libRblas.so", "/home/bliss/libblas.so", "/data/timeless/lib.so", "")
  expect_true(all(is_fast_blas(fast)))
  expect_false(any(is_fast_blas(slow)))
})

test_that("the workers of parallel and of mirai are known by their commands", {
  expect_true(is_cluster_worker(c("R", "-e", "parallel:::.workRSOCK()")))
  expect_true(is_cluster_worker(c("R", "-e", "mirai::daemon(\"abstract://1\",dispatcher=TRUE)")))
  expect_true(is_cluster_worker(c("R", "-e", "mirai:::.daemon(\"abstract://1\")")))
  expect_false(is_cluster_worker(c("R", "-e", "mirai::daemons(2)")))
})

test_that("reporting progress changes no bit of a fit", {
  digits <- prw_example_data("mnist")
  for (other in 2:4) {
    fits <- lapply(c(FALSE, TRUE), function(verbose) {
      control <- prw_control(verbose = verbose)
      suppressMessages(prw_distance(digits[[9]], digits[[other]], control = control))
    })
    expect_identical(fits[[1]], fits[[2]])
  }
})

test_that("the default obeys a job scheduler that sets no affinity", {
  for (name in c("SLURM_CPUS_PER_TASK", "NSLOTS")) {
    given <- stats::setNames(c(NA, "1"), c("OMP_NUM_THREADS", name))
    expect_identical(withr::with_envvar(given, default_threads()), 1L)
  }
})
