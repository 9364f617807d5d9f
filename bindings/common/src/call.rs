//! A call of one of the packages' functions, and the request that it stands for.

use recapture::interface::{Bare, Kind};
use recapture::{Design, Error, Monitor, Result, words};
use recapture_io::{Command, Files, Request, Response};

use crate::{Column, Source, Value, data, factors, result};

/// A command, its data and its other arguments.
#[derive(Debug, Clone)]
pub struct Call {
    /// `estimate`, a design, `simulate`, `plan` or `convert`.
    pub command: String,
    /// The data, unless the counts are among the arguments; and then one for each further input.
    pub sources: Vec<Source>,
    /// Options and counts by name, each with its items as text. One that stands for a further
    /// input has an empty item, and takes its source from the end of `sources`, in order.
    pub arguments: Vec<(String, Vec<String>)>,
}

impl Call {
    /// Runs the command, and gives the record of its result.
    pub fn run(mut self, monitor: &Monitor) -> Result<Value> {
        let settings = Command::named(&self.command)?.settings;
        let is_kind = |name: &str, kind: Kind| {
            let name = name.replace('_', "-");
            (settings.iter()).any(|setting| setting.name == name && setting.kind == kind)
        };
        let mut further = self.take_further(|name| is_kind(name, Kind::File));
        if self.command == "estimate" || self.design().is_some() {
            self.gather_histories();
            self.gather_counts()?;
            if self.sources.is_empty() && Command::named(&self.command)?.files != Files::Optional {
                return Err(Error::usage(format!("{} needs data", self.command))
                    .with_remedy("Give a data frame, the path of a file, or the counts by name."));
            }
        }
        if (self.design()).is_some_and(|design| design.interface().bare == Bare::Matrix) {
            self.sources.iter_mut().for_each(Source::drop_default_names);
        }
        self.honour_factors(&mut further, |name| is_kind(name, Kind::Formula));
        let all = (self.sources.iter()).chain(further.iter().map(|(_, source)| source));
        let frames: Vec<String> = all.filter_map(Source::hiding_header).collect();
        let hides_header = |error: &Error| {
            (frames.iter()).any(|name| error.file().is_none_or(|file| file == name))
        };
        let is_inp = (self.items("to")).any(|layout| layout.trim().eq_ignore_ascii_case("inp"));
        let mut request = Request::new(&self.command).monitor(monitor);
        for source in self.sources {
            request = request.input(source.into_input());
        }
        for (role, source) in further {
            request = request.input_as(&role, source.into_input());
        }
        for (name, items) in &self.arguments {
            request = request.set(name, items.join(","));
        }
        match recapture_io::run(&request) {
            Ok(Response::Data { text, messages, .. }) if is_inp => {
                Ok(data::record(text.into(), &messages))
            }
            Ok(Response::Data { text, messages, .. }) => {
                Ok(data::record(data::frame(&text)?, &messages))
            }
            Ok(response) => result::record(&response),
            Err(error) if hides_header(&error) => Err(with_own_row(error)),
            Err(error) => Err(error),
        }
    }

    /// Takes out the further inputs, each with its role.
    fn take_further(&mut self, is_role: impl Fn(&str) -> bool) -> Vec<(String, Source)> {
        let roles =
            (self.arguments).extract_if(.., |(name, items)| is_role(name) && *items == [""]);
        let roles: Vec<String> = roles.map(|(name, _)| name).collect();
        let first = self.sources.len().saturating_sub(roles.len());
        roles.into_iter().zip(self.sources.drain(first..)).collect()
    }

    fn design(&self) -> Option<Design> {
        self.command.parse().ok()
    }

    fn items(&self, option: &str) -> impl Iterator<Item = &str> {
        let given = self
            .arguments
            .iter()
            .filter(move |(name, _)| name == option);
        given.flat_map(|(_, items)| items.iter().flat_map(|item| item.split(',')))
    }

    /// Takes strings such as `01101`, given as the data, for histories and not for files' names.
    fn gather_histories(&mut self) {
        let history = |source: &Source| match source {
            Source::Path(text) if text.bytes().all(|mark| b"01".contains(&mark)) => {
                Some(text.clone())
            }
            _ => None,
        };
        let histories: Option<Vec<String>> = self.sources.iter().map(history).collect();
        if let Some(histories) = histories.filter(|histories| histories.len() > 1) {
            self.sources.clear();
            self.arguments.push(("ch".to_owned(), histories));
        }
    }

