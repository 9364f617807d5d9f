//! Encounters as histories of 0 and 1, with covariates and the intervals between occasions.

use super::covariates::add_covariate;
use super::{intervals, written};
use recapture::study::Histories;
use recapture::{Design, Group, Result, words};

use crate::read::account::{Account, GroupNames};
use crate::read::cells::Origin;
use crate::read::gather::encounters::{Encounters, Population};
use crate::read::gather::populations::pooled_places;
use crate::read::source::Source;
use crate::read::table::Column;
use crate::read::vocabulary::animals::COVARIATE;

pub(super) fn groups(
    source: &Source,
    design: Design,
    mut encounters: Encounters,
    account: &mut Account,
) -> Result<Vec<Group>> {
    if matches!(source.wanted, Some(Design::Schnabel | Design::Petersen)) {
        encounters.covariates.clear();
    }
    account.role(&COVARIATE, encounters.covariates.iter().copied());
    note_changes(&encounters, account);
    let mut groups = Vec::new();
    for (part, population) in std::mem::take(&mut encounters.groups) {
        source.options.watcher().check()?;
        if let Some(names) = &mut account.names {
            let named = population.as_ref().map(|of| names_of(of, &encounters));
            names.push(named.unwrap_or_default());
        }
        groups.push(match population {
            Ok(mut population) => {
                written::make_plain(
                    source,
                    design,
                    &encounters.written,
                    &mut population,
                    account,
                )?;
                let pooled = account
                    .names
                    .is_none()
                    .then(|| pooled_places(source, &population));
                population.warnings.extend(pooled.flatten());
                let histories = histories(source, design, &encounters, &population, account)?;
                let mut group = part.group(Ok(histories));
                group.warnings = population.warnings;
                group
            }
            Err(error) => part.group(Err::<Histories, _>(source.table.error(error))),
        });
    }
    Ok(groups)
}

fn histories(
    source: &Source,
    design: Design,
    encounters: &Encounters,
    population: &Population,
    account: &mut Account,
) -> Result<Histories> {
    let table = &source.table;
    // MARK users give expected values, which are not whole, to try out an open model.
    let may_be_fraction = design == Design::Open || table.grid.origin == Origin::Inp;
    let mut histories = Histories::new(population.occasions)?;
    for record in population.records() {
        let (count, row) = (population.counts[record], population.rows[record]);
        if let Some(freq) = (encounters.freq).filter(|_| !may_be_fraction && count.fract() != 0.0) {
            return Err(freq.unexpected(row, "a count").with_remedy(
                "Give the whole number of animals with this history, negative if they were not \
                 released.",
            ));
        }
        (histories.push_bits(population.history(record), count))
            .map_err(|error| table.point(error, row, None))?;
    }
    for &column in &encounters.covariates {
        let rows = population.rows_with(column);
        let rows = || population.records().map(|record| rows[record]);
        let cells = rows().map(|row| column.text(row));
        add_covariate(&mut histories, column, cells, |at| rows().nth(at), account)?;
    }
    let (times, places) = (&encounters.times, &population.places);
    intervals::set(source, &mut histories, times, places, account)?;
    Ok(histories)
}

fn names_of(population: &Population, encounters: &Encounters) -> GroupNames {
    let is_named = !population.tags.is_empty() || !population.captures.is_empty();
    let tag = |record: usize| match population.tags.get(record) {
        Some(_) if encounters.ids.len() > 1 => {
            let parts = encounters
                .ids
                .iter()
                .map(|id| id.text(population.rows[record]));
            parts.collect::<Vec<_>>().join("_")
        }
        tag => tag.copied().unwrap_or_default().to_owned(),
    };
    let records = population.records().filter(|_| is_named);
    GroupNames {
        animals: records.map(tag).collect(),
        dates: encounters.times.names(&population.places),
    }
}

/// Says which value is used of each covariate that changes.
fn note_changes(encounters: &Encounters, account: &mut Account) {
    let populations = || {
        encounters
            .groups
            .iter()
            .flat_map(|(_, population)| population)
    };
    let changes = |column: &&Column| populations().any(|population| population.changes(**column));
    let mut names: Vec<String> = encounters
        .covariates
        .iter()
        .filter(changes)
        .map(|column| column.name())
        .collect();
    if names.len() > 6 {
        let more = names.split_off(5).len();
        names.push(format!("{more} more"));
    }
    if !names.is_empty() {
        account.note(format!(
            "Where an animal's {} changed between captures, the first value is used.",
            words::all_of(&names)
        ));
    }
}
