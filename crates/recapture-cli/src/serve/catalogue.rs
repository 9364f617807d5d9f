//! What the page builds its forms from: the commands' options, the methods and the examples.

use recapture::{Design, Method, Setting};
use recapture_io::{Command, Example};
use serde_json::{Value, json};

use super::{Server, api};
use crate::help;

pub(super) fn json(server: &Server) -> Value {
    let commands = Command::all();
    let named = |name: &'static str| commands.iter().filter(move |command| command.name == name);
    let for_each_design = |name| -> Vec<Value> {
        let forms = named(name).flat_map(|command| {
            Design::ALL
                .iter()
                .filter_map(|&design| design_form(command, design))
        });
        forms.collect()
    };
    let estimating =
        named("estimate").chain(Design::ALL.iter().flat_map(|design| named(design.name())));
    let example = |example: &Example| json!({"name": example.name, "command": example.command, "by": example.by, "description": example.description});
    json!({
        "estimate": Vec::from_iter(estimating.map(estimate_form)),
        "plan": for_each_design("plan"),
        "simulate": for_each_design("simulate"),
        "presets": Vec::from_iter(named("simulate").flat_map(presets)),
        "examples": Vec::from_iter(Example::ALL.iter().map(example)),
        "upload": {"bytes": server.max_upload, "refusal": api::too_large(server)},
    })
}

fn estimate_form(command: &Command) -> Value {
    let settings = command
        .settings
        .iter()
        .filter(|setting| !help::is_hidden(setting, command));
    let settings = settings.map(|setting| (setting, setting.help.to_owned()));
    form(command.name.parse().ok(), settings.collect())
}

/// The options of `simulate` or `plan` that apply to `design`; `None` if it has none of its own.
fn design_form(command: &Command, design: Design) -> Option<Value> {
    let (mut settings, mut has_own) = (Vec::new(), false);
    for setting in command
        .settings
        .iter()
        .filter(|setting| !["design", "preset"].contains(&setting.name))
    {
        let meanings = setting.help.split_inclusive("]. ").map(owners);
        let Some(meanings) = meanings.collect::<Option<Vec<_>>>() else {
            settings.push((setting, setting.help.to_owned()));
            continue;
        };
        let own = meanings.into_iter().find_map(|(help, owners)| {
            let (_, default) = owners.into_iter().find(|(owner, _)| *owner == design)?;
            Some((help, default))
        });
        if let Some((help, default)) = own {
            has_own = true;
            settings.push((
                setting,
                default.map_or(help.to_owned(), |value| {
                    format!("{help} [default: {value}]")
                }),
            ));
        }
    }
    has_own.then(|| form(Some(design), settings))
}

/// A design that has an option, and its default there.
type Owner<'a> = (Design, Option<&'a str>);

/// Splits a help text that ends in the designs that have its option: `[petersen: 50, schnabel]`.
fn owners(help: &str) -> Option<(&str, Vec<Owner<'_>>)> {
    let help = help.trim_end_matches(". ");
    let (help, owners) = help.strip_suffix(']')?.rsplit_once(" [")?;
    let owners = owners.split(", ").map(|owner| {
        let mut parts = owner.splitn(2, ": ");
        Some((parts.next()?.parse().ok()?, parts.next()))
    });
    Some((help, owners.collect::<Option<_>>()?))
}

/// The names that the help of `--preset` lists.
fn presets(command: &Command) -> Vec<&'static str> {
    let setting = command
        .settings
        .iter()
        .find(|setting| setting.name == "preset");
    let names = setting
        .and_then(|setting| setting.help.rsplit(": ").next())
        .unwrap_or_default();
    names
        .split([',', ' '])
        .filter(|name| !["", "or"].contains(name))
        .collect()
}

fn form(design: Option<Design>, settings: Vec<(&Setting, String)>) -> Value {
    let methods = design.map(Design::methods).unwrap_or_default();
    let mut intervals: Vec<&str> = methods
        .iter()
        .flat_map(|method| method.intervals)
        .map(|kind| kind.name())
        .collect();
    intervals.sort_unstable();
    intervals.dedup();
    let field = |(setting, help): (&Setting, String)| {
        let choices = if setting.name == "interval" {
            &intervals
        } else {
            setting.choices
        };
        json!({"name": setting.name, "value": setting.value, "help": help, "choices": choices})
    };
    let method = |method: &Method| json!({"name": method.name, "description": method.description});
    let offered = settings
        .into_iter()
        .filter(|(setting, _)| api::is_offered(setting));
    json!({
        "name": design.map_or("estimate", Design::name),
        "title": design.map(Design::title),
        "settings": Vec::from_iter(offered.map(field)),
        "methods": Vec::from_iter(methods.iter().map(method)),
    })
}
