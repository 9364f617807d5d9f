//! The studies that no row shows: each class of animal that a visit did not catch.

use recapture::interface::{Dimension, Weights};
use recapture::study::{Passes, Study};
use recapture::{Design, Group, Result, words};
use rustc_hash::{FxHashMap, FxHashSet};

use super::passes::Made;
use super::traits::{Described, is_named_class};
use super::{Member, refine};
use crate::read::account::Account;
use crate::read::cells::Row;
use crate::read::source::Source;
use crate::read::table::Column;
use crate::read::values::{Labels, is_missing};
use crate::read::vocabulary::passes::PASS;

/// The groups that were read, and after them the visits that have no row.
struct Entries<'a> {
    columns: Vec<Column<'a>>,
    /// The entries' values in each of `columns`.
    labels: Vec<Labels<'a>>,
    /// How many are groups.
    read: usize,
    count: usize,
}

impl Entries<'_> {
    /// A code for each entry, which those share that agree in the columns at `places`.
    fn codes(&self, places: impl IntoIterator<Item = usize>) -> Vec<u32> {
        let mut codes = vec![0; self.count];
        for place in places {
            refine(&mut codes, self.labels[place].codes.iter().copied());
        }
        codes
    }

    fn value(&self, entry: usize, place: usize) -> &str {
        let labels = &self.labels[place];
        labels.names[labels.codes[entry] as usize]
    }

    /// For each of `codes`, a group with a value in the column at `place`, if all such agree.
    fn decided_by(&self, codes: &[u32], place: usize) -> Option<FxHashMap<u32, usize>> {
        let (mut firsts, own) = (FxHashMap::default(), &self.labels[place].codes);
        let mut known = (0..self.read).filter(|&entry| !self.value(entry, place).is_empty());
        let agree = known.all(|at| own[*firsts.entry(codes[at]).or_insert(at)] == own[at]);
        agree.then_some(firsts)
    }
}

/// The first entry with each of `codes`.
fn firsts(codes: &[u32]) -> Vec<usize> {
    let mut firsts = Vec::new();
    for (entry, &code) in codes.iter().enumerate() {
        if code as usize == firsts.len() {
            firsts.push(entry);
        }
    }
    firsts
}

/// Adds a catch of 0 for each. In other designs, says which visits have no result.
pub(super) fn add(
    source: &Source,
    design: Design,
    described: &[Described],
    members: &mut Vec<Member>,
    account: &mut Account,
) -> Result<()> {
    let Some(columns) = described
        .iter()
        .map(|of| of.column)
        .collect::<Option<Vec<_>>>()
    else {
        return Ok(());
    };
    let keys = described.iter().take_while(|of| of.key.is_some()).count();
    let of_kind = |kind| (0..keys).filter(move |&place| described[place].key == Some(kind));
    let is_of_animal = |&place: &usize| {
        let column = columns[place];
        described[place].key == Some(Dimension::Class)
            && (!column.is_joined() || column.was_made_a_trait())
    };
    let (mut classes, mut settings): (Vec<usize>, Vec<usize>) = (0..keys).partition(is_of_animal);
    let is_told = |row: &Row| {
        settings
            .iter()
            .all(|&at| !columns[at].text(*row).is_empty())
    };
    let (visits, untold): (Vec<Row>, Vec<Row>) =
        source.table.unfished.iter().copied().partition(is_told);
    note_untold(source, &untold, account);

    let labels = columns.iter().enumerate().map(|(place, column)| {
        let read = members.iter().map(|member| member.values[place].as_str());
        Labels::of(read.chain(visits.iter().map(|&row| column.text(row))))
    });
    let entries = Entries {
        labels: labels.collect(),
        columns: columns.clone(),
        read: members.len(),
        count: members.len() + visits.len(),
    };
    // Classes of a site's own measure, such as its width, are no kinds of animal.
    let sites = entries.codes(settings.iter().copied());
    let is_of_site = |place: &mut usize| {
        !is_named_class(columns[*place].unclassed()) && entries.decided_by(&sites, *place).is_some()
    };
    settings.extend(classes.extract_if(.., is_of_site));
    let (of_visit, of_class) = (
        entries.codes(settings.clone()),
        entries.codes(classes.clone()),
    );
    let name = |entry: usize, places: &[usize]| {
        let values: Vec<&str> = places.iter().map(|&at| entries.value(entry, at)).collect();
        values.join(" / ")
    };
    let each_visit = firsts(&of_visit);
    if design != Design::Removal {
        let empty = each_visit.iter().filter(|&&entry| entry >= entries.read);
        note_empty(
            empty.map(|&entry| name(entry, &settings)).collect(),
            account,
        );
        return Ok(());
    }

    // Animals of no known class are no class to be missed at the other visits.
    let mut each_class = firsts(&of_class[..entries.read]);
    each_class.retain(|&entry| {
        !classes
            .iter()
            .any(|&at| is_missing(entries.value(entry, at)))
    });
    source.check_group_count(each_visit.len() * each_class.len())?;
    let pairs = of_visit.iter().copied().zip(of_class.iter().copied());
    let caught: FxHashSet<(u32, u32)> = pairs.take(entries.read).collect();
    // What a visit's row does not say, another group of that place, class or time may.
    let alike = [
        (settings.clone(), true),
        (of_kind(Dimension::Place).collect(), true),
        (classes.clone(), false),
        (of_kind(Dimension::Time).collect(), true),
    ];
    let alike = alike.into_iter().filter(|(places, _)| !places.is_empty());
    let alike: Vec<_> =
        (alike.map(|(places, by_visit)| (entries.codes(places), by_visit))).collect();
    let deciders = |place| Vec::from_iter(alike.iter().map(|of| entries.decided_by(&of.0, place)));
    let deciders: Vec<_> = (keys..columns.len()).map(deciders).collect();
    let value = |visit: usize, class: usize, place: usize| {
        let column = entries.columns[place];
        if classes.contains(&place) {
            return entries.value(class, place);
        }
        if place < keys || (column.is_joined() && !column.was_made_a_trait()) {
            return entries.value(visit, place);
        }
        let mut deciders = alike.iter().zip(&deciders[place - keys]);
        let decider = deciders.find_map(|((codes, by_visit), firsts)| {
            let entry = if *by_visit { visit } else { class };
            firsts.as_ref()?.get(&codes[entry]).copied()
        });
        entries.value(decider.unwrap_or(visit), place)
    };

    let empty = Empty::new(source, members, account)?;
    let mut listed: FxHashMap<u32, Vec<Row>> = FxHashMap::default();
    for (&row, &code) in visits.iter().zip(&of_visit[entries.read..]) {
        listed.entry(code).or_default().push(row);
    }
    let mut zeros = Vec::new();
    for &visit in &each_visit {
        let is_missed = |&&class: &&usize| !caught.contains(&(of_visit[visit], of_class[class]));
        for &class in each_class.iter().filter(is_missed) {
            let values = (0..columns.len()).map(|place| value(visit, class, place).to_owned());
            let values: Vec<String> = values.collect();
            let mut group = match members.get(visit) {
                Some(other) => empty.beside(&other.group),
                None => empty.at(&listed[&of_visit[visit]], account)?,
            };
            group.name = Some(values[..keys].join(" / "));
            zeros.push(Member {
                group,
                values,
                rows: Vec::new(),
            });
        }
    }
    if !zeros.is_empty() {
        let groups = words::counted(zeros.len() as u64, "group");
        account.note(format!("A catch of 0, where a visit has no row: {groups}."));
    }
    members.append(&mut zeros);
    Ok(())
}

