//! The table of commands, from which every front end builds its help and its forms.

use recapture::interface::Files;
use recapture::{Design, Error, Result, Setting, words};

use crate::{Request, Response, convert, estimate, plan, simulate};

/// One command that a [`Request`] can name.
#[doc(hidden)]
#[derive(Debug, Clone)]
pub struct Command {
    pub name: &'static str,
    /// One line on what it does.
    pub about: &'static str,
    /// Calls that work as they stand, for help.
    pub examples: &'static [&'static str],
    pub files: Files,
    pub settings: Vec<Setting>,
    /// The option that the command line takes as a bare word: `plan DESIGN`.
    pub positional: Option<&'static str>,
    pub(crate) run: fn(&Request) -> Result<Response>,
}

#[doc(hidden)]
impl Command {
    pub fn all() -> Vec<Self> {
        let mut commands = vec![estimate::command(None)];
        commands.extend(
            Design::ALL
                .iter()
                .map(|&design| estimate::command(Some(design))),
        );
        commands.extend([simulate::command(), plan::command(), convert::command()]);
        commands
    }

    pub fn named(name: &str) -> Result<Self> {
        // Gathering every command's options takes longer than most estimates do.
        if let Some(&design) = Design::ALL.iter().find(|design| design.name() == name) {
            return Ok(estimate::command(Some(design)));
        }
        if name == "estimate" {
            return Ok(estimate::command(None));
        }
        let all = Self::all();
        all.iter()
            .find(|command| command.name == name)
            .cloned()
            .ok_or_else(|| {
                Error::usage(format!("there is no command \"{name}\""))
                    .with_remedy(words::suggest(name, all.iter().map(|command| command.name)))
            })
    }
}

/// Refuses a wrong number of files.
pub(crate) fn check_files(command: &Command, given: usize) -> Result<()> {
    let wanted = match (command.files, given) {
        (Files::None, 1..) => "takes no file",
        (Files::Optional | Files::One, 2..) => "takes one file",
        (Files::One | Files::Several, 0) => "needs a file",
        _ => return Ok(()),
    };
    Err(Error::usage(format!("{} {wanted}", command.name)))
}

/// `settings` without the later of any two that share a name.
pub(crate) fn distinct(settings: impl IntoIterator<Item = Setting>) -> Vec<Setting> {
    let mut kept: Vec<Setting> = Vec::new();
    for setting in settings {
        if !kept.iter().any(|earlier| earlier.name == setting.name) {
            kept.push(setting);
        }
    }
    kept
}
