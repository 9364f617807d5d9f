//! Runs the commands that the README and the docs show.
//!
//! In a `console` block, each `$ recapture` line must print the lines under it, where `...` stands
//! for any lines. In an `sh` block, `recapture` lines must succeed; simulations, which may be long,
//! get two replicates. A block whose info string ends in a file's name is written to that file.

use std::fs;
use std::path::PathBuf;

use crate::support::{Folder, repository};

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(repository().join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let docs = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    docs.chain(["README.md", "ARCHITECTURE.md"].map(|name| repository().join(name)))
        .collect()
}

fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match shown.split_first() {
        None => printed.is_empty(),
        Some((line, rest)) if line.trim() == "..." => {
            (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..]))
        }
        Some((line, rest)) => {
            printed
                .first()
                .is_some_and(|first| first.trim_end() == line.trim_end())
                && matches(rest, &printed[1..])
        }
    }
}

/// Each command's fault, or `None` if it did as shown.
fn console(folder: &Folder, block: &str) -> Vec<Option<String>> {
    let block = format!("\n{block}");
    let session = |session: &str| {
        let (line, shown) = session.split_once('\n').unwrap_or((session, ""));
        let run = folder.run(line);
        let printed = run.stderr + &run.stdout;
        let same = matches(
            &shown.trim_end().lines().collect::<Vec<_>>(),
            &printed.trim_end().lines().collect::<Vec<_>>(),
        );
        (!same).then(|| format!("$ {line}\n{printed}"))
    };
    block.split("\n$ ").skip(1).map(session).collect()
}

fn shell(folder: &Folder, block: &str) -> Vec<Option<String>> {
    let runs = |line: &&str| line.starts_with("recapture ") && !line.starts_with("recapture serve");
    let run = |line: &str| {
        let line = line.split(" #").next().unwrap();
        let is_long = line.starts_with("recapture simulate") && !line.contains(['|', '>']);
        let run = folder.run(&if is_long {
            format!("{line} --replicates 2")
        } else {
            line.to_owned()
        });
        (run.status != 0).then(|| format!("$ {line}\n{}", run.stderr))
    };
    block.lines().filter(runs).map(run).collect()
}

#[test]
fn the_commands_shown_do_as_shown() {
    let (mut commands, mut faults) = (0, Vec::new());
    for page in pages() {
        let folder = Folder::new();
        let text = fs::read_to_string(&page).unwrap().replace("\\\n", "");
        for fenced in text.split("\n```").skip(1).step_by(2) {
            let (info, block) = fenced.split_once('\n').unwrap();
            let results = match info.split_once(' ') {
                Some((_, file)) => {
                    folder.write(file, &format!("{block}\n"));
                    continue;
                }
                None if info == "console" => console(&folder, block),
                None if info == "sh" => shell(&folder, block),
                None => continue,
            };
            commands += results.len();
            faults.extend(
                results
                    .into_iter()
                    .flatten()
                    .map(|fault| format!("{}:\n{fault}", page.display())),
            );
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(commands > 0);
}

#[test]
fn formulas_are_quoted_for_zsh() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let words: Vec<&str> = text.split_whitespace().collect();
        let is_bare = |pair: &&[&str]| pair[0].contains("--") && pair[1].starts_with('~');
        assert_eq!(words.windows(2).find(is_bare), None, "{}", page.display());
    }
}

#[test]
fn links_lead_to_files() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        for link in text.split("](").skip(1) {
            let target = link.split([')', '#']).next().unwrap();
            let exists = target.starts_with("http") || page.parent().unwrap().join(target).exists();
            assert!(exists, "{}: {target}", page.display());
        }
    }
}
