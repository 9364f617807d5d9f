//! What a design tells the front ends: what it is given, and how to try it.
//!
//! These types are public for this project's other crates, and are no part of the stable interface.

#![allow(missing_docs)]

use crate::study::Study;
use crate::{Options, Result, Setting};

#[derive(Debug, Clone, Copy)]
pub struct Interface {
    /// How many files hold one study.
    pub files: Files,
    /// The further files that it takes, each made by `Setting::file` under the name of its role.
    pub inputs: &'static [Setting],
    /// The options that can stand in for the file.
    pub counts: Option<Counts>,
    /// The columns of its canonical layouts that R and Python take as arguments.
    pub columns: &'static [&'static str],
    /// What else in R and Python holds a study, besides a table of named columns.
    pub bare: Bare,
    pub examples: &'static [Example],
    /// Commands that work as they stand, for help.
    pub calls: &'static [&'static str],
}

/// A value of R or Python that stands for a study by its shape alone.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Bare {
    None,
    /// A vector, which is the column of this name.
    Vector(&'static str),
    /// A matrix, whose row names are data and whose columns may have no names.
    Matrix,
    /// A contingency table, with a dimension for each column.
    Contingency,
}

/// How many files a command takes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Files {
    None,
    Optional,
    One,
    Several,
}

/// A study that is small enough to type.
#[derive(Debug, Clone, Copy)]
pub struct Counts {
    pub settings: &'static [Setting],
    pub study: fn(&Options) -> Result<Study>,
}

/// A built-in data set.
#[derive(Debug, Clone, Copy)]
pub struct Example {
    pub name: &'static str,
    /// The column to give as `--by`, if it holds several groups.
    pub by: Option<&'static str>,
    /// What it is, and where it comes from.
    pub description: &'static str,
    pub csv: &'static str,
    /// Whether it is a whole study, and not one of several tables that are read together.
    pub is_whole: bool,
}

impl Example {
    pub(crate) const fn in_part(mut self) -> Self {
        self.is_whole = false;
        self
    }
}

/// The data set in the file `examples/NAME.csv` of the design's folder.
macro_rules! example {
    ($name:literal, $by:expr, $description:literal) => {
        $crate::definition::Example {
            name: $name,
            by: $by,
            description: $description,
            csv: include_str!(concat!("examples/", $name, ".csv")),
            is_whole: true,
        }
    };
}
pub(crate) use example;
