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

/// The calls of `command` with one of `flags` that the parser refuses.
fn refused(folder: &Folder, command: &str, flags: &[&str]) -> Vec<String> {
    let uses = flags.iter().flat_map(|flag| uses(flag));
    let (values, mut alone): (Vec<_>, Vec<_>) = uses.partition(|flag| flag.contains('='));
    // One call settles those with values, unless one may not be repeated. A switch always goes
    // alone, since if it had come to take a value it would take its neighbour.
    if !is_accepted(folder, &format!("{command} {}", values.join(" "))) {
        alone.push(String::new());
        alone.extend(values);
    }
    let calls = alone.iter().map(|flag| format!("{command} {flag}"));
    calls.filter(|call| !is_accepted(folder, call)).collect()
}

#[test]
fn every_flag_is_accepted() {
    let folder = Folder::new();
    let refused: Vec<String> = (commands().iter())
        .flat_map(|(command, flags)| refused(&folder, command, flags))
        .collect();
    assert_eq!(refused, [""; 0], "these calls are no longer accepted");
}

#[test]
fn a_flag_that_is_lost_or_changed_would_be_noticed() {
    let folder = Folder::new();
    let flags = [
        "--order",
        "--seed=",
        "--time=",
        "--heterogeneity=chao,lost",
        "--lost",
    ];
    assert_eq!(
        refused(&folder, "closed FILE", &flags),
        ["--order", "--lost", "--time=1", "--heterogeneity=lost"]
            .map(|flag| format!("closed FILE {flag}"))
    );
    assert_eq!(refused(&folder, "lost", &[]), ["lost "]);
}
