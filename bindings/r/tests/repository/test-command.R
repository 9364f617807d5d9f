as_json <- function(...) paste0(command(..., "--format", "json"), "\n", collapse = "")
examples <- example_data()

test_that("every design has an example", {
  expect_setequal(examples$command, estimators()$design)
})

for (example in split(examples, examples$name)) {
  test_that(paste(example$name, "gives the command's results"), {
    path <- file.path(repository, "examples", paste0(example$name, ".csv"))
    by <- if (!is.na(example$by)) example$by
    call <- c(example$command, path, if (!is.null(by)) c("--by", by))
    json <- as_json(call)
    expected <- jsonlite::parse_json(json, simplifyVector = TRUE)$results

    fit <- quietly(do.call(example$command, list(path, by = by)))
    expect_identical(fit$json, json)
    expect_identical(format(fit), command(call))

    framed <- quietly(do.call(example$command, list(example_data(example$name), by = by)))
    rows <- framed$estimates[!framed$estimates$group %in% "(total)", ]
    for (column in c("estimate", "se", "lower", "upper")) {
      numbers <- as.numeric(unlist(lapply(expected$estimates, `[[`, column)))
      expect_identical(rows[[column]], numbers)
    }
    expect_identical(framed$checks, fit$checks)
    expect_identical(framed$models, fit$models)
  })
}

test_that("simulate and plan give the command's results", {
  expect_identical(
    simulate(preset = "goldfish", replicates = 500, seed = 3)$json,
    as_json("simulate", "--preset", "goldfish", "--replicates", 500, "--seed", 3)
  )
  expect_identical(
    plan("petersen", population = 1000, precision = "25%")$json,
    as_json("plan", "petersen", "--population", 1000, "--precision", "25%")
  )
})

test_that("groups, subtotals and changes have their keys as columns", {
  fit <- read_results(file.path(repository, "crates/recapture-io/tests/it/drawn/programme.json"))
  expect_identical(as.list(fit$groups[1, c("site", "year")]), list(site = "Alder", year = 2022))
  expect_identical(fit$subtotals$year, c(2022, 2023, 2024))
  expect_identical(fit$changes$quantity, c("ratio", "ratio", "trend"))
})

test_that("the package has the command's version", {
  expect_identical(command("--version"), paste("recapture", utils::packageVersion("recapture")))
})
