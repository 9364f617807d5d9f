//! The `--where` that leaves out a row at fault.

use recapture::{Error, words};

use super::compare::{ROW, ROW_NUMBER, column_named};
use super::parse::Filter;
use crate::read::call::{Call, offer};
use crate::read::cells::{Origin, Row};
use crate::read::source::Source;
use crate::read::table::{Column, Table};
use crate::read::values::is_missing;

impl Call<'_> {
    /// With only the rows where `column` passes `test`, such as `> 0`.
    pub fn only(self, column: Column, test: &str) -> Self {
        self.meeting(&format!("{} {test}", name_of(column)))
    }

    /// With only the rows that meet `condition`, as well as any that `--where` has.
    pub fn meeting(self, condition: &str) -> Self {
        let earlier = Filter::given(self.source.options).ok().flatten();
        let earlier = earlier.map(|filter| format!("{} and ", filter.as_part()));
        self.option("where", earlier.unwrap_or_default() + condition)
    }
}

/// `error`, with the command that does it if its remedy is to remove the row.
pub(crate) fn advise(error: Error, source: &Source) -> Error {
    let table = &source.table;
    let remedy = error.remedy().filter(|of| of.contains("remove the row"));
    let row = error.row().and_then(|number| table.row_numbered(number));
    let (Some(remedy), Some(row)) = (remedy, row) else {
        return error;
    };
    if table.grid.origin == Origin::Turned || source.files.len() > 1 || remedy.contains("--where") {
        return error;
    }
    let (condition, rows) = by_value(&error, table, row).unwrap_or_else(|| {
        let name = column_named(table, ROW).map_or(ROW, |_| ROW_NUMBER);
        (format!("{name} != {}", table.number(row)), 1)
    });
    let which = match rows {
        1 => "it out".to_owned(),
        _ => format!("out the {} like it", words::counted(rows as u64, "row")),
    };
    let lead = format!("{remedy} To leave {which}");
    let remedy = offer(&lead, [source.call().meeting(&condition)]);
    error.with_remedy(remedy)
}

/// The condition that fails every row with the faulty cell's value, and how many those are; but
/// only if that value is wrong wherever it stands.
fn by_value(error: &Error, table: &Table, row: Row) -> Option<(String, usize)> {
    let column = (table.columns()).find(|column| Some(&*column.name()) == error.column())?;
    let (name, text, message) = (name_of(column), column.text(row), error.message());
    let is_wrong = message.starts_with("the cell is blank")
        || message.starts_with(&format!("\"{text}\" is not a"));
    let texts = column.texts(&table.rows);
    let (condition, rows) = if is_missing(text) {
        let rows = texts.filter(|other| is_missing(other)).count();
        (format!("{name} is not missing"), rows)
    } else {
        let rows = texts.filter(|other| other.eq_ignore_ascii_case(text));
        (format!("{name} != '{text}'"), rows.count())
    };
    // Some counts may be blank, such as the first sample's recaptures.
    let is_safe = rows == 1 || !message.ends_with("a count");
    let is_typable = !text.contains('\'') && words::quoted(&condition).starts_with('"');
    (is_wrong && is_safe && is_typable && !table.private).then_some((condition, rows))
}

/// What a filter calls `column`, without backticks, which a shell would run.
pub(crate) fn name_of(column: Column) -> String {
    let name = column.label.text.to_owned();
    let name = name.replace(|letter: char| !letter.is_alphanumeric(), "_");
    let name = name.trim_matches('_');
    let is_understood = Filter::parse(&format!("{name} == 1")).is_ok();
    match column_named(column.table, name) {
        Some(found) if found == column && is_understood => name.to_owned(),
        _ => format!("#{}", column.index + 1),
    }
}
