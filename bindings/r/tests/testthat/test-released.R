# Programs and saved results from release 0.1.0 keep working. That release made the files in
# `released`; signatures.txt holds its functions, and then its methods, without their bodies.

# The arguments for which a call of `released` could fail, or mean something else, with `now`.
breaks <- function(released, now) {
  old <- vapply(formals(released), deparse1, character(1))
  new <- vapply(formals(now), deparse1, character(1))
  kept <- intersect(names(old), names(new))
  by_position <- intersect(head(names(old), match("...", names(old), length(old))), kept)
  moved <- by_position[match(by_position, names(old)) != match(by_position, names(new))]
  c(
    sprintf("%s is gone", setdiff(names(old), kept)),
    sprintf("%s has moved", moved),
    sprintf("%s has another default", kept[old[kept] != "" & old[kept] != new[kept]]),
    sprintf("%s is new and required", setdiff(names(new)[new == ""], c(kept, "...")))
  )
}

released <- dget(test_path("released", "signatures.txt"))

test_that("each function takes the calls that it took", {
  for (name in names(released$functions)) {
    now <- getExportedValue("recapture", name)
    expect_identical(breaks(released$functions[[name]], now), character(), info = name)
  }
})

test_that("each method is registered, and takes the calls that it took", {
  skip_if_not_installed("generics")
  # Seen from here, only a method that is registered can be found.
  generics <- list(tidy = generics::tidy, glance = generics::glance, confint = stats::confint)
  generics <- list2env(generics, parent = baseenv())
  for (name in names(released$methods)) {
    generic <- sub("[.]recapture_.*", "", name)
    class <- substring(name, nchar(generic) + 2)
    now <- utils::getS3method(generic, class, envir = generics)
    expect_identical(breaks(released$methods[[name]], now), character(), info = name)
  }
})

test_that("a changed signature would be noticed", {
  was <- function(data, to = NULL, ..., freq = NULL) NULL
  wider <- function(data = NULL, to = NULL, ..., traps = NULL, freq = NULL) NULL
  expect_identical(breaks(was, wider), character())
  expect_identical(
    breaks(was, function(data, traps, ..., to = 1) NULL),
    c("freq is gone", "to has moved", "to has another default", "traps is new and required")
  )
})

stored <- function(name) readRDS(test_path("released", paste0(name, ".rds")))

test_that("saved results print, plot and can be written", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  shown <- c(analysis = "444", simulation = "chapman", plan = "290")
  for (name in names(shown)) {
    result <- stored(name)
    expect_output(print(result), shown[[name]])
    expect_output(print(summary(result)), shown[[name]])
    expect_identical(plot(result), result)
    expect_gt(nrow(as.data.frame(result)), 0)
    file <- tempfile(fileext = ".json")
    write_results(result, file)
    now <- read_results(file)
    expect_identical(setdiff(class(result), class(now)), character())
    expect_identical(setdiff(names(result), names(now)), character())
    expect_identical(setdiff(names(result$tables), names(now$tables)), character())
  }
})

test_that("a saved analysis gives intervals at another level", {
  fit <- stored("analysis")
  expect_identical(fit$population, 444)
  expect_identical(confint(fit, level = 0.8), confint(quietly(schnabel(sunfish, level = 0.8))))
})

test_that("saved results can be tidied", {
  skip_if_not_installed("generics")
  for (name in c("analysis", "simulation", "plan")) {
    expect_gt(nrow(generics::tidy(stored(name))), 0)
    expect_identical(nrow(generics::glance(stored(name))), 1L)
  }
})
