//! The parser still accepts every command and flag of `flags.txt`, whatever its help shows.

use crate::support::Folder;

/// A command with its operands, and its flags as they are written in `flags.txt`.
fn commands() -> Vec<(&'static str, Vec<&'static str>)> {
    let mut commands: Vec<(&str, Vec<&str>)> = Vec::new();
    for line in include_str!("flags.txt").lines() {
        if line.starts_with(' ') {
            let (_, flags) = commands.last_mut().unwrap();
            flags.extend(line.split_whitespace());
        } else if !line.is_empty() && !line.starts_with('#') {
            commands.push((line, Vec::new()));
        }
    }
    commands
}

/// Each way to give a flag. The `=` makes a switch refuse a value, where a space would not.
fn uses(flag: &str) -> Vec<String> {
    match flag.split_once('=') {
        None => vec![flag.to_owned()],
        Some(("--host", "")) => vec!["--host=127.0.0.1".to_owned()],
        Some((name, "")) => vec![format!("{name}=1")],
        Some((name, choices)) => (choices.split(','))
            .map(|choice| format!("{name}={choice}"))
            .collect(),
    }
}

/// The parser reads from the left, so it reaches a last `--help` only if it took all the rest, and
/// if no flag took that for its value. Nothing is run.
fn is_accepted(folder: &Folder, arguments: &str) -> bool {
    let run = folder.run(&format!("recapture {arguments} --help"));
    run.status == 0 && run.stdout.contains("Usage:")
}

#[test]
fn every_flag_is_accepted() {
    let folder = Folder::new();
    let mut refused = Vec::new();
    for (command, flags) in commands() {
        let uses: Vec<String> = flags.into_iter().flat_map(uses).collect();
        // One call settles it, unless a flag may be given only once, or not beside its alias.
        if !is_accepted(&folder, &format!("{command} {}", uses.join(" "))) {
            let calls = uses.iter().map(|flag| format!("{command} {flag}"));
            let calls = std::iter::once(command.to_owned()).chain(calls);
            refused.extend(calls.filter(|call| !is_accepted(&folder, call)));
        }
    }
    assert_eq!(refused, [""; 0], "these calls are no longer accepted");
}

#[test]
fn a_flag_that_is_lost_or_changed_would_be_noticed() {
    let folder = Folder::new();
    assert!(is_accepted(&folder, "closed FILE --time --order=1"));
    for call in [
        "closed FILE --no-such-flag",
        "closed FILE --time=1",
        "closed FILE --order",
        "closed FILE --heterogeneity=no-such-choice",
        "no-such-command",
    ] {
        assert!(!is_accepted(&folder, call), "{call}");
    }
}
