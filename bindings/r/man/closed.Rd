\name{closed}
\alias{closed}
\title{Capture Histories of a Closed Population}
\description{
  Estimates a population without births or deaths from the histories of tagged animals, allowing the
  chance of capture to vary with time, with earlier capture and between animals.
}
\usage{
closed(data = NULL, ..., ch = NULL, freq = NULL)
}
\arguments{
  \item{data}{A data frame, a matrix or a path, holding histories as text, a 0/1 column for each
    occasion, or a tag log with a row for each capture. Other columns are covariates.}
  \item{...}{The options of \code{\link{estimate}}; \code{p}, a formula for Huggins's model in
    covariates, \code{time} and \code{c} (caught before); \code{heterogeneity} and \code{time}, for
    \code{"loglinear"}; \code{order}, for the jackknife; and \code{date_format} and
    \code{occasion_by}, for a tag log. Frequencies may be given as \code{times_caught} and
    \code{animals}, with \code{occasions}.}
  \item{ch, freq}{In place of \code{data}: histories such as \code{"01101"}, and how many animals had
    each.}
}
\value{An \link[=recapture_analysis]{analysis}.}
\seealso{\code{\link{estimators}("closed")} lists the methods, and \code{\link{settings}("closed")} the options.}
\examples{
voles <- example_data("voles")
closed(voles)
closed(voles, p = ~ weight + c)$population

closed(times_caught = 1:4, animals = c(43, 16, 8, 6), occasions = 18, method = "mh-chao")
}
