\name{petersen}
\alias{petersen}
\title{Two Samples}
\description{
  Estimates a closed population from one marking and one recapture sample. The default is
  Chapman's estimate with an exact interval.
}
\usage{
petersen(data = NULL, ..., marked = NULL, caught = NULL, recaptured = NULL)
}
\arguments{
  \item{data}{A data frame or a path, with the columns \code{marked}, \code{caught} and
    \code{recaptured}. Several rows are several groups.}
  \item{...}{The options of \code{\link{estimate}}.}
  \item{marked, caught, recaptured}{In place of \code{data}: the animals marked and released, all
    those in the second sample, and the marked ones among them.}
}
\value{An \link[=recapture_analysis]{analysis}.}
\seealso{\code{\link{estimators}("petersen")} lists the methods, and \code{\link{settings}("petersen")} the options.}
\examples{
petersen(marked = 50, caught = 41, recaptured = 6)
petersen(example_data("ponds"), by = "pond", area = "hectares")
}
