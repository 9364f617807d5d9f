//! Many sites, years and classes in one run, from the tables as they were kept.
//!
//! | when | what |
//! | --- | --- |
//! | before any option names a column | [`join`] and [`periods`] add columns |
//! | after `--where` | [`visits`] finds those left with no catch, and [`bins`] makes classes |
//! | between a log and its studies | [`marking`] makes two samples, and [`weights`] weighs each animal once |
//! | once the groups are read | [`passes`], [`zeros`], and their [`traits`] and order |

mod bins;
mod join;
mod marking;
mod passes;
mod periods;
#[cfg(test)]
mod tests;
mod traits;
mod visits;
mod weights;
mod zeros;

use std::sync::Arc;

use recapture::interface::{Extent, Unit};
use recapture::{Design, Error, Group, Options, Result, Setting};

use super::account::Account;
use super::cells::Row;
use super::filter::Filter;
use super::gather::encounters::Encounters;
use super::source::Source;
use super::table::{Column, Table, Vocabulary};
use super::values::{fold, is_missing, shorten};
use crate::Request;
use bins::Bin;
pub(crate) use traits::{Division, is_class};
pub(crate) use weights::Weighed;

const JOIN: Setting = Setting::file(
    "join",
    "A table of sites or visits, matched on the columns that both have. Its columns serve any option, and a visit with no animals is a catch of 0",
);
const BIN: Setting = Setting::new(
    "bin",
    "COLUMN=BOUNDS",
    "Make classes of a number, for --by and formulas: length=450,520 for three, or length=25 for that width",
)
.repeatable();
const PASSES: Setting = Setting::new(
    "passes",
    "NUMBER|COLUMN",
    "The passes made, so that an empty last pass counts",
);
const MARKING_ENDS: Setting = Setting::new(
    "marking-ends",
    "DATE",
    "Make two samples of a tag log: the captures up to and on this day, and the later ones",
);
const WEIGHT: Setting = Setting::new(
    "weight",
    "COLUMN",
    "Also give biomass, from the animals' weights in this column",
);

/// The options for `design`, or for any.
pub(super) fn settings(design: Option<Design>) -> Vec<Setting> {
    let is_among = |designs: &[Design]| design.is_none_or(|design| designs.contains(&design));
    let has_samples = is_among(&[Design::Petersen, Design::Schnabel, Design::Closed]);
    let has_weights = has_samples || is_among(&[Design::Removal, Design::Open]);
    let settings = [
        (JOIN, true),
        (BIN, true),
        (PASSES, is_among(&[Design::Removal])),
        (MARKING_ENDS, has_samples),
        (WEIGHT, has_weights),
    ];
    (settings.into_iter().filter(|of| of.1).map(|of| of.0)).collect()
}

/// The first of these options that `request` has, all of which need one table.
pub(crate) fn given(request: &Request) -> Option<&'static str> {
    let is_given =
        |name: &&str| request.options.get(name).is_some() || request.further_input(name).is_some();
    (settings(None).iter().map(|setting| setting.name)).find(is_given)
}

/// What a request asks to have done to its table.
pub(super) struct Preparation {
    /// The table on each sheet of the file to join.
    joinable: Vec<Arc<Table>>,
    bins: Vec<Bin>,
}

impl Preparation {
    pub fn new(request: &Request, vocabulary: &Vocabulary, private: bool) -> Result<Self> {
        if let Some(name) = given(request).filter(|_| request.inputs.len() > 1) {
            let error = Error::usage(format!("--{name} needs the study in one file"));
            return Err(error.with_remedy("Put the rows of all the files in one table."));
        }
        let load = |input| join::load(input, &request.options, vocabulary, private);
        let joinable = request.further_input(JOIN.name).map(load).transpose()?;
        Ok(Self {
            joinable: joinable.unwrap_or_default(),
            bins: Bin::given(&request.options)?,
        })
    }

