//! The shapes in which studies are set out: a file and a line in [`ALL`] for each.
//!
//! A shape asks the [`Survey`](super::survey::Survey) what the columns are, and never another
//! shape. Its `claim` binds columns to roles and says on what evidence; its `read` takes the claim.
//!
//! ```text
//! fn claim(survey: &Survey) -> Option<Claim> {
//!     let caught = survey.source.find(&CAUGHT).ok()??;
//!     Some(Claim::new(Design::Removal, Evidence::Names, "it has a catch").bind(&CAUGHT, [caught]))
//! }
//!
//! fn read(survey: &Survey, claim: &Claim, account: &mut Account) -> Result<Vec<Group>> {
//!     let source = survey.source;
//!     let caught = claim.column(source, &CAUGHT)?;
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
//! | read tags and other labels | `tags`, `Labels`, `lost_digits`, `fold`, `is_missing` |
//! | read dates, or order labels | `gather::occasions` with `Timing::of(column)`; `natural_order`, `stem`, `Calendar` |
//! | read 0/1 columns | `survey.ticked()`, `Ticks`, `tick`, `tick_share` |

mod compact;
mod dates_across;
mod flags;
mod frequencies;
mod history_counts;
mod list_cross;
mod list_files;
mod list_patterns;
mod list_records;
mod method_b;
mod open_summary;
mod pass_columns;
mod pass_rows;
mod series;
mod spas;
mod strata_diagonal;
mod strata_log;
mod strata_table;
mod tag_log;
mod two_sample;
mod wide;

use super::claim::Shape;

/// Every shape. Their order matters only to which side of a tie is named first.
pub(super) const ALL: &[&Shape] = &[
    &strata_table::SHAPE,
    &spas::SHAPE,
    &strata_log::SHAPE,
    &strata_diagonal::SHAPE,
    &method_b::SHAPE,
    &open_summary::SHAPE,
    &compact::SHAPE,
    &history_counts::SHAPE,
    &frequencies::SHAPE,
    &frequencies::each::SHAPE,
    &two_sample::SHAPE,
    &series::SHAPE,
    &tag_log::SHAPE,
    &dates_across::SHAPE,
    &flags::SHAPE,
    &wide::SHAPE,
    &pass_columns::SHAPE,
    &pass_rows::SHAPE,
    &list_records::SHAPE,
    &list_patterns::SHAPE,
    &list_cross::SHAPE,
    &list_files::SHAPE,
];

/// The shapes that most files have, which are named first to a file that has none.
pub(super) const USUAL: &[&Shape] = &[
    &tag_log::SHAPE,
    &wide::SHAPE,
    &two_sample::SHAPE,
    &pass_rows::SHAPE,
];
