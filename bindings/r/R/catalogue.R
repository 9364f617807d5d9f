# The built-in data sets, and the tables of estimators and options.

example_data <- function(name = NULL) {
  if (is.null(name)) {
    return(list2DF(native(C_catalogue)$examples))
  }
  list2DF(native(C_example, one_string(name, "name")))
}

estimators <- function(design = NULL) {
  catalogue_rows("methods", "design", design)
}

settings <- function(command = NULL) {
  catalogue_rows("options", "command", command)
}

# The bare value that stands for a command's study: its shape, and the column of a vector.
bare_shape <- function(command) {
  designs <- native(C_catalogue)$designs
  row <- match(command, designs$design)
  list(shape = if (is.na(row)) "none" else designs$shape[[row]], column = designs$column[row])
}

# The options of a command that take a further table.
input_roles <- function(command) {
  rows <- native(C_catalogue)$options
  rows$name[rows$command == command & rows$value %in% "FILE"]
}

catalogue_rows <- function(table, key, wanted) {
  rows <- list2DF(native(C_catalogue)[[table]])
  if (is.null(one_string(wanted, key, optional = TRUE))) {
    return(rows)
  }
  if (!wanted %in% rows[[key]]) {
    known <- toString(unique(rows[[key]]))
    fail(sprintf("there is no %s \"%s\"\nChoose from %s.", key, wanted, known))
  }
  renumbered(rows[rows[[key]] == wanted, ])
}

renumbered <- function(rows) {
  row.names(rows) <- NULL
  rows
}
