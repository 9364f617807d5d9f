fit <- schnabel(sunfish)
sites <- quietly(removal(example_data("trout"), by = "site"))
trial <- simulate(preset = "goldfish", replicates = 200)
needed <- plan("petersen", population = 1000, precision = 0.25)

test_that("print gives the answer, and summary more", {
  expect_output(print(fit), "Population: 444  (95% interval 323 to 652)", fixed = TRUE)
  expect_gt(length(utils::capture.output(summary(sites))), length(format(sites)))
})

test_that("groups name the estimates", {
  expect_named(sites$population, example_data("trout")$site)
  expect_identical(dimnames(sites$interval), list(names(sites$population), c("lower", "upper")))
  expect_equal(sites$total$estimate, sum(sites$population))
})

test_that("groups have a row each, and what was not asked for is empty", {
  expect_identical(sites$groups[[1]], names(sites$population))
  expect_identical(sites$groups$N, unname(sites$population))
  expect_identical(c(nrow(fit$groups), nrow(sites$subtotals), nrow(sites$changes)), c(0L, 0L, 0L))
})

test_that("tables keep their types when they are empty", {
  expect_identical(as.data.frame(fit), fit$estimates)
  expect_type(fit$warnings$message, "character")
  expect_type(fit$estimates$reason, "character")
  expect_identical(nrow(as.data.frame(fit, table = "samples")), 14L)
  expect_error(as.data.frame(fit, table = "sample"), "samples")
})

test_that("confint gives any level, quantity or method", {
  limits <- matrix(c(323, 652), 1, dimnames = list("N", c("2.5 %", "97.5 %")))
  expect_identical(confint(fit), limits)
  expect_equal(c(confint(fit, level = 0.8)), unname(schnabel(sunfish, level = 0.8)$interval))
  expect_identical(rownames(confint(fit, "schnabel")), "schnabel / N")
  expect_error(confint(fit, "phi"), "Choose from N")
})

test_that("confint notices that the file has changed", {
  file <- tempfile(fileext = ".csv")
  utils::write.csv(sunfish, file, row.names = FALSE)
  fit <- schnabel(file)
  utils::write.csv(sunfish[1:12, ], file, row.names = FALSE)
  expect_error(confint(fit, level = 0.8), "has changed")
})

test_that("tidy and glance use broom's names", {
  skip_if_not_installed("generics")
  rows <- generics::tidy(fit)
  expect_identical(rows$std.error, fit$estimates$se)
  expect_identical(rows$conf.high, fit$estimates$upper)
  expect_false("conf.low" %in% names(generics::tidy(fit, conf.int = FALSE)))
  expect_identical(generics::glance(fit)$estimate, 444)
  expect_identical(generics::glance(sites)$group, names(sites$population))
  expect_identical(generics::tidy(trial)$coverage, trial$results$coverage)
  expect_identical(generics::glance(trial)$replicates, 200)
  expect_identical(generics::glance(needed)$marked, needed$figures[["marked"]])
})

test_that("every kind of result draws, and leaves the device as it was", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  margins <- graphics::par("mar")
  for (result in list(fit, trial, needed)) {
    grDevices::dev.control("enable")
    expect_identical(plot(result), result)
    expect_match(deparse1(lapply(grDevices::recordPlot()[[1]], \(step) step[[2]][[1]])), "raster")
  }
  expect_identical(graphics::par("mar"), margins)
  expect_error(plot(fit, "pie"), "running")
})

test_that("results survive saveRDS and JSON", {
  for (result in list(fit, sites, trial, needed)) {
    file <- tempfile(fileext = ".json")
    saveRDS(result, file)
    expect_identical(format(readRDS(file)), format(result))
    write_results(result, file)
    expect_identical(read_results(file)$tables, result$tables)
  }
})

test_that("forked workers give and carry results", {
  skip_on_os("windows")
  run <- function(seed) simulate(preset = "goldfish", replicates = 200, seed = seed)
  expect_identical(parallel::mclapply(1:2, run, mc.cores = 2), lapply(1:2, run))
})

test_that("a report is written, but never over the data", {
  file <- tempfile(fileext = ".csv")
  utils::write.csv(sunfish, file, row.names = FALSE)
  expect_error(write_results(schnabel(file), file), "is an input")
  report <- tempfile(fileext = ".html")
  write_results(fit, report)
  expect_match(readLines(report, warn = FALSE), "323 to 652", all = FALSE)
})

test_that("a simulated study is a data frame that can be estimated", {
  study <- simulate(preset = "goldfish", data = TRUE)
  expect_identical(quietly(estimate(study))$design, "petersen")
})
