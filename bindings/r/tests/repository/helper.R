# These tests need the repository, and the path of the command in RECAPTURE.

repository <- normalizePath(file.path("..", "..", "..", ".."))

command <- function(...) {
  arguments <- shQuote(c(...))
  lines <- system2(Sys.getenv("RECAPTURE"), arguments, stdout = TRUE, stderr = FALSE)
  Encoding(lines) <- "UTF-8"
  lines
}

quietly <- function(code) suppressWarnings(code, classes = "recapture_warning")
