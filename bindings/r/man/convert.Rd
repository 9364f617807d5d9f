\name{convert}
\alias{convert}
\title{A Tag Log or Histories in Another Layout}
\description{
  Rearranges captures for MARK and for other R packages.
}
\usage{
convert(data, to, ...)
}
\arguments{
  \item{data}{A data frame or a path, as for \code{\link{closed}}.}
  \item{to}{\code{"histories"}, \code{"wide"}, \code{"series"} or \code{"inp"}; or
    \code{"marked"} or \code{"rcapture"}, for the packages of those names.}
  \item{...}{Options for reading, which \code{\link{settings}("convert")} lists.}
}
\value{A data frame; for \code{"inp"}, the text of the file.}
\examples{
perch <- example_data("perch")
head(convert(perch, "histories"))
convert(perch, "series")
}
