\name{lists}
\alias{lists}
\title{Overlapping Lists}
\description{
  Estimates how many people or events there are from their overlaps on incomplete lists.
}
\usage{
lists(data = NULL, ..., members = NULL)
}
\arguments{
  \item{data}{A data frame or a path, with a 0/1 column for each list and perhaps \code{count}, or
    with the columns \code{id} and \code{list}; a \code{\link{table}} with a dimension for each list;
    or the paths of a file of identifiers for each list.}
  \item{...}{The options of \code{\link{estimate}}; \code{model}, a formula in the lists' names;
    and \code{criterion}, \code{"aic"} or \code{"bic"}.}
  \item{members}{In place of \code{data}: a list that holds each list's identifiers under its name.}
}
\value{An \link[=recapture_analysis]{analysis}.}
\seealso{\code{\link{estimators}("lists")} lists the methods, and \code{\link{settings}("lists")} the options.}
\examples{
lists(example_data("cases"), method = "loglinear-search")

members <- list(clinic = 1:60, lab = c(31:80, 1:5), deaths = seq(2, 110, by = 3))
lists(members = members, model = ~ clinic * lab + deaths)$population
}
