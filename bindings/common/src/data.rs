//! The data files that we write (examples, conversions, simulated studies) as frames.

use recapture::{Cell, Error, Result, Table};

use crate::Value;

/// Columns that are text although they may hold only digits.
const LABELS: [&str; 3] = ["ch", "id", "tag"];

/// The record of a data file: its `data`, and the `warnings` and other `messages` from reading it.
pub(crate) fn record(data: Value, messages: &[String]) -> Value {
    let (mut warnings, mut others) = (Vec::new(), Vec::new());
    for message in messages {
        match message.strip_prefix("warning: ") {
            Some(warning) => warnings.push(Some(warning.to_owned())),
            None => others.push(Some(message.clone())),
        }
    }
    Value::record([
        ("kind", "data".into()),
        ("data", data),
        ("warnings", Value::Texts(warnings)),
        ("messages", Value::Texts(others)),
    ])
}

/// CSV with a header. A column holds numbers if all its cells are numbers with nothing to lose.
pub(crate) fn frame(text: &str) -> Result<Value> {
    let unreadable = |cause| Error::data(format!("the data are not a table: {cause}"));
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let mut table = Table::new("data", reader.headers().map_err(unreadable)?);
    let rows: Vec<csv::StringRecord> =
        (reader.records().collect::<Result<_, _>>()).map_err(unreadable)?;
    let is_numeric = |(index, name): (usize, &String)| {
        !LABELS.contains(&name.as_str())
            && (rows.iter()).all(|row| row[index].is_empty() || number(&row[index]).is_some())
    };
    let numeric: Vec<bool> = table.columns.iter().enumerate().map(is_numeric).collect();
    for row in &rows {
        table.push(row.iter().zip(&numeric).map(|cell| match cell {
            ("", _) => Cell::Empty,
            (text, true) => number(text).into(),
            (text, false) => unguarded(text).into(),
        }));
    }
    Ok((&table).into())
}

/// The number that `text` is, unless it has leading zeros or more digits than a number keeps.
fn number(text: &str) -> Option<f64> {
    let is_padded = matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..]);
    let number = text.parse().ok();
    number.filter(|number: &f64| !is_padded && number.abs() < 1e15)
}

/// Text without the apostrophe that keeps a spreadsheet from running it.
fn unguarded(text: &str) -> &str {
    let rest = text.strip_prefix('\'');
    rest.filter(|rest| rest.trim_start().starts_with(['=', '+', '-', '@']))
        .unwrap_or(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn histories_and_padded_labels_stay_text() {
        let texts =
            |first: &str, second: &str| Value::Texts(vec![Some(first.into()), Some(second.into())]);
        let expected = Value::record([
            ("ch", texts("110", "101")),
            ("site", texts("07", "12")),
            ("note", texts("=a", "'b")),
            ("weight", Value::Numbers(vec![Some(0.5), None])),
        ]);
        let found = frame("ch,site,note,weight\n110,07,'=a,0.5\n101,12,'b,\n");
        assert_eq!(found, Ok(expected));
    }
}
