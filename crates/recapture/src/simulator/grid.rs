//! From options to scenarios: presets, lists that make a grid, and the checks on both.

use super::settings;
use crate::definition::{Case, Definition, Mechanism, Preset, RECOMMENDED, Registry, Scenario};
use crate::setting::Kind;
use crate::{Design, Error, Options, Result, Setting, task, words};

const MAX_SCENARIOS: usize = 10_000;

/// The preset that every design has a part in.
pub(super) const COVERAGE: &str = "coverage";
pub(super) const COVERAGE_ABOUT: &str =
    "Coverage of the default intervals when every assumption holds";

/// The design that a case belongs to.
type Owner = &'static Definition;

/// One cell of a grid, ready to run.
pub(super) struct Point {
    pub name: String,
    pub definition: &'static Definition,
    pub scenario: Scenario,
    pub mechanism: Box<dyn Mechanism>,
    pub replicates: usize,
}

/// Every scenario that the options ask for, and a line that says what they are.
pub(super) fn points(registry: Registry, options: &Options) -> Result<(String, Vec<Point>)> {
    let (title, cases) = cases(registry, options)?;
    let mut points = Vec::new();
    for (design, case) in cases {
        let keys = design.scenario_settings();
        let is_given = |key: &Setting| key.names().any(|name| options.get(name).is_some());
        let is_overridden =
            |name: &str| keys.iter().any(|key| key.is_called(name) && is_given(key));
        let preset = case.options.retain(|name| !is_overridden(name));
        let merged = (options.iter()).fold(preset, |all, (name, value)| all.set(name, value));
        let merged = merged.monitor(options.watcher());
        check_keys(design, &merged)?;
        let name = options.get("name").unwrap_or(&case.name);
        for (name, cell) in expand(design, name, &merged, MAX_SCENARIOS - points.len())? {
            points.push((design, name, cell));
        }
    }
    let points = chosen(points, options)?;
    let is_grid = points.len() > 1;
    let prepared = points.into_iter().map(|(design, name, cell)| {
        options.watcher().check()?;
        prepare(design, &name, &cell)
            .map_err(|error| if is_grid { within(error, &name) } else { error })
    });
    Ok((title, prepared.collect::<Result<_>>()?))
}

/// Every preset but [`COVERAGE`], with its design.
pub(super) fn presets(registry: Registry) -> impl Iterator<Item = (Owner, &'static Preset)> {
    registry.iter().flat_map(|&design| {
        let presets = design.generator.presets.iter();
        presets.map(move |preset| (design, preset))
    })
}

fn cases(registry: Registry, options: &Options) -> Result<(String, Vec<(Owner, Case)>)> {
    let design: Option<Design> = options.get("design").map(str::parse).transpose()?;
    let is_meant = |own: &Owner| design.is_none_or(|design| design == own.design);
    let mut meant = registry.iter().copied().filter(is_meant);
    let Some(name) = options.get("preset") else {
        let named = design.and_then(|_| meant.next());
        let design = named.map_or_else(|| recognise(registry, options), Ok)?;
        return Ok((design.title.to_owned(), vec![(design, Case::grid())]));
    };
    if name.eq_ignore_ascii_case(COVERAGE) {
        let cases = meant.flat_map(|design| {
            let generator = design.generator;
            let cases = (generator.coverage)();
            with_defaults(design, cases, RECOMMENDED, generator.coverage_replicates)
        });
        return Ok((COVERAGE_ABOUT.to_owned(), cases.collect()));
    }
    let found = presets(registry).find(|(_, preset)| preset.name.eq_ignore_ascii_case(name));
    let (own, preset) = found.ok_or_else(|| {
        let known = presets(registry)
            .map(|(_, preset)| preset.name)
            .chain([COVERAGE]);
        Error::usage(format!("there is no preset \"{name}\""))
            .with_remedy(words::suggest(name, known))
    })?;
    if let Some(design) = design.filter(|&design| design != own.design) {
        let own = own.design;
        return Err(
            Error::usage(format!("the preset {name} is for {own}, not {design}"))
                .with_remedy("Leave out the design."),
        );
    }
    let cases = with_defaults(own, (preset.cases)(), preset.methods, preset.replicates);
    Ok((preset.about.to_owned(), cases))
}

fn with_defaults(
    design: Owner,
    cases: Vec<Case>,
    methods: &str,
    replicates: usize,
) -> Vec<(Owner, Case)> {
    let fill = |mut case: Case| {
        for (name, value) in [("method", methods), ("replicates", &replicates.to_string())] {
            if case.options.get(name).is_none() {
                case = case.set(name, value);
            }
        }
        (design, case)
    };
    cases.into_iter().map(fill).collect()
}

/// The names among `options` that describe the study, rather than how to run the simulation.
fn study_names(options: &Options) -> impl Iterator<Item = &str> {
    let is_general = |name: &&str| {
        settings::GENERAL
            .iter()
            .any(|setting| setting.name == *name)
    };
    options
        .iter()
        .map(|(name, _)| name)
        .filter(move |name| !is_general(name))
}

/// Every name of the design's keys and options.
fn flags(design: Owner) -> Vec<&'static str> {
    let keys = design.scenario_settings();
    keys.iter().flat_map(Setting::names).collect()
}

