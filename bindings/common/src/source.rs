//! What a user passes as data. A data frame becomes CSV, so that it is read as a file would be.

use recapture_io::Input;

/// Where a study, a scenario or one list comes from.
#[derive(Debug, Clone)]
pub enum Source {
    /// A file on disk.
    Path(String),
    /// The name and the contents of a file that is already open.
    Contents(String, Vec<u8>),
    /// A name for messages, and columns of one length.
    Frame(String, Vec<Column>),
}

/// One column of a data frame or a matrix.
#[derive(Debug, Clone, Default)]
pub struct Column {
    /// Its name; empty in a matrix that has no header.
    pub name: String,
    /// Its values as text, with `NA` for those that are missing.
    pub cells: Vec<String>,
    /// Its categories in their order, if it is a factor.
    pub levels: Vec<String>,
}

impl Source {
    pub(crate) fn columns(&mut self) -> &mut [Column] {
        match self {
            Self::Frame(_, columns) => columns,
            _ => &mut [],
        }
    }

    /// Its name, if messages count a row of names that the user does not see as a row.
    pub(crate) fn hiding_header(&self) -> Option<String> {
        match self {
            Self::Frame(name, columns) if has_header(columns) => Some(name.clone()),
            _ => None,
        }
    }

    /// Drops the names that R or polars makes up on reading a matrix that has no header.
    pub(crate) fn drop_default_names(&mut self) {
        let columns = self.columns();
        let counts_from = |&(stem, first): &(&str, usize)| {
            let mut numbered = columns.iter().zip(first..);
            numbered.all(|(column, number)| column.name == format!("{stem}{number}"))
        };
        let schemes = [("V", 1), ("X", 1), ("column_", 0), ("column_", 1)];
        if schemes.iter().any(counts_from) {
            columns.iter_mut().for_each(|column| column.name.clear());
        }
    }

    pub(crate) fn into_input(self) -> Input {
        match self {
            Self::Path(path) => Input::path(path),
            Self::Contents(name, bytes) => Input::bytes(name, bytes),
            Self::Frame(name, columns) => Input::bytes(name, csv(&columns)),
        }
    }
}

fn has_header(columns: &[Column]) -> bool {
    columns.iter().any(|column| !column.name.is_empty())
}

/// The first line, which is not counted as a row, spares the reader from guessing the separator.
fn csv(columns: &[Column]) -> String {
    let mut text = String::from("sep=,\n");
    if has_header(columns) {
        add_row(&mut text, columns.iter().map(|column| &column.name[..]));
    }
    let rows = columns.iter().map(|column| column.cells.len()).max();
    for row in 0..rows.unwrap_or(0) {
        let cells = columns.iter().map(|column| column.cells.get(row));
        add_row(&mut text, cells.map(|cell| cell.map_or("", String::as_str)));
    }
    text
}

fn add_row<'a>(text: &mut String, cells: impl Iterator<Item = &'a str>) {
    for (index, cell) in cells.enumerate() {
        if index > 0 {
            text.push(',');
        }
        if cell.contains([',', '"', '\n', '\r']) {
            text.extend(["\"", &cell.replace('"', "\"\""), "\""]);
        } else {
            text.push_str(cell);
        }
    }
    text.push('\n');
}

#[cfg(test)]
impl Column {
    pub(crate) fn of(name: &str, cells: &[&str], levels: &[&str]) -> Self {
        let owned = |texts: &[&str]| texts.iter().map(|&text| text.to_owned()).collect();
        Self {
            name: name.to_owned(),
            cells: owned(cells),
            levels: owned(levels),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_quoted_and_a_matrix_has_no_header() {
        let notes = Column::of("a,b", &["6\" long", "x"], &[]);
        assert_eq!(csv(&[notes]), "sep=,\n\"a,b\"\n\"6\"\" long\"\nx\n");
        let bare = [Column::of("", &["1"], &[]), Column::of("", &["0"], &[])];
        assert_eq!(csv(&bare), "sep=,\n1,0\n");
    }
}
