\name{schnabel}
\alias{schnabel}
\title{A Series of Samples}
\description{
  Estimates a closed population from several samples, in each of which the marked animals were
  counted and the others marked.
}
\usage{
schnabel(data = NULL, ..., caught = NULL, recaptured = NULL,
         newly_marked = NULL, released = NULL, marked = NULL)
}
\arguments{
  \item{data}{A data frame or a path, with a row for each sample and columns named as the arguments
    below; or capture histories.}
  \item{...}{The options of \code{\link{estimate}}; \code{terms}, for Schnabel's series; and
    \code{prior}, such as \code{c(s0 = 0, r0 = 0)}, for \code{"poisson-gamma"}.}
  \item{caught, recaptured}{In place of \code{data}: each sample's catch, and the marked animals
    in it.}
  \item{newly_marked, released, marked}{At most one of: the new marks released, all marked animals
    released, or the marks at large just before the sample. With none, every unmarked animal was
    marked and released.}
}
\value{An \link[=recapture_analysis]{analysis}.}
\seealso{\code{\link{estimators}("schnabel")} lists the methods, and \code{\link{settings}("schnabel")} the options.}
\examples{
schnabel(caught = c(32, 54, 37, 60, 41), recaptured = c(0, 8, 9, 21, 17))

fit <- schnabel(example_data("sunfish"), method = "all")
fit$estimates[c("method", "estimate", "lower", "upper")]
plot(fit, "running")
}
