\name{recapture_result}
\alias{recapture_result}
\alias{print.recapture_result}
\alias{format.recapture_result}
\alias{summary.recapture_result}
\alias{plot.recapture_result}
\alias{as.data.frame.recapture_result}
\alias{write_results}
\alias{read_results}
\title{Show, Draw and Save a Result}
\description{
  What \link[=recapture_analysis]{analyses}, simulations and plans share. Each is a plain list, so it
  survives \code{\link{saveRDS}} and can be passed between parallel workers.
}
\usage{
\method{print}{recapture_result}(x, ...)

\method{format}{recapture_result}(x, ..., details = FALSE)

\method{summary}{recapture_result}(object, ...)

\method{plot}{recapture_result}(x, figure = NULL, ...)

\method{as.data.frame}{recapture_result}(x, row.names = NULL, optional = FALSE, ..., table = NULL)

write_results(x, file, figure = NULL)

read_results(file)
}
\arguments{
  \item{x, object}{An analysis, a simulation or a plan.}
  \item{details}{Whether to show every table and coefficient, as \code{summary} does.}
  \item{figure}{The name of a figure other than the main one. A name that the result lacks gets a
    list of those that it has.}
  \item{table}{One of \code{names(x$tables)}; by default the first.}
  \item{row.names, optional}{As for \code{\link{as.data.frame}}.}
  \item{file}{A path. Its ending chooses what is written: \file{.json}, \file{.csv}, \file{.txt},
    \file{.xlsx}, an \file{.html} report, or a figure as \file{.svg} or \file{.png}. The file that
    was analysed is never overwritten. Only JSON can be read back.}
  \item{...}{\code{print} passes them to \code{format}; the others do not use them.}
}
\details{
  \code{plot} draws the command's figure as a picture. For a drawing that can be edited, write an
  \file{.svg}; to draw your own, use \code{x$tables}.
}
\value{
  \code{format} gives lines of text, \code{as.data.frame} a data frame, and \code{read_results} a
  result. The others give \code{x}.
}
\examples{
fit <- schnabel(example_data("sunfish"))
summary(fit)
plot(fit)
as.data.frame(fit, table = "samples")

file <- tempfile(fileext = ".json")
write_results(fit, file)
read_results(file)$population
}
