//! What tells the groups apart, and what else the options ask to know of each.

use std::sync::Arc;

use recapture::interface::{Dimension, Trait};
use recapture::{Design, Group, Options, Result};
use rustc_hash::FxHashMap;

use super::{Member, one_value};
use crate::read::account::Account;
use crate::read::call::offer;
use crate::read::cells::Row;
use crate::read::gather::populations::is_trait;
use crate::read::parts::Part;
use crate::read::source::Source;
use crate::read::table::Column;
use crate::read::values::{
    Calendar, DateFormat, Labels, fold, is_missing, looks_like_date, natural_order,
};
use crate::read::vocabulary::KINDS;
use crate::read::vocabulary::animals::SESSIONS;
use crate::read::vocabulary::passes::{CATCH, EFFORT, PASS};
use crate::read::vocabulary::times::{DATE, DAY, MONTH, YEAR};

const CLASS_WORDS: &[&str] = &["species", "taxon", "cohort", "origin"];
const TIME_WORDS: &[&str] = &[
    "year", "yr", "season", "session", "month", "week", "date", "day", "period", "visit",
    "occasion", "round",
];

/// How a shape divided the table's rows.
#[derive(Debug, Default)]
pub(crate) struct Division {
    /// The indexes of the columns that name the parts.
    columns: Vec<usize>,
    parts: Vec<Recorded>,
}

/// A part's name, its values in the columns that name it, and its rows. If those do not tell it
/// from another, its row's name is one more value.
type Recorded = (Option<String>, Vec<String>, Vec<Row>);

impl Source<'_> {
    /// Keeps how the rows were divided, each of `parts` having its `values` in the columns `by`.
    pub fn record_division<'b>(
        &self,
        by: &[Column],
        parts: impl Iterator<Item = (&'b Part, Vec<String>)>,
    ) {
        let parts = parts.map(|(part, values)| (part.name.clone(), values, part.rows.clone()));
        self.division.replace(Division {
            columns: by.iter().map(|column| column.index).collect(),
            parts: parts.collect(),
        });
    }
}

/// A column that has one value in each group.
pub(super) struct Described<'a> {
    name: Arc<str>,
    /// `None` for names that the reader made.
    pub column: Option<Column<'a>>,
    pub key: Option<Dimension>,
}

/// Whether `column` tells apart kinds of animal, which share their site and its passes.
pub(crate) fn is_class(column: Column) -> bool {
    is_named_class(column) || column.was_made_a_trait()
}

pub(super) fn is_named_class(column: Column) -> bool {
    let is_of_visit = column.is_joined() && !column.was_made_a_trait();
    column.is_called(KINDS)
        || column.label.has_word(CLASS_WORDS)
        || column.is_called(&["class", "year class"])
        || (is_trait(column) && !column.was_made_a_trait() && !is_of_visit)
}

fn dimension(source: &Source, column: Column) -> Dimension {
    let changing = source.options.get("change");
    let times = [YEAR, MONTH, DATE, DAY].map(|role| role.spellings);
    if changing.and_then(|name| source.column_named(name)) == Some(column) {
        Dimension::Time
    } else if is_class(column) {
        Dimension::Class
    } else if column.label.has_word(TIME_WORDS)
        || times
            .iter()
            .chain([&SESSIONS])
            .any(|of| column.is_called(of))
    {
        Dimension::Time
    } else {
        Dimension::Place
    }
}

