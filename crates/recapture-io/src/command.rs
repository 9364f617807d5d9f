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
    /// For a command that serves many designs, the options that one adds, as that design means them.
    pub(crate) own: fn(Design) -> Option<Vec<Setting>>,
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

    /// Each design that the command serves, with the options that it adds.
    pub fn designs(&self) -> Vec<(Design, Vec<Setting>)> {
        let own = |&design: &Design| Some((design, (self.own)(design)?));
        Design::ALL.iter().filter_map(own).collect()
    }

    /// The options that apply to `design`, as it means them; `None` if it is not served.
    pub fn settings_for(&self, design: Design) -> Option<Vec<Setting>> {
        let (own, designs) = ((self.own)(design)?, self.designs());
        let owned = || designs.iter().flat_map(|(_, own)| own);
        let is_general = |setting: &&Setting| !owned().any(|own| own.is_called(setting.name));
        Some(
            self.settings
                .iter()
                .filter(is_general)
                .copied()
                .chain(own)
                .collect(),
        )
    }

    /// The help of each option. One that belongs to designs has each of its meanings, with the
    /// designs that mean it and their defaults: `Occasions of capture [closed: 6, open: 7]`.
    pub fn help(&self) -> Vec<String> {
        let designs = self.designs();
        let help = |setting: &Setting| {
            let mut meanings: Vec<(&str, Vec<String>)> = Vec::new();
            for (design, own) in &designs {
                let Some(own) = own.iter().find(|own| own.is_called(setting.name)) else {
                    continue;
                };
                let owner = (own.default_text())
                    .map_or(design.to_string(), |text| format!("{design}: {text}"));
                match meanings.iter_mut().find(|(help, _)| *help == own.help) {
                    Some((_, owners)) => owners.push(owner),
                    None => meanings.push((own.help, vec![owner])),
                }
            }
            let line =
                |(help, owners): &(&str, Vec<String>)| format!("{help} [{}]", owners.join(", "));
            match meanings.is_empty() {
                true => setting.described(),
                false => Vec::from_iter(meanings.iter().map(line)).join(". "),
            }
        };
        self.settings.iter().map(help).collect()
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
