//! Choosing the sheet, the way up and the shape in which a file holds a study.

use std::sync::Arc;

use recapture::{Design, Error, Options, Result, words};

use super::arbiter::{self, Verdict, shapes_for};
use super::call::offer;
use super::cells::{self, Grid};
use super::claim::Evidence;
use super::filter::Filter;
use super::nearest;
use super::programme::Preparation;
use super::roles::{Name, Role};
use super::source::{self, Source};
use super::survey::Survey;
use super::table::{self, Column, Table, Vocabulary};
use super::values::{fold, shorten};
use super::vocabulary;
use crate::{Input, Request};

/// The most sheets that are searched for a study.
const MAX_SHEETS: usize = 200;

/// A table, and the shape that will read it or why none will.
pub(super) struct Choice<'a> {
    pub source: Source<'a>,
    pub verdict: Result<Verdict>,
    /// The names of the workbook's sheets that hold anything.
    pub sheets: Vec<String>,
}

pub(super) fn choose(request: &Request, wanted: Option<Design>) -> Result<Choice<'_>> {
    let (inputs, options) = (&request.inputs[..], &request.options);
    let search = Search::new(wanted, request)?;
    let [input] = inputs else {
        let first_sheet = |input| Ok(load(input, options, false)?.0.swap_remove(0));
        let files: Vec<Arc<Grid>> = inputs.iter().map(first_sheet).collect::<Result<_>>()?;
        let first = files
            .first()
            .ok_or_else(|| Error::usage("there is no file to read"))?;
        return search.attempt(first.clone(), files);
    };
    let (grids, sheets) = load(input, options, true)?;
    if grids.len() > MAX_SHEETS {
        let error = Error::data(format!("the workbook has more than {MAX_SHEETS} sheets"));
        return Err(error
            .in_file(&input.name)
            .with_remedy("Say which to read with --sheet NAME."));
    }
    let mut choices: Vec<Choice> = grids
        .into_iter()
        .map(|grid| search.either_way_up(grid))
        .collect::<Result<_>>()?;
    let best = choices
        .iter()
        .map(Choice::standing)
        .max()
        .unwrap_or_default();
    choices.retain(|choice| choice.standing() == best);
    let rivals: Vec<String> = choices
        .iter()
        .filter_map(|choice| Some(format!("\"{}\"", choice.source.table.grid.sheet.as_ref()?)))
        .collect();
    if best == 0 {
        choices.sort_by_key(|choice| {
            std::cmp::Reverse(choice.source.table.rows.len() * choice.source.table.columns().len())
        });
    }
    let mut choice = choices.swap_remove(0);
    if best > 0 && rivals.len() > 1 {
        let error = Error::data(format!(
            "the sheets {} each hold a study",
            words::all_of(&rivals)
        ));
        choice.verdict = Err(error.in_file(&input.name).with_remedy(offer(
            "Say which to read, as with",
            [choice.source.call().option(
                "sheet",
                choice.source.table.grid.sheet.clone().unwrap_or_default(),
            )],
        )));
    }
    if let Err(error) = &mut choice.verdict
        && best == 0
        && rivals.len() > 1
    {
        let others = format!(
            "No study was recognised on any of the sheets {}. To choose one, add --sheet NAME.",
            words::all_of(&rivals)
        );
        let remedy = format!("{}\n{others}", error.remedy().unwrap_or_default());
        *error = error.clone().with_remedy(remedy.trim_start());
    }
    choice.sheets = sheets;
    Ok(choice)
}

/// A file's grids, or the one that `--sheet` names; and the names of all its sheets.
fn load(
    input: &Input,
    options: &Options,
    spaces_divide: bool,
) -> Result<(Vec<Arc<Grid>>, Vec<String>)> {
    let mut grids = cells::load(input, options, spaces_divide)?;
    let sheets: Vec<String> = grids.iter().filter_map(|grid| grid.sheet.clone()).collect();
    if let Some(wanted) = options.get("sheet") {
        let by_name = sheets
            .iter()
            .position(|sheet| fold(sheet.trim()) == fold(wanted));
        let by_number = || {
            wanted
                .parse::<usize>()
                .ok()?
                .checked_sub(1)
                .filter(|&place| place < sheets.len())
        };
        let place = by_name.or_else(by_number).ok_or_else(|| {
            Error::usage(format!(
                "there is no sheet \"{}\" that holds anything",
                shorten(wanted)
            ))
            .in_file(&input.name)
            .with_remedy(words::suggest(wanted, sheets.iter().map(String::as_str)))
        })?;
        grids = vec![grids.swap_remove(place)];
    }
    Ok((grids.into_iter().map(Arc::new).collect(), sheets))
}

impl Choice<'_> {
    /// 2 if the table holds a study, 1 if it may, and otherwise 0.
    fn standing(&self) -> u8 {
        match self.evidence() {
            Some(evidence) if evidence > Evidence::Slight && !self.source.table.rows.is_empty() => {
                2
            }
            Some(_) => 1,
            None => 0,
        }
    }

    fn evidence(&self) -> Option<Evidence> {
        Some(self.verdict.as_ref().ok()?.best.claim.evidence)
    }
}

struct Search<'a> {
    wanted: Option<Design>,
    options: &'a Options,
    assignments: Vec<(&'static str, String)>,
    filter: Option<Filter>,
    preparation: Preparation,
    vocabulary: Vocabulary,
}

