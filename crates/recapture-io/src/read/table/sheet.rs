//! What a spreadsheet can leave in a table: formulas without values, error words and hidden rows.

use recapture::{Result, Warning};

use super::{Column, Table, letters};
use crate::read::cells::Row;
use crate::read::values::is_error_word;

impl Table {
    /// Refuses a formula with no saved value among the data, unless its column is `ignored`.
    pub fn check_formulas(&self, ignored: &[Column]) -> Result<()> {
        let in_table = |&(number, index): &(usize, usize)| {
            let row = self.row_numbered(number);
            let row = row.or(self.header.filter(|&row| self.number(row) == number))?;
            let column = self.columns().find(|column| column.index == index)?;
            (!ignored.contains(&column)).then_some((row, column))
        };
        match self.grid.markup.unsaved.iter().find_map(in_table) {
            Some((row, column)) => Err(column
                .error(row, "the cell is a formula whose value was never saved")
                .with_remedy("Open the workbook in a spreadsheet program, and save it again.")),
            None => Ok(()),
        }
    }

    /// Refuses the likes of `#REF!` in `columns`, where it would pass for a label.
    pub fn check_error_words<'a>(&self, columns: impl Iterator<Item = Column<'a>>) -> Result<()> {
        if !self.grid.may_hold_error_words() {
            return Ok(());
        }
        for column in columns {
            if let Some(&row) = (self.rows.iter()).find(|&&row| is_error_word(column.text(row))) {
                return Err(column.error_word(row));
            }
        }
        Ok(())
    }

    /// The row of data that a spreadsheet shows under that number.
    pub fn row_numbered(&self, number: usize) -> Option<Row> {
        let place = (self.rows).binary_search_by_key(&number, |&row| self.number(row));
        Some(self.rows[place.ok()?])
    }

    /// The warning that rows were read which the user may not have seen.
    pub fn hidden_rows(&self) -> Option<Warning> {
        let markup = Some(&self.grid.markup).filter(|markup| !markup.hidden.is_empty())?;
        let rows = self.rows.iter().copied();
        let rows: Vec<Row> = (rows.filter(|&row| markup.is_hidden(self.number(row)))).collect();
        let message = format!(
            "Rows that the sheet hides or filters out were read with the rest: {}. To leave rows \
             out, use --where.",
            self.name_rows(&rows)
        );
        (!rows.is_empty()).then(|| Warning::new("hidden-rows", message))
    }

    /// Sentences on what was assumed in finding the cells and the table.
    pub fn assumptions(&self) -> Vec<String> {
        let mut notes = [&self.remarks[..], &self.grid.notes].concat();
        for block in self.beside.chunk_by(|left, right| left + 1 == *right) {
            let (first, last) = (letters(block[0]), letters(block[block.len() - 1]));
            notes.push(format!(
                "Left out as another table: columns {first} to {last}."
            ));
        }
        notes
    }
}
