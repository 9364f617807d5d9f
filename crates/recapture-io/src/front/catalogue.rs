//! What the page builds its forms from: the commands' options, the methods and the examples.

use recapture::interface::{Kind, Unset};
use recapture::{Design, Method, Setting, simulate};
use serde_json::{Value, json};

use super::is_offered;
use crate::{Command, Example};

/// The forms of every command and design, the presets and the examples.
pub fn catalogue() -> Value {
    let commands = Command::all();
    let named = |name: &'static str| commands.iter().filter(move |command| command.name == name);
    let for_each_design = |name| -> Vec<Value> {
        let forms = |command: &Command| {
            let of = |&design| Some(form(Some(design), command.settings_for(design)?));
            Vec::from_iter(Design::ALL.iter().filter_map(of))
        };
        named(name).flat_map(forms).collect()
    };
    let estimating =
        named("estimate").chain(Design::ALL.iter().flat_map(|design| named(design.name())));
    let example = |example: &Example| json!({"name": example.name, "command": example.command, "by": example.by, "description": example.description});
    json!({
        "estimate": Vec::from_iter(estimating.map(estimate_form)),
        "plan": for_each_design("plan"),
        "simulate": for_each_design("simulate"),
        "presets": Vec::from_iter(simulate::presets().into_iter().map(|(name, _)| name)),
        "examples": Vec::from_iter(Example::ALL.iter().map(example)),
    })
}

fn estimate_form(command: &Command) -> Value {
    let design: Option<Design> = command.name.parse().ok();
    let listed = || command.settings.iter().filter(|setting| setting.is_listed);
    let mut form = form(design, listed().copied().collect());
    let counts = design.and_then(|design| design.interface().counts);
    let counts = counts.iter().flat_map(|counts| counts.settings);
    form["counts"] = counts.map(|setting| setting.name).collect();
    let inputs = listed().filter(|setting| setting.kind == Kind::File);
    form["inputs"] = (inputs.map(|role| json!({"name": role.name, "help": role.help}))).collect();
    form
}

fn form(design: Option<Design>, settings: Vec<Setting>) -> Value {
    let methods = design.map(Design::methods).unwrap_or_default();
    let mut intervals: Vec<&str> = methods
        .iter()
        .flat_map(|method| method.intervals)
        .map(|kind| kind.name())
        .collect();
    intervals.sort_unstable();
    intervals.dedup();
    let field = |setting: &Setting| {
        let choices = if setting.name == "interval" {
            &intervals
        } else {
            setting.choices
        };
        let suggested = match setting.default {
            Unset::Suggested(value) => Some(value),
            _ => None,
        };
        json!({
            "name": setting.name,
            "value": setting.value,
            "help": setting.help,
            "choices": choices,
            "default": setting.default_text(),
            "suggested": suggested,
        })
    };
    let method = |method: &Method| json!({"name": method.name, "description": method.description});
    // The page's menu of designs and presets stands for those two options.
    let is_field =
        |setting: &&Setting| is_offered(setting) && !["design", "preset"].contains(&setting.name);
    json!({
        "name": design.map_or("estimate", Design::name),
        "title": design.map(Design::title),
        "settings": Vec::from_iter(settings.iter().filter(is_field).map(field)),
        "methods": Vec::from_iter(methods.iter().map(method)),
    })
}
