//! Two lists crossed in a table of four cells, of which that for neither list is left open.
//!
//! ```text
//! hospital / police,yes,no
//! yes,20,60
//! no,30,?
//! ```

use recapture::study::{Lists, Study, TwoSample};
use recapture::{Design, Error, Group, Result};

use crate::read::account::Account;
use crate::read::cells::Row;
use crate::read::claim::{Claim, Evidence, Read, Shape};
use crate::read::gather::people::tally;
use crate::read::parts::Part;
use crate::read::roles::unaccented;
use crate::read::source::Source;
use crate::read::survey::Survey;
use crate::read::table::Column;
use crate::read::values::{fold, is_number, shorten, tick};
use crate::read::vocabulary::lists::{LIST, OFF_LIST, ON_LIST};

pub(super) const SHAPE: Shape = Shape {
    private: true,
    finds_own_rows: true,
    ..Shape::new(
        "two lists crossed (yes and no, across and down)",
        &[],
        claim,
        Read::Studies(&[Design::Lists, Design::Petersen], read),
    )
};

/// No such table, with its titles and totals, is taller or wider than this.
const MAX_SIDE: usize = 16;

struct Cross<'a> {
    labels: Column<'a>,
    /// Those on the list, and then those not on it.
    rows: [Row; 2],
    columns: [Column<'a>; 2],
    /// The list of the rows, and that of the columns.
    names: [String; 2],
}

/// Whether a label is of those on a list, and what it calls the list: `Not in hospital`, `GP = 1`.
fn side(label: &str) -> (bool, String) {
    let (name, answer) = label.rsplit_once(['=', ':']).unwrap_or(("", label));
    if let Some(is_on) = tick(answer.trim()) {
        return (is_on, name.trim().to_owned());
    }
    let is_among = |word: &str, words: &[&str]| words.contains(&unaccented(word).as_str());
    let words = || {
        label
            .split(|letter: char| !letter.is_alphanumeric())
            .filter(|word| !word.is_empty())
    };
    let name: Vec<&str> = words()
        .filter(|word| !is_among(word, OFF_LIST) && !is_among(word, ON_LIST))
        .collect();
    let is_off = label.ends_with('-') || words().any(|word| is_among(word, OFF_LIST));
    (!is_off, name.join(" "))
}

/// `pair` with those on a list first, and the list's name, if its `labels` are a yes and a no.
fn sides<T: Copy>(pair: [T; 2], labels: [&str; 2]) -> Option<([T; 2], String)> {
    let [first, second] = labels.map(side);
    let (pair, on, off) = match (first.0, second.0) {
        (true, false) => (pair, first.1, second.1),
        (false, true) => ([pair[1], pair[0]], second.1, first.1),
        _ => return None,
    };
    // A bare "no" may stand against the list's name, but a bare letter only against its like.
    let is_bare = labels
        .iter()
        .any(|label| OFF_LIST.contains(&unaccented(label).as_str()) || label.contains(' '));
    let agree = fold(&on) == fold(&off) || (off.is_empty() && is_bare && !is_number(&on));
    (agree && !labels.contains(&"")).then_some((pair, on))
}

impl<'a> Cross<'a> {
    fn find(source: &'a Source) -> Option<Self> {
        let grid = Some(&source.table.grid).filter(|grid| grid.height() <= MAX_SIDE)?;
        let rows: Vec<Row> = grid.rows().collect();
        let columns: Vec<Column> = source.table.columns().take(MAX_SIDE).collect();
        (0..rows.len().saturating_sub(2)).find_map(|top| {
            columns
                .windows(3)
                .find_map(|three| Self::at(&rows, top, three))
        })
    }

