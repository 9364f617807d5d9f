# Intervals at any level.

confint.recapture_analysis <- function(object, parm = NULL, level = NULL, ...) {
  object <- at_level(object, level)
  rows <- object$sizes
  labels <- joined(rows$group, rows$at)
  if (!is.null(parm)) {
    rows <- object$estimates
    known <- unique(c(rows$quantity, rows$method))
    if (!all(parm %in% known)) {
      fail(paste0("parm must name quantities or methods\nChoose from ", toString(known), "."))
    }
    allows <- function(values) values %in% parm | !any(parm %in% values)
    rows <- rows[allows(rows$quantity) & allows(rows$method), ]
    labels <- do.call(joined, rows[c(
      "group", "method", "model", "quantity", "parameter", "at", "given"
    )])
  }
  tails <- (1 + c(-1, 1) * level_of(object)) / 2
  limits <- cbind(rows$lower, upper_limits(rows))
  dimnames(limits) <- list(replace(labels, labels == "", "N"), paste(signif(100 * tails, 6), "%"))
  limits
}

level_of <- function(analysis) {
  levels <- analysis$estimates$level
  levels[!is.na(levels)][1]
}

# The analysis with its intervals at `level`. Few are symmetric, so it is run again.
at_level <- function(analysis, level) {
  if (is.null(level) || isTRUE(all.equal(level, level_of(analysis)))) {
    return(analysis)
  }
  request <- attr(analysis, "request")
  if (is.null(request)) {
    fail("a result that was read from JSON has only its own level\nEstimate again, with `level`.")
  }
  request$arguments$level <- as_text(level)
  again <- new_result(native(C_run, request$command, request$sources, request$arguments))
  if (!isTRUE(all.equal(again$estimates$estimate, analysis$estimates$estimate))) {
    fail("the file has changed since it was analysed\nEstimate again, with `level`.", "data")
  }
  again
}
