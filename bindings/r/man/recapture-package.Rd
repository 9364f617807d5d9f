\name{recapture-package}
\alias{recapture-package}
\alias{recapture}
\docType{package}
\title{Population Estimates from Capture-Recapture Data}
\description{
  Estimates how many there are when you cannot count them all. Start with \code{\link{estimate}},
  which recognises the kind of study from its data.
}
\details{
  \tabular{ll}{
    \code{\link{petersen}} \tab one marking and one recapture sample \cr
    \code{\link{schnabel}} \tab a series of samples, counts only \cr
    \code{\link{stratified}} \tab releases and recoveries by stratum \cr
    \code{\link{closed}} \tab capture histories, closed population \cr
    \code{\link{removal}} \tab depletion passes \cr
    \code{\link{lists}} \tab overlapping lists of people or events \cr
    \code{\link{open}} \tab capture histories with births and deaths \cr
    \code{\link{simulate}} \tab compare estimators where the truth is known \cr
    \code{\link{plan}} \tab how many to mark and catch \cr
    \code{\link{convert}} \tab a tag log or histories in another layout
  }
  The numbers and messages are those of the \command{recapture} command. Where a message names an
  option such as \option{--date-format}, the argument is \code{date_format}.

  The project's manual has a page for each design, with its assumptions, formulas and sources. Its
  page \file{docs/r.md} maps calls in FSA, fishmethods, Rcapture, SPAS and marked to these.
}
\section{Conditions}{
  An error has the class \code{recapture_error}, and also \code{recapture_data_error} (the data
  cannot be read or cannot be true), \code{recapture_usage_error} (a wrong call) or
  \code{recapture_internal_error} (a bug). Its fields \code{file}, \code{row} and \code{column} say
  where, or are \code{NA}. Rows are numbered as in a spreadsheet, so the first row of a data frame
  is row 2.

  A reason to doubt a result is a warning of class \code{recapture_warning}, with the fields
  \code{code} and \code{group}. It also has a class made from its code, such as
  \code{recapture_few_recaptures}.

  A method that cannot be applied to good data raises nothing: its row among the estimates has a
  \code{status} and a \code{reason}.
}
\examples{
estimate(example_data("sunfish"))

tryCatch(
  petersen(marked = 5, caught = 20, recaptured = 7),
  recapture_data_error = conditionMessage
)
}
\keyword{package}