impl<'a> Search<'a> {
    fn new(wanted: Option<Design>, request: &'a Request) -> Result<Self> {
        let options = &request.options;
        let roles = |design| shapes_for(design).flat_map(|shape| shape.roles).copied();
        let assignments = source::assignments(options, &roles(wanted).collect::<Vec<Role>>())?;
        let filter = Filter::given(options)?;
        let typed = assignments
            .iter()
            .map(|(_, names)| names.as_str())
            .chain(options.get("by"))
            .chain(filter.iter().flat_map(Filter::names));
        let spellings = roles(None)
            .flat_map(|role| role.spellings)
            .chain(&["n", "m", "r", "mt", "rt", "mi", "ri", "ni"]);
        let vocabulary = Vocabulary {
            spellings: spellings.copied().collect(),
            typed: typed
                .flat_map(|names| names.split([',', ':']))
                .map(Name::new)
                .collect(),
        };
        let is_private = shapes_for(wanted).all(|shape| shape.private);
        Ok(Self {
            preparation: Preparation::new(request, &vocabulary, is_private)?,
            wanted,
            options,
            assignments,
            filter,
            vocabulary,
        })
    }

    fn either_way_up(&self, grid: Arc<Grid>) -> Result<Choice<'a>> {
        self.options.watcher().check()?;
        let upright = self.attempt(grid.clone(), vec![grid.clone()])?;
        if let Some(rows) = table::sideways(&grid, &self.vocabulary) {
            let turned = Arc::new(grid.turned(&rows)?);
            let turned = self.attempt(turned.clone(), vec![turned])?;
            let is_certain = upright.evidence() == Some(Evidence::Signature);
            if turned.standing() >= upright.standing().max(1) && !is_certain {
                return Ok(turned);
            }
        }
        Ok(upright)
    }

    fn attempt(&self, grid: Arc<Grid>, files: Vec<Arc<Grid>>) -> Result<Choice<'a>> {
        let mut table = Table::find(grid, &self.vocabulary)?;
        vocabulary::aliases::apply(&mut table);
        table.private = files.len() > 1 || shapes_for(self.wanted).all(|shape| shape.private);
        let mut source = Source::new(table, files, self.options, self.wanted);
        // Each of several files has its own header, so their shape reads the options itself.
        let assigned = if source.files.len() > 1 {
            self.narrow_each(&mut source)
        } else {
            (self.preparation).apply(&mut source, &self.assignments, self.filter.as_ref())
        };
        let verdict = assigned.and_then(|()| {
            let verdict = arbiter::decide(&Survey::new(&source));
            verdict.ok_or_else(|| unrecognised(&mut source))
        });
        if let Ok(verdict) = &verdict {
            source.table.private = verdict.best.shape.private;
        }
        Ok(Choice {
            source,
            verdict,
            sheets: Vec::new(),
        })
    }

    /// Applies `--where` to each of several files.
    fn narrow_each(&self, source: &mut Source) -> Result<()> {
        let Some(filter) = &self.filter else {
            return Ok(());
        };
        for file in &mut source.files {
            let mut table = Table::find(file.clone(), &self.vocabulary)?;
            table.private = true;
            let (grid, lines) = filter.narrow(table, self.options)?;
            *file = Arc::new(grid);
            source.table.remarks.extend(lines);
        }
        Ok(())
    }
}

/// Says what was found and what was looked for.
fn unrecognised(source: &mut Source) -> Error {
    if source.files.len() > 1 {
        let error = Error::data(
            "several files are read as lists of people, but these have columns of tags, occasions or traps",
        );
        let remedy = offer(
            "Give only the file of captures. If each file is a list after all",
            [source.call().of(Design::Lists)],
        );
        return error.with_remedy(remedy);
    }
    let wanted = source.wanted.take();
    let other = wanted
        .and_then(|_| arbiter::decide(&Survey::new(source)))
        .map(|verdict| verdict.best)
        .filter(|best| best.claim.evidence > Evidence::Slight)
        .map(|best| (best.shape, best.claim.design));
    source.wanted = wanted;
    let table = &source.table;
    if let (Some(wanted), Some((shape, design))) =
        (wanted, other.filter(|other| Some(other.1) != wanted))
    {
        let error = Error::data(format!(
            "{wanted} cannot use this file, which holds {}",
            shape.about
        ));
        let remedy = format!(
            "Use `recapture {design}`, or say what the columns are with --column ROLE=NAME"
        );
        return table.error(error.with_remedy(offer(&remedy, [source.call().of(design)])));
    }
    if table.header.is_some() && table.rows.is_empty() && table.columns().len() > 1 {
        return no_rows(table);
    }
    if let Some(error) = nearest::passes(source).or_else(|| nearest::states(source)) {
        return table.error(error);
    }
    let survey = Survey::new(source);
    let takes_logs = wanted.is_none_or(|design| {
        shapes_for(Some(design)).any(|shape| shape.has_role("date") && shape.has_role("id"))
    });
    if takes_logs && let Some(error) = survey.nearly_a_log() {
        return error;
    }
    let mut names: Vec<String> = table.columns().take(12).map(Column::name).collect();
    if table.columns().len() > names.len() {
        names.push(format!("{} more", table.columns().len() - names.len()));
    }
    let message = match table.header {
        None => "no study was recognised, and no header was found".to_owned(),
        Some(_) if table.private => "no study was recognised".to_owned(),
        Some(_) => format!(
            "no study was recognised in the columns {}",
            words::all_of(&names)
        ),
    };
    table.error(nearest::with_layouts(Error::data(message), source))
}

pub(super) fn no_rows(table: &Table) -> Error {
    let error = Error::data("there is a header, but no rows of data under it");
    table.error(error.with_remedy("Add the data, or check that this is the right file."))
}
