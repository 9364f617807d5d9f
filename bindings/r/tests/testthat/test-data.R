test_that("counts give Johnson's goldfish, as doubles or integers", {
  fit <- quietly(petersen(marked = 50, caught = 41L, recaptured = 6L))
  expect_identical(fit$population, 305)
  expect_identical(fit$interval, c(lower = 182, upper = 872))
  expect_identical(quietly(estimate(recaptured = 6, caught = 41, marked = 50))$json, fit$json)
})

test_that("vectors, frames, tibbles, factors and files give Gerking's sunfish", {
  file <- tempfile(fileext = ".csv")
  utils::write.csv(sunfish, file, row.names = FALSE)
  factors <- as.data.frame(lapply(sunfish, factor))
  for (data in list(sunfish, as.list(sunfish), as.matrix(sunfish), factors, file)) {
    expect_identical(estimate(data)$population, 444)
  }
  expect_identical(do.call(schnabel, sunfish[-1])$population, 444)
  skip_if_not_installed("tibble")
  expect_identical(schnabel(tibble::as_tibble(sunfish))$population, 444)
})

test_that("large counts keep every digit", {
  fit <- petersen(marked = 1e5, caught = 123456789, recaptured = 1e3, method = "petersen")
  expect_identical(fit$population, 12345678900)
})

test_that("a count may be off by the rounding of arithmetic", {
  expect_identical(removal(c(60, 15, 0.1 * 3 * 10))$json, removal(c(60, 15, 3))$json)
})

test_that("every shape of histories gives one answer", {
  expected <- estimates_of(ch = histories)
  counted <- table(histories)
  expect_equal(estimates_of(histories), expected)
  expect_equal(estimates_of(ch = names(counted), freq = counted), expected)
  expect_equal(estimates_of(captures), expected)
  expect_equal(estimates_of(captures == 1), expected)
  expect_equal(estimates_of(as.data.frame(captures)), expected)
  expect_equal(estimates_of(tag_log), expected)
})

test_that("occasions may be dates, times, or a factor in its own order", {
  expected <- estimates_of(ch = histories)
  days <- as.Date("2024-03-01") + tag_log$occasion
  late <- as.POSIXct(paste(days, "23:30"), tz = "America/Vancouver")
  moons <- c("wolf", "snow", "worm", "pink", "flower")
  named <- factor(moons[tag_log$occasion], moons)
  expect_equal(estimates_of(data.frame(id = tag_log$id, date = days)), expected)
  expect_equal(estimates_of(data.frame(id = tag_log$id, date = late)), expected)
  expect_equal(estimates_of(data.frame(id = tag_log$id, occasion = named)), expected)
})

test_that("long tag numbers stay distinct", {
  tagged <- transform(tag_log, id = 985121000000000 + id)
  expect_equal(estimates_of(tagged), estimates_of(ch = histories))
})

test_that("longer tags are exact up to 2^53 and as integer64, and are otherwise refused", {
  expected <- estimates_of(ch = histories)
  expect_equal(estimates_of(transform(tag_log, id = 8985121000000000 + id)), expected)
  expect_error(estimates_of(transform(tag_log, id = 2^60 + id)), "colClasses")

  # An integer64 is the bits of a double. These are 2^62 + 256 id + 7, -7 and NA.
  integer64 <- function(bytes) {
    values <- readBin(as.raw(bytes), "double", length(bytes) / 8, endian = "big")
    structure(values, class = "integer64")
  }
  tags <- integer64(rbind(64, 0, 0, 0, 0, 0, tag_log$id, 7))
  long <- list(id = tags, occasion = tag_log$occasion)
  expect_equal(estimates_of(long), expected)
  expect_true("4611686018427388167" %in% suppressMessages(convert(long, "histories"))$id)
  expect_identical(as_text(integer64(c(rep(255, 7), 249, 128, rep(0, 7)))), c("-7", "NA"))
})

test_that("where takes text, or a condition as R writes it", {
  mixed <- rbind(transform(tag_log, species = "vole"), list(1000, 1, "shrew"))
  for (where in list("species == 'vole'", ~ species %in% c("vole", "mole") & !is.na(id))) {
    expect_equal(estimates_of(mixed, where = where), estimates_of(ch = histories))
  }
})

