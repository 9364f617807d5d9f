//! The one error type: what is wrong, where, and what to do about it.

use std::fmt;

/// A result whose error is this project's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Whose fault an [`Error`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The data cannot be read, or cannot be true. The command exits with status 1.
    Data,
    /// An option or its value is wrong. The command exits with status 2.
    Usage,
    /// The work was stopped through its [`Monitor`](crate::Monitor).
    Interrupted,
}

/// Why there is no result.
///
/// A method that cannot be applied to good data is no error: it gives an
/// [`Estimate`](crate::Estimate) with a status and a reason.
#[derive(Debug, Clone, PartialEq)]
pub struct Error(Box<Details>);

#[derive(Debug, Clone, PartialEq)]
struct Details {
    kind: ErrorKind,
    message: String,
    remedy: Option<String>,
    file: Option<String>,
    row: Option<usize>,
    column: Option<String>,
    excerpt: Option<String>,
    record: Option<usize>,
}

impl Error {
    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What is wrong, without the place or the remedy.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What to do about it.
    pub fn remedy(&self) -> Option<&str> {
        self.0.remedy.as_deref()
    }

    /// The file at fault.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The row at fault, numbered from 1 as in a spreadsheet.
    pub fn row(&self) -> Option<usize> {
        self.0.row
    }

    /// The name of the column at fault.
    pub fn column(&self) -> Option<&str> {
        self.0.column.as_deref()
    }
}

/// Building errors. For this project's crates; not part of the stable interface.
#[doc(hidden)]
impl Error {
    fn new(kind: ErrorKind, message: String) -> Self {
        Self(Box::new(Details {
            kind,
            message,
            remedy: None,
            file: None,
            row: None,
            column: None,
            excerpt: None,
            record: None,
        }))
    }

    /// Bad data. The message starts in lower case and has no full stop.
    pub fn data(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Data, message.into())
    }

    /// A wrong call. The message starts in lower case and has no full stop.
    pub fn usage(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Usage, message.into())
    }

    pub fn interrupted() -> Self {
        Self::new(ErrorKind::Interrupted, "stopped before the end".into())
    }

    /// The remedy is one or more whole sentences.
    pub fn with_remedy(mut self, remedy: impl Into<String>) -> Self {
        self.0.remedy = Some(remedy.into());
        self
    }

    /// Names the file, unless one is named already.
    pub fn in_file(mut self, file: impl Into<String>) -> Self {
        self.0.file.get_or_insert_with(|| file.into());
        self
    }

    pub fn at_row(mut self, row: usize) -> Self {
        self.0.row = Some(row);
        self
    }

    /// A study type names the column by its role; a reader replaces that with the file's header.
    pub fn in_column(mut self, column: impl Into<String>) -> Self {
        self.0.column = Some(column.into());
        self
    }

    /// Lines that show the faulty row.
    pub fn with_excerpt(mut self, excerpt: impl Into<String>) -> Self {
        self.0.excerpt = Some(excerpt.into());
        self
    }

    /// Which record (sample, pass, stratum; from 0) a study type refused, so that a reader can
    /// find its row.
    pub fn at_record(mut self, record: usize) -> Self {
        self.0.record = Some(record);
        self
    }

    pub fn record(&self) -> Option<usize> {
        self.0.record
    }

    /// The place and the message on one line.
    pub fn headline(&self) -> String {
        let place: Vec<String> = [
            self.0.file.clone(),
            self.0.row.map(|row| format!("row {row}")),
            self.column().map(|column| format!("column \"{column}\"")),
        ]
        .into_iter()
        .flatten()
        .collect();
        if place.is_empty() {
            self.0.message.clone()
        } else {
            format!("{}: {}", place.join(", "), self.0.message)
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.headline())?;
        for line in self.0.excerpt.iter().flat_map(|excerpt| excerpt.lines()) {
            write!(f, "\n  {line}")?;
        }
        match &self.0.remedy {
            Some(remedy) => write!(f, "\n{remedy}"),
            None => Ok(()),
        }
    }
}

impl std::error::Error for Error {}
