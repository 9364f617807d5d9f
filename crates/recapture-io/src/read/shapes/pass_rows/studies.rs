//! Refusing passes that are really those of several studies.

use recapture::Result;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Places;
use super::columns::Columns;
use crate::read::call::{Call, offer};
use crate::read::cells::Row;
use crate::read::gather::studies::{several_studies, several_studies_in};
use crate::read::parts::Part;
use crate::read::source::{IGNORE, Source};
use crate::read::table::Column;
use crate::read::values::{Calendar, DateFormat, Labels, is_missing, looks_like_date};
use crate::read::vocabulary::animals::SPECIES;
use crate::read::vocabulary::passes::{SITES, VISITS};
use crate::read::vocabulary::times::{DATE, YEAR};
use crate::read::vocabulary::{KINDS, PLACES, REMARKS};

/// The most days that one first pass is taken to last.
const LONGEST_PASS: i32 = 14;

/// How a column can show that there is another study, from the surest way.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Sign {
    /// A first pass is made in two years.
    Year,
    /// It has two values at all.
    Place,
    /// Two visits each have a first pass and a later one.
    Visit,
    /// First passes are weeks apart.
    Date,
    /// It differs between two rows that each give the whole catch of one pass.
    Repeat,
}

impl Sign {
    fn of(column: Column) -> Option<Self> {
        let is_any = |all: &[&[&str]]| all.iter().any(|names| column.is_called(names));
        let is_label = is_any(&[KINDS]) || !(column.is_numeric() || is_any(&[REMARKS]));
        let signs = [
            (Self::Year, is_any(&[YEAR.spellings])),
            (Self::Place, is_any(&[PLACES, SITES, SPECIES])),
            (Self::Visit, is_any(&[VISITS])),
            (Self::Date, is_any(&[DATE.spellings])),
            (Self::Repeat, is_label),
        ];
        (signs.into_iter()).find_map(|(sign, fits)| fits.then_some(sign))
    }
}

struct Check<'a> {
    source: &'a Source<'a>,
    places: &'a Places,
    /// Whether the rows of one pass are to be added up.
    adds_up: bool,
}

/// Refuses `parts` if any holds several studies, and shows the `--by` that divides them all. A
/// column that is set aside is added up over.
pub(super) fn check(
    source: &Source,
    columns: Columns,
    parts: &[Part],
    places: &Places,
) -> Result<()> {
    let adds_up =
        columns.caught.is_none() || columns.is_batch || !source.assigned_to(IGNORE).is_empty();
    let check = Check {
        source,
        places,
        adds_up,
    };
    let placed = |part: &Part| {
        part.rows
            .iter()
            .copied()
            .filter(|row| places.contains_key(row))
            .collect()
    };
    let mut groups: Vec<Vec<Row>> = parts.iter().map(placed).collect();
    let others = source
        .free()
        .filter(|&column| ![columns.pass, columns.caught, columns.effort].contains(&Some(column)));
    let mut others: Vec<(Sign, Column)> = others
        .filter_map(|column| Some((Sign::of(column)?, column)))
        .collect();
    others.sort_by_key(|&(sign, _)| sign);
    let (mut dividers, mut start) = (Vec::new(), None);
    for (sign, column) in others {
        source.options.watcher().check()?;
        let Some((rows, row)) =
            (groups.iter()).find_map(|rows| Some((rows, check.another_study(sign, column, rows)?)))
        else {
            continue;
        };
        if sign == Sign::Date
            && split(column, rows)
                .iter()
                .any(|day| check.firsts(day).is_empty())
        {
            let remedy = "Add a column for the year or the visit, and name it with --by. If it is all one study";
            let error = column.error(row, "the passes seem to start again here");
            return Err(error.with_remedy(offer(remedy, [source.call().ignoring(column)])));
        }
        dividers.push(column);
        start = start.or(Some(row));
        groups = groups.iter().flat_map(|rows| split(column, rows)).collect();
    }
    if let Some(row) = start {
        // The size classes of one pass are added up, so that one command does it all.
        let repeat = groups.iter().find_map(|rows| check.repeat(rows));
        let is_class = |column: &Column| {
            (["size", "length"].iter()).any(|word| column.label.key().contains(word))
                && repeat.is_some_and(|(first, row)| column.text(first) != column.text(row))
        };
        let call = source
            .free()
            .filter(is_class)
            .fold(source.call(), Call::ignoring);
        return Err(several_studies_in(call, &dividers, row));
    }
    match (
        groups.iter().find_map(|rows| check.repeat(rows)),
        columns.pass,
    ) {
        (Some((first, row)), Some(pass)) => {
            let is_other = |column: &Column| {
                ![columns.caught, columns.effort].contains(&Some(*column))
                    && column.text(first) != column.text(row)
            };
            let error = pass.error(row, format!("pass {} comes a second time", pass.text(row)));
            Err(match source.free().find(is_other) {
                Some(other) => {
                    let ways = several_studies(source, &[other], row);
                    error.with_remedy(ways.remedy().unwrap_or_default())
                }
                None => error.with_remedy(
                    "Give each pass one row, or name each study in a column and use --by.",
                ),
            })
        }
        _ => Ok(()),
    }
}

