\name{estimate}
\alias{estimate}
\title{Estimate a Population from Any Study}
\description{
  Recognises the kind of study from its data, says which, and runs that design's function.
  Histories are taken to be of a closed population; see \code{\link{open}} and \code{\link{lists}}
  for the others.
}
\usage{
estimate(data = NULL, ...)
}
\arguments{
  \item{data}{A data frame, a matrix, a list of columns, or the path of a text file, a workbook or a
    MARK \file{.inp} file.}
  \item{...}{Options, each by its full name: those below, and the design's own. Counts may take the
    place of \code{data}, as in each design's function.}
}
\section{Options of every design}{
  \describe{
    \item{\code{method}}{Estimators to run, or \code{"all"}; \code{\link{estimators}} lists them.
      The default is the recommended one and a few to compare it with.}
    \item{\code{interval}}{The kind of interval. The default is each method's best.}
    \item{\code{level}}{The confidence level, by default 0.95.}
    \item{\code{by}}{Columns for each of whose values there is to be a result.}
    \item{\code{column}}{Which column plays a role, where its name is not recognised:
      \code{c(caught = "Total")}. The role \code{ignore} sets a column aside.}
    \item{\code{join}}{A data frame or the path of a table of sites or visits, matched on the
      columns that both have. Its columns serve any option, and a visit with no animals is a catch
      of 0.}
    \item{\code{bin}}{Classes of a number, for \code{by} and formulas:
      \code{list(length = c(450, 520))} gives their bounds, and \code{c(length = 25)} their width.}
    \item{\code{area}}{A number, perhaps with its unit (\code{"3.2ha"}), or a column's name, to get
      density too.}
    \item{\code{weight}}{The column of the animals' weights, to get biomass too.}
    \item{\code{sheet}}{The sheet of a workbook.}
    \item{\code{stress}}{\code{TRUE} also simulates this study with each assumption broken, and says
      how far the answer moves.}
    \item{\code{seed}, \code{replicates}, \code{threads}}{For anything random. The seed is 1 unless
      given; \code{\link{set.seed}} has no effect, and neither has the number of threads.}
  }
  \code{\link{settings}} lists every option.
}
\section{Data frames}{
  A data frame is read as the same table in a file would be, with \code{NA} as a missing value. A
  factor whose labels are numbers is a category in a formula. If the occasions are a factor whose
  levels have been put in an order, that is their order. The baseline of a factor in a formula is
  its first label alphabetically.
}
\value{An \link[=recapture_analysis]{analysis}.}
\examples{
fit <- estimate(example_data("sunfish"))
fit$population
fit$interval

estimate(example_data("trout"), by = "site", area = "area")
estimate(marked = 50, caught = 41, recaptured = 6, level = 0.9)
}
