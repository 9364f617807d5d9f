\name{removal}
\alias{removal}
\title{Depletion Passes}
\description{
  Estimates a closed population from how the catch falls as animals are removed.
}
\usage{
removal(data = NULL, ..., caught = NULL, effort = NULL)
}
\arguments{
  \item{data}{A data frame or a path, with a row for each pass, or a row for each site and the
    columns \code{pass1}, \code{pass2} and so on; or just the catches.}
  \item{...}{The options of \code{\link{estimate}}, and \code{passes}: the number made, or the
    name of its column, so that an empty last pass counts.}
  \item{caught, effort}{In place of \code{data}: each pass's catch, and its effort if that varied.}
}
\value{An \link[=recapture_analysis]{analysis}.}
\seealso{\code{\link{estimators}("removal")} lists the methods, and \code{\link{settings}("removal")} the options.}
\examples{
removal(c(65, 28, 14))
removal(caught = c(131, 69, 99, 78, 56), effort = c(7, 4, 7, 7, 6), method = "leslie")
removal(example_data("trout"), by = "site")$sizes

fish <- data.frame(site = "Alder", pass = rep(1:2, c(30, 8)))
visits <- data.frame(site = c("Alder", "Birch"), passes = c(3, 2))
removal(fish, join = visits, by = "site", passes = "passes")$sizes
}
