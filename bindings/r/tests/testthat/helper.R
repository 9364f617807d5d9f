quietly <- function(code) suppressWarnings(code, classes = "recapture_warning")

sunfish <- example_data("sunfish")

# Histories of 120 animals on five occasions, as a 0/1 matrix, with an animal's row never empty.
captures <- local({
  set.seed(1)
  all <- matrix(stats::rbinom(600, 1, 0.35), 120)
  all[rowSums(all) > 0, ]
})
histories <- apply(captures, 1, paste, collapse = "")

# The same captures, a row each.
tag_log <- data.frame(id = row(captures)[captures == 1], occasion = col(captures)[captures == 1])

estimates_of <- function(...) quietly(closed(..., method = "mb"))$estimates
