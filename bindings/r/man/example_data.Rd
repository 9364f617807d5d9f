\name{example_data}
\alias{example_data}
\alias{estimators}
\alias{settings}
\title{Data Sets, Estimators and Options}
\description{
  The built-in data sets, which also serve as templates; the values of \code{method}, with their
  intervals and sources; and the options of each function.
}
\usage{
example_data(name = NULL)

estimators(design = NULL)

settings(command = NULL)
}
\arguments{
  \item{name}{A data set. With none, they are listed with their origins.}
  \item{design, command}{The name of one of the package's functions. With none, all are listed.}
}
\value{A data frame.}
\examples{
example_data()
example_data("trout")
estimators("removal")[c("method", "description")]
settings("stratified")[c("name", "help")]
}
