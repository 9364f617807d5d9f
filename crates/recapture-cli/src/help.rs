//! The parts of the help that come from the method and example tables.

use recapture::{Design, Setting, simulate, words};
use recapture_io::{Command, Example};

/// What follows a command's options: its methods, and examples.
pub(crate) fn after(command: &Command, named: Option<Design>) -> String {
    let mut text = String::new();
    let takes = |name| command.settings.iter().any(|setting| setting.name == name);
    let served: Vec<&str> = command
        .designs()
        .iter()
        .map(|(design, _)| design.name())
        .collect();
    if let Some(first) = served.first().filter(|_| named.is_none()) {
        let flag = if command.positional.is_some() {
            ""
        } else {
            "--design "
        };
        text += &format!(
            "Designs: {}.\nAll the options of one, with its defaults: recapture {} {flag}{first} --help\n\n",
            words::all_of(&served),
            command.name,
        );
    }
    if takes("preset") && named.is_none() {
        text += &presets();
    }
    if let Some(design) = command
        .name
        .parse()
        .ok()
        .or(named.filter(|_| !served.is_empty() && takes("method")))
    {
        let methods = design.methods();
        let width = methods
            .iter()
            .map(|method| method.name.len())
            .max()
            .unwrap_or(0);
        text += "Methods, with their intervals:\n";
        for method in methods {
            let kinds: Vec<&str> = method.intervals.iter().map(|kind| kind.name()).collect();
            text += &format!("  {:width$}  {}\n", method.name, method.description);
            text += &format!("  {:width$}    {}\n", "", kinds.join(", "));
        }
        text.push('\n');
    } else if command.name == "estimate" {
        text += "The options of the design that is recognised also apply: see `recapture schnabel --help`.\n\n";
    }
    text + &examples(command.examples)
}

/// The help of each of a command's options; `None` for one that is taken but not listed. A command
/// that serves many designs lists what they share, or else all that applies to `design`.
pub(crate) fn of_settings(command: &Command, design: Option<Design>) -> Vec<Option<String>> {
    let settings = command.settings.iter();
    if let Some(own) = design.and_then(|design| command.settings_for(design)) {
        let described = |own: &Setting| match own.choices {
            [] => own.described(),
            choices => format!("{} [one of: {}]", own.described(), choices.join(", ")),
        };
        let help = |setting: &Setting| {
            let own = own.iter().find(|own| own.name == setting.name)?;
            // The parser lists the choices that it checks itself.
            Some(if setting.choices.is_empty() {
                described(own)
            } else {
                own.described()
            })
        };
        return settings.map(help).collect();
    }
    let designs = command.designs();
    let help = |setting: &Setting| {
        let has_it =
            |(_, own): &&(Design, Vec<Setting>)| own.iter().any(|own| own.name == setting.name);
        let owners: Vec<&str> = (designs.iter().filter(has_it))
            .map(|(design, _)| design.name())
            .collect();
        match owners.len() {
            count if count == 0 || count == designs.len() => setting.described(),
            _ => format!("{} [{}]", setting.described(), owners.join(", ")),
        }
    };
    settings
        .map(|setting| setting.is_listed.then(|| help(setting)))
        .collect()
}

fn presets() -> String {
    let presets = simulate::presets();
    let width = presets
        .iter()
        .map(|(name, _)| name.len())
        .max()
        .unwrap_or(0);
    let line = |(name, about): &(&str, &str)| format!("  {name:width$}  {about}\n");
    format!(
        "Presets:\n{}\n",
        String::from_iter(presets.iter().map(line))
    )
}

pub(crate) fn examples(calls: &[&str]) -> String {
    calls.iter().fold("Examples:".to_owned(), |text, call| {
        format!("{text}\n  {call}")
    })
}

pub(crate) fn example_list() -> String {
    let lines = Example::ALL.iter().map(|example| {
        format!(
            "  {:11}{:12}{}\n",
            example.name, example.command, example.description
        )
    });
    format!(
        "  {:11}{:12}data\n{}\nPrint one:   recapture example sunfish\nAnalyse it:  recapture example sunfish | recapture estimate -\n\nTables that are read together:\n{}",
        "name",
        "command",
        lines.collect::<String>(),
        String::from_iter(
            Example::parts().map(|part| format!("  {:14}{}\n", part.name, part.description))
        ),
    )
}
