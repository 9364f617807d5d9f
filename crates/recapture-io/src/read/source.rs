//! What a shape reads from: the table, with what the options say of its columns.

use std::cell::RefCell;
use std::sync::Arc;

use recapture::{Design, Error, Options, Result, words};

use super::cells::Grid;
use super::programme::{Division, written_extent};
use super::roles::{Name, Role};
use super::table::{Column, Table, letters};
use super::values::shorten;

/// What `--column` calls a column that is to play no part.
pub(super) const IGNORE: &str = "ignore";

/// The options that name columns, which count as roles here.
const NAMING: [&str; 4] = ["by", "area", "passes", "weight"];

pub(crate) struct Source<'a> {
    /// The table of the first file.
    pub table: Table,
    /// The cells of each file, titles and all, for a shape that has no header or several files.
    pub files: Vec<Arc<Grid>>,
    pub options: &'a Options,
    /// The design of the command; `None` under `estimate` and `convert`.
    pub wanted: Option<Design>,
    /// How a shape last divided the rows into groups.
    pub(super) division: RefCell<Division>,
    /// The columns that the options name, by role.
    assigned: Vec<(&'static str, usize)>,
}

/// The names that `--column` gives for each role, as they were typed.
pub(super) fn assignments(
    options: &Options,
    roles: &[Role],
) -> Result<Vec<(&'static str, String)>> {
    let mut found: Vec<(&'static str, String)> = Vec::new();
    for item in options.get("column").unwrap_or_default().split(',') {
        match (item.split_once('='), found.last_mut()) {
            (Some((role, name)), _) => found.push((role_named(role, roles)?, name.to_owned())),
            (None, Some((_, names))) => *names = format!("{names},{item}"),
            (None, None) if options.get("column").is_none() => {}
            (None, None) => {
                return Err(options.invalid("column", "ROLE=NAME, such as caught=Total"));
            }
        }
    }
    Ok(found)
}

fn role_named(typed: &str, roles: &[Role]) -> Result<&'static str> {
    let name = Name::new(typed);
    let mut names: Vec<&str> = roles.iter().map(|role| role.name).chain([IGNORE]).collect();
    let exact = names
        .iter()
        .copied()
        .find(|known| Name::new(known).answers_to(&name));
    let spelt = || {
        roles
            .iter()
            .find(|role| name.is(role.spellings))
            .map(|role| role.name)
    };
    exact.or_else(spelt).ok_or_else(|| {
        names.sort_unstable();
        names.dedup();
        Error::usage(format!(
            "--column has no role \"{}\"",
            shorten(typed.trim())
        ))
        .with_remedy(words::suggest(typed, names))
    })
}

impl<'a> Source<'a> {
    pub(super) fn new(
        table: Table,
        files: Vec<Arc<Grid>>,
        options: &'a Options,
        wanted: Option<Design>,
    ) -> Self {
        Self {
            table,
            files,
            options,
            wanted,
            division: RefCell::default(),
            assigned: Vec::new(),
        }
    }

    /// Finds the columns that `--column`, `--by` and the like name.
    pub(super) fn assign(&mut self, assignments: &[(&'static str, String)]) -> Result<()> {
        let options = self.options;
        let is_name = |&(role, text): &(&str, &str)| match role {
            "area" => text.parse::<f64>().is_err() && written_extent(text).is_none(),
            "passes" => text.parse::<f64>().is_err(),
            _ => true,
        };
        let others = NAMING.map(|role| Some((role, options.get(role)?)));
        let others = others.into_iter().flatten().filter(is_name);
        for (role, names) in assignments
            .iter()
            .map(|(role, names)| (*role, names.as_str()))
            .chain(others)
        {
            for index in self.resolve(names)? {
                let is_part = |role: &str| !NAMING.contains(&role);
                let clash = |&&(other, taken): &&(&str, usize)| {
                    taken == index && other != role && is_part(other) && is_part(role)
                };
                if let Some((other, _)) = self.assigned.iter().find(clash) {
                    return Err(Error::usage(format!(
                        "--column gives one column two roles, {other} and {role}"
                    )));
                }
                if !self.assigned.contains(&(role, index)) {
                    self.assigned.push((role, index));
                }
            }
        }
        Ok(())
    }

    /// The columns meant by a name, by several joined with commas, or by a range `first:last`.
    fn resolve(&self, names: &str) -> Result<Vec<usize>> {
        if let Some(index) = self.named(names) {
            return Ok(vec![index]);
        }
        let mut found = Vec::new();
        for name in names.split(',') {
            let range = || {
                let (first, last) = name.split_once(':')?;
                Some(self.named(first)?..=self.named(last)?).filter(|range| !range.is_empty())
            };
            let range = self.named(name).map(|index| index..=index).or_else(range);
            let range = range.ok_or_else(|| self.no_such_column(name.trim()))?;
            found.extend(
                self.table
                    .columns()
                    .map(|column| column.index)
                    .filter(|index| range.contains(index)),
            );
        }
        Ok(found)
    }

    /// The column with that name, or else at that place: `3`, `C`, or `#3` to be sure.
    fn named(&self, typed: &str) -> Option<usize> {
        let typed = typed.trim();
        let name = Name::new(typed);
        let find = |test: &dyn Fn(&Column) -> bool| {
            self.table.columns().find(test).map(|column| column.index)
        };
        let is_at = |column: &Column, place: &str| place == (column.index + 1).to_string();
        find(&|column| !typed.is_empty() && (column.label.text == typed || column.name() == typed))
            .or_else(|| {
                find(&|column| {
                    typed
                        .strip_prefix('#')
                        .is_some_and(|place| is_at(column, place))
                })
            })
            .or_else(|| {
                find(&|column| !typed.contains([',', ':']) && column.label.answers_to(&name))
            })
            .or_else(|| {
                find(&|column| {
                    !typed.contains([',', ':'])
                        && !name.key().is_empty()
                        && column.label.key() == name.key()
                })
            })
            .or_else(|| {
                find(&|column| {
                    is_at(column, typed)
                        || (self.table.header.is_none() && typed == letters(column.index))
                })
            })
    }

    pub fn column_named(&self, typed: &str) -> Option<Column<'_>> {
        self.table.column(self.named(typed)?)
    }

    /// The column with that name, or an error that suggests one.
    pub fn need_named(&self, typed: &str) -> Result<Column<'_>> {
        (self.column_named(typed)).ok_or_else(|| self.no_such_column(typed))
    }

