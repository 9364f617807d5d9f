\name{open}
\alias{open}
\title{Capture Histories with Births and Deaths}
\description{
  Estimates the size at each occasion, survival and recruitment, by the Jolly-Seber, CJS and POPAN
  models. A call on a connection is passed on to \code{base::\link[base:connections]{open}}.
}
\usage{
open(data = NULL, ..., ch = NULL, freq = NULL)
}
\arguments{
  \item{data}{Histories, as for \code{\link{closed}}.}
  \item{...}{The options of \code{\link{estimate}}; \code{phi}, \code{p} and \code{pent}, formulas for
    survival, capture and entry in covariates, \code{time} and \code{Time} (a trend); and
    \code{time_intervals}, the times between occasions.}
  \item{ch, freq}{In place of \code{data}: histories such as \code{"01101"}, and how many animals had
    each, negative if they were not released after their last capture.}
}
\value{An \link[=recapture_analysis]{analysis}.}
\seealso{\code{\link{estimators}("open")} lists the methods, and \code{\link{settings}("open")} the options.}
\examples{
songbirds <- example_data("songbirds")
open(songbirds)$population

fit <- open(songbirds, method = "cjs", phi = ~1, p = ~time)
confint(fit, "phi")
}
