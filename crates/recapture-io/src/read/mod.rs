//! From files to checked studies. Each layer uses only those above it.
//!
//! | layer | from | to |
//! | --- | --- | --- |
//! | [`cells`] | bytes | grids of text |
//! | [`table`] | a grid | a header and the rows of data |
//! | [`survey`] | names, by the [`vocabulary`], and [`values`] | what each column is, and what a row stands for |
//! | [`shapes`] | the survey | a [`claim`] each; then data, with the help of [`gather`] |
//! | [`assemble`] | those data | the design's study for each group |
//!
//! The [`arbiter`] ranks the claims, and [`choose`] picks the sheet and the way up. The options of a
//! [`programme`] add columns before the survey, and complete the groups after the shape.

mod account;
mod arbiter;
mod assemble;
mod call;
mod cells;
mod choose;
mod claim;
mod filter;
mod find;
mod gather;
mod nearest;
mod parts;
mod preview;
pub(crate) mod programme;
mod rivals;
mod roles;
mod sense;
mod shapes;
mod source;
mod survey;
mod table;
mod values;
mod vocabulary;

use recapture::{Design, Error, Group, Result, Setting, Warning};

use crate::Request;
use account::Account;
pub(crate) use account::Names;
pub(crate) use sense::question;

use cells::Origin;
use choose::Choice;
pub use preview::{Preview, preview};
use survey::Survey;

const SHARED: [Setting; 7] = [
    Setting::new(
        "by",
        "COLUMN",
        "One result for each value of this column, or of several joined by commas",
    )
    .repeatable(),
    Setting::new(
        "column",
        "ROLE=NAME",
        "Say which column plays a role, such as caught=Total; the role `ignore` sets one aside",
    )
    .repeatable(),
    filter::WHERE,
    Setting::new("sheet", "NAME", "The sheet of a workbook")
        .usually("the only one that holds a study"),
    Setting::new(
        "encoding",
        "NAME",
        "The code page of a text file that is not in Unicode, such as windows-1250",
    )
    .usually("guessed"),
    Setting::new(
        "area",
        "NUMBER|COLUMN",
        "Also give density, for this area (such as 3.2ha) or the one in this column",
    ),
    gather::times::DATE_FORMAT,
];

/// The studies in a file, and how it was read.
pub(crate) struct Reading {
    pub design: Design,
    /// One for each value of `--by`, with its `--area` and the warnings from reading it.
    pub groups: Vec<Group>,
    /// What is shown under the heading: `Read as: caught = C, recaptured = R`.
    pub lines: Vec<String>,
    /// The most days from first date to last in any group, if the file has dates or years.
    pub span: Option<u32>,
    /// Each covariate that has gaps, and the number of a row that lacks it.
    pub gaps: Vec<(String, usize)>,
}

impl Reading {
    /// Gives its row to an error about a missing covariate, which only a formula can raise.
    pub fn locate(&self, error: Error) -> Error {
        let mut gaps = self.gaps.iter().filter(|_| error.record().is_some());
        match gaps.find(|(name, _)| error.column() == Some(name)) {
            Some(&(_, row)) => error.at_row(row),
            None => error,
        }
    }
}

/// The options that say how to read a file for `design`, or for any design.
pub(crate) fn settings(design: Option<Design>) -> Vec<Setting> {
    let own = arbiter::shapes_for(design).flat_map(|shape| shape.settings);
    let all = SHARED.iter().chain(own).copied();
    Setting::distinct(all.chain(programme::settings(design)))
}

/// The table in some files, and the shape that it has.
pub(crate) struct Recognised<'a>(Choice<'a>);

/// Finds the study in the files of `request` for the design `wanted`, or for any.
pub(crate) fn recognise(request: &Request, wanted: Option<Design>) -> Result<Recognised<'_>> {
    choose::choose(request, wanted).map(Recognised)
}

impl Recognised<'_> {
    pub fn read(&self) -> Result<Reading> {
        let mut account = Account::default();
        let (design, groups) = build(&self.0, &mut account)?;
        Ok(reading(design, groups, account))
    }

    /// Whether `design` can use a table of this shape.
    pub fn serves(&self, design: Design) -> bool {
        (self.0.verdict.as_ref()).is_ok_and(|verdict| assemble::serves(verdict.best.shape, design))
    }

    /// Reads the same shape for another design, which it [`serves`](Self::serves).
    pub fn read_for(mut self, design: Design) -> Result<Reading> {
        self.0.source.wanted = Some(design);
        if let Ok(verdict) = &mut self.0.verdict {
            verdict.best.claim.design = design;
        }
        self.read()
    }
}

