//! The calls of `calls.txt` still give the JSON and CSV in `results/`.
//!
//! To record a deliberate correction, name its calls, and commit the changed files by themselves
//! with the reason:
//!
//! ```text
//! RECAPTURE_RECORD=voles-all,voles-normal cargo test -p recapture-cli released::results
//! ```

use std::fs;
use std::sync::Mutex;

use serde_json::Value;

use super::compare::{Tolerance, csv_as_table, differences};
use super::folder;
use crate::support::Folder;

/// So that one change to every row does not bury the other calls' failures.
const SHOWN_FOR_A_CALL: usize = 8;

struct Call {
    name: &'static str,
    arguments: &'static str,
}

fn calls() -> Vec<Call> {
    let lines = include_str!("calls.txt").lines();
    lines
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .map(|line| line.split_once(": ").expect(line))
        .map(|(name, arguments)| Call { name, arguments })
        .collect()
}

/// Compact, but with a line for each row of a list, so that a correction can be read as a diff.
fn compact(json: &Value) -> String {
    json.to_string().replace("},{", "},\n{") + "\n"
}

impl Call {
    fn failures(&self, scratch: &Folder, record: bool) -> Vec<String> {
        let Self { name, arguments } = self;
        let run = scratch.run(&format!(
            "recapture {arguments} --format json --output {name}.csv"
        ));
        if run.status != 0 {
            return vec![format!("exit status {}: {}", run.status, run.stderr)];
        }
        let json: Value = serde_json::from_str(&run.stdout).expect(name);
        let csv = scratch.read(&format!("{name}.csv"));
        let path = |ending| folder().join(format!("results/{name}.{ending}"));
        if record {
            fs::write(path("json"), compact(&json)).unwrap();
            fs::write(path("csv"), &csv).unwrap();
        }
        let read = |ending| fs::read_to_string(path(ending)).expect(name);
        let recorded: Value = serde_json::from_str(&read("json")).expect(name);
        let design = (recorded["design"].as_str()).or(recorded["results"][0]["design"].as_str());
        let tolerance = Tolerance::ROUNDING.within(design.expect(name));
        let mut failures = differences("json", &recorded, &json, tolerance);
        let (recorded, csv) = (csv_as_table(&read("csv")), csv_as_table(&csv));
        failures.extend(differences("csv", &recorded, &csv, tolerance));
        failures
    }

    fn report(&self, failures: &[String]) -> String {
        let (name, arguments, count) = (self.name, self.arguments, failures.len());
        let shown = failures[..count.min(SHOWN_FOR_A_CALL)].join("\n  ");
        format!("{name} (recapture {arguments}), {count} in all:\n  {shown}")
    }
}

#[test]
fn every_call_gives_what_was_recorded() {
    let calls = calls();
    let to_record = std::env::var("RECAPTURE_RECORD").unwrap_or_default();
    let to_record: Vec<&str> = to_record.split_terminator(',').collect();
    for name in &to_record {
        let known = calls.iter().any(|call| call.name == *name);
        assert!(known, "RECAPTURE_RECORD: calls.txt has no call {name}");
    }
    let scratch = Folder::new();
    let waiting = Mutex::new(calls.iter());
    let next = || waiting.lock().unwrap().next();
    let work = || -> Vec<String> {
        std::iter::from_fn(next)
            .map(|call| {
                (
                    call,
                    call.failures(&scratch, to_record.contains(&call.name)),
                )
            })
            .filter(|(_, failures)| !failures.is_empty())
            .map(|(call, failures)| call.report(&failures))
            .collect()
    };
    let mut reports = std::thread::scope(|scope| {
        let other = scope.spawn(work);
        [work(), other.join().unwrap()].concat()
    });
    reports.sort();
    assert!(
        reports.is_empty(),
        "results differ from the release's. If that is a deliberate correction, {} says how to \
         record it.\n\n{}",
        file!(),
        reports.join("\n")
    );
}

#[test]
fn every_record_has_its_call() {
    let calls = calls();
    for entry in fs::read_dir(folder().join("results")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap();
        let count = calls.iter().filter(|call| name == call.name).count();
        assert_eq!(count, 1, "calls named {name:?} in calls.txt");
    }
}