/// Makes the groups that caught nothing.
struct Empty<'a> {
    source: &'a Source<'a>,
    made: Option<Made<'a>>,
    /// Whether the joined table has a row for each pass.
    lists_passes: bool,
    /// The commonest number of passes.
    usual: usize,
    weights: Option<Weights>,
}

impl<'a> Empty<'a> {
    fn new(source: &'a Source<'a>, members: &[Member], account: &Account) -> Result<Self> {
        let mut tally = std::collections::BTreeMap::new();
        for member in members {
            if let Ok(Study::Passes(passes)) = &member.group.study {
                *tally.entry(passes.catches().len()).or_insert(0) += 1;
            }
        }
        let usual = tally.into_iter().max_by_key(|&(_, times)| times);
        let is_weighed = members.iter().any(|member| member.group.weights.is_some());
        Ok(Self {
            source,
            made: Made::given(source)?,
            lists_passes: account
                .playing(source, &PASS)
                .iter()
                .any(|of| of.is_joined()),
            usual: usual.map_or(1, |(passes, _)| passes),
            weights: is_weighed.then(Weights::default),
        })
    }

    /// With the passes and the area of another class at the same visit.
    fn beside(&self, other: &Group) -> Group {
        let passes = match &other.study {
            Ok(Study::Passes(passes)) => passes.efforts().iter().map(|&of| (0.0, of)).collect(),
            _ => vec![(0.0, 1.0); self.usual],
        };
        self.group(&passes, other.area)
    }

    /// For a visit that has only these `rows`, none of which is a catch.
    fn at(&self, rows: &[Row], account: &mut Account) -> Result<Group> {
        let passes = match self.made {
            Some(made) => made.at(rows)?,
            None if self.lists_passes => rows.len(),
            None => {
                account.note(format!(
                    "A visit with no catch is taken to have had the usual {}. To say, use --passes.",
                    words::counted(self.usual as u64, "pass")
                ));
                self.usual
            }
        };
        Ok(self.group(&vec![(0.0, 1.0); passes], self.source.area(rows)?))
    }

    fn group(&self, passes: &[(f64, f64)], area: Option<f64>) -> Group {
        let mut group = Group::new(None, Passes::with_effort(passes).map(Into::into));
        (group.area, group.weights) = (area, self.weights);
        group
    }
}

/// Names the visits that cannot be given a group, since the joined table lacks a column of `--by`.
fn note_untold(source: &Source, rows: &[Row], account: &mut Account) {
    let table = &source.table;
    let rows: Vec<Row> = (rows.iter().filter_map(|&row| Some(table.visit_of(row)?.1))).collect();
    if let Some(joined) = table.joined.as_ref().filter(|_| !rows.is_empty()) {
        account.note(format!(
            "Left out of {}, which does not say their groups, as having no catch: {}.",
            joined.table.grid.file,
            joined.table.name_rows(&rows)
        ));
    }
}

fn note_empty(mut names: Vec<String>, account: &mut Account) {
    const NAMED: usize = 6;
    if names.len() > NAMED + 1 {
        let more = names.split_off(NAMED).len();
        names.push(format!("{more} more"));
    }
    if !names.is_empty() {
        let names = words::all_of(&names);
        account.note(format!(
            "No animal was caught, so there is no result, for {names}."
        ));
    }
}