/// Reads a file as whatever design it holds, and keeps its tags and dates.
pub(crate) fn read_with_names(request: &Request) -> Result<(Reading, Names)> {
    let choice = choose::choose(request, None)?;
    let mut account = Account::default();
    account.names = Some(Vec::new());
    let (design, groups) = build(&choice, &mut account)?;
    let by = choice.source.by();
    let by: Vec<String> = by.into_iter().map(table::Column::name).collect();
    let names = Names {
        by: if by.is_empty() {
            "group".to_owned()
        } else {
            by.join("_")
        },
        groups: account.names.take().unwrap_or_default(),
    };
    Ok((reading(design, groups, account), names))
}

fn reading(design: Design, mut groups: Vec<Group>, mut account: Account) -> Reading {
    for group in &mut groups {
        group
            .warnings
            .splice(0..0, account.warnings.iter().cloned());
        let span = account
            .spans
            .get(&group.name)
            .filter(|_| takes_closure(design));
        group
            .warnings
            .extend(span.and_then(|&days| not_closed(days)));
    }
    Reading {
        design,
        groups,
        span: account.spans.values().copied().max(),
        gaps: std::mem::take(&mut account.gaps),
        lines: account.lines(),
    }
}

/// Whether `design` takes the population to be the same on every date.
fn takes_closure(design: Design) -> bool {
    matches!(design, Design::Closed | Design::Schnabel | Design::Petersen)
}

/// The warning for a closed study whose dates run over so many `days`, if that is more than a year.
fn not_closed(days: u32) -> Option<Warning> {
    let length = match days {
        ..=366 => return None,
        367..730 => format!("{} months", (f64::from(days) * 12.0 / 365.25).round()),
        _ => format!("{} years", (f64::from(days) / 365.25).round()),
    };
    let message = format!(
        "The captures run over {length}, in which animals are born, die and move. The estimate is \
         then above the number present at any one time: use `recapture open`, or one season's captures."
    );
    Some(Warning::new("not-closed", message))
}

fn build(choice: &Choice, account: &mut Account) -> Result<(Design, Vec<Group>)> {
    let table = &choice.source.table;
    table.check_formulas(&choice.source.assigned_to(source::IGNORE))?;
    let verdict = choice.verdict.as_ref().map_err(Error::clone)?;
    if choice.source.files.len() == 1 {
        table.check_widths()?;
        if table.rows.is_empty() && !verdict.best.shape.finds_own_rows {
            return Err(choose::no_rows(table));
        }
    }
    let survey = Survey::new(&choice.source);
    let (design, groups) =
        rivals::read(&survey, verdict, account).map_err(|error| match error.kind() {
            recapture::ErrorKind::Data => filter::advise(table.error(error), &choice.source),
            _ => error,
        })?;
    if choice.source.files.len() == 1 {
        let labels = (account.roles.iter()).filter(|(role, ..)| *role != "covariate");
        let is_label = |column: &table::Column| labels.clone().any(|of| of.1 == column.index);
        (table.check_error_words(table.columns().filter(is_label).chain(choice.source.by())))
            .map_err(|error| filter::advise(error, &choice.source))?;
    }
    account.warnings.extend(table.hidden_rows());
    for note in table.assumptions() {
        account.note(note);
    }
    if let Some(sheet) = table
        .grid
        .sheet
        .as_ref()
        .filter(|_| choice.sheets.len() > 1)
    {
        account.note(format!("From the sheet \"{sheet}\"."));
    }
    if let Some(name) = table.grid.guessed_encoding {
        account.note(format!(
            "The text is taken to be in {name}. If names look wrong, use --encoding."
        ));
    }
    for column in choice.source.by() {
        if values::Labels::of(column.texts(&table.rows)).fill_down() {
            account.note_filled_down(column);
        }
    }
    if table.grid.origin == Origin::Turned {
        account.note("The table is laid sideways, with its names down the first column.");
    }
    if choice.source.files.len() == 1 {
        let totals = table
            .totals
            .iter()
            .filter(|row| !account.kept.contains(row));
        for (rows, kind) in [
            (&totals.copied().collect(), "totals"),
            (&table.notes, "not data"),
        ] {
            if !rows.is_empty() {
                account.note(format!("Left out as {kind}: {}.", table.name_rows(rows)));
            }
        }
    }
    Ok((design, groups))
}