/// The columns that name `groups`, and each group with its rows.
pub(super) fn members<'a>(
    source: &'a Source,
    groups: Vec<Group>,
    account: &Account,
) -> (Vec<Described<'a>>, Vec<Member>) {
    let Division { columns, mut parts } = source.division.take();
    let made = |name: &str, column, key| Described {
        name: name.into(),
        column,
        key: Some(key),
    };
    let by = source.options.list("by");
    let key = |column: Column<'a>| {
        let is_its_name = |typed: &&str| {
            typed.starts_with(char::is_alphabetic) && source.column_named(typed) == Some(column)
        };
        let (header, typed) = (column.name(), by.iter().copied().find(is_its_name));
        made(
            typed.unwrap_or(&header),
            Some(column),
            dimension(source, column),
        )
    };
    let Some(places) = places(&parts, &groups) else {
        // The shape has made the groups itself, as from several files.
        let names = || groups.iter().filter_map(|group| group.name.as_deref());
        let named: Option<Vec<Column>> = by.iter().map(|of| source.column_named(of)).collect();
        let columns: Vec<Described> = match named {
            _ if names().next().is_none() => Vec::new(),
            Some(named) if names().all(|name| name.split(" / ").count() == named.len()) => {
                named.into_iter().map(key).collect()
            }
            _ => vec![made("group", None, Dimension::Place)],
        };
        let member = |group: Group| {
            let name = group.name.as_deref().unwrap_or_default();
            let values = name.split(" / ").chain(std::iter::repeat(""));
            Member {
                values: match columns.len() {
                    1 => vec![name.to_owned()],
                    count => values.take(count).map(str::to_owned).collect(),
                },
                rows: match columns.is_empty() {
                    true => source.table.rows.clone(),
                    false => Vec::new(),
                },
                group,
            }
        };
        let members = groups.into_iter().map(member).collect();
        return (columns, members);
    };
    let columns = columns.iter().filter_map(|&at| source.table.column(at));
    let mut columns: Vec<Described> = columns.map(key).collect();
    if parts
        .first()
        .is_some_and(|part| part.1.len() > columns.len())
    {
        columns.push(made("row", None, Dimension::Place));
    }
    let has_kinds = places.iter().any(|(_, kind)| kind.is_some());
    if has_kinds {
        let catches = [&CATCH, &PASS].map(|role| account.playing(source, role));
        let first = catches.concat().first().copied();
        // Sets of histories may be visits to the same animals, and so have no total.
        columns.push(match first {
            Some(_) => made("species", first, Dimension::Class),
            None => made("set", None, Dimension::Time),
        });
    }
    let member = |(group, (place, kind)): (Group, (usize, Option<String>))| {
        let (_, values, rows) = &mut parts[place];
        let mut values = values.clone();
        values.extend(has_kinds.then(|| kind.unwrap_or_default()));
        Member {
            group,
            values,
            rows: match has_kinds {
                true => rows.clone(),
                false => std::mem::take(rows),
            },
        }
    };
    (
        columns,
        groups.into_iter().zip(places).map(member).collect(),
    )
}

/// The place of each group's part. Where a part has a catch for each of several species, a group's
/// name ends in its own, which is given too.
fn places(parts: &[Recorded], groups: &[Group]) -> Option<Vec<(usize, Option<String>)>> {
    let names = parts.iter().map(|(name, ..)| name.as_deref());
    let places: FxHashMap<Option<&str>, usize> = names.zip(0..).collect();
    let place = |group: &Group| {
        if let Some(&place) = places.get(&group.name.as_deref()) {
            return Some((place, None));
        }
        let name = group.name.as_deref()?;
        let splits = name.rmatch_indices(" / ");
        let splits = splits.map(|(at, joint)| (Some(&name[..at]), &name[at + joint.len()..]));
        (splits.chain([(None, name)]))
            .find_map(|(part, kind)| Some((*places.get(&part)?, Some(kind.to_owned()))))
    };
    groups.iter().map(place).collect()
}

/// The names that sums and changes go by, and the words of a formula for `design` that may be names.
pub(super) fn named_in_options(options: &Options, design: Option<Design>) -> Vec<&str> {
    let formula = options.get("p").filter(|_| design == Some(Design::Removal));
    let is_apart = |letter: char| !letter.is_alphanumeric() && !"_.".contains(letter);
    let mut names = summed_by(options);
    for (place, piece) in formula.unwrap_or_default().split('`').enumerate() {
        match place % 2 {
            0 => names
                .extend((piece.split(is_apart)).filter(|of| of.starts_with(char::is_alphabetic))),
            _ => names.push(piece),
        }
    }
    names
}

fn summed_by(options: &Options) -> Vec<&str> {
    [options.list("total-by"), options.list("change")].concat()
}

