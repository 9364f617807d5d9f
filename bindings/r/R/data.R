# Data and arguments on their way in, as text that the command would read.

# A vector's values, with every digit of a number.
as_text <- function(values) {
  if (is.object(values) && !inherits(values, c("Date", "POSIXct", "factor"))) {
    return(spelled(values))
  }
  # Values are slow to format, and in a long log they mostly repeat.
  codes <- as.vector(unclass(values))
  is_first <- !duplicated(codes)
  spelled(values[is_first])[match(codes, codes[is_first])]
}

spelled <- function(values) {
  if (inherits(values, "integer64")) {
    return(long_digits(values))
  }
  text <- if (inherits(values, "POSIXt")) {
    format(values, "%Y-%m-%d %H:%M:%S")
  } else if (is.numeric(values) && is.double(values)) {
    digits(as.vector(unclass(values)))
  } else {
    as.character(values)
  }
  text[is.na(values)] <- "NA"
  utf8(text)
}

digits <- function(numbers) {
  text <- sprintf("%.15g", numbers)
  finite <- which(is.finite(numbers))
  # A count that arithmetic has left at 3.0000000000000004 stays "3".
  short <- as.numeric(text[finite])
  inexact <- finite[short != numbers[finite] & short != round(short)]
  text[inexact] <- sprintf("%.17g", numbers[inexact])
  # Long tag numbers must not get an exponent.
  whole <- finite[abs(numbers[finite]) >= 1e15]
  text[whole] <- sprintf("%.0f", numbers[whole])
  # From 2^53 they were rounded before they got here, which the reader knows by an exponent.
  rounded <- finite[abs(numbers[finite]) >= 2^53]
  text[rounded] <- sprintf("%.16e", numbers[rounded])
  text
}

# The digits of 64-bit integers, read from their bits: without bit64 loaded, R sees tiny fractions.
long_digits <- function(values) {
  bytes <- writeBin(as.vector(unclass(values)), raw(), endian = "big")
  words <- readBin(bytes, "integer", length(bytes) / 2, size = 2, signed = FALSE, endian = "big")
  words <- matrix(words, nrow = 4)
  is_negative <- words[1, ] >= 2^15
  is_missing <- colSums(words == c(2^15, 0, 0, 0)) == 4
  words[, is_negative] <- 2^16 - 1 - words[, is_negative] + c(0, 0, 0, 1)
  billions <- rest <- numeric(ncol(words))
  for (place in 1:4) {
    rest <- rest * 2^16 + words[place, ]
    billions <- billions * 2^16 + rest %/% 1e9
    rest <- rest %% 1e9
  }
  text <- sub("^0+(.)", "\\1", sprintf("%.0f%09.0f", billions, rest))
  text[is_negative] <- paste0("-", text[is_negative])
  text[is_missing] <- "NA"
  text
}

# The files or the frame that `data` is: NULL under a path, or text columns under a name.
as_sources <- function(data, command) {
  if (is.null(data)) {
    return(named(list(), character()))
  }
  if (is.character(data) && is.null(dim(data))) {
    return(named(vector("list", length(data)), path.expand(data)))
  }
  bare <- bare_shape(command)
  list(data = as_columns(as_list(spelt_out(data, bare), bare$shape == "matrix")))
}

# The columns that a bare vector of catches, or a table of overlaps, stands for.
spelt_out <- function(data, bare) {
  if (bare$shape == "vector" && is.numeric(data) && length(dim(data)) < 2) {
    return(named(list(data), bare$column))
  }
  if (bare$shape == "contingency" && is.table(data)) {
    return(as.data.frame(data, responseName = "count"))
  }
  data
}

# The columns of a data frame, a matrix or a list. Row names are data only as labels of strata.
as_list <- function(data, has_labels) {
  if (is.matrix(data)) {
    labels <- if (!is.null(colnames(data))) rownames(data)
    data <- named(lapply(seq_len(ncol(data)), function(column) data[, column]), colnames(data))
  } else if (is.list(data)) {
    labels <- attr(data, "row.names")
  } else {
    fail(paste("data must be a path, a data frame or a matrix, not", class(data)[[1]]))
  }
  c(if (has_labels && is.character(labels)) list(stratum = labels), as.list(data))
}

as_columns <- function(data) {
  data <- named(data, names(data))
  is_plain <- function(column) is.atomic(column) && NCOL(column) == 1 || inherits(column, "POSIXlt")
  odd <- names(data)[!vapply(data, is_plain, logical(1))]
  if (length(odd) > 0) {
    fail(sprintf("the column \"%s\" must be a plain vector\nLeave it out.", odd[[1]]))
  }
  if (length(unique(lengths(data))) > 1) {
    fail(paste("the columns must have one length, but have", toString(lengths(data))))
  }
  lapply(data, function(column) {
    cells <- as_text(column)
    if (is.factor(column)) {
      attr(cells, "levels") <- as_text(levels(column))
    }
    cells
  })
}

# The file or the frame in a role such as `join`.
further_source <- function(value, role) {
  if (is.character(value) && is.null(dim(value))) {
    return(named(list(NULL), path.expand(one_string(value, role))))
  }
  if (!is.list(value) && !is.matrix(value)) {
    fail(paste(role, "must be a path or a data frame, not", class(value)[[1]]))
  }
  named(list(as_columns(as_list(value, FALSE))), role)
}

# A file of identifiers for each list.
member_sources <- function(members) {
  if (!is.list(members) || is.null(names(members)) || !all(nzchar(names(members)))) {
    fail("members must be a list with a name for each vector of identifiers")
  }
  files <- lapply(members, function(ids) as_columns(list(id = ids)))
  named(files, paste0(names(members), ".csv"))
}

as_arguments <- function(arguments) {
  arguments <- named(arguments, names(arguments))
  if (!all(nzchar(names(arguments)))) {
    fail("counts and options must be named, as in marked = 50 or method = \"all\"")
  }
  if (anyDuplicated(names(arguments)) > 0) {
    fail(paste(names(arguments)[anyDuplicated(names(arguments))], "is given twice"))
  }
  arguments <- Filter(Negate(is.null), arguments)
  named(Map(as_items, arguments, names(arguments)), names(arguments))
}

# An argument's items: `a=1` for a named role, prior or bin, and `1-3` for a run within a list.
as_items <- function(value, name) {
  if (is.language(value)) {
    return(utf8(deparse1(value, backtick = TRUE)))
  }
  if (name %in% c("column", "prior", "bin") && !is.null(names(value))) {
    return(utf8(paste0(rep(names(value), lengths(value)), "=", as_text(unlist(value)))))
  }
  if (is.list(value)) {
    return(vapply(value, as_item, character(1), name, USE.NAMES = FALSE))
  }
  if (!is.atomic(value)) {
    fail(paste(name, "cannot be a", class(value)[[1]]))
  }
  as_text(value)
}

as_item <- function(value, name) {
  items <- as_items(value, name)
  if (length(items) == 1) {
    return(items)
  }
  if (!is.numeric(value) || length(value) == 0 || !isTRUE(all(diff(value) == 1))) {
    fail(paste("each part of", name, "must be one value or consecutive numbers"))
  }
  paste0(items[[1]], "-", items[[length(items)]])
}

# `values` with these names, or with empty ones.
named <- function(values, names) {
  names(values) <- if (is.null(names)) character(length(values)) else as_text(names)
  values
}