    /// Makes a frame of the counts that were passed as arguments.
    fn gather_counts(&mut self) -> Result<()> {
        let columns = count_columns();
        let given = |name: &&str| self.arguments.iter().find(|given| given.0 == *name);
        let counts: Vec<_> = columns.iter().filter_map(given).cloned().collect();
        let Some((first, cells)) = counts.first() else {
            return Ok(());
        };
        if !self.sources.is_empty() {
            return Err(Error::usage(format!("give data or {first}, not both"))
                .with_remedy("To say which column of the data plays a role, use `column`."));
        }
        if let Some((other, odd)) = counts.iter().find(|(_, odd)| odd.len() != cells.len()) {
            let values = words::counted(cells.len() as u64, "value");
            let message = format!("{first} has {values}, but {other} has {}", odd.len());
            return Err(Error::usage(message).with_remedy("Give each one value for every row."));
        }
        // A design whose counts can be typed takes those of one study as options.
        let takes_them = |design: &&Design| {
            let typed = design.interface().counts.map(|typed| typed.settings);
            let names = counts.iter().map(|(name, _)| name.replace('_', "-"));
            typed.is_some_and(|typed| match self.design() {
                Some(named) => named == **design,
                None => names.eq(typed.iter().map(|setting| setting.name)),
            })
        };
        if let Some(design) = Design::ALL
            .iter()
            .find(takes_them)
            .filter(|_| cells.len() == 1)
        {
            self.command = design.name().to_owned();
            return Ok(());
        }
        self.arguments
            .retain(|(name, _)| !columns.contains(&name.as_str()));
        let columns = counts.into_iter().map(|(name, cells)| Column {
            name,
            cells,
            levels: Vec::new(),
        });
        self.sources = vec![Source::Frame("counts".to_owned(), columns.collect())];
        Ok(())
    }

    fn honour_factors(
        &mut self,
        further: &mut [(String, Source)],
        is_formula: impl Fn(&str) -> bool,
    ) {
        let chosen = (self.items("column")).find_map(|pair| pair.trim().strip_prefix("occasion="));
        let occasion = chosen.unwrap_or("occasion").to_owned();
        let mut categories = Vec::new();
        // A filter needs the labels themselves, so their order is then given as an option.
        let is_filtered = (self.items("where"))
            .any(|part| part.to_lowercase().contains(&occasion.to_lowercase()));
        let mut order = None;
        let further = further.iter_mut().map(|(_, source)| source);
        for column in (self.sources.iter_mut().chain(further)).flat_map(Source::columns) {
            if column.name.eq_ignore_ascii_case(&occasion) {
                if is_filtered {
                    order = factors::has_chosen_order(column).then(|| column.levels.clone());
                } else {
                    factors::number_in_order(column);
                }
            } else if factors::looks_numeric(column) {
                categories.push(column.name.clone());
            }
        }
        let takes_order = recapture_io::Command::named(&self.command).is_ok_and(|command| {
            command
                .settings
                .iter()
                .any(|of| of.name == "occasion-order")
        });
        if let Some(order) = order.filter(|_| takes_order) {
            // It comes first, so that the user's own order replaces it.
            self.arguments
                .insert(0, ("occasion-order".to_owned(), order));
        }
        for (name, formulas) in &mut self.arguments {
            if is_formula(name) {
                for formula in formulas {
                    *formula = factors::declared(formula, &categories);
                }
            }
        }
    }
}

/// The arguments that stand for a column of the study, in the order of the canonical layouts.
fn count_columns() -> Vec<&'static str> {
    let mut columns = Vec::new();
    for &column in Design::ALL
        .iter()
        .flat_map(|design| design.interface().columns)
    {
        if !columns.contains(&column) {
            columns.push(column);
        }
    }
    columns
}

/// Adds the row's number among the values, since messages number rows as a spreadsheet does.
fn with_own_row(error: Error) -> Error {
    let Some(row @ 2..) = error.row() else {
        return error;
    };
    let note = format!(
        "The names count as row 1, so this is row {} of the values.",
        row - 1
    );
    let remedy: Vec<&str> = error.remedy().into_iter().chain([&note[..]]).collect();
    let remedy = remedy.join("\n");
    error.with_remedy(remedy)
}