/// Adds the other columns that the options name, with each group's value.
pub(super) fn add_named<'a>(
    source: &'a Source,
    design: Design,
    columns: &mut Vec<Described<'a>>,
    members: &mut [Member],
    account: &Account,
) -> Result<()> {
    let summed = summed_by(source.options);
    let of_passes = [PASS, CATCH, EFFORT].map(|role| account.playing(source, &role));
    for name in named_in_options(source.options, Some(design)) {
        if source.files.len() > 1 || columns.iter().any(|known| *known.name == *name) {
            continue;
        }
        let column = match source.column_named(name) {
            _ if summed.contains(&name) => source.need_named(name)?,
            Some(column) if !of_passes.concat().contains(&column) => column,
            _ => continue,
        };
        let known = columns.iter().position(|of| of.column == Some(column));
        let remedy = || {
            let lead = "It must have one value in each group. For a result for each of its values";
            offer(lead, [source.call().by(&[column])])
        };
        for member in members.iter_mut() {
            member.values.push(match known {
                Some(place) => member.values[place].clone(),
                None => (one_value(column, &member.rows, &remedy)?)
                    .map_or_else(String::new, |row| column.text(row).to_owned()),
            });
        }
        columns.push(Described {
            name: name.into(),
            column: Some(column),
            key: None,
        });
    }
    Ok(())
}

/// The groups, each with a trait for each of `columns`.
pub(super) fn describe(source: &Source, columns: &[Described], members: Vec<Member>) -> Vec<Group> {
    let (mut groups, values): (Vec<Group>, Vec<Vec<String>>) =
        (members.into_iter().map(|of| (of.group, of.values))).unzip();
    for (place, described) in columns.iter().enumerate() {
        let labels = Labels::of(values.iter().map(|values| values[place].as_str()));
        let traits = traits(source, described, &labels.names);
        for (group, &code) in groups.iter_mut().zip(&labels.codes) {
            group.traits.reserve_exact(columns.len() - place);
            group.traits.push(traits[code as usize].clone());
        }
    }
    groups
}

/// The trait for each of a column's different `values`.
fn traits(source: &Source, described: &Described, values: &[&str]) -> Vec<Trait> {
    let number = |value: &str| source.table.grid.decimal.number(value);
    let (known, missing): (Vec<usize>, Vec<usize>) =
        (0..values.len()).partition(|&code| !is_missing(values[code]));
    let names: Vec<&str> = known.iter().map(|&code| values[code]).collect();
    let numbers: Option<Vec<f64>> = names.iter().map(|name| number(name)).collect();
    let order = match &numbers {
        Some(numbers) => {
            let mut order: Vec<usize> = (0..names.len()).collect();
            order.sort_by(|&a, &b| numbers[a].total_cmp(&numbers[b]));
            order
        }
        None => order(source, described, &names),
    };
    let mut ranks = vec![0; values.len()];
    for (rank, code) in (0..).zip(order.into_iter().map(|at| known[at]).chain(missing)) {
        ranks[code] = rank;
    }
    let described = |(&value, rank): (&&str, u32)| Trait {
        name: described.name.clone(),
        value: value.into(),
        number: numbers.as_ref().and_then(|_| number(value)),
        rank,
        key: described.key,
    };
    values.iter().zip(ranks).map(described).collect()
}

/// The places of `names`, which are not all numbers, from first to last.
fn order(source: &Source, described: &Described, names: &[&str]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..names.len()).collect();
    let classed = described.column.filter(|column| column.is_classed());
    if let Some(added) = classed.and_then(|column| column.added) {
        let places: FxHashMap<&str, usize> = added.texts.iter().zip(0..).collect();
        order.sort_by_key(|&at| places.get(names[at]));
        return order;
    }
    if described.key != Some(Dimension::Place) {
        let format = DateFormat::given(source.options).ok().flatten();
        let is_date = |name: &&str| name.len() > 7 && looks_like_date(name);
        if names.iter().all(is_date)
            && let Ok(readings) = Calendar::readings(names, format.as_ref())
            && let Some(calendar) = readings.first()
        {
            order.sort_by_key(|&at| calendar.days[at]);
            return order;
        }
        if let Some(order) = natural_order(names) {
            return order;
        }
    }
    order.sort_by_cached_key(|&at| alphabetical(names[at]));
    order
}

/// A key by which `Site 2` comes before `site 10`.
fn alphabetical(name: &str) -> Vec<u8> {
    let mut key = Vec::new();
    let name = fold(name).into_bytes();
    for run in name.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        if run[0].is_ascii_digit() {
            let digits = &run[run.iter().take_while(|&&digit| digit == b'0').count()..];
            key.extend([b'0', digits.len().min(255) as u8]);
            key.extend(digits);
        } else {
            key.extend(run);
        }
    }
    key
}
