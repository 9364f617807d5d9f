//! The parts of the help that come from the method and example tables.

use recapture::{Design, Setting};
use recapture_io::{Command, Example};

/// What follows a command's options: its methods, and examples.
pub(crate) fn after(command: &Command) -> String {
    let mut text = String::new();
    if let Ok(design) = command.name.parse::<Design>() {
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

/// `estimate` takes every design's options, but lists only those that all designs share.
pub(crate) fn is_hidden(setting: &Setting, command: &Command) -> bool {
    let has_it = |design: &&Design| design.settings().iter().any(|own| own.name == setting.name);
    command.name == "estimate"
        && (1..Design::ALL.len()).contains(&Design::ALL.iter().filter(has_it).count())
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
        "  {:11}{:12}data\n{}\nPrint one:   recapture example sunfish\nAnalyse it:  recapture example sunfish | recapture estimate -\n",
        "name",
        "command",
        lines.collect::<String>()
    )
}
