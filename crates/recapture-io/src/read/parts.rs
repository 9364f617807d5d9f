//! Dividing a table's rows into groups, each with its name and area.

use recapture::study::Study;
use recapture::{Error, Group, Result, words};
use rustc_hash::FxHashMap;

use super::cells::Row;
use super::programme::typed_area;
use super::source::Source;
use super::table::Column;
use super::values::Labels;
use super::vocabulary::{NUMBERED, REMARKS};

/// The most groups in one file.
const MAX_GROUPS: usize = 100_000;
/// The most in a programme, where each visit has a group for each class.
const MAX_PROGRAMME_GROUPS: usize = 500_000;

/// The rows of one group.
#[derive(Debug, Clone)]
pub(crate) struct Part {
    /// Its values of `--by`, joined by ` / `; `None` if the file is one study.
    pub name: Option<String>,
    pub rows: Vec<Row>,
    pub area: Option<f64>,
}

impl Part {
    /// The group that these rows make. `study` is an error if their counts contradict each other.
    pub fn group(&self, study: Result<impl Into<Study>>) -> Group {
        let mut group = Group::new(self.name.clone(), study.map(Into::into));
        group.area = self.area;
        group
    }
}

impl Source<'_> {
    /// The table's rows by their values of `--by`, in order of first appearance; or all as one.
    pub fn parts(&self) -> Result<Vec<Part>> {
        self.parts_of(&self.table.rows)
    }

    /// As [`parts`](Self::parts), for rows of the shape's own choosing.
    pub fn parts_of(&self, rows: &[Row]) -> Result<Vec<Part>> {
        let by = self.by();
        let divided = if by.is_empty() {
            vec![rows.to_vec()]
        } else {
            self.divide(rows, &by)?
        };
        let part = |rows: Vec<Row>| {
            let name = rows
                .first()
                .filter(|_| !by.is_empty())
                .map(|&row| labels_at(&by, row).join(" / "));
            Ok(Part {
                name,
                area: self.area(&rows)?,
                rows,
            })
        };
        let parts: Vec<Part> = divided.into_iter().map(part).collect::<Result<_>>()?;
        let values = |part: &Part| part.rows.first().map(|&row| labels_at(&by, row));
        let valued = parts.iter().map(|of| (of, values(of).unwrap_or_default()));
        self.record_division(&by, valued);
        Ok(parts)
    }

    /// A part for each row, for a shape in which a row is a whole study. Rows that `--by` does not
    /// tell apart are named by their labels, taken from columns other than `used`.
    pub fn row_parts(&self, used: &[Column]) -> Result<Vec<Part>> {
        let rows = &self.table.rows;
        self.check_group_count(rows.len())?;
        let mut naming = self.by();
        let mut distinct = self.divide(rows, &naming)?.len();
        let mut labels: Vec<Column> = self
            .free()
            .filter(|column| !used.contains(column) && is_label(*column))
            .collect();
        labels.sort_by_key(|column| column.is_numeric());
        for label in labels.into_iter().take(8) {
            let more = self.divide(rows, &[&naming[..], &[label]].concat())?.len();
            if more > distinct {
                naming.push(label);
                distinct = more;
            }
        }
        let values = |row: Row| {
            let mut values = labels_at(&naming, row);
            values.extend((distinct < rows.len()).then(|| self.table.name_rows(&[row])));
            values
        };
        let part = |&row: &Row| {
            Ok(Part {
                name: Some(values(row).join(" / ")).filter(|name| !name.is_empty()),
                rows: vec![row],
                area: self.area(&[row])?,
            })
        };
        let parts: Vec<Part> = rows.iter().map(part).collect::<Result<_>>()?;
        self.record_division(&naming, parts.iter().map(|of| (of, values(of.rows[0]))));
        Ok(parts)
    }

    fn divide(&self, rows: &[Row], by: &[Column]) -> Result<Vec<Vec<Row>>> {
        let labelled = by.iter().map(|&column| {
            let mut labels = Labels::of(column.texts(rows));
            labels.fill_down();
            (column, labels)
        });
        let places = self.places_by(rows, &labelled.collect::<Vec<_>>())?;
        let rows_at = |places: Vec<u32>| places.into_iter().map(|at| rows[at as usize]).collect();
        Ok(places.into_iter().map(rows_at).collect())
    }

    /// The places in `rows` of each combination of labels, in order of first appearance.
    fn places_by(&self, rows: &[Row], by: &[(Column, Labels)]) -> Result<Vec<Vec<u32>>> {
        if by.is_empty() {
            return Ok(vec![(0..rows.len() as u32).collect()]);
        }
        let mut codes = vec![0; rows.len()];
        let mut count = 1;
        for (column, labels) in by {
            let is_blank = |&code: &u32| labels.names[code as usize].is_empty();
            if let Some(place) = labels.codes.iter().position(is_blank) {
                return Err(column
                    .unexpected(rows[place], "the name of a group")
                    .with_remedy("Fill it in on every row, with NA where it is not known."));
            }
            let mut pairs = FxHashMap::default();
            for (code, &label) in codes.iter_mut().zip(&labels.codes) {
                let next = pairs.len() as u32;
                *code = *pairs.entry((*code, label)).or_insert(next);
            }
            count = pairs.len();
            self.check_group_count(count)?;
        }
        let mut divided = vec![Vec::new(); count];
        for (place, code) in (0..).zip(codes) {
            divided[code as usize].push(place);
        }
        Ok(divided)
    }

    /// The groups of `rows` by labels of the shape's own making, each with its places among them.
    pub fn labelled_parts(
        &self,
        rows: &[Row],
        by: &[(Column, Labels)],
    ) -> Result<Vec<(Part, Vec<u32>)>> {
        let values = |places: &[u32]| -> Vec<String> {
            let value =
                |of: &Labels| Some(of.names[of.codes[*places.first()? as usize] as usize].into());
            by.iter().filter_map(|(_, labels)| value(labels)).collect()
        };
        let part = |places: Vec<u32>| {
            let rows: Vec<Row> = places.iter().map(|&place| rows[place as usize]).collect();
            let name = (!by.is_empty() && !places.is_empty()).then(|| values(&places).join(" / "));
            Ok((
                Part {
                    name,
                    area: self.area(&rows)?,
                    rows,
                },
                places,
            ))
        };
        let parts = self.places_by(rows, by)?.into_iter().map(part);
        let parts: Vec<(Part, Vec<u32>)> = parts.collect::<Result<_>>()?;
        let columns: Vec<Column> = by.iter().map(|(column, _)| *column).collect();
        self.record_division(&columns, parts.iter().map(|of| (&of.0, values(&of.1))));
        Ok(parts)
    }

    pub fn check_group_count(&self, count: usize) -> Result<()> {
        let limit = match self.is_programme() {
            true => MAX_PROGRAMME_GROUPS,
            false => MAX_GROUPS,
        };
        if count <= limit {
            return Ok(());
        }
        let (count, limit) = (words::count(count as u64), words::count(limit as u64));
        Err(self.table.error(
            Error::data(format!(
                "there are {count} groups, and the limit is {limit}"
            ))
            .with_remedy("Group by a column with fewer values, or divide the file."),
        ))
    }

    /// `--area`: the number given, or the one value that its column has in `rows`.
    pub fn area(&self, rows: &[Row]) -> Result<Option<f64>> {
        let is_area = |area: &f64| *area > 0.0 && area.is_finite();
        let Some(&column) = self.assigned_to("area").first() else {
            let area = typed_area(self.options, "a number above 0, or a column")?;
            return Ok(area.map(|area| area.amount));
        };
        let column = column.unclassed();
        let mut found: Option<(f64, Row)> = None;
        for &row in rows {
            let Some(area) = column.optional_number(row)? else {
                continue;
            };
            let (first, first_row) = *found.get_or_insert((area, row));
            if !is_area(&area) {
                return Err(column
                    .unexpected(row, "an area above 0")
                    .with_remedy("Correct it, or leave out --area."));
            }
            if area != first {
                let earlier = column.name_row(first_row);
                let message = match self.table.private {
                    true => format!("the area differs from that in {earlier}"),
                    false => format!("the area is {area}, but in {earlier} it is {first}"),
                };
                return Err(column
                    .error(row, message)
                    .with_remedy("A study has one area. Separate the sites with --by."));
            }
        }
        match (found, rows.first()) {
            (None, Some(&row)) => Err(column
                .unexpected(row, "an area")
                .with_remedy("Fill it in, or leave out --area.")),
            _ => Ok(found.map(|(area, _)| area)),
        }
    }
}

fn labels_at<'a>(columns: &[Column<'a>], row: Row) -> Vec<String> {
    // A merged cell has its text in its first row.
    let label = |column: &Column<'a>| {
        let rows = &column.table.rows;
        let above = &rows[..rows.partition_point(|&other| other < row)];
        let mut texts = std::iter::once(&row)
            .chain(above.iter().rev())
            .map(|&row| column.text(row));
        texts.find(|text| !text.is_empty()).unwrap_or_default()
    };
    columns.iter().map(label).map(str::to_owned).collect()
}

/// Whether a column names its rows, and is no measurement or remark.
fn is_label(column: Column) -> bool {
    let is_full = column
        .texts(&column.table.rows)
        .all(|text| !text.is_empty());
    let is_remark = column.is_called(REMARKS);
    is_full && !is_remark && (!column.is_numeric() || column.is_called(NUMBERED))
}
