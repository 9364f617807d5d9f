\name{stratified}
\alias{stratified}
\title{Releases and Recoveries by Stratum}
\description{
  Estimates a population that was marked and recovered in strata of time or place, as a run of fish
  is, where the chance of capture may differ between strata.
}
\usage{
stratified(data, ...)
}
\arguments{
  \item{data}{A data frame or a path. The first column, or the row names, label the release strata.
    Then come \code{released} and a column for each recovery stratum, and a last row labelled
    \code{examined} or \code{unmarked}. The unnamed matrix of the SPAS package is read too.}
  \item{...}{The options of \code{\link{estimate}}; \code{pool_rows} and \code{pool_columns}, each a
    list of the positions to pool; \code{pool}, \code{"auto"} or \code{"none"}; and \code{pooling},
    \code{"physical"} or \code{"logical"}.}
}
\value{An \link[=recapture_analysis]{analysis}.}
\seealso{\code{\link{estimators}("stratified")} lists the methods, and \code{\link{settings}("stratified")} the options.}
\examples{
sockeye <- example_data("sockeye")
stratified(sockeye)
stratified(sockeye, pool_rows = list(1:3, 4, 5:8), pool_columns = list(1:4, 5:6, 7:9))$population
}
