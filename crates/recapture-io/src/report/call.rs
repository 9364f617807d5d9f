//! The command that repeats a result.

use std::collections::BTreeMap;

use recapture::words::quoted;

use super::document::Document;
use crate::Command;

/// The command as typed in a shell. Options are named without their dashes.
#[doc(hidden)]
pub fn command_line(command: &str, files: &[&str], options: &BTreeMap<String, String>) -> String {
    let known = Command::named(command).ok();
    let positional = known.as_ref().and_then(|command| command.positional);
    let is_switch = |name: &str| {
        let mut settings = known.iter().flat_map(|command| &command.settings);
        settings.any(|setting| setting.name == name && setting.value.is_none())
    };
    let mut parts = vec!["recapture".to_owned(), command.to_owned()];
    parts.extend(
        positional
            .and_then(|name| options.get(name))
            .map(|value| quoted(value)),
    );
    // A file's name must not pass for an option.
    let file = |name: &&str| {
        quoted(&format!(
            "{}{name}",
            if name.starts_with('-') && *name != "-" {
                "./"
            } else {
                ""
            }
        ))
    };
    parts.extend(files.iter().map(file));
    for (name, value) in options
        .iter()
        .filter(|(name, _)| Some(name.as_str()) != positional)
    {
        let flag = quoted(&format!("--{name}"));
        if !is_switch(name) {
            parts.extend([flag, quoted(value)]);
        } else if value.eq_ignore_ascii_case("true") {
            parts.push(flag);
        }
    }
    parts.join(" ")
}

/// The section with the version, the options and the seed.
pub(super) fn write(
    document: &mut Document,
    version: &str,
    seed: Option<u64>,
    command: &str,
    remark: &str,
) {
    document.lesser_section("To repeat these results", |section| {
        let seed = seed
            .map(|seed| format!(" with the seed {seed}"))
            .unwrap_or_default();
        section.paragraph(format!("Made by recapture {version}{seed}. {remark}").trim_end());
        section.code(command);
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shell_reads_each_value_as_one_word() {
        let options = [
            ("p", "~sex * time"),
            ("stress", "true"),
            ("by", "$it's"),
            ("level", "90%"),
        ];
        let options = options.map(|(name, value)| (name.to_owned(), value.to_owned()));
        assert_eq!(
            command_line("closed", &["my pond.csv", "-x.csv"], &options.into()),
            r#"recapture closed "my pond.csv" ./-x.csv --by '$it'\''s' --level 90% --p "~sex * time" --stress"#
        );
    }
}
