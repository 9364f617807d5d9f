# Results. Each is a plain list, and is printed, drawn and written from its JSON.

# `request` lets `confint` ask for another level; `inputs` are the files never to be written over.
new_result <- function(record, request = NULL, inputs = character()) {
  tables <- lapply(record$tables, list2DF)
  fields <- switch(record$kind,
    analysis = analysis_fields(record, tables),
    simulation = tables["results"],
    plan = c(record[c("design", "answer", "precision")], list(figures = unlist(record$figures)))
  )
  structure(
    c(fields, list(tables = tables, json = record$json)),
    request = request,
    inputs = inputs,
    class = c(paste0("recapture_", record$kind), "recapture_result")
  )
}

analysis_fields <- function(record, tables) {
  sizes <- list2DF(record$sizes)
  labels <- joined(sizes$group, sizes$at)
  is_single <- identical(labels, "")
  each <- function(values) if (is_single) values else named(values, labels)
  limits <- cbind(lower = sizes$lower, upper = upper_limits(sizes))
  rownames(limits) <- labels
  table_or_none <- function(name) if (name %in% names(tables)) tables[[name]] else data.frame()
  c(
    list(
      design = record$design,
      population = each(sizes$estimate),
      interval = if (is_single) limits[1, ] else limits,
      se = each(sizes$se),
      method = each(sizes$method),
      sizes = sizes,
      total = list2DF(record$total)
    ),
    tables[c("estimates", "models", "checks", "warnings")],
    list(
      groups = table_or_none("summary"),
      subtotals = table_or_none("subtotals"),
      changes = table_or_none("changes")
    )
  )
}

upper_limits <- function(rows) {
  replace(rows$upper, is.na(rows$upper) & !is.na(rows$lower), Inf)
}

# Each row's values that are not missing, joined into a label.
joined <- function(...) {
  parts <- cbind(...)
  label <- function(row) paste(parts[row, !is.na(parts[row, ])], collapse = " / ")
  vapply(seq_len(nrow(parts)), label, character(1))
}

format.recapture_result <- function(x, ..., details = FALSE) {
  text <- native(C_render, x$json, if (details) "details" else "text", NULL)
  strsplit(text, "\n", fixed = TRUE)[[1]]
}

print.recapture_result <- function(x, ...) {
  writeLines(format(x, ...))
  invisible(x)
}

summary.recapture_result <- function(object, ...) {
  structure(object, class = union("recapture_summary", class(object)))
}

print.recapture_summary <- function(x, ...) {
  writeLines(format(x, details = TRUE))
  invisible(x)
}

plot.recapture_result <- function(x, figure = NULL, ...) {
  picture <- native(C_render, x$json, "png", one_string(figure, "figure", optional = TRUE))
  width <- picture$width
  height <- picture$height
  pixels <- readBin(picture$rgba, "integer", width * height, endian = "little")
  pixels <- structure(pixels, dim = c(height, width), class = "nativeRaster", channels = 4L)
  grDevices::dev.hold()
  margins <- graphics::par(mar = c(0, 0, 0, 0))
  on.exit({
    graphics::par(margins)
    grDevices::dev.flush()
  })
  graphics::plot.new()
  graphics::plot.window(c(0, width), c(0, height), asp = 1, xaxs = "i", yaxs = "i")
  graphics::rasterImage(pixels, 0, 0, width, height)
  invisible(x)
}

as.data.frame.recapture_result <- function(x, row.names = NULL, # nolint: object_name_linter.
                                           optional = FALSE, ..., table = NULL) {
  table <- one_string(table, "table", optional = TRUE)
  if (!is.null(table) && !table %in% names(x$tables)) {
    fail(sprintf("there is no table \"%s\"\nChoose from %s.", table, toString(names(x$tables))))
  }
  as.data.frame(x$tables[[if (is.null(table)) 1 else table]], row.names = row.names)
}

write_results <- function(x, file, figure = NULL) {
  if (!inherits(x, "recapture_result")) {
    fail("x must be an analysis, a simulation or a plan")
  }
  path <- path.expand(one_string(file, "file"))
  figure <- one_string(figure, "figure", optional = TRUE)
  native(C_save, x$json, path, attr(x, "inputs"), figure)
  invisible(x)
}

read_results <- function(file) {
  lines <- readLines(one_string(file, "file"), warn = FALSE, encoding = "UTF-8")
  new_result(native(C_restore, paste(utf8(lines), collapse = "\n")))
}
