//! The options of a simulation: the general ones, and each design's keys as flags.

use std::sync::OnceLock;

use super::grid::{COVERAGE, presets};
use crate::definition::{Key, Kind, Registry};
use crate::{Setting, task, words};

/// The options that are the same for every design.
pub(super) const GENERAL: &[Setting] = &[
    Setting::new("preset", "NAME", "A ready-made simulation"),
    Setting::new("design", "DESIGN", "The kind of study to simulate"),
    Setting::new("name", "TEXT", "What to call the scenario in the results"),
    Setting::new("scenario", "A,B", "Run only the scenarios with these names"),
    Setting::new(
        "method",
        "A,B",
        "Estimators to compare, `all` or `recommended`; NAME:OPTION=VALUE gives one its own option",
    ),
    Setting::new(
        "interval",
        "KIND",
        "Kind of interval, or `none` [default: each method's best]",
    ),
    task::LEVEL,
    Setting::new("replicates", "N", "Studies to simulate in each scenario"),
    Setting::new(
        "first-replicate",
        "N",
        "Start at this replicate, to run one part of a long job [default: 1]",
    ),
    Setting::new(
        "bootstrap",
        "N",
        "Size of any bootstrap within a replicate; 0 leaves out the default intervals that need one",
    ),
    task::SEED,
    task::THREADS,
];

/// A flag whose help is put together from several designs.
struct Flag {
    name: String,
    value: Option<&'static str>,
    help: String,
}

pub(crate) fn settings(registry: Registry) -> Vec<Setting> {
    static FLAGS: OnceLock<Vec<Flag>> = OnceLock::new();
    static PRESET_HELP: OnceLock<String> = OnceLock::new();
    let mut settings = GENERAL.to_vec();
    settings[0].help = PRESET_HELP.get_or_init(|| {
        let names = presets(registry).map(|(_, preset)| preset.name);
        let names: Vec<&str> = names.chain([COVERAGE]).collect();
        format!("{}: {}", GENERAL[0].help, words::either(&names))
    });
    settings.extend(
        FLAGS
            .get_or_init(|| flags(registry))
            .iter()
            .map(|flag| Setting {
                value: flag.value,
                ..Setting::switch(&flag.name, &flag.help)
            }),
    );
    settings
}

/// Each key and option once, with what it means in each design that has it.
fn flags(registry: Registry) -> Vec<Flag> {
    let mut meanings: Vec<(Flag, Vec<String>)> = Vec::new();
    for definition in registry {
        let design = definition.design;
        let keys = definition
            .generator
            .keys
            .iter()
            .map(|key| (key.into(), key.default));
        let options = definition.settings.iter().map(|setting| {
            let (name, help) = (setting.name.to_owned(), setting.help.to_owned());
            let value = setting.value;
            (Flag { name, value, help }, None)
        });
        for (flag, default) in keys.chain(options) {
            let owner = default.map_or(design.to_string(), |value| format!("{design}: {value}"));
            let is_same = |earlier: &Flag| earlier.name == flag.name && earlier.help == flag.help;
            match meanings.iter_mut().find(|(earlier, _)| is_same(earlier)) {
                Some((_, owners)) => owners.push(owner),
                None => meanings.push((flag, vec![owner])),
            }
        }
    }
    let mut flags: Vec<Flag> = Vec::new();
    for (flag, owners) in meanings {
        let help = format!("{} [{}]", flag.help, owners.join(", "));
        match flags.iter_mut().find(|earlier| earlier.name == flag.name) {
            Some(earlier) => earlier.help += &format!(". {help}"),
            None => flags.push(Flag { help, ..flag }),
        }
    }
    flags
}

impl From<&Key> for Flag {
    fn from(key: &Key) -> Self {
        let value = match key.kind {
            Kind::Whole(..) => "N",
            Kind::Real(..) => "X",
            Kind::Reals(..) => "X/X",
            Kind::Choice(_) => "KIND",
            Kind::Text => "TEXT",
        };
        let help = match key.kind {
            Kind::Choice(choices) => format!("{} ({})", key.help, words::either(choices)),
            _ => key.help.to_owned(),
        };
        let (name, value) = (key.flag(), Some(value));
        Self { name, value, help }
    }
}
