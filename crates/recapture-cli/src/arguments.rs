//! The command line's grammar, built from the table of commands.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ArgMatches, ValueHint, value_parser};
use recapture::interface::Kind;
use recapture::{Design, Setting};
use recapture_io::{Command, Files, Input, Request};

use crate::{help, output, serve};

/// The grammar of the fixed commands and of `commands`, whose help is about `design` if one is named.
pub(crate) fn parser(commands: &[Command], design: Option<Design>) -> clap::Command {
    let example = clap::Command::new("example")
        .about("List the built-in data sets, or print one as a template")
        .arg(
            Arg::new("name")
                .value_name("NAME")
                .help("The data set to print"),
        )
        .after_help(help::examples(&[
            "recapture example",
            "recapture example sunfish > my-study.csv",
        ]));
    let shell = Arg::new("shell")
        .value_name("SHELL")
        .required(true)
        .help("The shell that will run it");
    let completions = clap::Command::new("completions")
        .about("Print a script that lets a shell complete commands and options")
        .arg(shell.value_parser(value_parser!(clap_complete::Shell)))
        .after_help(help::examples(&[
            "recapture completions bash > recapture.bash",
        ]));
    clap::Command::new("recapture")
        .bin_name("recapture")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Estimate how many there are when you cannot count them all")
        .after_help(help::examples(&[
            "recapture example sunfish | recapture estimate -",
            "recapture petersen --marked 50 --caught 41 --recaptured 6",
        ]))
        .max_term_width(100)
        .args_override_self(true)
        .arg_required_else_help(true)
        .subcommand_required(true)
        .subcommands(commands.iter().map(|command| subcommand(command, design)))
        .subcommands([serve::command(), example, completions])
}

fn subcommand(command: &Command, design: Option<Design>) -> clap::Command {
    let help = help::of_settings(command, design);
    let files = Arg::new("files")
        .value_name("FILE")
        .value_parser(value_parser!(PathBuf))
        .value_hint(ValueHint::FilePath)
        .required(matches!(command.files, Files::One | Files::Several))
        .num_args(if command.files == Files::Several {
            1..=usize::MAX
        } else {
            1..=1
        })
        .help("The file to read, or - for standard input");
    clap::Command::new(command.name)
        .about(command.about)
        .args((command.files != Files::None).then_some(files))
        .args(
            command
                .settings
                .iter()
                .zip(help)
                .map(|(setting, help)| argument(setting, help, command)),
        )
        .args(output::arguments())
        .after_help(help::after(command, design))
}

fn argument(setting: &Setting, help: Option<String>, command: &Command) -> Arg {
    let mut argument = Arg::new(setting.name)
        .hide(help.is_none())
        .help(help.unwrap_or_default());
    argument = if command.positional == Some(setting.name) {
        argument.required(true)
    } else {
        argument.long(setting.name)
    };
    let Some(value) = setting.value else {
        return argument.action(ArgAction::SetTrue);
    };
    if setting.is_repeatable {
        argument = argument.action(ArgAction::Append);
    }
    if setting.kind == Kind::File {
        argument = argument
            .value_parser(value_parser!(PathBuf))
            .value_hint(ValueHint::FilePath);
    }
    if !setting.choices.is_empty() {
        argument = argument
            .value_parser(PossibleValuesParser::new(setting.choices))
            .ignore_case(true);
    }
    // A list such as -0.5,0.5 is a value, not a flag.
    argument
        .value_name(value)
        .allow_hyphen_values(command.positional != Some(setting.name))
}

pub(crate) fn request(command: &Command, matches: &ArgMatches) -> Request {
    let mut request = Request::new(command.name);
    for path in matches
        .try_get_many::<PathBuf>("files")
        .ok()
        .flatten()
        .into_iter()
        .flatten()
    {
        request = request.input(input(path));
    }
    for setting in &command.settings {
        if setting.value.is_none() {
            if matches.get_flag(setting.name) {
                request = request.set(setting.name, true);
            }
        } else if setting.kind == Kind::File {
            if let Some(path) = matches.get_one::<PathBuf>(setting.name) {
                request = request.input_as(setting.name, input(path));
            }
        } else if let Some(values) = matches.get_many::<String>(setting.name) {
            request = request.set(setting.name, values.cloned().collect::<Vec<_>>().join(","));
        }
    }
    request
}

fn input(path: &Path) -> Input {
    match path.as_os_str() == "-" {
        true => Input::stdin(),
        false => Input::path(path),
    }
}

/// The first design that the words after the command name, which its help is then about.
pub(crate) fn named_design(arguments: &[OsString]) -> Option<Design> {
    let mut words = arguments.iter().skip(2).filter_map(|word| word.to_str());
    words.find_map(|word| {
        let name = word.trim_start_matches("--design=");
        Design::ALL
            .iter()
            .copied()
            .find(|design| design.name() == name)
    })
}
