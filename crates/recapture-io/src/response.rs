//! What a request gives back, and the formats that it can take.

use std::path::Path;

use recapture::plan::Plan;
use recapture::simulate::Simulation;
use recapture::{Analysis, Error, Result, Table, words};

use crate::write::{csv, file, json, summary, text, tidy};
use crate::{Request, figure, plan, report, simulate};

/// The result of a [`Request`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Response {
    /// From an estimating command.
    Analysis(Box<Analysis>),
    /// From `simulate`.
    Simulation(Box<Simulation>),
    /// From `plan`.
    Plan(Box<Plan>),
    /// The text of a data file: from `convert`, or one simulated study.
    #[non_exhaustive]
    Data {
        /// The file's contents.
        text: String,
        /// How the input was read, and any warnings, a line each.
        messages: Vec<String>,
    },
}

/// A form in which a [`Response`] can be written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// What the command prints.
    Text,
    /// The same with every table and coefficient.
    DetailedText,
    /// Everything, unrounded; [`Response::from_json`] reads it back.
    Json,
    /// The main table, unrounded.
    Csv,
    /// A workbook with a sheet for each table.
    Xlsx,
    /// A self-contained report.
    Html,
    /// The main figure, as a drawing.
    Svg,
    /// The main figure, as a picture.
    Png,
}

impl Format {
    const EXTENSIONS: [(&'static str, Self); 8] = [
        ("json", Self::Json),
        ("csv", Self::Csv),
        ("xlsx", Self::Xlsx),
        ("html", Self::Html),
        ("txt", Self::Text),
        ("svg", Self::Svg),
        ("png", Self::Png),
        ("inp", Self::Text),
    ];

    /// The format that a file's extension asks for.
    ///
    /// # Errors
    ///
    /// If the extension names none.
    pub fn of_path(path: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default();
        let found = Self::EXTENSIONS
            .iter()
            .find(|(known, _)| extension.eq_ignore_ascii_case(known));
        found.map(|&(_, format)| format).ok_or_else(|| {
            let known = Self::EXTENSIONS.map(|(known, _)| format!(".{known}"));
            Error::usage(format!(
                "the name {} does not say which format to write",
                path.display()
            ))
            .with_remedy(format!("End it in {}.", words::either(&known)))
        })
    }
}

impl Response {
    /// The response in `format`. Every format but a workbook and a picture is UTF-8 text.
    ///
    /// # Errors
    ///
    /// If the response has no such form, as a data file has no figure.
    pub fn render(&self, format: Format) -> Result<Vec<u8>> {
        let text = match (self, format) {
            (Self::Data { text, .. }, Format::Text | Format::DetailedText | Format::Csv) => {
                text.clone()
            }
            (Self::Data { .. }, _) => {
                return Err(Error::usage("a data file can only be written as text")
                    .with_remedy("End the name of the output in .csv, .inp or .txt."));
            }
            (_, Format::Text | Format::DetailedText) => self.text(format == Format::DetailedText),
            (_, Format::Json) => json::write(self)?,
            (_, Format::Csv) => self.tables().first().map(csv::write).unwrap_or_default(),
            (_, Format::Html) => report::html(self)?,
            (_, Format::Xlsx) => return report::xlsx(self),
            (_, Format::Svg | Format::Png) => return self.figure(None, format),
        };
        Ok(text.into_bytes())
    }

    fn text(&self, details: bool) -> String {
        match self {
            Self::Analysis(analysis) => text::write(analysis, details),
            Self::Simulation(simulation) => simulate::text(simulation, details),
            Self::Plan(plan) => plan::text(plan, details),
            Self::Data { text, .. } => text.clone(),
        }
    }

    /// The figure of that name, or else the main one, as [`Format::Svg`] or [`Format::Png`].
    ///
    /// # Errors
    ///
    /// If it has no such figure (the error lists those that it has), or `format` is another.
    pub fn figure(&self, name: Option<&str>, format: Format) -> Result<Vec<u8>> {
        match format {
            Format::Svg => figure::svg(self, name).map(String::into_bytes),
            Format::Png => figure::png(self, name),
            _ => Err(Error::usage("a figure can only be written as .svg or .png")),
        }
    }

    /// The results as tidy tables, the main one first. Those of an analysis are `estimates`,
    /// `models`, `checks`, `warnings` and the design's own, each with `group` first. Groups then
    /// add `summary`, `subtotals`, `total` and `changes`, which have a column for each key.
    pub fn tables(&self) -> Vec<Table> {
        match self {
            Self::Analysis(analysis) => {
                let mut tables = tidy::tables(analysis);
                tables.extend(summary::tables(analysis));
                tables
            }
            Self::Simulation(simulation) => simulate::tables(simulation),
            Self::Plan(plan) => plan::tables(plan),
            Self::Data { .. } => Vec::new(),
        }
    }

    /// Reads back what [`Format::Json`] wrote, in this or any earlier release.
    ///
    /// # Errors
    ///
    /// If `text` is not such a result, or is from a later format.
    pub fn from_json(text: &str) -> Result<Self> {
        json::read(text)
    }
}

impl Request {
    /// Writes `bytes` to `path` whole or not at all.
    ///
    /// # Errors
    ///
    /// If `path` is one of this request's inputs, or cannot be written.
    pub fn save(&self, path: &Path, bytes: &[u8]) -> Result<()> {
        self.check_output(path)?;
        file::write_atomically(path, bytes)
    }

    /// Refuses, before any work is done, an output that [`save`](Self::save) could not write.
    #[doc(hidden)]
    pub fn check_output(&self, path: &Path) -> Result<()> {
        file::check_output(path, self)
    }
}
