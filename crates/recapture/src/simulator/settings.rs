//! The options of a simulation: the general ones, and each design's keys as flags.

use super::grid::{COVERAGE, COVERAGE_ABOUT, presets};
use crate::definition::{Registry, vocabulary};
use crate::{Setting, task};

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
    )
    .repeatable(),
    Setting::new("interval", "KIND", "Kind of interval, or `none`").usually("each method's best"),
    task::LEVEL,
    Setting::new("replicates", "N", "Studies to simulate in each scenario"),
    Setting::new(
        "first-replicate",
        "N",
        "Start at this replicate, to run one part of a long job",
    )
    .usually("1"),
    Setting::new(
        "bootstrap",
        "N",
        "Size of any bootstrap within a replicate; 0 leaves out the default intervals that need one",
    ),
    task::SEED,
    task::THREADS,
];

/// The general options, the shared vocabulary, then each design's own keys and the aliases.
pub(crate) fn settings(registry: Registry) -> Vec<Setting> {
    let own = || {
        registry
            .iter()
            .flat_map(|design| design.scenario_settings())
    };
    let aliases = own().flat_map(|key| {
        let renamed = move |&name: &&'static str| Setting { name, ..key };
        key.aliases.iter().map(renamed)
    });
    // Designs may differ in what they allow under one name, so only the design's own check applies.
    let unlisted = own().chain(aliases).map(|setting| Setting {
        is_listed: false,
        choices: &[],
        aliases: &[],
        ..setting
    });
    let listed = GENERAL.iter().chain(vocabulary::ALL).copied();
    Setting::distinct(listed.chain(unlisted))
}

/// The name of every preset, with a line on what it runs.
pub(crate) fn preset_names(registry: Registry) -> Vec<(&'static str, &'static str)> {
    let own = presets(registry).map(|(_, preset)| (preset.name, preset.about));
    own.chain([(COVERAGE, COVERAGE_ABOUT)]).collect()
}
