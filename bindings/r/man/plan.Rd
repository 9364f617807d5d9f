\name{plan}
\alias{plan}
\title{How Many to Mark and Catch}
\description{
  Finds the effort that a study needs for a given precision, or the precision that an effort buys.
}
\usage{
plan(design, ...)
}
\arguments{
  \item{design}{The name of a design's function, such as \code{"petersen"}.}
  \item{...}{\code{population}, a guess at the size; \code{precision}, how near the truth the
    estimate should be; \code{level}; and the design's own, which \code{\link{settings}("plan")}
    lists.}
}
\value{
  A list of class \code{recapture_plan}, with the \code{answer} in a sentence, its \code{figures} as
  a named vector, and the \code{precision} reached; see \link{recapture_result} for its methods.
}
\examples{
needed <- plan("petersen", population = 1000, precision = 0.25)
needed
needed$figures
}
