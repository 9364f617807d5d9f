# One function for each command. Arguments stand after the dots, where R does not match them by
# their first letters: `p` must never be taken for `population`.

estimate <- function(data = NULL, ...) {
  run("estimate", data, list(...))
}

petersen <- function(data = NULL, ..., marked = NULL, caught = NULL, recaptured = NULL) {
  run("petersen", data, list(..., marked = marked, caught = caught, recaptured = recaptured))
}

schnabel <- function(data = NULL, ..., caught = NULL, recaptured = NULL,
                     newly_marked = NULL, released = NULL, marked = NULL) {
  marks <- list(newly_marked = newly_marked, released = released, marked = marked)
  run("schnabel", data, c(list(..., caught = caught, recaptured = recaptured), marks))
}

stratified <- function(data, ...) {
  run("stratified", data, list(...))
}

closed <- function(data = NULL, ..., ch = NULL, freq = NULL) {
  run("closed", data, list(..., ch = ch, freq = freq))
}

removal <- function(data = NULL, ..., caught = NULL, effort = NULL) {
  run("removal", data, list(..., caught = caught, effort = effort))
}

lists <- function(data = NULL, ..., members = NULL) {
  if (is.null(members)) {
    return(run("lists", data, list(...)))
  }
  if (!is.null(data)) {
    fail("give data or members, not both")
  }
  run("lists", NULL, list(...), member_sources(members))
}

# It masks base::open, so it passes on the calls that are meant for that.
open <- function(data = NULL, ..., ch = NULL, freq = NULL) {
  if (is_foreign(data, "con", ...names())) {
    return(if (missing(data)) base::open(...) else base::open(data, ...))
  }
  run("open", data, list(..., ch = ch, freq = freq))
}

# It masks stats::simulate, likewise.
simulate <- function(file = NULL, ...) {
  if (is_foreign(file, "object", ...names())) {
    return(if (missing(file)) stats::simulate(...) else stats::simulate(file, ...))
  }
  run("simulate", file, list(...))
}

plan <- function(design, ...) {
  run("plan", NULL, list(design = design, ...))
}

convert <- function(data, to, ...) {
  run("convert", data, list(to = to, ...))
}

# Whether a call is meant for the generic whose first argument has the name `first`.
is_foreign <- function(value, first, names) {
  is_data <- is.data.frame(value) || is.matrix(value) || is.character(value)
  first %in% names || is.object(value) && !is_data
}

run <- function(command, data, arguments, sources = as_sources(data, command)) {
  is_input <- names(arguments) %in% input_roles(command) & !vapply(arguments, is.null, logical(1))
  for (place in which(is_input)) {
    sources <- c(sources, further_source(arguments[[place]], names(arguments)[[place]]))
    arguments[[place]] <- ""
  }
  arguments <- as_arguments(arguments)
  request <- list(command = command, sources = sources, arguments = arguments)
  record <- native(C_run, command, sources, arguments)
  if (record$kind == "data") {
    lapply(record$warnings, warn)
    return(if (is.list(record$data)) list2DF(record$data) else record$data)
  }
  is_path <- vapply(sources, is.null, logical(1))
  paths <- normalizePath(names(sources)[is_path], mustWork = FALSE)
  names(request$sources)[is_path] <- paths
  result <- new_result(record, request, paths)
  warnings <- result[["warnings"]]
  Map(warn, warnings$message, warnings$code, warnings$group)
  result
}