/// The design whose keys these are, where only one can be meant. The names that were released
/// first are tried alone before all are, since the shared names fit more designs.
fn recognise(registry: Registry, options: &Options) -> Result<Owner> {
    let first_names = |design: Owner| {
        let keys = design.scenario_settings().into_iter();
        Vec::from_iter(keys.map(|key| key.aliases.first().copied().unwrap_or(key.name)))
    };
    for names in [first_names, flags] {
        let fits = |design: &&Owner| {
            let known = names(design);
            design.generator.is_recognised && study_names(options).all(|name| known.contains(&name))
        };
        if let [only] = registry.iter().filter(fits).collect::<Vec<_>>()[..] {
            return Ok(*only);
        }
    }
    let designs: Vec<&str> = registry.iter().map(|design| design.design.name()).collect();
    let every: Vec<&str> = registry.iter().flat_map(|&design| flags(design)).collect();
    refuse_unknown(options, &every, "a scenario")?;
    Err(
        Error::usage("nothing says which kind of study to simulate").with_remedy(format!(
            "Give a design ({}), or try --preset goldfish.",
            words::either(&designs)
        )),
    )
}

fn check_keys(design: Owner, options: &Options) -> Result<()> {
    refuse_unknown(
        options,
        &flags(design),
        &format!("a scenario for {}", design.design),
    )
}

fn refuse_unknown(options: &Options, known: &[&str], place: &str) -> Result<()> {
    let Some(unknown) = study_names(options).find(|name| !known.contains(name)) else {
        return Ok(());
    };
    let general = settings::GENERAL.iter().map(|setting| setting.name);
    let keys: Vec<String> = (known.iter().copied().chain(general))
        .map(|flag| {
            if flag == "method" {
                "methods".into()
            } else {
                flag.replace('-', "_")
            }
        })
        .collect();
    let unknown = unknown.replace('-', "_");
    Err(Error::usage(format!("{unknown} is not a key of {place}"))
        .with_remedy(words::suggest(&unknown, keys.iter().map(String::as_str))))
}

/// The values of one key or option. Semicolons always part them, and commas do unless the option
/// is one whose single value may hold commas.
fn values<'a>(design: Owner, flag: &str, text: &'a str) -> Result<Vec<&'a str>> {
    let takes_words = |setting: &Setting| {
        setting.name == flag && matches!(setting.kind, Kind::Text | Kind::Formula)
    };
    let keeps_commas = design.settings.iter().any(takes_words);
    let parts = text.split(|letter| letter == ';' || (letter == ',' && !keeps_commas));
    let parts: Vec<&str> = parts.map(str::trim).collect();
    let is_thousands = |part: &&str| {
        part.len() == 3 && part.starts_with('0') && part.bytes().all(|digit| digit.is_ascii_digit())
    };
    if parts.iter().skip(1).any(is_thousands) {
        return Err(
            Error::usage(format!("{} is given as \"{text}\"", flag.replace('-', "_")))
                .with_remedy("Commas make a list, so write numbers without thousands separators."),
        );
    }
    Ok(parts)
}

/// Every combination of the lists in `options`, with its name; the last key changes fastest.
fn expand(
    design: Owner,
    name: &str,
    options: &Options,
    room: usize,
) -> Result<Vec<(String, Options)>> {
    let mut axes: Vec<(&str, Vec<&str>)> = Vec::new();
    for flag in flags(design) {
        let values = values(design, flag, options.get(flag).unwrap_or_default())?;
        if values.len() > 1 && axes.iter().all(|(earlier, _)| *earlier != flag) {
            axes.push((flag, values));
        }
    }
    let size: f64 = axes.iter().map(|(_, values)| values.len() as f64).product();
    if size > room as f64 {
        let limit = words::count(MAX_SCENARIOS as u64);
        return Err(
            Error::usage(format!("the lists make more than {limit} scenarios"))
                .with_remedy("Shorten them, or run the grid in parts."),
        );
    }
    // The lists are taken out first, so that a cell does not start as a copy of them.
    let shared = options
        .clone()
        .retain(|name| axes.iter().all(|(flag, _)| *flag != name));
    let mut cells = vec![(name.to_owned(), shared)];
    for (flag, values) in &axes {
        let with = |(name, cell): &(String, Options), value: &str| {
            let name = format!("{name} {}={value}", flag.replace('-', "_"));
            (name.trim_start().to_owned(), cell.clone().set(flag, value))
        };
        cells = (cells.iter())
            .flat_map(|cell| values.iter().map(move |value| with(cell, value)))
            .collect();
    }
    if let [(name, _)] = &mut cells[..]
        && name.is_empty()
    {
        design.design.name().clone_into(name);
    }
    Ok(cells)
}

type Named = (Owner, String, Options);

/// The scenarios that `--scenario` names, or all.
fn chosen(mut points: Vec<Named>, options: &Options) -> Result<Vec<Named>> {
    let wanted = options.list("scenario");
    let names = || points.iter().map(|(_, name, _)| name.as_str());
    if let Some(unknown) = wanted
        .iter()
        .find(|wanted| names().all(|name| name != **wanted))
    {
        return Err(Error::usage(format!("there is no scenario \"{unknown}\""))
            .with_remedy(words::suggest(unknown, names().take(20))));
    }
    points.retain(|(_, name, _)| wanted.is_empty() || wanted.contains(&name.as_str()));
    Ok(points)
}

fn prepare(design: Owner, name: &str, options: &Options) -> Result<Point> {
    let generator = design.generator;
    let scenario = Scenario::new(generator.keys, options)?;
    Ok(Point {
        name: name.to_owned(),
        definition: design,
        mechanism: (generator.mechanism)(&scenario)?,
        scenario,
        replicates: task::replicates(options)?.unwrap_or(generator.replicates),
    })
}

fn within(error: Error, scenario: &str) -> Error {
    let placed = Error::usage(format!("{} (in the scenario {scenario})", error.message()));
    match error.remedy() {
        Some(remedy) => placed.with_remedy(remedy),
        None => placed,
    }
}
