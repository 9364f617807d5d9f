page <- readLines(file.path(repository, "docs", "r.md"), encoding = "UTF-8")

test_that("the manual's code prints what the manual shows", {
  withr::local_dir(withr::local_tempdir())
  withr::local_pdf(NULL)
  session <- new.env(parent = globalenv())
  starts <- which(page == "```r")
  expect_gt(length(starts), 0)
  for (start in starts) {
    block <- page[-seq_len(start)]
    block <- block[seq_len(match("```", block) - 1)]
    printed <- utils::capture.output(quietly(
      source(exprs = parse(text = block), local = session, echo = FALSE, print.eval = TRUE)
    ))
    shown <- sub("^#> ?", "", grep("^#>", block, value = TRUE))
    expect_identical(trimws(printed, "right"), shown)
  }

  # The second column of the tables that map other packages' calls to ours.
  rows <- grep("^\\| `", page[-seq_len(match("## From other packages", page))], value = TRUE)
  calls <- gsub("`", "", vapply(strsplit(rows, " | ", fixed = TRUE), `[[`, "", 2), fixed = TRUE)
  expect_gt(length(calls), 0)
  for (call in calls) {
    expect_no_error(quietly(eval(str2lang(call), session)))
  }
})
