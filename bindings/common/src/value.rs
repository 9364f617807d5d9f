//! The few shapes that both R and Python have.

use recapture::{Cell, Table};

/// The columns that are text even when every cell is empty, so that their type never changes.
const TEXT_COLUMNS: &str = "group scenario design method model quantity at interval status \
                            reason parameter given name code message warnings";

/// A value on its way to R or Python.
#[derive(Debug, Clone, PartialEq)]
pub enum Value {
    /// One number, if it exists.
    Number(Option<f64>),
    /// One string, if it exists.
    Text(Option<String>),
    /// The contents of a file that is not text.
    Bytes(Vec<u8>),
    /// A column of numbers.
    Numbers(Vec<Option<f64>>),
    /// A column of text.
    Texts(Vec<Option<String>>),
    /// Values by name, in order. A frame is a record of columns.
    Record(Vec<(String, Value)>),
}

impl Value {
    /// A record of these fields.
    pub fn record(fields: impl IntoIterator<Item = (impl Into<String>, Self)>) -> Self {
        let named = fields.into_iter().map(|(name, value)| (name.into(), value));
        Self::Record(named.collect())
    }

    /// A record of frames, each under its table's name.
    pub(crate) fn frames(tables: &[Table]) -> Self {
        Self::record(tables.iter().map(|table| (&table.name, table.into())))
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(Some(text))
    }
}

/// A frame. A column's name that is taken, as a user's label may be, gets underscores after it.
impl From<&Table> for Value {
    fn from(table: &Table) -> Self {
        let mut columns: Vec<(String, Self)> = Vec::new();
        for (index, name) in table.columns.iter().enumerate() {
            let cells = table.rows.iter();
            let cells = cells.map(|row| row.get(index).unwrap_or(&Cell::Empty));
            let values = column(name, cells);
            let mut name = name.clone();
            while columns.iter().any(|(taken, _)| *taken == name) {
                name.push('_');
            }
            columns.push((name, values));
        }
        Self::Record(columns)
    }
}

fn column<'a>(name: &str, cells: impl Iterator<Item = &'a Cell> + Clone) -> Value {
    let is_text = if cells.clone().all(|cell| *cell == Cell::Empty) {
        TEXT_COLUMNS.split_whitespace().any(|known| known == name)
    } else {
        cells.clone().any(|cell| cell.text().is_some())
    };
    if !is_text {
        return Value::Numbers(cells.map(Cell::number).collect());
    }
    let text = |cell: &Cell| {
        let number = cell.number().map(|number| number.to_string());
        number.or(cell.text().map(str::to_owned))
    };
    Value::Texts(cells.map(text).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_column_has_one_type_and_its_own_name() {
        let mut table = Table::new("t", ["model", "se", "x", "x"]);
        table.push([Cell::Empty, Cell::Empty, 1.5.into(), "a".into()]);
        table.push([Cell::Empty, Cell::Empty, Cell::Empty, 2.0.into()]);
        let expected = Value::record([
            ("model", Value::Texts(vec![None, None])),
            ("se", Value::Numbers(vec![None, None])),
            ("x", Value::Numbers(vec![Some(1.5), None])),
            ("x_", Value::Texts(vec![Some("a".into()), Some("2".into())])),
        ]);
        assert_eq!(Value::from(&table), expected);
    }
}