    fn no_such_column(&self, name: &str) -> Error {
        let names: Vec<String> = self.table.columns().take(40).map(Column::name).collect();
        let error = Error::usage(format!("there is no column \"{}\"", shorten(name)));
        self.table.error(error.with_remedy(if self.table.private {
            "Check the name against the file's header.".to_owned()
        } else {
            words::suggest(name, names.iter().map(String::as_str))
        }))
    }

    /// The columns that `--column` gives this role, in the order given.
    pub fn given(&self, role: &Role) -> Vec<Column<'_>> {
        self.assigned_to(role.name)
    }

    pub(super) fn assigned_to(&self, role: &str) -> Vec<Column<'_>> {
        let indexes = self.assigned.iter().filter(|(name, _)| *name == role);
        indexes
            .filter_map(|&(_, index)| self.table.column(index))
            .collect()
    }

    /// The roles that `--column` gives to any column.
    pub(super) fn given_roles(&self) -> impl Iterator<Item = &'static str> {
        let roles = self.assigned.iter().map(|&(role, _)| role);
        roles.filter(|role| !NAMING.contains(role) && *role != IGNORE)
    }

    /// The columns of `--by`.
    pub fn by(&self) -> Vec<Column<'_>> {
        self.assigned_to("by")
    }

    /// The columns that no option has spoken for, from left to right.
    pub fn free(&self) -> impl Iterator<Item = Column<'_>> + Clone {
        let is_free = |column: &Column| {
            column.is_free() && (self.assigned.iter()).all(|&(_, index)| index != column.index)
        };
        self.table.columns().filter(is_free)
    }

    /// The columns that a formula may name: the free ones, those that options added, and weights.
    pub fn spare(&self) -> impl Iterator<Item = Column<'_>> {
        let is_spare = |column: &Column| {
            (self.assigned.iter()).all(|&(role, index)| index != column.index || role == "weight")
        };
        self.table.columns().filter(is_spare)
    }

    /// The columns that may play `role`: those given it, or else those spelt so, the likeliest first.
    pub fn candidates(&self, role: &Role) -> Vec<Column<'_>> {
        let mut found = self.given(role);
        if found.is_empty() {
            found.extend(
                self.free()
                    .filter(|column| column.is_called(role.spellings)),
            );
            found.sort_by_key(|column| column.label.rank(role.spellings));
        }
        found
    }

    /// Whether any column may play `role`. For recognising a shape.
    pub fn has(&self, role: &Role) -> bool {
        !self.candidates(role).is_empty()
    }

    /// The option that gives `column` this role, as it would be typed: `--column caught=Total`.
    pub fn option_for(&self, role: &Role, column: Column) -> String {
        words::option(
            "column",
            &format!("{}={}", role.name, self.reference(column)),
        )
    }

    /// What `--column` and `--by` take for `columns`: a range if they are three or more in a row.
    pub(super) fn references(&self, columns: &[Column]) -> String {
        let names: Vec<String> = columns
            .iter()
            .map(|&column| self.reference(column))
            .collect();
        let is_run = columns
            .windows(2)
            .all(|pair| pair[1].index == pair[0].index + 1);
        match &names[..] {
            [first, _, .., last] if is_run && !names.concat().contains(':') => {
                format!("{first}:{last}")
            }
            _ => names.join(","),
        }
    }

    /// What `--column` and `--by` take for `column`: its name, unless that could be misread.
    pub(super) fn reference(&self, column: Column) -> String {
        let name = &column.label.text;
        let is_plain = !name.contains([',', '=', '"']) && self.named(name) == Some(column.index);
        if is_plain {
            name.clone()
        } else {
            format!("#{}", column.index + 1)
        }
    }
}
