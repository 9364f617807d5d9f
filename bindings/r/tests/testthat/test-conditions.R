test_that("bad data is an error that knows its place", {
  sunfish$caught[3] <- -4
  error <- expect_error(schnabel(sunfish), "row 3 of the values", class = "recapture_data_error")
  expect_identical(error[c("row", "column")], list(row = 4L, column = "caught"))
  sunfish$caught[3] <- NA
  expect_error(schnabel(sunfish), "row 4", class = "recapture_data_error")
  expect_error(estimate("no such file.csv"), "no such file.csv", class = "recapture_data_error")
  expect_error(estimate(sunfish[0, ]), class = "recapture_data_error")
  expect_error(estimate(data.frame()), class = "recapture_data_error")
})

test_that("a wrong call is a usage error with its remedy", {
  wrong <- function(call, message) expect_error(call, message, class = "recapture_usage_error")
  wrong(schnabel(sunfish, metod = "all"), "method")
  wrong(schnabel(sunfish, method = "shnabel"), "schnabel")
  wrong(schnabel(sunfish, level = NA), "level")
  wrong(schnabel(sunfish, level = mean), "cannot be a function")
  wrong(schnabel(sunfish, caught = 1:14), "not both")
  wrong(schnabel(caught = 1:3, recaptured = 0:1), "3 values")
  wrong(schnabel(), "data")
  wrong(petersen(50, 41, 6), "marked = ")
  wrong(estimate(sum), "not function")
  wrong(estimate(list(a = list(1))), "plain vector")
  wrong(example_data("sunfsh"), "sunfish")
  wrong(estimators("shnabel"), "schnabel")
})

test_that("a doubt is a warning with a class of its own", {
  warning <- expect_warning(
    fit <- petersen(marked = 50, caught = 41, recaptured = 0),
    class = "recapture_no_recaptures"
  )
  expect_identical(conditionMessage(warning), fit$warnings$message)
  expect_identical(fit$interval[["upper"]], Inf)
})

test_that("a panic is only an error", {
  expect_error(native(C_provoke), "has a bug", class = "recapture_internal_error")
  expect_identical(schnabel(sunfish)$population, 444)
})

test_that("an interrupt stops a long job and leaves R working", {
  skip_on_os("windows")
  session <- Sys.getpid()
  user <- parallel::mcparallel({
    Sys.sleep(0.5)
    tools::pskill(session, tools::SIGINT)
  })
  outcome <- tryCatch(
    simulate(design = "schnabel", population = 1e5, samples = 500, sample_size = 150,
             replicates = 1e6),
    interrupt = function(condition) "stopped"
  )
  parallel::mccollect(user)
  expect_identical(outcome, "stopped")
  expect_identical(schnabel(sunfish)$population, 444)
})

test_that("the functions that are masked still work", {
  connection <- file(tempfile())
  open(connection, "w")
  expect_true(isOpen(connection))
  close(connection)
  model <- stats::lm(caught ~ sample, sunfish)
  expect_identical(simulate(model, 2, seed = 1), stats::simulate(model, 2, seed = 1))
})