/// `rows` by their values in `column`, where a blank repeats the value above it.
fn split(column: Column, rows: &[Row]) -> Vec<Vec<Row>> {
    let labels = Labels::of(column.texts(rows)).without(str::is_empty);
    let mut groups = vec![Vec::new(); labels.names.len().max(1)];
    let mut last = 0;
    for (&row, &code) in rows.iter().zip(&labels.codes) {
        last = if code == Labels::NONE { last } else { code };
        groups[last as usize].push(row);
    }
    groups
}

impl Check<'_> {
    /// The first row of another study among `rows`, if `column` shows one.
    fn another_study(&self, sign: Sign, column: Column, rows: &[Row]) -> Option<Row> {
        let repeated = || {
            let (first, row) = self.repeat(rows)?;
            (split(column, &[first, row]).len() > 1).then_some(row)
        };
        let second = |groups: Vec<Vec<Row>>| groups.get(1)?.first().copied();
        let shown = match sign {
            Sign::Place => second(split(column, rows)),
            Sign::Year => {
                let mut years = split(column, rows);
                years.retain(|year| {
                    year.first()
                        .is_some_and(|&row| !is_missing(column.text(row)))
                        && !self.firsts(year).is_empty()
                });
                second(years)
            }
            Sign::Visit => {
                let mut visits = split(column, rows);
                visits.retain(|visit| (1..visit.len()).contains(&self.firsts(visit).len()));
                second(visits)
            }
            Sign::Date => self.late_first_pass(column, rows),
            Sign::Repeat => None,
        };
        shown.or_else(repeated)
    }

    /// Those of `rows` that are of a first pass.
    fn firsts(&self, rows: &[Row]) -> Vec<Row> {
        (rows.iter().copied())
            .filter(|row| self.places[row] == 0)
            .collect()
    }

    /// A row of the first pass whose date is far from that of the first such row.
    fn late_first_pass(&self, column: Column, rows: &[Row]) -> Option<Row> {
        let mut seen = FxHashSet::default();
        let mut rows = self.firsts(rows);
        rows.retain(|&row| seen.insert(column.text(row)) && looks_like_date(column.text(row)));
        let dates: Vec<&str> = column.texts(&rows).collect();
        let format = DateFormat::given(self.source.options).ok()?;
        let readings = (dates.len() > 1)
            .then(|| Calendar::readings(&dates, format.as_ref()))?
            .ok()?;
        let days = &readings.first()?.days;
        let late = days
            .iter()
            .position(|day| (day - days[0]).abs() > LONGEST_PASS)?;
        Some(rows[late])
    }

    /// Two rows that each give the whole catch of the same pass.
    fn repeat(&self, rows: &[Row]) -> Option<(Row, Row)> {
        let mut firsts = FxHashMap::default();
        let mut rows = rows.iter().take_while(|_| !self.adds_up);
        rows.find_map(|&row| Some((firsts.insert(self.places[&row], row)?, row)))
    }
}
