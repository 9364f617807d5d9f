//! What a shape of file is, and the claim that it makes to a table.

use recapture::{Design, Group, Result, Setting};
use rustc_hash::FxHashSet;

use super::account::Account;
use super::gather::encounters::Encounters;
use super::roles::Role;
use super::source::Source;
use super::survey::{Grain, Survey};
use super::table::Column;

/// One way in which a study is set out in a file.
pub(crate) struct Shape {
    /// What it is and the columns that it needs: `a series of samples (caught, recaptured)`.
    pub about: &'static str,
    /// What `--column` may name. Their spellings also help to find the header.
    pub roles: &'static [Role],
    /// Its own reading options, which the commands that read it then take.
    pub settings: &'static [Setting],
    /// What a row of it may stand for; empty if the survey's grain says nothing for or against it.
    pub grains: &'static [Grain],
    /// Whether it takes several files at once, and never one.
    pub several_files: bool,
    /// Whether its rows are personal data. Errors then show no row, and quote no cell but a number.
    pub private: bool,
    /// Whether it looks among all the cells, so that what was taken for a header may be its data.
    pub finds_own_rows: bool,
    /// Goes by the header and a sample of the values, and leaves bad cells for `read` to name.
    pub claim: fn(&Survey) -> Option<Claim>,
    pub read: Read,
}

/// What a shape makes of a table that it has claimed.
#[derive(Clone, Copy)]
pub(crate) enum Read {
    /// A checked study for each group, which these designs take.
    Studies(
        &'static [Design],
        fn(&Survey, &Claim, &mut Account) -> Result<Vec<Group>>,
    ),
    /// Each animal's captures, for any design that follows animals.
    Encounters(for<'a> fn(&Survey<'a>, &Claim, &mut Account) -> Result<Encounters<'a>>),
}

impl Shape {
    /// A shape of one file that is not personal, with no options and no grain of its own.
    pub const fn new(
        about: &'static str,
        roles: &'static [Role],
        claim: fn(&Survey) -> Option<Claim>,
        read: Read,
    ) -> Self {
        Self {
            about,
            roles,
            settings: &[],
            grains: &[],
            several_files: false,
            private: false,
            finds_own_rows: false,
            claim,
            read,
        }
    }

    pub fn has_role(&self, name: &str) -> bool {
        self.roles.iter().any(|role| role.name == name)
    }
}

/// What a claim rests on, from the least to the most.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Evidence {
    /// It could be, if nothing else fits: a lone column `caught`.
    Slight,
    /// The values are as the shape needs, though no name says so: columns of 0 and 1.
    Values,
    /// The roles that the shape needs are matched by name.
    Names,
    /// The table has what only this shape has: a row `examined`, a column `list`.
    Signature,
}

/// A shape's case for a table.
#[derive(Debug, Clone)]
pub(crate) struct Claim {
    /// What `estimate` then runs.
    pub design: Design,
    pub evidence: Evidence,
    /// Why, to follow "because": `tags come again on other occasions`.
    pub reason: &'static str,
    /// Each role, with the place of a column that plays it.
    pub bindings: Vec<(&'static str, usize)>,
}

impl Claim {
    pub fn new(design: Design, evidence: Evidence, reason: &'static str) -> Self {
        Self {
            design,
            evidence,
            reason,
            bindings: Vec::new(),
        }
    }

    /// The claim, with `columns` playing `role`. Takes an `Option` too.
    pub fn bind<'a>(mut self, role: &Role, columns: impl IntoIterator<Item = Column<'a>>) -> Self {
        let bound = columns.into_iter().map(|column| (role.name, column.index));
        self.bindings.extend(bound);
        self
    }

    /// The columns that play `role`, in the order in which they were bound.
    pub fn columns<'a>(&self, source: &'a Source, role: &Role) -> Vec<Column<'a>> {
        let all: Vec<Column> = source.table.columns().collect();
        let bound = self.bindings.iter().filter(|(name, _)| *name == role.name);
        let column = |&(_, index): &(&str, usize)| {
            let place = all.binary_search_by_key(&index, |column| column.index);
            place.ok().map(|place| all[place])
        };
        bound.filter_map(column).collect()
    }

    /// The first column that plays `role`, or an error that shows how to name one.
    pub fn column<'a>(&self, source: &'a Source, role: &Role) -> Result<Column<'a>> {
        let first = self.columns(source, role).first().copied();
        first.map_or_else(|| source.need(role), Ok)
    }

    /// How many of the table's columns it explains.
    pub fn explained(&self) -> usize {
        let places: FxHashSet<usize> = self.bindings.iter().map(|&(_, index)| index).collect();
        places.len()
    }
}
