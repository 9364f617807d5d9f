\name{simulate}
\alias{simulate}
\title{Compare Estimators Where the Truth Is Known}
\description{
  Simulates many studies, and measures each estimator's bias, spread and coverage. A call on a
  fitted model is passed on to \code{stats::\link[stats]{simulate}}.
}
\usage{
simulate(file = NULL, ...)
}
\arguments{
  \item{file}{The path of a scenario file, if any.}
  \item{...}{A \code{preset}, or a \code{design} and its keys, which
    \code{\link{settings}("simulate")} lists. Any number may be a vector, and every combination is
    then a scenario. Also \code{method}, \code{interval}, \code{replicates}, \code{seed} and
    \code{threads}. \code{data = TRUE} asks for one simulated study, and \code{estimates = TRUE} for
    every replicate's estimates.}
}
\value{
  A list of class \code{recapture_simulation}, whose \code{results} has a row for each scenario and
  method; see \link{recapture_result} for its methods. With \code{data} or \code{estimates}, a data
  frame.
}
\examples{
trial <- simulate(
  design = "petersen", population = 1000, marked = 100, caught = c(50, 200), replicates = 500
)
trial$results[c("scenario", "method", "relative_bias", "coverage")]

estimate(simulate(preset = "goldfish", data = TRUE, seed = 7))
}
