# Calls into Rust, and its errors and warnings as conditions.

# Rust calls this while it works. Sleeping is how R code looks for an interrupt.
poll <- function() Sys.sleep(0)

# The value of a routine of bindings/r-native.
native <- function(routine, ...) {
  reply <- .Call(routine, poll, ...)
  fault <- reply[["error"]]
  if (!is.null(fault)) {
    fail(fault$message, fault$kind, fault$file, fault$row, fault$column)
  }
  reply[["value"]]
}

fail <- function(message, kind = "usage", file = NA_character_, row = NA, column = NA_character_) {
  class <- c(paste0("recapture_", kind, "_error"), "recapture_error")
  # R would cut a long message short, and the remedy comes last.
  old <- options(warning.length = 8000)
  on.exit(options(old))
  stop(errorCondition(message, file = file, row = as.integer(row), column = column, class = class))
}

warn <- function(message, code = NA_character_, group = NA_character_) {
  class <- c(if (!is.na(code)) paste0("recapture_", chartr("-", "_", code)), "recapture_warning")
  message <- if (is.na(group)) message else paste0(group, ": ", message)
  warning(warningCondition(message, code = code, group = group, class = class))
}

# `value`, if it is one string or an allowed NULL.
one_string <- function(value, name, optional = FALSE) {
  if (optional && is.null(value)) {
    return(NULL)
  }
  if (!is.character(value) || length(value) != 1 || is.na(value)) {
    fail(paste(name, "must be one string"))
  }
  utf8(value)
}

# Rust takes only valid UTF-8. In the C locale, text that is so already must be left alone.
utf8 <- function(text) {
  recode <- Encoding(text) == "latin1" | !validUTF8(text) | l10n_info()[["Latin-1"]]
  text[recode] <- iconv(enc2utf8(text[recode]), "UTF-8", "UTF-8", sub = "byte")
  Encoding(text) <- "UTF-8"
  text
}
