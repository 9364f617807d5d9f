//! `--weight`: the weights of each group's animals, each weighed once.

use recapture::interface::Weights;
use recapture::{Design, Error, Result, words};
use rustc_hash::FxHashMap;

use super::{Member, WEIGHT};
use crate::read::account::Account;
use crate::read::cells::Row;
use crate::read::gather::encounters::Encounters;
use crate::read::roles::Role;
use crate::read::source::Source;
use crate::read::survey::status::Status;
use crate::read::table::Column;
use crate::read::vocabulary::animals::FREQ;
use crate::read::vocabulary::counts::RECAPTURED;
use crate::read::vocabulary::passes::{CATCH, PASS};

/// The weights in each group, by its name.
pub(crate) type Weighed = FxHashMap<Option<String>, Weights>;

/// Words of a header which say that a row's animals were weighed together, or that they were not.
const TOGETHER: &[&str] = &["batch", "bulk", "biomass", "sum"];
const EACH: &[&str] = &["mean", "average", "avg", "each", "individual"];

fn column<'a>(source: &'a Source) -> Option<Column<'a>> {
    let given = source.assigned_to(WEIGHT.name);
    given.first().map(|column| column.unclassed())
}

/// `None` if the animal was not weighed.
fn weight(column: Column, row: Row, account: &mut Account) -> Result<Option<f64>> {
    match column.optional_number(row)? {
        Some(0.0) => {
            account.note("A weight of 0 is taken to mean \"not weighed\".");
            Ok(None)
        }
        Some(weight) if !(0.0..1e100).contains(&weight) => Err(column
            .unexpected(row, "a weight")
            .with_remedy("Correct it, or leave the cell blank if the animal was not weighed.")),
        weight => Ok(weight),
    }
}

/// Each animal's weight at the first capture that has one.
pub(super) fn of_animals(
    source: &Source,
    encounters: &Encounters,
    account: &mut Account,
) -> Result<Weighed> {
    let mut weighed = Weighed::default();
    let Some(column) = column(source) else {
        return Ok(weighed);
    };
    for (part, population) in &encounters.groups {
        let weights = weighed.entry(part.name.clone()).or_default();
        let Ok(population) = population else {
            continue;
        };
        let rows = population.rows_with(column);
        for record in population.records() {
            if let Some(weight) = weight(column, rows[record], account)? {
                weights.add(weight, population.counts[record].abs());
            }
        }
    }
    Ok(weighed)
}

/// Gives each group its weights: those `weighed` already, or else those in its rows.
pub(super) fn give(
    source: &Source,
    design: Design,
    weighed: Option<Weighed>,
    members: &mut [Member],
    account: &mut Account,
) -> Result<()> {
    let Some(column) = column(source) else {
        return Ok(());
    };
    account.role(&Role::new(WEIGHT.name, &[]), [column]);
    let rows = (weighed.is_none().then(|| Rows::of(source, design, account))).transpose()?;
    for member in members.iter_mut() {
        member.group.weights = match (&weighed, &rows) {
            (_, Some(rows)) => Some(rows.weights(column, &member.rows, account)?),
            (weighed, None) => {
                (weighed.as_ref()).and_then(|of| of.get(&member.group.name).copied())
            }
        };
    }
    let mut all = members.iter().filter_map(|member| member.group.weights);
    if all.all(|weights| weights.count == 0.0) {
        let error = Error::data("no animal has a weight").in_column(column.name());
        return Err(error.with_remedy("Name another column, or leave out --weight."));
    }
    Ok(())
}

/// Rows of animals that have no tags.
struct Rows<'a> {
    /// How many animals each stands for, if not one.
    count: Option<Column<'a>>,
    /// Whether it is of a recapture, which was weighed before.
    flag: Option<Column<'a>>,
}

impl<'a> Rows<'a> {
    fn of(source: &'a Source, design: Design, account: &Account) -> Result<Self> {
        let playing = |role| account.playing(source, role);
        let [passes, catches, flags, counts] = [&PASS, &CATCH, &RECAPTURED, &FREQ].map(playing);
        let (count, flag) = match design {
            Design::Removal if passes.len() < 2 && catches.len() < 2 => (catches.first(), None),
            _ if design != Design::Removal && catches.is_empty() && flags.len() == 1 => {
                (counts.first(), flags.first())
            }
            _ => {
                let error = Error::data("--weight needs rows of animals, but these are of counts");
                return Err(error.with_remedy("Give a row for each animal, or leave it out."));
            }
        };
        Ok(Self {
            count: count.copied(),
            flag: flag.copied(),
        })
    }

    fn weights(&self, column: Column, rows: &[Row], account: &mut Account) -> Result<Weights> {
        let is_total = column.label.text.to_lowercase().contains("total");
        let is_together = is_total || column.label.has_word(TOGETHER);
        let is_each = column.label.has_word(EACH);
        let recaptures = self.flag.map(|flag| Status::recaptures(flag, rows));
        let recaptures = recaptures.unwrap_or_default();
        let mut weights = Weights::default();
        for (place, &row) in rows.iter().enumerate() {
            let weight = weight(column, row, account)?;
            let Some(weight) = weight.filter(|_| recaptures.get(place) != Some(&Some(true))) else {
                continue;
            };
            let count = self.count.map(|of| of.optional_count(row)).transpose()?;
            match count.flatten().unwrap_or(1) {
                0 => {}
                count if count == 1 || is_each => weights.add(weight, count as f64),
                count if is_together => weights.add(weight / count as f64, count as f64),
                count => {
                    let message = format!(
                        "the row has {}, and this may be the weight of each or of all",
                        words::counted(count, "animal")
                    );
                    let remedy = "Say which in the header, as mean_weight or total_weight.";
                    return Err(column.error(row, message).with_remedy(remedy));
                }
            }
        }
        Ok(weights)
    }
}