    /// Adds the columns, finds those that the options name, and chooses the rows.
    pub fn apply(
        &self,
        source: &mut Source,
        assignments: &[(&'static str, String)],
        filter: Option<&Filter>,
    ) -> Result<()> {
        if !self.joinable.is_empty() {
            join::apply(source, &self.joinable, assignments)?;
        }
        periods::add_those_named(source, assignments, filter)?;
        source.assign(assignments)?;
        // A row with no visit has blanks in the joined columns, and must not be dropped for that.
        let is_carried = |name| source.column_named(name).is_some_and(join::is_carried);
        if filter.is_some_and(|filter| filter.names().any(is_carried)) {
            join::check_matched(source)?;
        }
        let all = source.is_programme().then(|| source.table.rows.clone());
        if let Some(filter) = filter {
            filter.apply(source)?;
        }
        join::check_matched(source)?;
        periods::check_dated(source)?;
        if let Some(all) = all {
            visits::find_empty(source, all, filter)?;
        }
        self.bins.iter().try_for_each(|bin| bin.apply(source))
    }
}

impl Source<'_> {
    /// Whether the call has any option of a programme. Its groups then come in natural order, and
    /// the classes that a visit did not catch are among them.
    pub fn is_programme(&self) -> bool {
        let across = ["total-by", "change", "per", "expand"];
        let own = [PASSES, MARKING_ENDS, WEIGHT].map(|setting| setting.name);
        let has = |name: &str| self.options.get(name).is_some();
        self.table.has_added_columns()
            || across.into_iter().chain(own).chain([BIN.name]).any(has)
            || (self.wanted == Some(Design::Removal) && has("p"))
    }
}

/// Applies the options that go by each animal's captures.
pub(super) fn follow(
    source: &Source,
    encounters: &mut Encounters,
    account: &mut Account,
) -> Result<Weighed> {
    let weighed = weights::of_animals(source, encounters, account)?;
    marking::make_two_samples(source, encounters, account)?;
    Ok(weighed)
}

/// A group, with what it was read from.
struct Member {
    group: Group,
    /// Its value in each of the columns that are its traits.
    values: Vec<String>,
    rows: Vec<Row>,
}

/// Completes the `groups` of a shape. They are `weighed` already if it follows animals.
pub(super) fn complete(
    source: &Source,
    design: Design,
    groups: Vec<Group>,
    weighed: Option<Weighed>,
    account: &mut Account,
) -> Result<Vec<Group>> {
    let (mut columns, mut members) = traits::members(source, groups, account);
    if weighed.is_none() {
        marking::check_not_given(source)?;
    }
    weights::give(source, design, weighed, &mut members, account)?;
    passes::complete(source, design, &mut members, account)?;
    traits::add_named(source, design, &mut columns, &mut members, account)?;
    if source.is_programme() {
        zeros::add(source, design, &columns, &mut members, account)?;
    }
    let unit = area_unit(source);
    let mut groups = traits::describe(source, &columns, members);
    groups.iter_mut().for_each(|group| group.area_unit = unit);
    // A file that is being converted keeps its order.
    if source.is_programme() && account.names.is_none() {
        groups.sort_by_cached_key(|group| Vec::from_iter(group.traits.iter().map(|of| of.rank)));
    }
    Ok(groups)
}

/// `--area`, where it is a number and not a column.
pub(crate) fn typed_area(options: &Options, wanted: &str) -> Result<Option<Extent>> {
    options.parse("area", wanted, written_extent)
}

/// `3.2ha`; but not `ha` or `metres`, which name columns.
pub(super) fn written_extent(text: &str) -> Option<Extent> {
    Extent::parse(text).filter(|_| !text.starts_with(char::is_alphabetic))
}

fn area_unit(source: &Source) -> Option<Unit> {
    match source.assigned_to("area").first() {
        Some(column) => unit_in(&column.label.text),
        None => written_extent(source.options.get("area")?)?.unit,
    }
}

/// The unit in a header such as `area_ha`, `Length (m)` or `Square metres`.
fn unit_in(header: &str) -> Option<Unit> {
    let header = header.to_lowercase().replace('^', "");
    let words = header.split(|letter: char| !letter.is_alphanumeric());
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    // `Area (100 m2)` and `area_m_2` are in no unit that a word names.
    if words.iter().any(|word| word.starts_with(char::is_numeric)) {
        return None;
    }
    let unit = words.iter().rev().find_map(|word| Unit::named(word))?;
    let is_square = |word: &&str| ["sq", "square", "squared"].contains(word);
    match words.iter().any(is_square) {
        true => Unit::named(&format!("{unit}2")),
        false => Some(unit),
    }
}

/// The first of `rows` that has a value in `column`, which every other value there must equal.
fn one_value(column: Column, rows: &[Row], remedy: &dyn Fn() -> String) -> Result<Option<Row>> {
    let mut filled = (rows.iter().copied()).filter(|&row| !is_missing(column.text(row)));
    let Some(first) = filled.next() else {
        return Ok(None);
    };
    let value = column.text(first);
    let differs = |text: &str| text != value && fold(text) != fold(value);
    let Some(row) = filled.find(|&row| differs(column.text(row))) else {
        return Ok(Some(first));
    };
    let (name, earlier) = (column.name(), column.name_row(first));
    let message = match column.table.private {
        true => format!("{name} differs from that in {earlier}, in the same group"),
        false => format!(
            "{name} is {}, but in {earlier} of the same group it is {}",
            shorten(column.text(row)),
            shorten(value)
        ),
    };
    Err(column.error(row, message).with_remedy(remedy()))
}

/// Makes `codes` tell apart all that `others` does too. They count from 0 in order of appearance.
fn refine(codes: &mut [u32], others: impl Iterator<Item = u32>) {
    let mut pairs = rustc_hash::FxHashMap::default();
    let mut last = None;
    for (code, other) in codes.iter_mut().zip(others) {
        let (pair, next) = ((*code, other), pairs.len() as u32);
        *code = match last {
            Some((same, code)) if same == pair => code,
            _ => *pairs.entry(pair).or_insert(next),
        };
        last = Some((pair, *code));
    }
}
