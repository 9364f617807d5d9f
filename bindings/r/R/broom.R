# Methods for broom's generics, under its names for the columns.

# nolint start: object_name_linter.
tidy.recapture_analysis <- function(x, conf.int = TRUE, conf.level = NULL, ...) {
  rows <- at_level(x, conf.level)$estimates
  tidied(c(
    rows[c("group", "method", "model")],
    list(term = rows$quantity),
    rows[c("parameter", "at", "given")],
    broom_figures(rows)[if (conf.int) 1:4 else 1:2],
    rows[c(if (conf.int) "interval", "status")]
  ))
}

tidy.recapture_result <- function(x, ...) {
  tidied(as.data.frame(x))
}

glance.recapture_analysis <- function(x, ...) {
  rows <- x$sizes
  warned <- vapply(rows$group, function(group) sum(x$warnings$group %in% group), integer(1))
  tidied(c(
    list(design = rep(x$design, nrow(rows))),
    rows[c("group", "at", "method", "model")],
    broom_figures(rows),
    list(conf.level = rows$level, status = rows$status, nobs = rows$seen, warnings = unname(warned))
  ))
}

glance.recapture_simulation <- function(x, ...) {
  rows <- x$results
  tidied(list(
    scenarios = length(unique(rows$scenario)),
    methods = length(unique(rows$method)),
    replicates = max(rows$replicates)
  ))
}

glance.recapture_plan <- function(x, ...) {
  tidied(c(x[c("design", "precision")], as.list(x$figures)))
}
# nolint end

broom_figures <- function(rows) {
  list(
    estimate = rows$estimate,
    std.error = rows$se,
    conf.low = rows$lower,
    conf.high = upper_limits(rows)
  )
}

# A tibble, as broom's are, if that package is there.
tidied <- function(columns) {
  rows <- list2DF(as.list(columns))
  if (requireNamespace("tibble", quietly = TRUE)) tibble::as_tibble(rows) else rows
}