test_that("a formula is a real formula, in which a factor of numbers is a category", {
  plots <- rep_len(c(1, 2, 5), length(histories))
  terms <- function(plot, p) {
    rows <- quietly(closed(data.frame(ch = histories, plot = plot), p = p))$estimates
    rows$at[rows$quantity == "beta"]
  }
  expect_identical(terms(plots, ~ plot + c), c("(Intercept)", "plot", "c"))
  expect_identical(terms(plots, "~plot + c"), c("(Intercept)", "plot", "c"))
  expect_identical(terms(factor(plots), ~plot), c("(Intercept)", "factor(plot)2", "factor(plot)5"))
})

test_that("a stratified table may have row names, or be the matrix of SPAS", {
  sockeye <- example_data("sockeye")
  pooled <- function(data, ...) {
    quietly(stratified(data, pool_columns = list(1:4, 5:6, 7:9), ...))$population
  }
  expected <- pooled(sockeye, pool_rows = "1-3,4,5-8")
  runs <- list(1:3, 4, 5:8)
  labelled <- data.frame(sockeye[-1], row.names = sockeye[[1]])
  expect_equal(pooled(labelled, pool_rows = runs), expected)

  marks <- unname(as.matrix(sockeye[1:8, -(1:2)]))
  examined <- unlist(sockeye[9, -(1:2)], use.names = FALSE)
  spas <- rbind(
    cbind(marks, sockeye$released[1:8] - rowSums(marks)),
    c(examined - colSums(marks), 0)
  )
  expect_equal(pooled(spas, pool_rows = runs), expected)
  expect_equal(pooled(as.data.frame(spas), pool_rows = runs), expected)
  expect_error(pooled(sockeye, pool_rows = list(c(1, 3), 2, 4:8)), "consecutive")
})

test_that("lists may be vectors of identifiers", {
  fit <- quietly(lists(members = list(clinic = 1:60, lab = 41:90), method = "loglinear"))
  expect_equal(fit$population, 60 * 50 / 20)
})

test_that("lists may be cross-tabulated", {
  people <- as.data.frame(captures[, 1:3][rowSums(captures[, 1:3]) > 0, ])
  size <- function(data) quietly(lists(data, model = ~ V1 * V2 + V3))$population
  expect_equal(size(table(people)), size(people))
})

test_that("labels stay text, in any encoding", {
  sites <- c("a, \"b\"", "=1+1", "007", iconv("\u00e9tang", "UTF-8", "latin1"), "\u6c60")
  ponds <- data.frame(site = sites, marked = 50, caught = 41, recaptured = 16)
  expect_setequal(names(petersen(ponds, by = "site")$population), enc2utf8(sites))
})

test_that("columns can be given roles", {
  odd <- data.frame(alpha = sunfish$caught, beta = sunfish$recaptured, gamma = sunfish$newly_marked)
  roles <- c(caught = "alpha", recaptured = "beta", newly_marked = "gamma")
  expect_identical(schnabel(odd, column = roles)$population, 444)
})

test_that("a log converts to its histories", {
  converted <- convert(tag_log, "histories")
  expect_type(converted$ch, "character")
  expect_equal(estimates_of(converted), estimates_of(ch = histories))
  expect_match(convert(tag_log, "inp"), "[01]{5} +[0-9]+ *;")
})

test_that("a table of visits is joined from a data frame or a path", {
  fish <- data.frame(site = "Alder", pass = rep(1:2, c(30, 8)), length = rep(c(90, 150), 19))
  visits <- data.frame(site = c("Birch", "Alder"), passes = c(2, 3))
  path <- tempfile(fileext = ".csv")
  write.csv(visits, path, row.names = FALSE)
  for (join in list(visits, path)) {
    fit <- quietly(removal(fish, join = join, by = "site", passes = "passes"))
    expect_identical(names(fit$population), c("Alder", "Birch"))
    expect_equal(fit$population[["Alder"]], quietly(removal(c(30, 8, 0)))$population)
    expect_identical(rownames(confint(fit, level = 0.8)), c("Alder", "Birch"))
  }
  classes <- quietly(removal(fish, bin = list(length = c(100, 200)), by = "length"))
  expect_identical(names(classes$population), c("<100", "100-200"))
  expect_error(removal(fish, join = visits[1, ]), "no row for", class = "recapture_data_error")
  expect_error(removal(fish, join = 3), "path or a data frame", class = "recapture_usage_error")
})
