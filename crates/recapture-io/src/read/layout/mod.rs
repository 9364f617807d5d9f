//! The last layer: from a table to checked studies, one file for each layout.
//!
//! A layout is a [`Layout`] listed in [`ALL`]. Of those whose `designs` include the command's, the
//! one whose `recognise` gives the best [`Fit`] reads the file; the earlier wins a tie. A short one:
//!
//! ```text
//! fn read(source: &Source, account: &mut Account) -> Result<Vec<Group>> {
//!     let caught = source.need(&CAUGHT)?;
//!     account.role(&CAUGHT, [caught]);
//!     let group = |part: &Part| {
//!         let counts = part.rows.iter().map(|&row| caught.count(row));
//!         let study = Passes::new(&counts.collect::<Result<Vec<_>>>()?);
//!         Ok(part.group(study.map_err(|error| account.locate(&source.table, &part.rows, error))))
//!     };
//!     source.parts()?.iter().map(group).collect()
//! }
//! ```
//!
//! A bad cell refuses the file, by `?`. Counts that contradict each other are an `Err` inside their
//! own group, so that the other groups carry on.
//!
//! | to | use |
//! | --- | --- |
//! | find a role's column | `source.has`, `find`, `need`, `candidates`; `given` for `--column` alone |
//! | go through the other columns | `source.free()`, `column.is_called`, `label.key()`, `is_numeric`, `share` |
//! | read a cell | `column.text`, `count`,  `optional_count`, `optional_number`, `optional_amount` |
//! | refuse a cell or row | `column.error`, `unexpected`, `missing`; `table.row_error`, `table.error` |
//! | place a study type's error | `account.locate` |
//! | say how the file was read | `account.role` (before anything can fail), `note`, `warn`; `table.name_rows` |
//! | follow `--by` and `--area` | `source.parts()`, `parts_of(rows)`; `row_parts(used)` if each row is a study |
//! | keep a row that looks like totals | `table.totals`, which are not among `table.rows`; add it to `account.kept` |
//! | read without a header | `table.header` is `None`, and every row is in `table.rows` |
//! | read raw cells, or several files | `source.files`: each a `Grid` with `file`, `rows`, `cell`, `number` |
//! | read tags and other labels | `values::tags`, `Labels`, `lost_digits`, `fold`, `is_missing` |
//! | read dates, or order labels | `occasions::Occasions::read` with `Timing::of(column)`; `values::natural_order`, `stem`, `Calendar` |
//! | read 0/1 columns | `wide::tick_columns`, `values::Ticks`, `tick`, `tick_share` |

mod animals;
mod compact;
mod count_names;
mod count_roles;
mod covariates;
mod dated;
mod flags;
mod frequencies;
mod intervals;
mod labelled;
mod lists;
mod long;
mod marks;
mod occasions;
mod open_summary;
mod passes;
mod series;
mod status;
mod strata;
mod tag_checks;
mod tag_column;
mod two_sample;
mod wide;

use recapture::{Design, Group, Result, Setting};

use super::account::Account;
use super::roles::Role;
use super::source::Source;

/// Every layout.
pub(super) const ALL: &[&Layout] = &[
    &strata::LAYOUT,
    &open_summary::LAYOUT,
    &compact::LAYOUT,
    &frequencies::LAYOUT,
    &two_sample::LAYOUT,
    &series::LAYOUT,
    &long::LAYOUT,
    &flags::LAYOUT,
    &wide::LAYOUT,
    &passes::LAYOUT,
    &lists::LAYOUT,
];

/// The names of columns of free text, which are no labels or covariates.
pub(super) const REMARKS: &[&str] = &[
    "notes",
    "note",
    "comments",
    "comment",
    "remarks",
    "remark",
    "observations",
];

/// One way in which a study is set out in a file.
pub(super) struct Layout {
    /// What it is and the columns that it needs, for the message when no layout fits:
    /// `a series of samples (caught, recaptured)`.
    pub about: &'static str,
    /// The commands that read it.
    pub designs: &'static [Design],
    /// What `--column` may name. Their spellings also help to find the header.
    pub roles: &'static [Role],
    /// Its own reading options, which those commands and `estimate` then take.
    pub settings: &'static [Setting],
    /// Whether it takes several files at once. No other layout is tried on them.
    pub several_files: bool,
    /// Whether its rows are personal data. Errors then show no row, and quote no cell but a number.
    pub private: bool,
    /// Whether the file is in this layout, and the design that `estimate` should then run. It goes
    /// by the header and a sample of the values, and leaves bad cells for `read` to name.
    pub recognise: fn(&Source) -> Option<(Design, Fit)>,
    pub read: fn(&Source, &mut Account) -> Result<Vec<Group>>,
}

/// How sure a layout is that a file is its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    /// It could be, if nothing else fits: a lone column `caught`.
    Weak,
    /// It has what the layout needs. Counts, histories and tag logs claim no more than this.
    Likely,
    /// It has what only this layout has: a row `examined`, a column `list`.
    Certain,
}