    /// The table whose labels run along the row at `top`, and down the first of `three` columns.
    fn at(all: &[Row], top: usize, three: &[Column<'a>]) -> Option<Self> {
        let (labels, header, grid) = (three[0], all[top], &three[0].table.grid);
        let (body, across) = ([all[top + 1], all[top + 2]], [three[1], three[2]]);
        let (columns, over) = sides(across, across.map(|column| column.text(header)))?;
        let (rows, beside) = sides(body, body.map(|row| labels.text(row)))?;
        let corner = labels.text(header);
        let counts = [
            columns[0].text(rows[0]),
            columns[1].text(rows[0]),
            columns[0].text(rows[1]),
        ];
        let goes_on = all
            .get(top + 3)
            .is_some_and(|&next| tick(labels.text(next)).is_some());
        if is_number(corner)
            || tick(corner).is_some()
            || goes_on
            || counts.iter().filter(|text| is_number(text)).count() < 2
        {
            return None;
        }
        let (down, along) = corner.split_once(['\\', '/']).unwrap_or((corner, ""));
        let above = all[..top]
            .last()
            .and_then(|&row| grid.filled(row).find(|cell| cell.0 > labels.index));
        let left = body
            .iter()
            .find_map(|&row| grid.filled(row).find(|cell| cell.0 < labels.index));
        let name = |own: &str, cornered: &str, outside: Option<(usize, &str)>| {
            let mut texts = [own, cornered.trim()]
                .into_iter()
                .chain(outside.map(|cell| cell.1));
            texts.find(|text| !text.is_empty()).map(shorten)
        };
        let names = match (name(&beside, down, left), name(&over, along, above)) {
            (Some(down), Some(along)) if down != along => [down, along],
            _ => ["rows", "columns"].map(str::to_owned),
        };
        Some(Self {
            labels,
            rows,
            columns,
            names,
        })
    }

    /// Whether the cell for neither list has people in it.
    fn counts_unseen(&self) -> bool {
        let count = self.columns[1].optional_amount(self.rows[1]);
        count.is_ok_and(|count| count.is_some_and(|count| count != 0.0))
    }
}

fn claim(survey: &Survey) -> Option<Claim> {
    let cross = Cross::find(survey.source)?;
    let evidence = match cross.counts_unseen() {
        true => Evidence::Slight,
        false => Evidence::Signature,
    };
    let claim = Claim::new(
        Design::Lists,
        evidence,
        "it says yes and no both across and down",
    );
    Some(claim.bind(&LIST, cross.columns).bind(&LIST, [cross.labels]))
}

fn read(survey: &Survey, claim: &Claim, account: &mut Account) -> Result<Vec<Group>> {
    let source = survey.source;
    let cross =
        Cross::find(source).ok_or_else(|| Error::data("no table of two lists was found"))?;
    if !source.by().is_empty() {
        let error = Error::usage("a table of two lists holds one study, so --by has no use");
        return Err(source.table.error(error.with_remedy("Leave it out.")));
    }
    let ([on, off], [listed, unlisted]) = (cross.rows, cross.columns);
    if cross.counts_unseen() {
        return Err(unlisted
            .error(off, "the cell counts people who are on neither list")
            .with_remedy("That is the number to be estimated. Leave the cell blank."));
    }
    let (both, down, along) = (listed.count(on)?, unlisted.count(on)?, listed.count(off)?);
    let [first, second] = &cross.names;
    account.note(format!(
        "Read as: two lists crossed, with {both} on both, {down} only on \"{first}\" and {along} only on \"{second}\"."
    ));
    account.kept.extend(cross.rows);
    let study: Result<Study> = match claim.design {
        Design::Petersen => TwoSample::new(both + down, both + along, both).map(Into::into),
        _ => Lists::new(&cross.names)
            .and_then(|blank| {
                tally(
                    &blank,
                    [(0b11, both), (0b01, down), (0b10, along)].into_iter(),
                )
            })
            .map(Into::into),
    };
    let part = Part {
        name: None,
        rows: Vec::new(),
        area: source.area(&cross.rows)?,
    };
    Ok(vec![
        part.group(study.map_err(|error| source.table.error(error))),
    ])
}
