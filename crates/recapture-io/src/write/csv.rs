//! A table as CSV.

use std::borrow::Cow;
use std::fmt::Write;

use recapture::{Cell, Table};

/// The table with its header, numbers unrounded.
pub(crate) fn write(table: &Table) -> String {
    let mut text = String::new();
    let header: Vec<Cell> = table
        .columns
        .iter()
        .map(|name| name.as_str().into())
        .collect();
    for row in std::iter::once(&header).chain(&table.rows) {
        for (index, cell) in row.iter().enumerate() {
            if index > 0 {
                text.push(',');
            }
            match cell {
                Cell::Number(number) if *number != 0.0 && !(1e-5..1e21).contains(&number.abs()) => {
                    let _ = write!(text, "{number:e}");
                }
                Cell::Number(number) => {
                    let _ = write!(text, "{number}");
                }
                Cell::Text(words) => text.push_str(&field(words)),
                _ => {}
            }
        }
        text.push('\n');
    }
    text
}

/// Text as one field. What a spreadsheet would run as a formula gets an apostrophe before it.
pub(crate) fn field(text: &str) -> Cow<'_, str> {
    let looks_like_formula =
        text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    let is_number = text.parse::<f64>().is_ok_and(f64::is_finite);
    let text = if looks_like_formula && !is_number {
        format!("'{text}").into()
    } else {
        Cow::from(text)
    };
    // Semicolons and tabs are quoted too, since some spreadsheets split on them.
    if text.contains([',', '"', '\n', '\r', ';', '\t']) {
        format!("\"{}\"", text.replace('"', "\"\"")).into()
    } else {
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_never_becomes_a_formula() {
        let fields = ["=1+1", "@cmd", " -a", "-5", "a;=b", "say \"hi\"", "plain"].map(field);
        assert_eq!(
            fields,
            [
                "'=1+1",
                "'@cmd",
                "' -a",
                "-5",
                "\"a;=b\"",
                "\"say \"\"hi\"\"\"",
                "plain"
            ]
        );
    }

    #[test]
    fn numbers_are_not_rounded() {
        let mut table = Table::new("t", ["a", "b", "c", "d"]);
        table.push([444.0, 1.0 / 3.0, 1.5e-300, f64::NAN].map(Cell::from));
        assert_eq!(write(&table), "a,b,c,d\n444,0.3333333333333333,1.5e-300,\n");
    }
}
