\name{recapture_analysis}
\alias{recapture_analysis}
\alias{confint.recapture_analysis}
\alias{tidy.recapture_analysis}
\alias{glance.recapture_analysis}
\title{The Result of an Estimate}
\description{
  What \code{\link{estimate}} and each design's function return. It also has the methods of a
  \link{recapture_result}.
}
\usage{
\method{confint}{recapture_analysis}(object, parm = NULL, level = NULL, ...)

\method{tidy}{recapture_analysis}(x, conf.int = TRUE, conf.level = NULL, ...)

\method{glance}{recapture_analysis}(x, ...)
}
\arguments{
  \item{object, x}{An analysis.}
  \item{parm}{Quantities, such as \code{"N"} or \code{"phi"}, or methods, or both. By default, the
    recommended estimate.}
  \item{level, conf.level}{By default the level of the analysis. For another, the analysis is run
    again, since few of its intervals are symmetric.}
  \item{conf.int}{Whether to give the limits.}
  \item{...}{Not used.}
}
\value{
  An analysis is a list of:
  \item{population}{The recommended estimate, or \code{NA} if the data give none. With \code{by} it
    is a vector named by group, and for an open population by occasion.}
  \item{interval}{Its \code{lower} and \code{upper} limits, a row each if there are several.
    \code{Inf} means that there is no upper limit.}
  \item{se, method}{Its standard error and its estimator.}
  \item{sizes}{The same as a data frame, with each estimate's \code{status} and any \code{reason}.}
  \item{total}{The total of the groups, in the columns of \code{sizes}; no rows if there is none.}
  \item{estimates}{Every method's estimates, of size (\code{quantity} \code{"N"}) and anything else.}
  \item{models, checks, warnings}{The models fitted, the tests of assumptions, and the reasons for
    doubt, as data frames.}
  \item{groups}{A row for each group, with a column for each of \code{by}, and the recommended
    \code{N}, \code{density} and \code{biomass} with their limits, as in \code{N_lower}.}
  \item{subtotals}{The same for each sum of \code{total_by}.}
  \item{changes}{The ratios and the trend of \code{change}, each with a \code{message} in plain
    words. Like \code{groups} and \code{subtotals}, it is empty unless it was asked for.}
  \item{design}{The kind of study.}
  \item{tables, json}{Every table by name, and the command's JSON.}

  \code{confint} gives a matrix. For the broom package, \code{tidy} gives a row for each of
  \code{estimates}, and \code{glance} one for each of \code{sizes}.
}
\examples{
fit <- schnabel(example_data("sunfish"))
fit$checks
confint(fit, level = 0.9)
confint(fit, "N")

if (requireNamespace("generics", quietly = TRUE)) generics::glance(fit)
}
